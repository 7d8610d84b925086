//! Whether a set of lives is one that has been learnt from before.

use std::fmt;

use sha2::{Digest, Sha256};

use crate::models::neural::Cohort;

/// The same for the same lives and covariates in any order, and for no others.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fingerprint(String);

impl Fingerprint {
    pub fn of(cohort: &Cohort) -> Self {
        let mut digest = Sha256::new();
        for unit in cohort.units() {
            let life = unit.life;
            let failed_by = life.failed_by().unwrap_or(-1.0);
            for number in [life.entry, life.age(), failed_by, unit.weight()] {
                digest.update(number.to_le_bytes());
            }
            for level in unit.covariates.levels() {
                digest.update(level.unwrap_or_default());
                digest.update([0]);
            }
        }
        Self(hex::encode(&digest.finalize()[..12]))
    }
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
