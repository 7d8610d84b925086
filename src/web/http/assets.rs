//! The stylesheet and scripts, served from the binary.

use std::sync::LazyLock;

use axum::http::header;
use axum::response::IntoResponse;
use sha2::{Digest, Sha256};

use super::{Reply, RequestContext};
use crate::actions::Error;

const SCRIPT: &str = "text/javascript; charset=utf-8";

pub const STYLESHEET: &str = concat!(
    include_str!("../../../static/css/base.css"),
    include_str!("../../../static/css/charts.css"),
    include_str!("../../../static/css/fleet.css"),
    include_str!("../../../static/css/help.css"),
    include_str!("../../../static/css/analysis.css"),
    include_str!("../../../static/css/causes.css"),
    include_str!("../../../static/css/planning.css"),
    include_str!("../../../static/css/reliability.css"),
    include_str!("../../../static/css/imports.css"),
);

macro_rules! files {
    ($($name:literal),+) => {
        &[("onwing.css", STYLESHEET.as_bytes()), $(($name, include_bytes!(concat!("../../../static/", $name)))),+]
    };
}

#[rustfmt::skip]
const FILES: &[(&str, &[u8])] = files![
    "page.js", "dom.js", "entries.js", "sending.js", "outbox.js", "spots.js",
    "log.js", "log-form.js", "log-offers.js", "log-saving.js", "walk-round.js", "review.js",
    "search.js", "terms.js", "charts.js",
    "manifest.json", "icon.svg", "icon.png"
];

/// Changes with the content of any file.
pub static VERSION: LazyLock<String> = LazyLock::new(|| {
    let digest = FILES
        .iter()
        .fold(Sha256::new(), |digest, file| digest.chain_update(file.1));
    hex::encode(&digest.finalize()[..6])
});

/// The address changes with the content, so browsers may keep a file for good.
pub fn url(file: &str) -> String {
    format!("/static/{file}?v={}", *VERSION)
}

pub fn urls() -> impl Iterator<Item = String> {
    FILES.iter().map(|file| url(file.0))
}

pub async fn file(request: RequestContext) -> Reply {
    let name: String = request.id()?;
    let (_, content) = FILES
        .iter()
        .find(|file| file.0 == name)
        .ok_or(Error::NotFound)?;
    let (kind, content) = match name.rsplit('.').next() {
        // A script imports others of its own version, so that a kept page never mixes two.
        Some("js") => {
            let versioned = format!(".js?v={}\";", *VERSION);
            (
                SCRIPT,
                String::from_utf8_lossy(content)
                    .replace(".js\";", &versioned)
                    .into_bytes(),
            )
        }
        Some("css") => ("text/css; charset=utf-8", content.to_vec()),
        Some("json") => ("application/manifest+json", content.to_vec()),
        Some("svg") => ("image/svg+xml", content.to_vec()),
        _ => ("image/png", content.to_vec()),
    };
    let keep = match request.query.get("v") == Some(&VERSION) {
        true => "public, max-age=31536000, immutable",
        false => "no-cache",
    };
    let headers = [(header::CONTENT_TYPE, kind), (header::CACHE_CONTROL, keep)];
    Ok((headers, content).into_response())
}

/// A service worker serves only the paths below its own, so this one is at the root.
pub async fn service_worker(_: RequestContext) -> Reply {
    let script = include_str!("../../../static/worker/worker.js");
    Ok(([(header::CONTENT_TYPE, SCRIPT)], script).into_response())
}
