//! Sending the messages that wait. One may arrive twice, with the same id, but none is lost.

use std::time::Duration;

use super::change::Change;
use super::{Result, compute};
use crate::domain::account::Actor;
use crate::domain::words::counted;
pub use crate::remote::mail::Mailer;
use crate::remote::{SendFailure, mail, webhook};
use crate::store::messages::{self, Destination, DueMessage};
use crate::store::queue::{self, JobRequest};
use crate::store::{Pool, webhooks};

const GIVE_UP_AFTER_SECONDS: f64 = 7.0 * 86_400.0;
/// Beyond the longest try, before a message is taken to have been lost with its worker.
const MARGIN: Duration = Duration::from_secs(5);

/// Sends all that are due, and asks to be run again when the next is.
pub async fn deliver(pool: &Pool, to: Destination, mailer: Option<&Mailer>) -> Result<()> {
    let longest_try = if to == Destination::MAIL {
        mail::LONGEST_WAIT
    } else {
        webhook::LONGEST_WAIT
    };
    // Another worker may have a mail server.
    if to == Destination::MAIL && mailer.is_none() {
        return Ok(());
    }
    loop {
        let next = messages::take_next(
            &mut *pool.acquire().await?,
            to,
            (longest_try + MARGIN).as_secs_f64(),
        )
        .await?;
        let Some(message) = next else { break };
        let failure = send(pool, to, mailer, &message).await?.err();
        let again_after = failure
            .as_ref()
            .and_then(|it| pause(it, message.age_seconds));
        let db = &mut *pool.acquire().await?;
        messages::note_try(
            db,
            message.id,
            failure.as_ref().map(SendFailure::cause),
            again_after,
        )
        .await?;
        if let Some(failure) = &failure {
            tracing::warn!(
                id = message.public_id,
                cause = failure.cause(),
                "a message was not delivered"
            );
        }
        if let (Some(SendFailure::NoAnswer(_)), Some(seconds)) = (failure, again_after) {
            messages::hold_back(db, to, seconds).await?;
        }
    }
    let db = &mut *pool.acquire().await?;
    let next = messages::waiting(db)
        .await?
        .into_iter()
        .find(|it| it.0 == to);
    Ok(queue::ask(db, next.map(job_for).as_slice()).await?)
}

/// For the messages whose worker has died, or whose job a restore has left out.
pub async fn catch_up(pool: &Pool) -> Result<()> {
    let db = &mut *pool.acquire().await?;
    let soon = messages::waiting(db)
        .await?
        .into_iter()
        .filter(|it| it.1 < 60.0);
    Ok(queue::ask(db, &Vec::from_iter(soon.map(job_for))).await?)
}

/// Has all that are not sent be tried now, even those that were given up. Returns how many.
pub async fn try_again(pool: &Pool, actor: &Actor, to: Destination) -> Result<u64> {
    let mut change = Change::begin_aside(pool, actor).await?;
    let count = messages::try_again(change.db(), to).await?;
    change
        .commit(&format!(
            "Asked for {} to be sent again",
            counted(count, "message")
        ))
        .await?;
    Ok(count)
}

fn job_for((to, seconds): (Destination, f64)) -> JobRequest {
    to.job().after(seconds.ceil())
}

async fn send(
    pool: &Pool,
    to: Destination,
    mailer: Option<&Mailer>,
    it: &DueMessage,
) -> Result<Result<(), SendFailure>> {
    let hook = match to.0 {
        Some(id) => webhooks::get(&mut *pool.acquire().await?, id).await?,
        None => None,
    };
    match (hook, mailer.filter(|_| to == Destination::MAIL)) {
        (Some(hook), _) => {
            let (id, body) = (it.public_id.clone(), it.body.clone());
            compute(move || webhook::send(&hook.url, &hook.secret, &id, &body)).await
        }
        (_, Some(mailer)) => Ok(mailer
            .send(&it.public_id, &it.recipient, &it.subject, &it.body)
            .await),
        _ => Ok(Err(SendFailure::RefusedForGood(
            "the webhook has been removed".into(),
        ))),
    }
}

/// Half of the time that it has waited, from 5 seconds up to an hour. None where it is given up.
fn pause(failure: &SendFailure, age_seconds: f64) -> Option<f64> {
    let is_hopeless =
        matches!(failure, SendFailure::RefusedForGood(_)) || age_seconds > GIVE_UP_AFTER_SECONDS;
    (!is_hopeless).then(|| (age_seconds / 2.0).clamp(5.0, 3600.0))
}
