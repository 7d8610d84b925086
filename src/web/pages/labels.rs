//! Printable QR labels that open the logging form at an aircraft or a position.

use std::fmt::Write;

use anyhow::Context;
use askama::Template;
use fast_qr::{ECL, QRBuilder};
use rayon::prelude::*;

use crate::actions::compute;
use crate::store;
use crate::web::format::log_url;
use crate::web::http::{PageShell, Reply, RequestContext, html};
use crate::web::widgets::PositionDiagram;

/// Scanners need this many light modules around a code.
const QUIET_ZONE: usize = 4;

#[derive(Template)]
#[template(path = "aircraft/labels.html")]
struct LabelsPage {
    shell: PageShell,
    registration: String,
    origin: String,
    labels: Vec<Label>,
}

struct Label {
    caption: String,
    url: String,
    size: usize,
    path: String,
}

pub async fn show(request: RequestContext) -> Reply {
    let db = &mut *request.db().await?;
    let aircraft = store::fleet::aircraft(db, request.id()?).await?;
    let (registration, origin) = (&aircraft.details.registration, request.origin());
    let mut wanted = vec![("Any position".to_owned(), log_url(registration, None))];
    for layout in PositionDiagram::of(db, &aircraft).await? {
        for spot in &layout.spots {
            let Some(code) = &spot.code else { continue };
            let mut caption = format!("{} {}", layout.component.details.name, spot.label);
            caption.extend(spot.name.as_ref().map(|name| format!(", {name}")));
            let place = Some((layout.component.id, code.as_str()));
            wanted.push((caption, log_url(registration, place)));
        }
    }
    let site = origin.clone();
    let draw = move |(caption, path): (String, String)| label(caption, site.clone() + &path);
    let draw_all = || wanted.into_par_iter().map(draw).collect();
    let labels: anyhow::Result<_> = compute(draw_all).await?;
    html(&LabelsPage {
        shell: request.shell(),
        registration: registration.clone(),
        origin,
        labels: labels?,
    })
}

fn label(caption: String, url: String) -> anyhow::Result<Label> {
    let code = QRBuilder::new(url.as_str()).ecl(ECL::M).build();
    let code = code.context("the address is too long for a QR code")?;
    let mut path = String::new();
    for row in 0..code.size {
        let (mut x, y) = (QUIET_ZONE, row + QUIET_ZONE);
        for run in code[row].chunk_by(|left, right| left.value() == right.value()) {
            if run[0].value() {
                write!(path, "M{x} {y}h{}v1H{x}z", run.len())?;
            }
            x += run.len();
        }
    }
    Ok(Label {
        caption,
        url,
        size: code.size + 2 * QUIET_ZONE,
        path,
    })
}
