//! Logging a removal, and reading it back.

use super::{entries, records};
use crate::actions::Error;
use crate::actions::export::removal_cells;
use crate::store;
use axum::Json;
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use serde::Serialize;
use utoipa::ToSchema;

use crate::actions::Acceptance;
use crate::actions::removals::{self, Remarks, Submission};
use crate::domain::event::Named;
use crate::domain::fields::{Entry, Fields, Problem};
use crate::files::Kind;
use crate::web::http::json_error::ProblemView;
use crate::web::http::{Reply, RequestContext};

pub const LONGEST_KEY: usize = 255;
/// Keys of a removal that are not columns of the removals file.
const OPTIONS: [&str; 2] = ["accept_warnings", "donor"];

#[derive(Serialize, ToSchema)]
pub struct LoggedView {
    id: i64,
    /// What was odd about the entry, though it was saved.
    #[schema(inline)]
    warnings: Vec<ProblemView>,
    #[schema(inline)]
    created: Vec<CreatedView>,
    /// The keys of the request that mean nothing.
    ignored: Vec<String>,
}

/// An aircraft, component type or position that had not been seen before.
#[derive(Serialize, ToSchema)]
struct CreatedView {
    kind: String,
    name: String,
}

pub async fn log(request: RequestContext) -> Reply {
    let fields = entries::fields(&request.body, Kind::Removals)?;
    let key = request.headers.get("idempotency-key");
    let key = key.map(|key| String::from_utf8_lossy(key.as_bytes()).into_owned());
    let is_unusable = |key: &String| key.is_empty() || key.len() > LONGEST_KEY;
    if key.as_ref().is_some_and(is_unusable) {
        let why = format!("must be 1 to {LONGEST_KEY} characters");
        return Err(Problem::invalid("Idempotency-Key", why).into());
    }
    let submission = Fields::read(&fields.0, request.today, |fields| Submission {
        entry: Named::take(fields),
        is_fitting_only: false,
        key,
        seen: None,
        donor: fields.parsed("donor"),
        acceptance: match fields.yes_or_no("accept_warnings") {
            Some(true) => Acceptance::All,
            _ => Acceptance::Advisory,
        },
    })?;
    let logged = removals::log(request.pool(), &request.actor(), submission).await?;

    let (id, Remarks { warnings, created }) = (logged.event.id(), logged.remarks);
    let is_unknown = |key: &&String| !Kind::Removals.knows(key) && !OPTIONS.contains(&key.as_str());
    let created = created
        .into_iter()
        .map(|(kind, name)| CreatedView { kind, name });
    let answer = LoggedView {
        id: id.0,
        warnings: warnings
            .into_iter()
            .map(|(field, cause)| ProblemView { field, cause })
            .collect(),
        created: created.collect(),
        ignored: fields.0.keys().filter(is_unknown).cloned().collect(),
    };
    let status = if logged.is_repeat {
        StatusCode::OK
    } else {
        StatusCode::CREATED
    };
    let headers = [(header::LOCATION, format!("{}/{id}", super::REMOVALS))];
    Ok((status, headers, Json(answer)).into_response())
}

/// One removal that stands, as the list has it.
pub async fn show(request: RequestContext) -> Reply {
    let db = &mut *request.db().await?;
    let stored = store::events::removal(db, request.id()?).await?;
    let removal = Some(stored.event)
        .filter(|_| !stored.voided)
        .ok_or(Error::NotFound)?;
    let aircraft = store::fleet::aircraft(db, removal.aircraft_id)
        .await?
        .details;
    let component = store::fleet::component(db, removal.component_id)
        .await?
        .details;
    let cells = removal_cells(&aircraft.registration, &component.name, &removal);
    Ok(Json(records::object(Kind::Removals, Some(removal.id), cells)).into_response())
}
