//! Lives with the causes of their failures.

use std::collections::BTreeMap;

use super::{InvalidLife, Life, Lives};
use crate::models::causes::{Spellings, name_key};

/// The cause given to failures that name none.
const UNKNOWN: &str = "unknown";

/// What [`analyse`](super::analyse) takes. Only competing causes need more than the lives.
#[derive(Clone, Debug, Default)]
pub struct Sample {
    lives: Lives,
    failures_by_cause: BTreeMap<String, Lives>,
}

impl Sample {
    /// A suspension's cause is ignored. Failures with none are gathered under "unknown", and
    /// spellings of one cause under the commonest.
    pub fn with_causes<'a>(
        rows: impl IntoIterator<Item = (Life, Option<&'a str>)>,
    ) -> Result<Self, InvalidLife> {
        let rows: Vec<_> = rows.into_iter().collect();
        let lives = Lives::new(rows.iter().map(|&(life, _)| life))?;
        let failures = rows.iter().filter(|(life, _)| life.failed_by().is_some());
        let failures = failures.map(|&(life, cause)| {
            let cause = cause.map(str::trim).filter(|cause| !cause.is_empty());
            (life, cause.unwrap_or(UNKNOWN))
        });
        let spellings = Spellings::new(failures.clone().map(|(life, cause)| (cause, life.count)));
        let mut by_cause = BTreeMap::<&str, Vec<Life>>::new();
        for (life, cause) in failures {
            by_cause
                .entry(spellings.commonest(cause))
                .or_default()
                .push(life);
        }
        let failures_by_cause = by_cause
            .into_iter()
            .map(|(cause, failures)| (cause.to_owned(), Lives::from_valid(failures)))
            .filter(|(_, failures)| !failures.is_empty())
            .collect();
        Ok(Self {
            lives,
            failures_by_cause,
        })
    }

    pub fn lives(&self) -> &Lives {
        &self.lives
    }

    pub(super) fn names_causes(&self) -> bool {
        self.failures_by_cause
            .keys()
            .any(|cause| name_key(cause) != UNKNOWN)
    }

    /// The lives as each cause sees them: a failure from any other cause is a suspension.
    pub(super) fn by_cause(&self) -> impl Iterator<Item = (&str, Lives)> {
        self.failures_by_cause.iter().map(|(cause, own)| {
            let others = self
                .failures_by_cause
                .iter()
                .filter(|(other, _)| *other != cause);
            let cut_short = others
                .flat_map(|(_, failures)| failures.iter())
                .chain(self.lives.iter().filter(|life| life.failed_by().is_none()))
                .map(|life| {
                    Life::suspended(life.age())
                        .entered_at(life.entry)
                        .times(life.count)
                });
            (
                cause.as_str(),
                Lives::from_valid(cut_short.chain(own.iter().copied())),
            )
        })
    }
}

impl From<Lives> for Sample {
    fn from(lives: Lives) -> Self {
        Self {
            lives,
            failures_by_cause: BTreeMap::new(),
        }
    }
}
