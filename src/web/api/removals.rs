//! Logging a removal, reading it back, and correcting or voiding it.

use axum::Json;
use axum::http::header;
use axum::response::IntoResponse;
use serde::Serialize;
use utoipa::ToSchema;

use super::entries::{self, ACCEPT_WARNINGS, EnteredView};
use super::idempotency::{self, ApiAnswer};
use super::records;
use crate::actions::export::removal_cells;
use crate::actions::removals::corrections::{self, Grounds};
use crate::actions::removals::{Remarks, Submission, sent};
use crate::actions::{Acceptance, Error, Fate, Result, feeds};
use crate::domain::event::{EventRef, Named};
use crate::domain::fields::{Entry, Fields};
use crate::files::Kind;
use crate::store;
use crate::web::http::json_error::ProblemView;
use crate::web::http::{FormValues, Reply, RequestContext};

/// Keys of a removal that are not columns of the removals file.
const OPTIONS: [&str; 2] = [ACCEPT_WARNINGS, "donor"];
const OPTIONS_OF_A_CORRECTION: [&str; 2] = [ACCEPT_WARNINGS, "reason"];

#[derive(Serialize, ToSchema)]
pub struct LoggedView {
    id: i64,
    /// True where its source_id was on record, and it has corrected that removal.
    corrected: bool,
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
    let key = idempotency::key(&request)?;
    let submission = Fields::read(&fields.0, request.today, |fields| Submission {
        entry: Named::take(fields),
        is_fitting_only: false,
        key,
        seen: None,
        donor: fields.parsed("donor"),
        acceptance: entries::acceptance(fields, Acceptance::Advisory),
    })?;
    let (pool, actor) = (request.pool(), request.actor());
    let (logged, fate) = sent::log_or_follow(pool, &actor, submission, &fields.0).await?;
    feeds::note_row(pool, &actor).await;

    let (
        id,
        Remarks {
            warnings,
            created,
            is_correction,
        },
    ) = (logged.event.id(), logged.remarks);
    let created = created
        .into_iter()
        .map(|(kind, name)| CreatedView { kind, name });
    let answer = LoggedView {
        id: id.0,
        corrected: is_correction,
        warnings: warnings
            .into_iter()
            .map(|(field, cause)| ProblemView { field, cause })
            .collect(),
        created: created.collect(),
        ignored: entries::ignored(&fields, Kind::Removals, &OPTIONS),
    };
    let headers = [(header::LOCATION, format!("{}/{id}", super::REMOVALS))];
    Ok((entries::status_of(fate), headers, Json(answer)).into_response())
}

pub async fn correct(request: RequestContext) -> Reply {
    idempotency::once(request, corrected, EnteredView::already_there).await
}

pub async fn void(request: RequestContext) -> Reply {
    idempotency::once(request, voided, EnteredView::already_there).await
}

async fn corrected(request: RequestContext) -> Result<ApiAnswer> {
    let (id, (values, grounds)) = (request.id()?, with_grounds(&request)?);
    let entered = sent::amend(request.pool(), &request.actor(), id, &values.0, &grounds).await?;
    Ok(EnteredView::answer(
        entered,
        entries::ignored(&values, Kind::Removals, &OPTIONS_OF_A_CORRECTION),
    ))
}

async fn voided(request: RequestContext) -> Result<ApiAnswer> {
    let (event, (mut values, grounds)) =
        (EventRef::Removal(request.id()?), with_grounds(&request)?);
    let warnings = corrections::void(request.pool(), &request.actor(), event, &grounds).await?;
    values.remove(&OPTIONS_OF_A_CORRECTION);
    Ok(EnteredView::answer(
        (Fate::Updated, warnings),
        values.0.into_keys().collect(),
    ))
}

fn with_grounds(request: &RequestContext) -> Result<(FormValues, Grounds)> {
    let values = entries::fields(&request.body, Kind::Removals)?;
    let grounds = Fields::read(&values.0, request.today, |fields| Grounds {
        reason: fields.required("reason", Fields::text),
        acceptance: entries::acceptance(fields, Acceptance::Advisory),
    })?;
    Ok((values, grounds))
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
