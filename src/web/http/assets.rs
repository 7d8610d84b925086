//! The stylesheet and scripts, served from the binary.

use std::sync::LazyLock;

use axum::http::header;
use axum::response::IntoResponse;
use sha2::{Digest, Sha256};

use super::{Reply, RequestContext};
use crate::actions::Error;

pub const STYLESHEET: &str = concat!(
    include_str!("../../../static/css/base.css"),
    include_str!("../../../static/css/analysis.css"),
    include_str!("../../../static/css/planning.css"),
    include_str!("../../../static/css/imports.css"),
);

const FILES: [(&str, &str, &str); 4] = [
    ("onwing.css", "text/css", STYLESHEET),
    (
        "outbox.js",
        "text/javascript",
        include_str!("../../../static/outbox.js"),
    ),
    (
        "log.js",
        "text/javascript",
        include_str!("../../../static/log.js"),
    ),
    (
        "icon.svg",
        "image/svg+xml",
        include_str!("../../../static/icon.svg"),
    ),
];

/// The address changes with the content, so browsers may keep a file for good.
pub fn url(file: &str) -> String {
    static VERSION: LazyLock<String> =
        LazyLock::new(|| hex::encode(&Sha256::digest(FILES.map(|file| file.2).concat())[..6]));
    format!("/static/{file}?v={}", *VERSION)
}

pub async fn file(request: RequestContext) -> Reply {
    let name: String = request.id()?;
    let (_, kind, content) = FILES
        .iter()
        .find(|file| file.0 == name)
        .ok_or(Error::NotFound)?;
    let keep = if request.query.get("v").is_some() {
        "public, max-age=31536000, immutable"
    } else {
        "no-cache"
    };
    let headers = [
        (header::CONTENT_TYPE, format!("{kind}; charset=utf-8")),
        (header::CACHE_CONTROL, keep.to_owned()),
    ];
    Ok((headers, *content).into_response())
}
