//! One row of a kind of file, sent as a JSON object. Sending it again changes nothing.

use axum::Json;
use axum::http::StatusCode;
use axum::response::IntoResponse;
use serde::Serialize;
use serde_json::{Map, Value};
use utoipa::ToSchema;

use crate::actions::{
    Acceptance, Entered, Error, Fate, Result, advice, assemblies, counts, currencies, flights,
    issues, limits, measurements, parts, repairs, stations, stock,
};
use crate::actions::{Gaps, unit_dates};
use crate::domain::account::Role;
use crate::domain::event::Named;
use crate::domain::fields::{Entry, Fields, Problem};
use crate::files::Kind;
use crate::web::http::json_error::ProblemView;
use crate::web::http::{FormValues, Reply, RequestContext};

/// Each with its path, and the role that may send one.
pub const WRITABLE: [(Kind, &str, Role); 13] = [
    (Kind::Installations, "/api/v1/installations", Role::Mechanic),
    (Kind::Measurements, "/api/v1/measurements", Role::Mechanic),
    (Kind::Demand, "/api/v1/demand", Role::Planner),
    (Kind::Decisions, "/api/v1/decisions", Role::Planner),
    (Kind::Parts, "/api/v1/parts", Role::Planner),
    (Kind::Stations, "/api/v1/stations", Role::Planner),
    (Kind::Currencies, "/api/v1/currencies", Role::Planner),
    (Kind::Repairs, "/api/v1/repairs", Role::Planner),
    (Kind::Stock, "/api/v1/stock", Role::Planner),
    (Kind::Movements, "/api/v1/movements", Role::Planner),
    (Kind::Limits, "/api/v1/limits", Role::Planner),
    (Kind::Units, "/api/v1/units", Role::Mechanic),
    (Kind::Flights, "/api/v1/flights", Role::Mechanic),
];

#[derive(Serialize, ToSchema)]
pub struct EnteredView {
    /// "added", "updated" or "already there".
    result: String,
    /// What was odd about the row, though it was saved.
    #[schema(inline)]
    warnings: Vec<ProblemView>,
    /// The keys of the request that mean nothing.
    ignored: Vec<String>,
}

pub async fn enter(request: RequestContext) -> Reply {
    let (kind, ..) = *WRITABLE
        .iter()
        .find(|it| it.1 == request.uri.path())
        .ok_or(Error::NotFound)?;
    let values = fields(&request.body, kind)?;
    let (fate, warnings) = save(&request, kind, &values).await?;
    let is_unknown = |key: &&String| {
        (!kind.knows(key) || kind.month_headed(key).is_some())
            && (kind, key.as_str()) != (Kind::Flights, "day")
    };
    let (status, result) = match fate {
        Fate::Added => (StatusCode::CREATED, "added"),
        Fate::Updated => (StatusCode::OK, "updated"),
        Fate::AlreadyThere => (StatusCode::OK, "already there"),
    };
    let warning = |it: Problem| ProblemView {
        field: it.field.into(),
        cause: it.message,
    };
    let answer = EnteredView {
        result: result.into(),
        warnings: warnings.into_iter().map(warning).collect(),
        ignored: values.0.keys().filter(is_unknown).cloned().collect(),
    };
    Ok((status, Json(answer)).into_response())
}

async fn save(request: &RequestContext, kind: Kind, values: &FormValues) -> Result<Entered> {
    let (pool, actor, gaps) = (request.pool(), &request.actor(), Gaps::AreKept);
    let fate = match kind {
        Kind::Parts => parts::enter(pool, actor, row(request, values)?, gaps).await?,
        Kind::Stations => stations::enter(pool, actor, row(request, values)?, gaps).await?,
        Kind::Currencies => currencies::enter(pool, actor, &row(request, values)?).await?,
        Kind::Demand => return issues::enter(pool, actor, &row(request, values)?).await,
        Kind::Decisions => advice::put_off(pool, actor, &row(request, values)?).await?,
        Kind::Units => unit_dates::enter(pool, actor, &row(request, values)?, gaps).await?,
        Kind::Repairs => {
            return repairs::enter(pool, actor, None, row(request, values)?, &Acceptance::All)
                .await;
        }
        Kind::Stock => {
            return counts::enter(pool, actor, row(request, values)?, &Acceptance::Advisory).await;
        }
        Kind::Installations => {
            let row = read(request, values, |it| {
                Named::take_installation(it, Entry::take)
            })?;
            return assemblies::put_in(pool, actor, row).await;
        }
        Kind::Measurements => {
            let rows = vec![row(request, values)?];
            return measurements::enter(pool, actor, rows, &Acceptance::All).await;
        }
        Kind::Movements => return stock::book_once(pool, actor, &row(request, values)?).await,
        Kind::Limits => {
            let row = row(request, values)?;
            // An empty limit lifts it, so a misspelt key must not pass for one.
            if !values.0.contains_key("limit") {
                return Err(
                    Problem::invalid("limit", "is required; send null to lift the limit").into(),
                );
            }
            return limits::enter(pool, actor, &row, &Acceptance::All).await;
        }
        _ => {
            let (row, day) = read(request, values, |it| (Entry::take(it), it.parsed("day")))?;
            return flights::enter(pool, actor, &row, day).await;
        }
    };
    Ok((fate, Vec::new()))
}

fn row<T: Entry>(request: &RequestContext, values: &FormValues) -> Result<T> {
    read(request, values, T::take)
}

fn read<T>(
    request: &RequestContext,
    values: &FormValues,
    take: impl FnOnce(&mut Fields) -> T,
) -> Result<T> {
    Ok(Fields::read(&values.0, request.today, take)?)
}

/// A JSON object's values as text, for the parser that files and forms use.
pub fn fields(body: &[u8], kind: Kind) -> Result<FormValues> {
    let refuse = |why: String| Problem::invalid("body", why);
    let object: Map<String, Value> = serde_json::from_slice(body)
        .map_err(|why| refuse(format!("is not a JSON object: {why}")))?;
    let mut fields = FormValues::default();
    for (key, value) in object {
        match (value, kind.column(&key).map(|it| it.name)) {
            (Value::Null, None) => {}
            (Value::Null, Some(_)) => fields.set(&key, ""),
            (Value::String(text), _) => fields.set(&key, text),
            (Value::Array(_) | Value::Object(_), Some(column)) => {
                let why = "must be text, a number, or true or false";
                return Err(Problem::invalid(column, why).into());
            }
            (other, _) => fields.set(&key, other),
        }
    }
    Ok(fields)
}
