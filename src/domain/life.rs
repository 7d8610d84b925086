//! Which fitments count as failures, which as suspensions, and which are left out of a fit.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::age::AgedFitment;
use super::event::{Removal, ShopOutcome};
use super::fleet::AgeFrom;
use super::words::words;

words! {
    /// The question that a fit answers.
    Population {
        /// Unscheduled removals, less those with no fault found.
        Failure = "failure" | "failures",
        /// Failures that needed an overhaul.
        Overhaul = "overhaul" | "overhauls",
        /// Every removal that takes a spare.
        Demand = "demand" | "all" | "all removals",
    }
}

words! {
    /// Something in which one fitment can differ from another.
    Factor {
        Position = "position",
        Aircraft = "aircraft",
        Base = "base",
        Part = "part" | "part number",
        Maker = "maker",
        /// Who repaired the unit before it went on.
        Vendor = "vendor",
    }
}

impl Population {
    pub fn counts(self, removal: &Removal) -> bool {
        match self {
            Self::Failure => removal.is_failure(),
            Self::Overhaul => {
                removal.is_failure() && removal.shop.outcome == Some(ShopOutcome::Overhauled)
            }
            Self::Demand => removal.takes_spare(),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum LeftOut {
    InstallationUnrecorded,
    RemovalUnrecorded,
    FlyingUnrecorded,
    AgeUnknown,
}

/// A fitment as a fit sees it: watched from age `entry` to age `exit`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Observation {
    pub entry: f64,
    pub exit: f64,
    pub is_event: bool,
}

/// How fitments are turned into observations.
#[derive(Debug, Clone, Copy)]
pub struct CensoringRule {
    pub population: Population,
    pub age_from: AgeFrom,
    /// Forecasts apply limits themselves, so to them the removals that a limit caused are
    /// suspensions. Otherwise they would count twice, and outlive a limit that is raised.
    pub suspends_at_limits: bool,
}

impl CensoringRule {
    pub fn observe(&self, aged: &AgedFitment) -> Result<Observation, LeftOut> {
        let entry = aged.at_start.since(self.age_from);
        if aged.fitment.on_date.is_none() {
            Err(LeftOut::InstallationUnrecorded)
        } else if aged.fitment.is_lost {
            Err(LeftOut::RemovalUnrecorded)
        } else if !aged.observed.is_known() {
            Err(LeftOut::FlyingUnrecorded)
        } else if !entry.is_known() {
            Err(LeftOut::AgeUnknown)
        } else {
            Ok(Observation {
                entry: entry.amount,
                exit: entry.amount + aged.observed.amount,
                is_event: self.is_event(aged),
            })
        }
    }

    pub fn is_event(&self, aged: &AgedFitment) -> bool {
        let is_for_limit = self.suspends_at_limits && aged.met_limit;
        let is_counted = aged.removal.is_some_and(|it| self.population.counts(it));
        is_counted && !is_for_limit && aged.unwatched_from.is_none()
    }
}

/// Results, each under a digest of all that it depends on.
pub type ByDigest = BTreeMap<String, serde_json::Value>;

/// The life model that a planner has pinned, and the results that save learning one again.
#[derive(Debug, Clone, Default)]
pub struct StoredModels {
    pub pin: Option<String>,
    pub contests: ByDigest,
    pub models: ByDigest,
}
