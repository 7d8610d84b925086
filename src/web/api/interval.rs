//! What another interval would do.

use axum::Json;
use axum::response::IntoResponse;

use super::paging::Query;
use crate::actions::planning;
use crate::domain::fields::Problem;
use crate::domain::horizon::AsOf;
use crate::views::IntervalReviewView;
use crate::web::http::{Reply, RequestContext};

pub const PATH: &str = "/api/v1/interval";
pub const PARAMETERS: [&str; 7] = [
    "component",
    "clock",
    "limit",
    "age_from",
    "part",
    "planned_cost",
    "failure_cost",
];

pub async fn review(request: RequestContext) -> Reply {
    Query::check(&request, &PARAMETERS)?;
    let component = Query::component(&mut *request.db().await?, &request).await?;
    let component = component.ok_or_else(|| Problem::invalid("component", "is required"))?;
    if !request.query.0.contains_key("limit") {
        return Err(
            Problem::invalid("limit", "is required; leave it empty to try no limit").into(),
        );
    }
    let (question, as_of) = (request.filters().entry()?, AsOf::Today(request.today));
    let review = planning::review_interval(request.pool(), component, question, as_of).await?;
    let name = request.file_name(&[request.query.text("component")], "interval");
    Ok((
        [name.shown_as("json")],
        Json(IntervalReviewView::from(&review)),
    )
        .into_response())
}
