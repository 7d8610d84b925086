//! A request that is sent again with its `Idempotency-Key` gets the first answer, and acts no more.

use std::time::Duration;

use axum::Json;
use axum::http::{StatusCode, header};
use axum::response::{AppendHeaders, IntoResponse, Response};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::actions::{Result, sent_form};
use crate::domain::fields::Problem;
use crate::store::{Pool, sent_forms};
use crate::web::http::{Reply, RequestContext, hash_of};

pub const LONGEST_KEY: usize = 255;
const KEY: &str = "Idempotency-Key";
const LOOKS_FOR_AN_ANSWER: usize = 20;

/// An answer in a form that can be kept.
#[derive(Serialize, Deserialize)]
pub struct ApiAnswer {
    pub status: u16,
    pub location: Option<String>,
    pub body: Value,
}

impl ApiAnswer {
    pub fn new(status: StatusCode, body: impl Serialize) -> Self {
        Self {
            status: status.as_u16(),
            location: None,
            body: json!(body),
        }
    }
}

impl IntoResponse for ApiAnswer {
    fn into_response(self) -> Response {
        let status = StatusCode::from_u16(self.status).unwrap_or(StatusCode::OK);
        let location = self.location.map(|it| (header::LOCATION, it));
        (status, AppendHeaders(location), Json(self.body)).into_response()
    }
}

pub fn key(request: &RequestContext) -> Result<Option<String>> {
    let key = request.headers.get(KEY);
    let key = key.map(|key| String::from_utf8_lossy(key.as_bytes()).into_owned());
    if key
        .as_ref()
        .is_some_and(|it| it.is_empty() || it.len() > LONGEST_KEY)
    {
        return Err(Problem::invalid(KEY, format!("must be 1 to {LONGEST_KEY} characters")).into());
    }
    Ok(key)
}

/// `if_lost` answers a repeat whose first sending was saved, though its answer was not.
pub async fn once<F: Future<Output = Result<ApiAnswer>>>(
    mut request: RequestContext,
    handler: fn(RequestContext) -> F,
    if_lost: fn() -> ApiAnswer,
) -> Reply {
    let Some(key) = key(&request)? else {
        return Ok(handler(request).await?.into_response());
    };
    let digest = hash_of([KEY, &request.actor().name, &key].map(str::as_bytes));
    let (pool, hash) = (request.pool().clone(), request_hash(&request));
    if let Some(answer) = earlier_answer(&pool, &digest, &hash).await? {
        return Ok(answer.unwrap_or_else(if_lost).into_response());
    }
    (request.digest, request.request_hash) = (Some(digest.clone()), Some(hash.clone()));
    match handler(request).await {
        Ok(answer) => {
            // The request has been saved, so this must not look like a failure.
            if let Err(error) =
                sent_form::note_api_answer(&pool, &digest, &hash, json!(answer)).await
            {
                tracing::warn!("cannot note the answer to a request: {error:#}");
            }
            Ok(answer.into_response())
        }
        // It may have been refused only because its twin was saved meanwhile.
        Err(refusal) => match earlier_answer(&pool, &digest, &hash).await? {
            Some(answer) => Ok(answer.unwrap_or_else(if_lost).into_response()),
            None => Err(refusal),
        },
    }
}

/// The order of an object's keys, and its spaces, make no other request.
fn request_hash(request: &RequestContext) -> Vec<u8> {
    let object = serde_json::from_slice::<std::collections::BTreeMap<String, Value>>(&request.body);
    let object = object.ok().map(|it| json!(it).to_string());
    let body = object.as_ref().map_or(&request.body[..], String::as_bytes);
    hash_of([request.uri.to_string().as_bytes(), body])
}

/// A twin notes its answer just after it commits, so this waits a moment for that.
async fn earlier_answer(
    pool: &Pool,
    digest: &[u8],
    hash: &[u8],
) -> Result<Option<Option<ApiAnswer>>> {
    for _ in 0..LOOKS_FOR_AN_ANSWER {
        let noted = sent_forms::request(&mut *pool.acquire().await?, digest).await?;
        match noted {
            None => return Ok(None),
            Some((earlier, _)) if earlier != hash => {
                return Err(Problem::conflict(KEY, "was already used for another request").into());
            }
            Some((_, None)) => tokio::time::sleep(Duration::from_millis(100)).await,
            Some((_, Some(answer))) => {
                let mut answer: ApiAnswer =
                    serde_json::from_value(answer).map_err(anyhow::Error::from)?;
                if answer.status == StatusCode::CREATED {
                    answer.status = StatusCode::OK.as_u16();
                }
                return Ok(Some(Some(answer)));
            }
        }
    }
    Ok(Some(None))
}
