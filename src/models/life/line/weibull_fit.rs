//! The two-parameter Weibull by maximum likelihood.

use super::{Confidence, Contour, Family, LineFit};
use crate::models::life::{Bounds, Lives, NoFit, Weibull};

/// The likeliest Weibull, which keeps its likelihood so that any bound can be asked of it.
#[derive(Clone, Debug)]
pub struct WeibullFit(LineFit);

impl WeibullFit {
    pub fn maximum_likelihood(lives: &Lives) -> Result<Self, NoFit> {
        LineFit::new(Family::Weibull, lives).map(Self)
    }

    pub fn curve(&self) -> Weibull {
        Weibull::new(self.0.line.b, self.0.scale())
    }

    pub fn log_likelihood(&self) -> f64 {
        self.0.peak.value
    }

    pub fn beta_bounds(&self, confidence: Confidence) -> Bounds {
        self.0.slope_bounds(confidence)
    }

    pub fn eta_bounds(&self, confidence: Confidence) -> Bounds {
        self.0.age_bounds(0.0, confidence)
    }

    /// Bounds on the age by which this fraction has failed: 0.1 for the B10 life.
    pub fn b_life_bounds(&self, fraction: f64, confidence: Confidence) -> Bounds {
        self.0
            .age_bounds(Family::Weibull.score(fraction), confidence)
    }

    /// The cheapest kind of bounds that draws the same band on a plot.
    pub fn for_a_band(&self, confidence: Confidence) -> Confidence {
        self.0.for_a_band(confidence)
    }

    pub fn reliability_bounds(&self, age: f64, confidence: Confidence) -> Bounds {
        self.0.reliability_bounds(age, confidence)
    }

    /// The joint region for β and η at this confidence, such as 0.9.
    pub fn contour(&self, confidence: f64) -> Contour {
        Contour::around(&self.0, confidence)
    }
}
