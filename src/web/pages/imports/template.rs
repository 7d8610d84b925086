//! An empty workbook of one kind, to fill in.

use crate::actions::Error;
use crate::files::{self, Kind};
use crate::web::http::{Reply, RequestContext};

pub async fn download(request: RequestContext) -> Reply {
    let kind = request
        .query
        .parsed("kind")
        .filter(|it| Kind::STORED.contains(it));
    let kind = kind.ok_or(Error::NotFound)?;
    let workbook = files::template(kind)?;
    let headers = [
        (
            axum::http::header::CONTENT_TYPE,
            files::Format::Xlsx.media_type().to_owned(),
        ),
        (
            axum::http::header::CONTENT_DISPOSITION,
            format!(
                "attachment; filename=\"onwing-{kind}-template-{}.xlsx\"",
                request.today
            ),
        ),
    ];
    Ok(axum::response::IntoResponse::into_response((
        headers, workbook,
    )))
}
