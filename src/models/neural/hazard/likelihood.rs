//! The censored and truncated log-likelihood of the network's weights, less a constant.
//!
//! With the log ratio f in each band, a unit adds −Σ exposure·exp(f) for the time it was seen to
//! survive, where exposure is the rise in H₀. A failure adds f; one within an interval adds
//! ln(1 − exp(−D)), where D is the same sum across the interval.

use std::collections::BTreeMap;

use nalgebra::{DMatrix, DVector, Matrix2, SVector, Vector2};

use super::layout::{BANDS, HIDDEN, InputLayout};
use crate::models::life::{Curve, End};
use crate::models::neural::Member;

type ByBand = SVector<f64, BANDS>;

pub struct HazardLikelihood<'a> {
    layout: &'a InputLayout,
    /// Units that use the same pairs of weights are tallied together.
    tallies: BTreeMap<Vec<usize>, BandCounts>,
}

/// The log-likelihood near some weights.
pub struct LocalLikelihood {
    pub value: f64,
    pub gradient: DVector<f64>,
    /// Minus the second derivative; with intervals, a positive approximation to it.
    pub curvature: DMatrix<f64>,
}

struct BandCounts {
    failures: ByBand,
    exposure: ByBand,
    /// The weight and the exposure of each failure within an interval.
    intervals: Vec<(f64, ByBand)>,
}

impl<'a> HazardLikelihood<'a> {
    /// `emphasis` multiplies the count of the unit at each place.
    pub fn new(layout: &'a InputLayout, units: &[Member], emphasis: impl Fn(usize) -> f64) -> Self {
        let mut tallies = BTreeMap::new();
        for (place, unit) in units.iter().enumerate() {
            let (life, weight) = (unit.life, unit.weight() * emphasis(place));
            let pairs = layout.pairs(unit.covariates, false);
            let tally = tallies.entry(pairs).or_insert_with(|| BandCounts {
                failures: ByBand::zeros(),
                exposure: ByBand::zeros(),
                intervals: Vec::new(),
            });
            tally.exposure += weight * exposure(layout, life.entry, life.age());
            match life.end {
                End::Failed(age) => tally.failures[layout.band_of(age)] += weight,
                End::Between(from, to) => {
                    tally.intervals.push((weight, exposure(layout, from, to)))
                }
                End::Suspended(_) => {}
            }
        }
        Self { layout, tallies }
    }

    /// Back-propagates each tally's derivatives by band to the weights.
    pub fn at(&self, weights: &DVector<f64>) -> LocalLikelihood {
        let (layout, size) = (self.layout, weights.len());
        let mut local = LocalLikelihood {
            value: 0.0,
            gradient: DVector::zeros(size),
            curvature: DMatrix::zeros(size, size),
        };
        let bend = layout.bend(weights.as_slice());
        let log_ages = ByBand::from_column_slice(&layout.log_ages);
        let mut all_slopes = ByBand::zeros();
        // By band, the curvature that each height and each tilt shares with the hidden layer.
        let mut shared = DMatrix::zeros(BANDS, 2 * layout.pair_count());
        for (pairs, tally) in &self.tallies {
            let log_ratios = layout.log_ratios(weights.as_slice(), bend.as_slice(), pairs);
            let (value, slopes, bends) = tally.at(&ByBand::from(log_ratios));
            let tilted = bends.component_mul(&log_ages);
            let gradient = Vector2::new(slopes.sum(), slopes.dot(&log_ages));
            let cross = tilted.sum();
            let block = Matrix2::new(bends.sum(), cross, cross, tilted.dot(&log_ages));
            local.value += value;
            all_slopes += slopes;
            for row in pairs.iter().map(|pair| 2 * pair) {
                let mut own = local.gradient.fixed_rows_mut::<2>(row);
                own += gradient;
                shared.column_mut(row).axpy(1.0, &bends, 1.0);
                shared.column_mut(row + 1).axpy(1.0, &tilted, 1.0);
                for other in pairs {
                    let mut joint = local.curvature.fixed_view_mut::<2, 2>(row, 2 * other);
                    joint += block;
                }
            }
        }
        local.add_hidden_layer(&all_slopes, &shared);
        local
    }
}

impl LocalLikelihood {
    fn add_hidden_layer(&mut self, slopes: &ByBand, shared: &DMatrix<f64>) {
        let (first, by_unit) = (shared.ncols(), HIDDEN.transpose());
        let cross = &by_unit * shared;
        // Every unit uses the first height, so its column is the whole curvature of each band.
        let own = &by_unit * DMatrix::from_diagonal(&shared.column(0)) * &*HIDDEN;
        let mut gradient = self.gradient.rows_range_mut(first..);
        gradient.copy_from(&(&by_unit * slopes));
        let mut place = |corner, block: &DMatrix<f64>| {
            let mut view = self.curvature.view_mut(corner, block.shape());
            view.copy_from(block);
        };
        place((first, first), &own);
        place((first, 0), &cross);
        place((0, first), &cross.transpose());
    }
}

