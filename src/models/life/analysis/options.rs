//! What to fit, and how.

use serde::{Deserialize, Serialize};

use crate::models::life::estimate::Residuals;
use crate::models::life::{NoFit, Ranks};

/// The default is a Weibull by maximum likelihood, with 95% likelihood-ratio bounds and plots.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Options {
    pub model: Model,
    pub method: Method,
    pub ranks: Ranks,
    /// Fixes t0 at this fraction of the age at the first failure.
    pub t0_factor: Option<f64>,
    /// Fixes β (Weibayes).
    pub shape: Option<f64>,
    /// The kind of bounds wanted. [`Analysis::bounds_method`](super::Analysis::bounds_method)
    /// says which kind the model and the data allowed.
    pub bounds: BoundsMethod,
    /// The two-sided confidence of every bound.
    pub confidence: f64,
    /// The most resamples to use for bootstrap bounds. Costly fits use fewer, down to 200.
    pub resamples: usize,
    /// Whether to work out `fit_p_value`, which refits as many resamples.
    pub test_fit: bool,
    pub plots: bool,
    pub seed: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Model {
    #[default]
    Weibull,
    /// The Weibull with t0 estimated too.
    Weibull3,
    Lognormal,
    Exponential,
    /// Two Weibull populations.
    Mixture,
    /// A Weibull for each cause of failure.
    Competing,
    /// The Weibull, unless the lives clearly favour another of those that need no causes.
    Auto,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Method {
    #[default]
    #[serde(rename = "mle")]
    MaximumLikelihood,
    /// Rank regression of probability on age, as in the papers.
    #[serde(rename = "rry")]
    RegressionOnY,
    /// Rank regression of age on probability.
    #[serde(rename = "rrx")]
    RegressionOnX,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum BoundsMethod {
    #[default]
    Likelihood,
    Fisher,
    Bootstrap,
    /// What a mixture is given, whatever was asked for.
    Posterior,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            model: Model::default(),
            method: Method::default(),
            ranks: Ranks::default(),
            t0_factor: None,
            shape: None,
            bounds: BoundsMethod::default(),
            confidence: 0.95,
            resamples: 1000,
            test_fit: true,
            plots: true,
            seed: 0,
        }
    }
}

impl Options {
    /// Refuses values out of range and choices that contradict each other.
    pub fn check(&self) -> Result<(), NoFit> {
        use Model::{Auto, Competing, Mixture, Weibull, Weibull3};
        let fault = if !(0.5..=0.9999).contains(&self.confidence) {
            "the confidence is out of range; give a fraction from 0.5 to 0.9999"
        } else if self.resamples < 100 {
            "too few resamples to calculate a bound; ask for 100 or more"
        } else if self
            .shape
            .is_some_and(|shape| !(0.01..=1000.0).contains(&shape))
        {
            "the shape is out of range; give a number from 0.01 to 1000"
        } else if self
            .t0_factor
            .is_some_and(|factor| !(0.0..1.0).contains(&factor))
        {
            "t0 must come before the first failure; give a factor of at least 0 and below 1"
        } else if self.shape.is_some() && self.model != Weibull {
            "only the two-parameter Weibull takes a fixed shape; choose it, or leave out the shape"
        } else if self.t0_factor.is_some() && !matches!(self.model, Weibull | Weibull3) {
            "only a Weibull has a t0; choose it, or leave out the t0 factor"
        } else if self.residuals().is_some() && matches!(self.model, Mixture | Competing | Auto) {
            "rank regression fits one straight line; use maximum likelihood for this model"
        } else {
            return Ok(());
        };
        Err(NoFit::BadOptions(fault))
    }

    /// The same, but for a two-parameter Weibull by maximum likelihood.
    pub(super) fn for_plain_weibull(&self) -> Self {
        Self {
            model: Model::Weibull,
            method: Method::MaximumLikelihood,
            t0_factor: None,
            shape: None,
            ..*self
        }
    }

    /// β, if it is not to be estimated.
    pub(super) fn fixed_shape(&self) -> Option<f64> {
        if self.model == Model::Exponential {
            Some(1.0)
        } else {
            self.shape
        }
    }

    pub(super) fn residuals(&self) -> Option<Residuals> {
        match self.method {
            Method::MaximumLikelihood => None,
            Method::RegressionOnY => Some(Residuals::InY),
            Method::RegressionOnX => Some(Residuals::InX),
        }
    }

    pub(super) fn searches_t0(&self) -> bool {
        self.model == Model::Weibull3 && self.t0_factor.is_none()
    }
}
