//! Logging a removal.

use axum::Json;
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use serde::Serialize;
use serde_json::{Map, Value};
use utoipa::ToSchema;

use crate::actions::Result;
use crate::actions::removals::{self, Acceptance, Submission};
use crate::domain::event::{EventRef, Named};
use crate::domain::fields::{Entry, Fields, Problem};
use crate::files::Kind;
use crate::web::http::json_error::ProblemView;
use crate::web::http::{FormValues, Reply, RequestContext};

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
    kind: &'static str,
    name: String,
}

pub async fn log(request: RequestContext) -> Reply {
    let fields = fields(&request.body)?;
    let key = request.headers.get("idempotency-key");
    let key = key.map(|key| String::from_utf8_lossy(key.as_bytes()).into_owned());
    let is_unusable = |key: &String| key.is_empty() || key.len() > LONGEST_KEY;
    if key.as_ref().is_some_and(is_unusable) {
        let why = format!("must be 1 to {LONGEST_KEY} characters");
        return Err(Problem::invalid("Idempotency-Key", why).into());
    }
    let submission = Fields::read(&fields, request.today, |fields| Submission {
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

    let (EventRef::Removal(id) | EventRef::Installation(id)) = logged.event;
    let is_unknown = |key: &&String| !Kind::Removals.knows(key) && !OPTIONS.contains(&key.as_str());
    let created = logged
        .created
        .into_iter()
        .map(|(kind, name)| CreatedView { kind, name });
    let answer = LoggedView {
        id: id.0,
        warnings: logged.warnings.iter().map(ProblemView::from).collect(),
        created: created.collect(),
        ignored: fields.0.keys().filter(is_unknown).cloned().collect(),
    };
    let status = if logged.is_repeat {
        StatusCode::OK
    } else {
        StatusCode::CREATED
    };
    let headers = [(header::LOCATION, format!("/removals/{id}"))];
    Ok((status, headers, Json(answer)).into_response())
}

/// A JSON object's values as text, for the parser that files and forms use.
fn fields(body: &[u8]) -> Result<FormValues> {
    let refuse = |why: String| Problem::invalid("body", why);
    let object: Map<String, Value> = serde_json::from_slice(body)
        .map_err(|why| refuse(format!("is not a JSON object: {why}")))?;
    let mut fields = FormValues::default();
    for (key, value) in object {
        let column = Kind::Removals.column(&key).map(|it| it.name);
        match (value, column) {
            (Value::Null, _) => {}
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
