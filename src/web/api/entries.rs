//! One row of a kind of file, sent as a JSON object. Sending it again changes nothing.

use axum::Json;
use axum::http::StatusCode;
use axum::response::IntoResponse;
use serde::Serialize;
use serde_json::{Map, Value};
use utoipa::ToSchema;

use crate::actions::unit_dates::{self, Gaps};
use crate::actions::{Acceptance, Error, Fate, Result, flights, limits};
use crate::domain::account::Role;
use crate::domain::fields::{Entry, Fields, Problem};
use crate::files::Kind;
use crate::web::http::json_error::ProblemView;
use crate::web::http::{FormValues, Reply, RequestContext};

/// Each with its path, and the role that may send one.
pub const WRITABLE: [(Kind, &str, Role); 3] = [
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
    let (values, pool, actor) = (
        fields(&request.body, kind)?,
        request.pool(),
        request.actor(),
    );
    let (fate, warnings) = match kind {
        Kind::Limits => {
            let row = read(&request, &values, Entry::take)?;
            // An empty limit lifts it, so a misspelt key must not pass for one.
            if !values.0.contains_key("limit") {
                return Err(
                    Problem::invalid("limit", "is required; send null to lift the limit").into(),
                );
            }
            limits::enter(pool, &actor, &row, &Acceptance::All).await?
        }
        Kind::Units => {
            let row = read(&request, &values, Entry::take)?;
            (
                unit_dates::enter(pool, &actor, &row, Gaps::AreKept).await?,
                Vec::new(),
            )
        }
        _ => {
            let (row, day) = read(&request, &values, |it| (Entry::take(it), it.parsed("day")))?;
            flights::enter(pool, &actor, &row, day).await?
        }
    };
    let is_unknown =
        |key: &&String| !kind.knows(key) && (kind, key.as_str()) != (Kind::Flights, "day");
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
