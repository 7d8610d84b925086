//! Where each failure goes on probability paper.

use serde::{Deserialize, Serialize};
use statrs::function::beta::{beta_reg, ln_beta};

use super::kaplan_meier::risk_sets;
use super::numeric::falling_root;
use super::{Curve, Lives, WeibullFit};

/// Beyond this many failures, those that tie are thinned evenly.
const MOST_POSITIONS: u64 = 200_000;

/// How the rank i among N units becomes a probability of failure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Ranks {
    /// (i − 0.3)/(N + 0.4).
    #[default]
    Benard,
    /// i/(N + 1).
    Mean,
    /// The median of Beta(i, N − i + 1).
    Exact,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct PlottingPosition {
    pub age: f64,
    /// The order of failure, adjusted for suspensions.
    pub rank: f64,
    /// The estimated probability of failure by `age`, strictly between 0 and 1.
    pub probability: f64,
}

/// One position for each failure, youngest first; with intervals, one for each inspection age.
///
/// Ranks are Johnson's, with failures before suspensions at a tie, and count a late entrant only
/// from its entry. If no unit was watched from new, the share lost before the first entry is
/// taken from the fitted Weibull, since the lives cannot show it.
pub fn plotting_positions(lives: &Lives, ranks: Ranks) -> Vec<PlottingPosition> {
    let unseen = match lives.first_entry() {
        0.0 => 0.0,
        entry => WeibullFit::maximum_likelihood(lives)
            .map_or(0.0, |fit| fit.curve().probability_of_failure(entry)),
    };
    positions_after(unseen, lives, ranks)
}

/// The positions, given the fraction that failed before any unit was watched.
pub(super) fn positions_after(unseen: f64, lives: &Lives, ranks: Ranks) -> Vec<PlottingPosition> {
    let units = lives.units() as f64;
    let thinning = lives.failures().div_ceil(MOST_POSITIONS) as f64;
    let mut positions = Vec::new();
    let mut rank = 0.0;
    for set in risk_sets(lives) {
        let rise = set.failures * (units + 1.0 - rank) / (set.at_risk + 1.0);
        let points = if lives.has_intervals() {
            1.0
        } else {
            (set.failures / thinning).ceil()
        };
        for _ in 0..points as u64 {
            rank += rise / points;
            let seen = ranks.probability(rank.clamp(1.0, units), units);
            let probability = (unseen + (1.0 - unseen) * seen).min(1.0 - f64::EPSILON);
            positions.push(PlottingPosition {
                age: set.age,
                rank,
                probability,
            });
        }
    }
    positions
}

impl Ranks {
    fn probability(self, rank: f64, units: f64) -> f64 {
        match self {
            Self::Benard => (rank - 0.3) / (units + 0.4),
            Self::Mean => rank / (units + 1.0),
            Self::Exact => beta_median(rank, units - rank + 1.0),
        }
    }
}

fn beta_median(a: f64, b: f64) -> f64 {
    // Kerman's (a − ⅓)/(a + b − ⅔), with the next term of the series. What is left is under
    // 0.01/min(a, b)³ in proportion, so only the ranks near either end need solving for.
    let (total, share) = (a + b, a / (a + b));
    let next_term = 8.0 / 405.0 * ((1.0 - share) / a - share / b + (0.5 - share) / total);
    let approximate = (a - 1.0 / 3.0 + next_term) / (total - 2.0 / 3.0);
    if a.min(b) > 25.0 {
        return approximate;
    }
    let ln_norm = ln_beta(a, b);
    let shortfall = |ln_p: f64| {
        let p = ln_p.exp();
        (
            0.5 - beta_reg(a, b, p),
            -(a * ln_p + (b - 1.0) * (-p).ln_1p() - ln_norm).exp(),
        )
    };
    falling_root(shortfall, approximate.ln(), -60.0..=0.0).map_or(approximate, f64::exp)
}
