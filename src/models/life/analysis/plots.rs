//! The numbers behind the charts.

use serde::{Deserialize, Serialize};

use super::Options;
use super::fitted::Fitted;
use super::uncertainty::Uncertainty;
use crate::models::life::bounds::null_as_infinity;
use crate::models::life::line::Family;
use crate::models::life::numeric::evenly;
use crate::models::life::ranks::positions_after;
use crate::models::life::{Bounds, Contour, Curve, KaplanMeier, Lives, PlottingPosition};

const POINTS_PER_AXIS: usize = 40;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plots {
    /// The failures, for probability paper.
    pub positions: Vec<PlottingPosition>,
    /// To set beside the curve, multiply its steps by the curve's reliability at its `from_age`.
    pub kaplan_meier: KaplanMeier,
    /// By rising age, and dense enough for both a linear and a logarithmic axis.
    pub curve: Vec<CurvePoint>,
    /// For a Weibull by likelihood with its shape estimated and t0 not.
    pub contour: Option<Contour>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct CurvePoint {
    pub age: f64,
    pub reliability: f64,
    pub reliability_bounds: Option<Bounds>,
    pub probability_of_failure: f64,
    pub density: f64,
    #[serde(deserialize_with = "null_as_infinity")]
    pub hazard: f64,
}

impl Plots {
    pub(super) fn new(
        lives: &Lives,
        fitted: &Fitted,
        uncertainty: Option<&Uncertainty>,
        options: &Options,
    ) -> Self {
        let curve = fitted.distribution();
        let point = |age| {
            let reliability = curve.reliability(age);
            CurvePoint {
                age,
                reliability,
                reliability_bounds: uncertainty
                    .map(|known| known.reliability(age).union(Bounds::exactly(reliability))),
                probability_of_failure: curve.probability_of_failure(age),
                density: curve.density(age),
                hazard: curve.hazard(age),
            }
        };
        let contour = match fitted {
            Fitted::Line { fit, t0 }
                if fit.likelihood.family == Family::Weibull && !fit.fixed_slope =>
            {
                let mut contour = Contour::around(fit, options.confidence);
                contour.points.iter_mut().for_each(|(_, eta)| *eta += t0);
                Some(contour)
            }
            _ => None,
        };
        let unseen = curve.probability_of_failure(lives.first_entry());
        Self {
            positions: positions_after(unseen, lives, options.ranks),
            kaplan_meier: KaplanMeier::new(lives, options.confidence),
            curve: ages(lives, &curve).into_iter().map(point).collect(),
            contour,
        }
    }
}

/// From before the first failure until nearly all have failed, but never far past the records.
fn ages(lives: &Lives, curve: &impl Curve) -> Vec<f64> {
    let t0 = curve.age_at_cumulative_hazard(0.0);
    let last = curve
        .quantile(0.995)
        .clamp(lives.oldest(), 2.0 * lives.oldest())
        - t0;
    let first_failure = lives.first_failure().unwrap_or(lives.oldest()) - t0;
    let first = (curve.quantile(0.005) - t0).clamp(first_failure / 100.0, first_failure * 0.8);
    let logarithmic = evenly(first.ln(), last.ln(), POINTS_PER_AXIS).map(f64::exp);
    let linear = evenly(first, last, POINTS_PER_AXIS + 2)
        .skip(1)
        .take(POINTS_PER_AXIS);
    let mut ages: Vec<f64> = logarithmic.chain(linear).map(|age| t0 + age).collect();
    ages.sort_by(f64::total_cmp);
    ages
}
