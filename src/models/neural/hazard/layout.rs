//! The network's shape: its bands of age, hidden units and covariate levels.
//!
//! Weights are kept flat. First come pairs of a height and a tilt: one pair that all units share,
//! then one for each level of each covariate. The hidden units' weights follow.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::iter::once;
use std::sync::LazyLock;

use nalgebra::{DMatrix, DVector, DVectorView};
use serde::{Deserialize, Serialize};

use super::Inputs;
use crate::models::life::{Curve, Weibull};
use crate::models::neural::warped::{Tail, band_ends};
use crate::models::neural::{Covariates, Member, WarpedWeibull};

pub const BANDS: usize = 48;
/// Broad units bend the curve, and narrow ones make humps.
const HIDDEN_UNITS: [usize; 2] = [6, 24];
/// Rarer levels of a covariate are treated as never seen.
const MOST_LEVELS: usize = 24;
/// Keeps every ratio within the range of numbers.
const LARGEST_LOG_RATIO: f64 = 30.0;

/// Each hidden unit's response (a column) in each band (a row). Units are evenly spaced, and as
/// wide as their spacing.
pub static HIDDEN: LazyLock<DMatrix<f64>> = LazyLock::new(|| {
    let units: Vec<(f64, f64)> = HIDDEN_UNITS
        .into_iter()
        .flat_map(|count| (0..count).map(move |place| (place as f64, (count - 1) as f64)))
        .collect();
    DMatrix::from_fn(BANDS, units.len(), |band, unit| {
        let (place, gaps) = units[unit];
        (-0.5 * (band as f64 / (BANDS - 1) as f64 * gaps - place).powi(2)).exp()
    })
});

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InputLayout {
    pub base: Weibull,
    /// H₀ at the end of each band.
    pub ends: Vec<f64>,
    /// ln H₀ in each band, less its mean over the failures. Tilts multiply it.
    pub log_ages: Vec<f64>,
    /// For each covariate, its levels in order. One more pair of weights serves all other levels.
    levels: [Vec<String>; Covariates::FACTORS],
}

impl InputLayout {
    /// `None` if the Weibull is too steep for its hazard to be told apart from band to band.
    pub fn new(base: Weibull, oldest: f64, units: &[Member], inputs: Inputs) -> Option<Self> {
        let ends: Vec<f64> = band_ends(base, oldest, BANDS)
            .map(|age| base.cumulative_hazard(age))
            .collect();
        let starts = once(&0.0).chain(&ends);
        let middles = starts.zip(&ends).map(|(from, to)| from.midpoint(*to).ln());
        let mut layout = Self {
            base,
            log_ages: middles.collect(),
            ends,
            levels: std::array::from_fn(|factor| match inputs {
                Inputs::Age => Vec::new(),
                Inputs::AgeAndCovariates => commonest_levels(units, factor),
            }),
        };
        let at_failures: Vec<f64> = units
            .iter()
            .filter_map(|unit| unit.life.failed_by())
            .map(|age| layout.log_ages[layout.band_of(age)])
            .collect();
        let mean = at_failures.iter().sum::<f64>() / at_failures.len() as f64;
        layout.log_ages.iter_mut().for_each(|it| *it -= mean);
        let usable = layout.log_ages.iter().all(|it| it.is_finite());
        usable.then_some(layout)
    }

    pub fn band_of(&self, age: f64) -> usize {
        let at = self.base.cumulative_hazard(age);
        self.ends[..BANDS - 1].partition_point(|&end| end < at)
    }

    pub fn pair_count(&self) -> usize {
        1 + self.levels.iter().map(|it| pairs_for(it)).sum::<usize>()
    }

    /// For each weight, the group with which it shares a decay. The shared pair has none.
    pub fn groups(&self) -> Vec<Option<usize>> {
        let of_pairs =
            self.levels.iter().enumerate().flat_map(|(factor, levels)| {
                [2 * factor, 2 * factor + 1].repeat(pairs_for(levels))
            });
        let of_hidden = (2 * Covariates::FACTORS..)
            .zip(HIDDEN_UNITS)
            .flat_map(|(group, count)| vec![group; count]);
        let decayed = of_pairs.chain(of_hidden).map(Some);
        [None, None].into_iter().chain(decayed).collect()
    }

    /// The pairs that a unit with these covariates uses. In training, a level with no pair of its
    /// own uses none, which leaves the spare pair as uncertain as the prior.
    pub fn pairs(&self, covariates: &Covariates, use_spare: bool) -> Vec<usize> {
        let (mut pairs, mut first) = (vec![0], 1);
        for (known, level) in self.levels.iter().zip(covariates.levels()) {
            if let Some(level) = level.filter(|_| !known.is_empty()) {
                let own = known.binary_search_by(|it| it.as_str().cmp(level)).ok();
                let place = own.or(use_spare.then_some(known.len()));
                pairs.extend(place.map(|place| first + place));
            }
            first += pairs_for(known);
        }
        pairs
    }

    /// The hidden layer's part of the log ratio in each band, which all units share.
    pub fn bend(&self, weights: &[f64]) -> DVector<f64> {
        let hidden = &weights[2 * self.pair_count()..];
        &*HIDDEN * DVectorView::from_slice(hidden, hidden.len())
    }

    pub fn log_ratios(&self, weights: &[f64], bend: &[f64], pairs: &[usize]) -> [f64; BANDS] {
        let (height, tilt) = height_and_tilt(weights, pairs);
        std::array::from_fn(|band| height + tilt * self.log_ages[band] + bend[band])
    }

    /// The tail carries on from the last band's hazard, with the shape that the tilt implies.
    pub fn curve(&self, weights: &[f64], covariates: &Covariates) -> WarpedWeibull {
        let pairs = self.pairs(covariates, true);
        let ratios = self
            .log_ratios(weights, self.bend(weights).as_slice(), &pairs)
            .map(|log| log.clamp(-LARGEST_LOG_RATIO, LARGEST_LOG_RATIO).exp());
        let (_, tilt) = height_and_tilt(weights, &pairs);
        let tail = Tail {
            ratio: ratios[BANDS - 1],
            power: (1.0 + tilt).clamp(1.0 / 3.0, 3.0),
        };
        WarpedWeibull::new(self.base, self.ends.iter().copied().zip(ratios), tail)
    }
}

fn height_and_tilt(weights: &[f64], pairs: &[usize]) -> (f64, f64) {
    let sum = |offset: usize| pairs.iter().map(|pair| weights[2 * pair + offset]).sum();
    (sum(0), sum(1))
}

fn pairs_for(levels: &[String]) -> usize {
    levels.len() + usize::from(!levels.is_empty())
}

/// None if there is only one, since nothing can be learnt from a covariate that never varies.
fn commonest_levels(units: &[Member], factor: usize) -> Vec<String> {
    let mut counts = BTreeMap::<&str, usize>::new();
    for level in units.iter().filter_map(|it| it.covariates.levels()[factor]) {
        *counts.entry(level).or_default() += 1;
    }
    if counts.len() < 2 {
        return Vec::new();
    }
    let mut levels: Vec<&str> = counts.keys().copied().collect();
    levels.sort_by_key(|level| Reverse(counts[level]));
    levels.truncate(MOST_LEVELS);
    levels.sort_unstable();
    levels.into_iter().map(str::to_owned).collect()
}
