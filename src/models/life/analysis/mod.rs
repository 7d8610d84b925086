//! From lives and options to everything that is reported of a fit.

mod causes;
mod choice;
mod draws;
mod fitted;
mod options;
mod plots;
mod uncertainty;
mod verdict;
mod warning;

use std::collections::BTreeMap;

pub use causes::CauseFit;
pub use choice::Candidate;
pub use draws::uncertainty_draws;
use fitted::{Fitted, family_of};
pub use options::{BoundsMethod, Method, Model, Options};
pub use plots::{CurvePoint, Plots};
use serde::{Deserialize, Serialize};
use uncertainty::Uncertainty;
pub use verdict::Verdict;
use warning::POOR_FIT;
pub(crate) use warning::Warning;
pub use warning::rejects_fit;

use super::bounds::null_as_infinity;
use super::estimate::Regression;
use super::{Bounds, Curve, Distribution, End, Lives, NoFit, Sample, Worksheet, goodness};

/// A finished fit. A field that does not apply to the model is `None` or empty.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Analysis {
    /// The model fitted, so never [`Model::Auto`].
    pub model: Model,
    pub method: Method,
    pub distribution: Distribution,
    pub verdict: Verdict,
    /// Each is a clause in lower case, with no full stop.
    pub warnings: Vec<String>,

    pub failures: u64,
    pub suspensions: u64,
    pub dead_on_fit: u64,

    pub beta: Option<f64>,
    pub eta: Option<f64>,
    pub t0: Option<f64>,
    pub mu: Option<f64>,
    pub sigma: Option<f64>,
    pub causes: BTreeMap<String, CauseFit>,

    pub confidence: f64,
    /// The kind of bounds given, which need not be the kind asked for.
    pub bounds_method: Option<BoundsMethod>,
    pub beta_bounds: Option<Bounds>,
    pub eta_bounds: Option<Bounds>,
    pub t0_bounds: Option<Bounds>,
    pub mu_bounds: Option<Bounds>,
    pub sigma_bounds: Option<Bounds>,

    pub b1: LifeEstimate,
    pub b10: LifeEstimate,
    pub median: LifeEstimate,
    /// The mean of the fitted curve.
    #[serde(deserialize_with = "null_as_infinity")]
    pub mean: f64,
    /// The plain mean of the ages at failure: the papers' "average life". It ignores survivors.
    pub average_life: Option<f64>,

    /// For competing causes, that of the ages and the causes together.
    pub log_likelihood: Option<f64>,
    /// How straight the failures lie on the model's probability paper.
    pub r_squared: Option<f64>,
    pub ks_distance: Option<f64>,
    pub anderson_darling: Option<f64>,
    /// Anderson-Darling by parametric bootstrap. A small value rejects the model.
    pub fit_p_value: Option<f64>,

    /// The models that [`Model::Auto`] tried, lowest BIC first.
    pub candidates: Vec<Candidate>,
    /// The working of a rank regression.
    pub worksheet: Option<Worksheet>,
    pub plots: Option<Plots>,
}

/// The age by which some fraction has failed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct LifeEstimate {
    pub age: f64,
    pub bounds: Option<Bounds>,
}

/// The best curve alone, for tables of many fits. Its fields are those of an [`Analysis`].
#[derive(Clone, Debug, PartialEq)]
pub struct PointEstimate {
    pub distribution: Distribution,
    pub average_life: Option<f64>,
    pub r_squared: Option<f64>,
    pub worksheet: Option<Worksheet>,
}

/// The curve that [`analyse`] would give, without the cost of its bounds and tests.
pub fn point_estimate(sample: &Sample, options: &Options) -> Result<PointEstimate, NoFit> {
    let (options, _) = choice::settle(sample, options)?;
    let fitted = Fitted::new(sample, &options, &mut Vec::new())?;
    let distribution = fitted.distribution();
    Ok(PointEstimate {
        average_life: average_life(sample.lives()),
        r_squared: r_squared(&distribution, sample.lives(), &options),
        worksheet: fitted.into_worksheet(),
        distribution,
    })
}

/// Fits the sample as the options ask, or says why that cannot be done.
pub fn analyse(sample: &Sample, options: &Options) -> Result<Analysis, NoFit> {
    analyse_with_warnings(sample, options, &mut Vec::new())
}

