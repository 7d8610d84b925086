//! What the whole fleet's past teaches each component's forecast: how to blend the two models, and
//! what rates to expect of seldom-removed parts.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::issues::StorePrior;
use super::pooling::Peers;
use crate::domain::ComponentId;
use crate::models::spares::Turnaround;

/// New priors wait for the night unless the removals on record change by this share.
const LARGE_CHANGE: f64 = 0.05;

/// The default has learnt nothing: it follows the ages, and has no peers.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct FleetPriors {
    pub weights: Weights,
    pub peers: Peers,
    /// Of each vendor, over all component types.
    #[serde(default)]
    pub vendors: BTreeMap<String, Turnaround>,
    #[serde(default)]
    pub issues: StorePrior,
    /// Names the records, the day and the release that they were learnt from.
    #[serde(default)]
    pub edition: Option<String>,
    #[serde(flatten)]
    pub learnt_from: RecordCounts,
}

/// How much is on record.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub struct RecordCounts {
    pub removals: usize,
    pub components: usize,
    #[serde(default)]
    pub repairs: usize,
    #[serde(default)]
    pub issue_rows: usize,
    #[serde(default)]
    pub measurements: usize,
}

/// The age-aware model's share of the blend.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Weights {
    pub fleet: Option<f64>,
    pub components: BTreeMap<ComponentId, f64>,
    /// The share of wear readings, against ages, where the past has tested them.
    #[serde(default)]
    pub readings: BTreeMap<ComponentId, f64>,
}

impl Weights {
    pub fn of(&self, component: ComponentId) -> f64 {
        let own = self.components.get(&component).copied();
        own.or(self.fleet).unwrap_or(1.0)
    }
}

impl FleetPriors {
    /// Whether there are far more or fewer records of some kind than they were learnt from.
    pub fn are_outdated(&self, now: RecordCounts) -> bool {
        let each = |it: RecordCounts| {
            [
                it.removals,
                it.components,
                it.repairs,
                it.issue_rows,
                it.measurements,
            ]
        };
        let differs =
            |(then, now): (usize, _)| then.abs_diff(now) as f64 > LARGE_CHANGE * then as f64;
        each(self.learnt_from)
            .into_iter()
            .zip(each(now))
            .any(differs)
    }
}
