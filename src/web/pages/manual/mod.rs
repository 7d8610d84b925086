//! The manual in `docs`, served from the binary.

mod markdown;

use std::sync::LazyLock;

use askama::Template;
use axum::http::header;
use axum::response::IntoResponse;
pub use markdown::ManualPage;

use crate::actions::Error;
use crate::web::http::{PageShell, Reply, RequestContext, Route, VIEWER, get, html_as_it_is};

const SOURCES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/manual_pages.rs"));
const IMAGES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/manual_images.rs"));

pub static PAGES: LazyLock<Vec<ManualPage>> = LazyLock::new(|| {
    let page = |&(file, source): &(&str, &str)| ManualPage::new(file, source);
    SOURCES.iter().map(page).collect()
});

pub fn routes() -> Vec<Route> {
    vec![
        get("/manual", VIEWER, show),
        get("/manual/{page}", VIEWER, show),
        get("/manual/images/{file}", VIEWER, image),
    ]
}

#[derive(Template)]
#[template(path = "manual.html")]
struct ManualView {
    shell: PageShell,
    page: &'static ManualPage,
}

async fn show(request: RequestContext) -> Reply {
    let page = PAGES.iter().find(|it| it.path == request.uri.path());
    html_as_it_is(&ManualView {
        shell: request.shell(),
        page: page.ok_or(Error::NotFound)?,
    })
}

async fn image(request: RequestContext) -> Reply {
    let name: String = request.id()?;
    let (_, png) = IMAGES
        .iter()
        .find(|it| it.0 == name)
        .ok_or(Error::NotFound)?;
    let headers = [
        (header::CONTENT_TYPE, "image/png"),
        (header::CACHE_CONTROL, "private, max-age=86400"),
    ];
    Ok((headers, *png).into_response())
}