/// Also leaves the warnings in `warnings`, as values.
pub(crate) fn analyse_with_warnings(
    sample: &Sample,
    options: &Options,
    warnings: &mut Vec<Warning>,
) -> Result<Analysis, NoFit> {
    let (options, candidates) = choice::settle(sample, options)?;
    let lives = sample.lives();
    let fitted = Fitted::new(sample, &options, warnings)?;
    let distribution = fitted.distribution();
    let uncertainty = Uncertainty::of(&fitted, lives, &options, warnings);
    let uncertainty = uncertainty.as_ref();
    let fit_p_value = test_fit(&fitted, lives, &options, warnings);
    warnings.extend(warning::cautions(&fitted, lives, fit_p_value));

    let life = |fraction| {
        let age = distribution.quantile(fraction);
        let bounds = uncertainty.map(|known| known.life(fraction).union(Bounds::exactly(age)));
        LifeEstimate { age, bounds }
    };
    let (weibull, lognormal) = (distribution.as_weibull(), distribution.as_lognormal());
    let slope_bounds = uncertainty
        .filter(|_| options.fixed_shape().is_none())
        .and_then(Uncertainty::slope);
    // The characteristic life is the age at which the cumulative hazard is 1.
    let ((b1, b10), (median, eta)) = rayon::join(
        || (life(0.01), life(0.1)),
        || (life(0.5), weibull.map(|_| life(-(-1.0_f64).exp_m1()))),
    );
    let has_failures = lives.failures() > 0;
    Ok(Analysis {
        model: options.model,
        method: options.method,
        verdict: verdict(&fitted, lives, &options, fit_p_value),
        warnings: warnings.iter().map(Warning::to_string).collect(),
        failures: lives.failures(),
        suspensions: lives.suspensions(),
        dead_on_fit: lives.dead_on_fit(),
        beta: weibull.map(|curve| curve.beta),
        eta: weibull.map(|curve| curve.eta),
        t0: weibull.map(|curve| curve.t0),
        mu: lognormal.map(|curve| curve.mu),
        sigma: lognormal.map(|curve| curve.sigma),
        causes: cause_fits(&fitted, options.confidence),
        confidence: options.confidence,
        bounds_method: uncertainty.map(Uncertainty::method),
        beta_bounds: weibull.and(slope_bounds),
        eta_bounds: eta.and_then(|it| it.bounds),
        t0_bounds: uncertainty.and_then(Uncertainty::t0),
        mu_bounds: lognormal
            .and(median.bounds)
            .map(|ages| ages.map(|age| age.max(f64::MIN_POSITIVE).ln())),
        sigma_bounds: lognormal
            .and(slope_bounds)
            .map(|slopes| slopes.map(f64::recip)),
        b1,
        b10,
        median,
        mean: distribution.mean(),
        average_life: average_life(lives),
        log_likelihood: Some(fitted.log_likelihood(lives)).filter(|value| value.is_finite()),
        r_squared: r_squared(&distribution, lives, &options),
        ks_distance: has_failures.then(|| goodness::ks_distance(lives, &distribution)),
        anderson_darling: (has_failures && !lives.has_intervals())
            .then(|| goodness::anderson_darling(lives, &distribution)),
        fit_p_value,
        candidates,
        plots: options
            .plots
            .then(|| Plots::new(lives, &fitted, uncertainty, &options)),
        worksheet: fitted.into_worksheet(),
        distribution,
    })
}

/// "Random" is read from one Weibull, so that must pass the test of fit as well as the model does.
fn verdict(fitted: &Fitted, lives: &Lives, options: &Options, fit_p_value: Option<f64>) -> Verdict {
    let verdict = Verdict::of_fitted(fitted, lives, options.confidence);
    let is_poor = |p_value: Option<f64>| p_value.is_some_and(|p| p < POOR_FIT);
    let weibull_p_value = || {
        let plain = options.for_plain_weibull();
        if plain == *options {
            return fit_p_value;
        }
        let weibull = Fitted::new(&lives.clone().into(), &plain, &mut Vec::new()).ok()?;
        test_fit(&weibull, lives, &plain, &mut Vec::new())
    };
    if verdict == Verdict::Random && (is_poor(fit_p_value) || is_poor(weibull_p_value())) {
        verdict.despite_poor_fit()
    } else {
        verdict
    }
}

fn test_fit(
    fitted: &Fitted,
    lives: &Lives,
    options: &Options,
    warnings: &mut Vec<Warning>,
) -> Option<f64> {
    // Any line passes through two failures, and resamples cannot name their causes.
    if !options.test_fit || lives.failures() < 3 || matches!(fitted, Fitted::Competing(_)) {
        return None;
    }
    let Some(resamples) = fitted.affordable_resamples(lives, options) else {
        warnings.push(Warning::Untested);
        return None;
    };
    let refit = |lives: &Lives| fitted.refit(lives, options);
    goodness::p_value(
        lives,
        &fitted.distribution(),
        refit,
        resamples,
        options.seed,
    )
}

fn cause_fits(fitted: &Fitted, confidence: f64) -> BTreeMap<String, CauseFit> {
    let Fitted::Competing(causes) = fitted else {
        return BTreeMap::new();
    };
    causes
        .iter()
        .map(|cause| (cause.name.clone(), CauseFit::new(cause, confidence)))
        .collect()
}

fn average_life(lives: &Lives) -> Option<f64> {
    let ages = lives
        .iter()
        .filter(|life| matches!(life.end, End::Failed(_)));
    let total: f64 = ages.map(|life| life.weight() * life.age()).sum();
    (lives.failures() > 0 && !lives.has_intervals()).then(|| total / lives.failures() as f64)
}

fn r_squared(distribution: &Distribution, lives: &Lives, options: &Options) -> Option<f64> {
    let t0 = match distribution {
        Distribution::Weibull(curve) => curve.t0,
        Distribution::Lognormal(_) => 0.0,
        Distribution::Mixture(_) | Distribution::Competing(_) => return None,
    };
    Regression::new(family_of(options.model), lives, options.ranks)
        .ok()?
        .r_squared(t0)
}
