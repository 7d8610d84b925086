//! A form that is sent again is answered as it was the first time, and acts no more.

use std::time::Duration;

use axum::http::header;
use sha2::{Digest, Sha256};

use super::guard::Handler;
use super::{Reply, RequestContext, see};
use crate::actions::{Result, sent_form};
use crate::store::{Pool, sent_forms};

/// The fields in which two sendings of one form may differ.
const PASSING_FIELDS: [&str; 2] = ["csrf", "seen"];
const LOOKS_FOR_AN_ANSWER: usize = 20;

/// The same form with other values is another form: people go Back to enter the next thing. The key
/// is not stored, so the digest gives no typed password away.
pub fn digest(request: &RequestContext) -> Option<Vec<u8>> {
    request.posted.get("form_key")?;
    let fields = request.posted.0.iter();
    let fields = fields.filter(|(name, _)| !PASSING_FIELDS.contains(&name.as_str()));
    let fields = fields.flat_map(|(name, value)| [name.as_bytes(), value.as_bytes()]);
    let files = request.files.iter();
    let files = files.flat_map(|(name, content)| [name.as_bytes(), content]);
    Some(hash_of(
        fields.chain(files).chain([request.uri.path().as_bytes()]),
    ))
}

/// Each part follows its length, so that no part can pass for two.
pub fn hash_of<'a>(parts: impl IntoIterator<Item = &'a [u8]>) -> Vec<u8> {
    let mut digest = Sha256::new();
    for part in parts {
        digest.update(part.len().to_le_bytes());
        digest.update(part);
    }
    digest.finalize().to_vec()
}

pub async fn answer(request: RequestContext, handler: Handler) -> Reply {
    let Some(digest) = request.digest.clone() else {
        return handler(request).await;
    };
    let (pool, path) = (request.pool().clone(), request.uri.path().to_owned());
    if let Some(location) = earlier_answer(&pool, &digest).await? {
        return see(location);
    }
    match handler(request).await {
        Ok(answer) if answer.status().as_u16() < 400 => {
            let location = answer.headers().get(header::LOCATION);
            let location = location.and_then(|it| it.to_str().ok());
            let own_page = format!("{path}?done=repeat");
            let noted = sent_form::note_answer(&pool, &digest, location.unwrap_or(&own_page));
            // The form has been saved, so this must not look like a failure.
            if let Err(error) = noted.await {
                tracing::warn!("cannot note the answer to a form: {error:#}");
            }
            Ok(answer)
        }
        // It may have been refused only because its twin was saved meanwhile.
        refusal => match earlier_answer(&pool, &digest).await {
            Ok(Some(location)) => see(location),
            _ => refusal,
        },
    }
}

/// A twin notes its answer just after it commits, so this waits a moment for that.
async fn earlier_answer(pool: &Pool, digest: &[u8]) -> Result<Option<String>> {
    for _ in 0..LOOKS_FOR_AN_ANSWER {
        let noted = sent_forms::location(&mut *pool.acquire().await?, digest).await?;
        match noted {
            None => return Ok(None),
            Some(Some(location)) => {
                let repeat = location.split_once("?done=");
                let repeat = repeat.map(|(page, _)| format!("{page}?done=repeat"));
                return Ok(Some(repeat.unwrap_or(location)));
            }
            Some(None) => tokio::time::sleep(Duration::from_millis(100)).await,
        }
    }
    Ok(Some("/?done=repeat".into()))
}
