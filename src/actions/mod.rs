//! What people do. Each action that writes is one transaction.

mod acceptance;
pub mod accounts;
pub mod advice;
mod airframes;
pub mod alerts;
pub mod assemblies;
pub mod backups;
pub mod calendar;
pub mod calendar_links;
mod catalogue;
pub mod causes;
mod change;
pub mod component_limits;
pub mod counts;
pub mod currencies;
pub mod delivery;
pub mod demo;
pub mod departures;
pub mod display;
pub mod entries;
pub mod export;
pub mod feeds;
mod fitments;
pub mod fleet;
pub mod flights;
pub mod folder;
pub mod import;
pub mod installations;
pub mod issues;
pub mod limits;
pub mod mail;
pub mod measurements;
pub mod merging;
mod named_columns;
pub mod operations;
pub mod orders;
mod parents;
pub mod parts;
pub mod planning;
pub mod quality;
pub mod reliability;
pub mod removals;
pub mod repairs;
mod respelling;
pub mod sent_form;
pub mod simulate;
mod sources;
pub mod stations;
pub mod stock;
mod throttle;
pub mod unit_dates;
pub mod webhooks;
pub mod whereabouts;
pub mod workers;

use crate::domain::fields::Problem;
use crate::store;
pub use acceptance::Acceptance;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What became of a record that was sent.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fate {
    AlreadyThere,
    Updated,
    Added,
}

/// What an empty value means.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Gaps {
    AreKept,
    /// On a form that showed what is on record.
    AreCleared,
}

/// What became of a row, and what was odd about it.
pub type Entered = (Fate, Vec<Problem>);

impl Fate {
    fn of<T: PartialEq>(known: Option<&T>, now: &T) -> Self {
        match known {
            None => Self::Added,
            Some(known) if known == now => Self::AlreadyThere,
            Some(_) => Self::Updated,
        }
    }

    fn added_if(is_new: bool) -> Self {
        match is_new {
            true => Self::Added,
            false => Self::AlreadyThere,
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The input breaks a rule, and nothing was written.
    #[error("{}", .0.iter().map(Problem::to_string).collect::<Vec<_>>().join("; "))]
    Refused(Vec<Problem>),
    /// The input is possible but odd. It will be written once someone accepts these warnings.
    #[error("{}", .0.iter().map(Problem::to_string).collect::<Vec<_>>().join("; "))]
    Unconfirmed(Vec<Problem>),
    /// The records have changed since the form was opened, and nothing was written.
    #[error("{}", .0.message)]
    Stale(Problem),
    #[error("the records are busy with other work, such as an import. Try again in a minute")]
    Busy,
    #[error("there is no such record")]
    NotFound,
    #[error(transparent)]
    Failed(#[from] anyhow::Error),
}

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        match (store::violation(&error), error) {
            (Some(problem), _) => problem.into(),
            (None, sqlx::Error::RowNotFound) => Self::NotFound,
            (None, error) if store::is_busy(&error) => Self::Busy,
            // sqlx repeats this message as the error's source.
            (None, sqlx::Error::Database(error)) => {
                Self::Failed(anyhow::anyhow!("PostgreSQL: {}", error.message()))
            }
            (None, error) => Self::Failed(error.into()),
        }
    }
}

impl From<Problem> for Error {
    fn from(problem: Problem) -> Self {
        Self::Refused(vec![problem])
    }
}

impl From<Vec<Problem>> for Error {
    fn from(problems: Vec<Problem>) -> Self {
        Self::Refused(problems)
    }
}

/// Runs heavy work off the async threads, so that pages and heartbeats go on.
pub async fn compute<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    let outcome = tokio::task::spawn_blocking(work).await;
    outcome.map_err(|panic| Error::Failed(panic.into()))
}
