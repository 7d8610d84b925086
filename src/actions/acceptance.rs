//! Asking before something odd is saved.

use sha2::{Digest, Sha256};

use super::{Error, Result};
use crate::domain::fields::{Problem, WHOLE_FORM};

/// Which warnings the sender has accepted.
#[derive(Debug, Clone, PartialEq)]
pub enum Acceptance {
    All,
    /// Those with these [fingerprints](Self::fingerprint), which a person has read.
    Read(String),
    /// All but those that disagree with the record of what is fitted. A program cannot read them.
    Advisory,
}

impl Acceptance {
    pub fn fingerprint(warnings: &[Problem]) -> String {
        let each = warnings
            .iter()
            .map(|it| hex::encode(&Sha256::digest(it.to_string())[..6]));
        each.collect::<Vec<_>>().join(" ")
    }

    /// For what cannot be taken back: each of its effects must have been read.
    pub(super) fn check_effects(&self, effects: impl IntoIterator<Item = String>) -> Result<()> {
        let effects = effects
            .into_iter()
            .map(|it| Problem::invalid(WHOLE_FORM, it));
        self.check(&Vec::from_iter(effects))
    }

    pub(super) fn check(&self, warnings: &[Problem]) -> Result<()> {
        let is_accepted = |warning: &Problem| match self {
            Self::All => true,
            Self::Read(seen) => seen.contains(&Self::fingerprint(std::slice::from_ref(warning))),
            Self::Advisory => !warning.is_conflict,
        };
        if warnings.iter().all(is_accepted) {
            Ok(())
        } else {
            Err(Error::Unconfirmed(warnings.to_vec()))
        }
    }
}
