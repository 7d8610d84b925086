//! Whether a set of lives has changed enough to matter.

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::FEWEST_FAILURES;
use crate::models::neural::{Cohort, Covariates};

/// The changes, as shares, that call for a new contest.
const FAILURES: f64 = 0.1;
const EXPOSURE: f64 = 0.25;
const AGES: f64 = 0.1;
const COVARIATES_KNOWN: f64 = 0.2;

/// A summary of a cohort, small enough to store with each fit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fingerprint {
    digest: String,
    failures: u64,
    exposure: f64,
    /// The quartiles of the ages at failure, which move when records are corrected.
    failure_ages: [f64; 3],
    /// For each covariate, the share of units for which it is known.
    known: [f64; Covariates::FACTORS],
}

/// The least work that brings a stored model up to date.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Refresh {
    /// The lives are the very same: keep the stored model.
    Nothing,
    /// Keep the winner, but fit it again with [`FittedModel::new`](super::FittedModel::new), so
    /// that the forecast rests on every removal and every hour flown.
    Fit,
    /// Hold the contest again, and fit its winner.
    Contest,
}

impl Fingerprint {
    pub fn of(cohort: &Cohort) -> Self {
        let lives = cohort.lives();
        let units = (lives.failures() + lives.suspensions()).max(1) as f64;
        let mut digest = Sha256::new();
        let mut known = [0.0; Covariates::FACTORS];
        for unit in cohort.units() {
            let life = unit.life;
            for number in [
                life.entry,
                life.age(),
                life.failed_by().unwrap_or(-1.0),
                unit.weight(),
            ] {
                digest.update(number.to_le_bytes());
            }
            for (known, level) in known.iter_mut().zip(unit.covariates.levels()) {
                *known += level.map_or(0.0, |_| unit.weight() / units);
                digest.update(level.unwrap_or_default());
                digest.update([0]);
            }
        }
        let quartile = |share: f64| {
            let mut to_pass = share * lives.failures() as f64;
            let mut failures = lives.iter().filter(|life| life.failed_by().is_some());
            let reached = failures.find(|life| {
                to_pass -= f64::from(life.count);
                to_pass <= 0.0
            });
            reached.and_then(|life| life.failed_by()).unwrap_or(0.0)
        };
        Self {
            digest: hex::encode(&digest.finalize()[..16]),
            failures: lives.failures(),
            exposure: lives.exposure(),
            failure_ages: [0.25, 0.5, 0.75].map(quartile),
            known,
        }
    }

    /// What to do, given the fingerprints at the last contest and at the last fit. Measuring from
    /// the contest lets small changes add up. A change of clock or settings needs a contest too.
    pub fn refresh_since(&self, contested: &Self, fitted: &Self) -> Refresh {
        if self.differs_much_from(contested) {
            Refresh::Contest
        } else if self.digest == fitted.digest {
            Refresh::Nothing
        } else {
            Refresh::Fit
        }
    }

    fn differs_much_from(&self, old: &Self) -> bool {
        let moved = |new: f64, old: f64, share: f64| (new - old).abs() > share * old;
        let mut ages = self.failure_ages.iter().zip(old.failure_ages);
        let mut known = self.known.iter().zip(old.known);
        (self.failures < FEWEST_FAILURES) != (old.failures < FEWEST_FAILURES)
            || moved(self.failures as f64, old.failures as f64, FAILURES)
            || moved(self.exposure, old.exposure, EXPOSURE)
            || ages.any(|(&new, old)| moved(new, old, AGES))
            || known.any(|(new, old)| (new - old).abs() > COVARIATES_KNOWN)
    }
}
