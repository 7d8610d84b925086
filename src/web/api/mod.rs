//! The JSON API.

use axum::Json;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde_json::{Map, Value, json};

use super::Reply;
use super::guard::Access;
use super::routes::{Route, post};
use super::visit::{Typed, Visit};
use crate::actions::logging::{self, Acceptance, Submission};
use crate::actions::{Result, today};
use crate::domain::account::Role;
use crate::domain::event::{EventId, Named};
use crate::domain::fields::{Entry, Fields, Problem};
use crate::files::Kind;

const LONGEST_KEY: usize = 255;
/// Keys of a removal that are not columns of the removals file.
const OPTIONS: [&str; 2] = ["accept_warnings", "donor"];

pub fn routes() -> Vec<Route> {
    vec![post(
        "/api/v1/removals",
        Access::Token(Role::Mechanic),
        log_removal,
    )]
}

async fn log_removal(visit: Visit) -> Reply {
    let fields = fields(&visit.body)?;
    let key = visit
        .headers
        .get("idempotency-key")
        .map(|key| String::from_utf8_lossy(key.as_bytes()).into_owned());
    if key
        .as_ref()
        .is_some_and(|key| key.is_empty() || key.len() > LONGEST_KEY)
    {
        return Err(Problem::invalid(
            "Idempotency-Key",
            format!("must be 1 to {LONGEST_KEY} characters"),
        )
        .into());
    }
    let submission = Fields::read(&fields, today(), |fields| Submission {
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
    let logged = logging::log(visit.pool(), &visit.actor(), submission).await?;

    let (EventId::Removal(id) | EventId::Installation(id)) = logged.event;
    let is_unknown = |key: &&String| !Kind::Removals.knows(key) && !OPTIONS.contains(&key.as_str());
    let created = logged
        .created
        .iter()
        .map(|(kind, name)| json!({ "kind": kind, "name": name }));
    let answer = json!({
        "id": id,
        "warnings": logged.warnings,
        "created": Vec::from_iter(created),
        "ignored": Vec::from_iter(fields.0.keys().filter(is_unknown)),
    });
    let status = if logged.is_repeat {
        StatusCode::OK
    } else {
        StatusCode::CREATED
    };
    Ok((
        status,
        [(header::LOCATION, format!("/removals/{id}"))],
        Json(answer),
    )
        .into_response())
}

/// Every error has this shape: the first problem's field and cause, and then all the problems.
pub fn refusal(status: StatusCode, problems: &[Problem]) -> Response {
    let first = problems.first();
    error(
        status,
        first.map(|it| it.field),
        first.map_or("", |it| &it.message),
        problems,
    )
}

pub fn failure(status: StatusCode, cause: &str) -> Response {
    let mut response = error(status, None, cause, &[]);
    if status == StatusCode::UNAUTHORIZED {
        response.headers_mut().insert(
            header::WWW_AUTHENTICATE,
            header::HeaderValue::from_static("Bearer"),
        );
    }
    response
}

fn error(status: StatusCode, field: Option<&str>, cause: &str, problems: &[Problem]) -> Response {
    (
        status,
        Json(json!({ "field": field, "cause": cause, "problems": problems })),
    )
        .into_response()
}

/// A JSON object's values as text, for the parser that files and forms use.
fn fields(body: &[u8]) -> Result<Typed> {
    let refuse = |why: String| Problem::invalid("body", why);
    let object: Map<String, Value> = serde_json::from_slice(body)
        .map_err(|why| refuse(format!("is not a JSON object: {why}")))?;
    let mut fields = Typed::default();
    for (key, value) in object {
        let column = Kind::Removals
            .columns()
            .iter()
            .find(|column| **column == key);
        match (value, column) {
            (Value::Null, _) => {}
            (Value::String(text), _) => fields.set(&key, text),
            (Value::Array(_) | Value::Object(_), Some(column)) => {
                return Err(
                    Problem::invalid(column, "must be text, a number, or true or false").into(),
                );
            }
            (other, _) => fields.set(&key, other),
        }
    }
    Ok(fields)
}