impl BandCounts {
    /// The log-likelihood, with its slope and curvature in each band's log ratio.
    fn at(&self, log_ratios: &ByBand) -> (f64, ByBand, ByBand) {
        let ratios = log_ratios.map(f64::exp);
        let expected = self.exposure.component_mul(&ratios);
        let mut value = self.failures.dot(log_ratios) - expected.sum();
        let (mut slopes, mut bends) = (self.failures - expected, expected);
        for (weight, exposure) in &self.intervals {
            let within = exposure.component_mul(&ratios);
            let total = within.sum().max(1e-300);
            let (failing, odds) = (-(-total).exp_m1(), total.exp_m1().recip());
            value += weight * failing.ln();
            slopes += weight * odds * within;
            // The curvature for a rise in all bands at once, shared out among them.
            bends += weight * odds * (total / failing - 1.0) * within;
        }
        (value, slopes, bends)
    }
}

/// The rise in H₀ within each band between two ages.
fn exposure(layout: &InputLayout, from: f64, to: f64) -> ByBand {
    let [from, to] = [from, to].map(|age| layout.base.cumulative_hazard(age));
    ByBand::from_fn(|band, _| {
        let start = band.checked_sub(1).map_or(0.0, |last| layout.ends[last]);
        (to.min(layout.ends[band]) - from.max(start)).max(0.0)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::models::life::{Life, Weibull};
    use crate::models::neural::{Covariates, Inputs};

    const NUDGE: f64 = 1e-5;

    /// Six lives in two positions, the last as given, and weights far from zero.
    fn check_with(last: Life, check: impl Fn(&HazardLikelihood, &[Member], &DVector<f64>)) {
        let places = ["left", "right"].map(|name| Covariates {
            position: Some(name.into()),
            ..Covariates::default()
        });
        let lives = [
            Life::failed(20.0),
            Life::failed(90.0).entered_at(35.0),
            Life::suspended(150.0).times(3),
            Life::suspended(60.0).entered_at(10.0),
            Life::failed(120.0).times(2),
            last,
        ];
        let units: Vec<Member> = (lives.into_iter().zip(places.iter().cycle()))
            .map(|(life, covariates)| Member { life, covariates })
            .collect();
        let layout = InputLayout::new(
            Weibull::new(1.7, 110.0),
            150.0,
            &units,
            Inputs::AgeAndCovariates,
        )
        .unwrap();
        let weights = DVector::from_fn(layout.groups().len(), |i, _| 0.3 * (i as f64).cos());
        check(
            &HazardLikelihood::new(&layout, &units, |_| 1.0),
            &units,
            &weights,
        );
    }

    fn either_side(
        likelihood: &HazardLikelihood,
        weights: &DVector<f64>,
        index: usize,
    ) -> [LocalLikelihood; 2] {
        [NUDGE, -NUDGE].map(|nudge| {
            let mut nudged = weights.clone();
            nudged[index] += nudge;
            likelihood.at(&nudged)
        })
    }

    #[test]
    fn gradients_agree_with_finite_differences() {
        check_with(Life::between(40.0, 75.0), |likelihood, _, weights| {
            let exact = likelihood.at(weights).gradient;
            assert!(exact.amax() > 0.1);
            for index in 0..weights.len() {
                let [above, below] = either_side(likelihood, weights, index);
                let measured = (above.value - below.value) / (2.0 * NUDGE);
                assert!((exact[index] - measured).abs() < 1e-6, "weight {index}");
            }
        });
    }

    #[test]
    fn curvature_agrees_with_finite_differences() {
        check_with(Life::failed(75.0), |likelihood, _, weights| {
            let exact = likelihood.at(weights).curvature;
            for index in 0..weights.len() {
                let [above, below] = either_side(likelihood, weights, index);
                let measured = (below.gradient - above.gradient) / (2.0 * NUDGE);
                assert!(
                    (exact.column(index) - measured).amax() < 1e-5,
                    "weight {index}"
                );
            }
        });
    }

    #[test]
    fn it_is_the_likelihood_of_the_curves_that_forecasts_use() {
        check_with(Life::between(40.0, 75.0), |likelihood, units, weights| {
            let gap = |weights: &DVector<f64>| {
                let term = |&Member { life, covariates }: &Member| {
                    let curve = likelihood.layout.curve(weights.as_slice(), covariates);
                    let seen = match life.end {
                        End::Failed(age) => curve.density(age),
                        End::Suspended(age) => curve.reliability(age),
                        End::Between(from, to) => curve.reliability(from) - curve.reliability(to),
                    };
                    f64::from(life.count) * (seen / curve.reliability(life.entry)).ln()
                };
                units.iter().map(term).sum::<f64>() - likelihood.at(weights).value
            };
            assert!((gap(weights) - gap(&(weights * 0.0))).abs() < 1e-9);
        });
    }
}
