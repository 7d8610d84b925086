//! The Weibull and the lognormal by likelihood: both are a straight line on probability paper.

mod confidence;
mod contour;
mod family;
mod fit;
mod likelihood;
mod posterior;
mod weibull_fit;

pub use confidence::Confidence;
pub use contour::Contour;
pub use family::Family;
pub use fit::{LN_SLOPES, LineFit};
pub use likelihood::{Likelihood, Line, ln_chance_of_failing};
pub use posterior::{line_draws, posterior_draws};
pub use weibull_fit::WeibullFit;

use super::{Distribution, Lognormal, Weibull};

/// The line z = slope·ln(age / scale) on a family's paper.
#[derive(Clone, Copy, Debug)]
pub struct PaperLine {
    pub family: Family,
    pub slope: f64,
    pub scale: f64,
}

impl PaperLine {
    /// The distribution of a line drawn against age − `t0`. Only a Weibull has a `t0`.
    pub fn distribution(self, t0: f64) -> Distribution {
        match self.family {
            Family::Weibull => Distribution::Weibull(self.weibull().delayed(t0)),
            Family::Lognormal => Distribution::Lognormal(Lognormal {
                mu: self.scale.ln(),
                sigma: self.slope.recip(),
            }),
        }
    }

    pub fn weibull(self) -> Weibull {
        Weibull::new(self.slope, self.scale)
    }
}
