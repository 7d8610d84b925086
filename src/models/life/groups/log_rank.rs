//! Log-rank tests of one group against the rest, sound down to a single failure.
//!
//! If the group is like the rest, each failure falls on it with a chance equal to its share of
//! the units then at risk. That holds whatever the distribution, and however the group's ages
//! differ from the others'.

use crate::models::life::kaplan_meier::RiskSet;
use crate::models::life::numeric::{falling_root, normal};
use crate::models::life::{End, Life};

/// Most groups lie within this many standard deviations. That is no finding by any approximation,
/// so the cheap normal one serves.
const ORDINARY_DEVIATIONS: f64 = 1.25;

pub struct LogRank {
    draws: Vec<Draw>,
}

/// The failures at one age.
struct Draw {
    failures: f64,
    /// The group's share of the units at risk.
    chance: f64,
    in_group: f64,
}

impl Draw {
    fn variance(&self) -> f64 {
        self.failures * self.chance * (1.0 - self.chance)
    }
}

impl LogRank {
    /// `pooled` are the risk sets of all units, the group's among them, with no intervals.
    pub fn new(pooled: &[RiskSet], group: &[Life]) -> Self {
        let up_to = |limit: f64| pooled.partition_point(|set| set.age <= limit);
        let (mut arrivals, mut failures) = (vec![0.0; pooled.len() + 1], vec![0.0; pooled.len()]);
        for life in group {
            let exit = up_to(life.age());
            arrivals[up_to(life.entry)] += life.weight();
            arrivals[exit] -= life.weight();
            if let End::Failed(_) = life.end {
                failures[exit - 1] += life.weight();
            }
        }
        let mut at_risk = 0.0;
        let draws = pooled
            .iter()
            .zip(arrivals)
            .zip(failures)
            .map(|((set, arrived), in_group)| {
                at_risk += arrived;
                Draw {
                    failures: set.failures,
                    chance: at_risk / set.at_risk,
                    in_group,
                }
            });
        // An age that only one side reached compares nothing.
        Self {
            draws: draws
                .filter(|draw| draw.chance > 0.0 && draw.chance < 1.0)
                .collect(),
        }
    }

    pub fn compares_anything(&self) -> bool {
        !self.draws.is_empty()
    }

    /// The group's failures beyond those expected of it.
    pub fn excess(&self) -> f64 {
        self.draws
            .iter()
            .map(|draw| draw.in_group - draw.failures * draw.chance)
            .sum()
    }

    /// The p-value for the group failing more or less often than the rest.
    pub fn level_p_value(&self) -> f64 {
        self.p_value(&vec![1.0; self.draws.len()])
    }

    /// The p-value for the group's excess moving with age, as when two hazards cross. Weights run
    /// from −1 to 1 through the information, so this is uncorrelated with the test of level.
    pub fn trend_p_value(&self) -> f64 {
        let total: f64 = self.draws.iter().map(Draw::variance).sum();
        let mut passed = 0.0;
        let weight = |draw: &Draw| {
            passed += draw.variance();
            (2.0 * passed - draw.variance()) / total - 1.0
        };
        self.p_value(&self.draws.iter().map(weight).collect::<Vec<_>>())
    }

    /// The two-sided tail of Σ weight·(observed − expected), by the saddlepoint approximation
    /// with half a failure of continuity correction. The normal one is far too thin out there.
    fn p_value(&self, weights: &[f64]) -> f64 {
        let terms = || self.draws.iter().zip(weights);
        let score: f64 = terms()
            .map(|(draw, weight)| weight * (draw.in_group - draw.failures * draw.chance))
            .sum();
        let target = score.abs() - 0.5;
        if target < 1e-3 {
            return 1.0;
        }
        let spread = terms().map(|(draw, weight)| weight * weight * draw.variance());
        let deviations = target / spread.sum::<f64>().sqrt();
        if deviations < ORDINARY_DEVIATIONS {
            return 2.0 * normal::cdf(-deviations);
        }
        // The cumulant generating function and its first two derivatives.
        let cumulants = |tilt: f64| {
            terms().fold([0.0; 3], |[value, slope, curvature], (draw, weight)| {
                let weight = weight * score.signum();
                let growth = draw.chance * (tilt * weight).exp_m1();
                let tilted = (draw.chance + growth) / (1.0 + growth);
                [
                    value + draw.failures * (growth.ln_1p() - tilt * weight * draw.chance),
                    slope + draw.failures * weight * (tilted - draw.chance),
                    curvature + draw.failures * weight * weight * tilted * (1.0 - tilted),
                ]
            })
        };
        let shortfall = |tilt| {
            let [_, slope, curvature] = cumulants(tilt);
            (target - slope, -curvature)
        };
        let tilt = falling_root(shortfall, 0.0, 0.0..=100.0).unwrap_or(100.0);
        let [value, _, curvature] = cumulants(tilt);
        let root = (2.0 * (tilt * target - value)).sqrt();
        let adjusted = root + (tilt * curvature.sqrt() / root).ln() / root;
        (2.0 * normal::cdf(-adjusted)).min(1.0)
    }
}
