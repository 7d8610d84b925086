//! The families that plot as a straight line against log age.

use crate::models::life::numeric::{falling_root, normal};

/// A family in which the score z = slope·ln(age) − offset has a fixed distribution.
///
/// The slope is β for the Weibull and 1/σ for the lognormal. z is the vertical axis of the
/// family's probability paper.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    Weibull,

    Lognormal,
}

impl Family {
    /// The cumulative hazard at a score, with its first two derivatives.
    pub fn cumulative_hazard(self, z: f64) -> [f64; 3] {
        match self {
            Self::Weibull => [z.exp(); 3],
            Self::Lognormal => normal::hazards(z),
        }
    }

    /// The log hazard at a score, with its first two derivatives.
    pub fn ln_hazard(self, z: f64) -> [f64; 3] {
        match self {
            Self::Weibull => [z, 1.0, 0.0],
            Self::Lognormal => {
                let [cumulative, hazard, slope] = normal::hazards(z);
                [normal::ln_density(z) + cumulative, hazard - z, slope - 1.0]
            }
        }
    }

    /// The score by which this fraction has failed.
    pub fn score(self, fraction: f64) -> f64 {
        self.score_at_cumulative_hazard(-(-fraction).ln_1p())
    }

    pub fn score_at_cumulative_hazard(self, h: f64) -> f64 {
        match self {
            Self::Weibull => h.ln(),
            Self::Lognormal if h < 0.5 => normal::quantile(-(-h).exp_m1()),
            Self::Lognormal if h < 500.0 => -normal::quantile((-h).exp()),
            Self::Lognormal if h == f64::INFINITY => h,
            Self::Lognormal => {
                let shortfall = |z| {
                    let [cumulative, hazard, _] = normal::hazards(z);
                    (h - cumulative, -hazard)
                };
                let above = (2.0 * h).sqrt();
                falling_root(shortfall, above, 0.0..=above).unwrap_or(above)
            }
        }
    }

    pub fn reliability(self, z: f64) -> f64 {
        (-self.cumulative_hazard(z)[0]).exp()
    }
}
