//! Keeping track of what comes from the watched folder and from programs.

use super::Result;
use super::change::Change;
use crate::domain::Date;
use crate::domain::account::Actor;
use crate::domain::feed::SINGLE_ROWS;
use crate::domain::fields::Problem;
use crate::domain::words::counted;
use crate::files::Kind;
use crate::store::queue::{self, JobRequest};
use crate::store::{Connection, Pool, feeds};

/// The name of the feed that an API token is.
pub fn of_token(name: &str) -> String {
    format!("API token {name}")
}

/// The row has been saved, so a failure here must not look like its own.
pub async fn note_row(pool: &Pool, actor: &Actor) {
    let noted = async {
        let db = &mut *pool.acquire().await?;
        let is_first_today =
            feeds::note(db, &of_token(&actor.name), &[SINGLE_ROWS], actor.today).await?;
        queue::ask(
            db,
            is_first_today
                .then_some(JobRequest::CHECK_ALERTS)
                .as_slice(),
        )
        .await
    };
    if let Err(error) = noted.await {
        tracing::warn!("cannot note that a feed is alive: {error}");
    }
}

/// Each table comes with its count of refused rows, and `unread` counts the files that were refused whole.
/// A table with no rows still shows that its feed is alive.
pub(super) async fn note_files(
    db: &mut Connection,
    feed: &str,
    today: Date,
    tables: &[(Kind, usize)],
    unread: usize,
) -> Result<()> {
    let kinds = Vec::from_iter(tables.iter().map(|it| it.0.as_str()));
    feeds::note(db, feed, &kinds, today).await?;
    let refused = unread + tables.iter().map(|it| it.1).sum::<usize>();
    feeds::set_refused(db, feed, refused.try_into().unwrap_or(i32::MAX)).await?;
    Ok(queue::ask(db, &[JobRequest::CHECK_ALERTS]).await?)
}

/// With none, the feed's own rhythm decides. Zero never raises an alert.
pub async fn set_quiet_days(
    pool: &Pool,
    actor: &Actor,
    feed: &str,
    days: Option<i32>,
) -> Result<()> {
    let mut change = Change::begin_aside(pool, actor).await?;
    let is_known = feeds::set_quiet_days(change.db(), feed, days).await?;
    let allowed = days.map_or("as long as is usual for it".into(), |it| {
        if it == 0 {
            "any time".into()
        } else {
            counted(it, "day")
        }
    });
    finish(
        change,
        is_known,
        feed,
        &format!("Let the {feed} be silent for {allowed}"),
    )
    .await
}

/// It is learnt afresh from what it next sends.
pub async fn forget(pool: &Pool, actor: &Actor, feed: &str) -> Result<()> {
    let mut change = Change::begin_aside(pool, actor).await?;
    let is_known = feeds::forget(change.db(), feed).await?;
    finish(
        change,
        is_known,
        feed,
        &format!("Forgot what has come from the {feed}"),
    )
    .await
}

async fn finish(mut change: Change, is_known: bool, feed: &str, summary: &str) -> Result<()> {
    if !is_known {
        return Err(Problem::of_form(format!("there is no feed named \"{feed}\"")).into());
    }
    queue::ask(change.db(), &[JobRequest::CHECK_ALERTS]).await?;
    change.commit(summary).await
}
