//! A month's reliability report.

use std::sync::Arc;

use axum::Json;
use axum::response::IntoResponse;

use super::paging::Query;
use crate::actions::reliability::{IssueChoice, ReportEdition, draft};
use crate::store;
use crate::web::http::{Reply, RequestContext};

pub const PATH: &str = "/api/v1/reliability";
pub const PARAMETERS: [&str; 3] = ["month", "revision", "sigmas"];

pub async fn report(request: RequestContext) -> Reply {
    Query::check(&request, &PARAMETERS)?;
    let (asked, edition) = request.filters().read(IssueChoice::take)?;
    let db = &mut store::snapshot(request.pool()).await?;
    let draft = Arc::new(draft(db, &asked).await?);
    let edition = ReportEdition::load(db, draft, edition).await?;
    let name = request.file_name(&[request.query.text("month")], "reliability");
    Ok(([name.shown_as("json")], Json(edition.view())).into_response())
}
