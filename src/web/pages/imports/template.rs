//! An empty workbook of one kind, to fill in.

use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;

use crate::actions::Error;
use crate::files::{self, Format, Kind};
use crate::web::http::{FileName, Reply, RequestContext};

pub async fn download(request: RequestContext) -> Reply {
    let kind = request
        .query
        .parsed("kind")
        .filter(|it| Kind::STORED.contains(it));
    let kind = kind.ok_or(Error::NotFound)?;
    let name = FileName::new([kind.as_str(), "template"], request.today);
    let headers = [
        (CONTENT_TYPE, Format::Xlsx.media_type().to_owned()),
        name.saved_as(Format::Xlsx.as_str()),
    ];
    Ok((headers, files::template(kind)?).into_response())
}
