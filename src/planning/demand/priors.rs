//! What the whole fleet's past teaches each component's forecast: how to blend the two models, and
//! what rates to expect of seldom-removed parts.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::pooling::Experience;
use crate::domain::ComponentId;

/// New priors wait for the night unless the removals on record change by this share.
const LARGE_CHANGE: f64 = 0.05;

/// The default has learnt nothing: it follows the ages, and has no peers.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct FleetPriors {
    pub weights: Weights,
    pub peers: Vec<Experience>,
    /// What was on record.
    pub removals: usize,
    pub components: usize,
}

/// The age-aware model's share of the blend.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Weights {
    pub fleet: Option<f64>,
    pub components: BTreeMap<ComponentId, f64>,
}

impl Weights {
    pub fn of(&self, component: ComponentId) -> f64 {
        let own = self.components.get(&component).copied();
        own.or(self.fleet).unwrap_or(1.0)
    }
}

impl FleetPriors {
    /// Whether there are far more or fewer removals or component types than they were learnt from.
    pub fn are_outdated(&self, removals: usize, components: usize) -> bool {
        let differs = |then: usize, now| then.abs_diff(now) as f64 > LARGE_CHANGE * then as f64;
        differs(self.removals, removals) || differs(self.components, components)
    }
}
