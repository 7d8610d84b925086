//! A form acts once, and only on the records that its page showed.

use super::{Error, Result};
use crate::domain::fields::Problem;
use crate::domain::sent_form::SentForm;
use crate::store::sent_forms::{self, FormBasis};
use crate::store::{Connection, Pool};

/// Refused if the form has been acted on. It counts as acted on if this transaction commits.
pub(super) async fn claim(db: &mut Connection, form: &SentForm) -> Result<()> {
    match &form.digest {
        Some(digest) if !sent_forms::claim(db, digest, form.request_hash.as_deref()).await? => {
            Err(Problem::of_form("this form has been saved already").into())
        }
        _ => Ok(()),
    }
}

/// Refused if `basis` has changed since the form was opened. The caller holds its lock.
pub(super) async fn check_basis(
    db: &mut Connection,
    form: &SentForm,
    basis: FormBasis<'_>,
) -> Result<()> {
    let Some(seen) = &form.seen else {
        return Ok(());
    };
    let Some(writer) = sent_forms::unseen_writer(db, basis, seen).await? else {
        return Ok(());
    };
    let what = match sent_forms::change_of(db, &writer).await? {
        Some(change) => format!(" by {} ({})", change.actor, change.summary),
        None => String::new(),
    };
    Err(Error::Stale(Problem::of_form(format!(
        "the records were changed{what} while this form was open. Check what you typed, and save \
         again if it is still right"
    ))))
}

/// Notes where the answer to a form led, so that a repeat can be led there too.
pub async fn note_answer(pool: &Pool, digest: &[u8], location: &str) -> Result<()> {
    Ok(sent_forms::save_location(&mut *pool.acquire().await?, digest, location).await?)
}

/// The same for a program's request.
pub async fn note_api_answer(
    pool: &Pool,
    digest: &[u8],
    request_hash: &[u8],
    answer: serde_json::Value,
) -> Result<()> {
    Ok(sent_forms::save_answer(&mut *pool.acquire().await?, digest, request_hash, answer).await?)
}
