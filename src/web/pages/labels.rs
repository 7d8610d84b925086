//! Printable QR labels that open the logging form at an aircraft or a position.

use anyhow::Context;
use askama::Template;
use qrcode::{Color, QrCode};

use crate::store;
use crate::web::Reply;
use crate::web::format::log_url;
use crate::web::frame::{Frame, html};
use crate::web::visit::Visit;
use crate::web::widgets::Layout;

/// Scanners need this many light modules around a code.
const QUIET_ZONE: usize = 4;

#[derive(Template)]
#[template(path = "aircraft/labels.html")]
struct LabelsPage {
    frame: Frame,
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

pub async fn show(visit: Visit) -> Reply {
    let db = &mut *visit.db().await?;
    let aircraft = store::fleet::aircraft(db, visit.id()?).await?;
    let (registration, origin) = (&aircraft.details.registration, visit.origin());
    let mut labels = vec![label(
        "Any position".into(),
        origin.clone() + &log_url(registration, None),
    )?];
    for layout in Layout::of(db, &aircraft).await? {
        for spot in &layout.spots {
            let Some(code) = &spot.code else { continue };
            let name = spot
                .name
                .as_ref()
                .map(|name| format!(", {name}"))
                .unwrap_or_default();
            let caption = format!("{} {}{name}", layout.component.details.name, spot.label);
            labels.push(label(
                caption,
                origin.clone() + &log_url(registration, Some((layout.component.id, code))),
            )?);
        }
    }
    html(&LabelsPage {
        frame: visit.frame(),
        registration: registration.clone(),
        origin,
        labels,
    })
}

fn label(caption: String, url: String) -> anyhow::Result<Label> {
    let code = QrCode::new(&url).context("the address is too long for a QR code")?;
    let width = code.width();
    let dark = code
        .into_colors()
        .into_iter()
        .enumerate()
        .filter(|(_, color)| *color == Color::Dark);
    let square = |(at, _)| {
        format!(
            "M{} {}h1v1h-1z",
            at % width + QUIET_ZONE,
            at / width + QUIET_ZONE
        )
    };
    Ok(Label {
        caption,
        url,
        size: width + 2 * QUIET_ZONE,
        path: dark.map(square).collect(),
    })
}
