//! Choosing among the distributions.

use serde::{Deserialize, Serialize};

use super::fitted::Fitted;
use super::{Model, Options};
use crate::models::life::{Distribution, Lives, Mixture, NoFit, Sample, WeibullFit};

/// With fewer failures the distributions cannot be told apart.
const FEWEST_FAILURES: u64 = 15;

/// A model that was tried.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Candidate {
    pub model: Model,
    pub log_likelihood: f64,
    /// The Bayesian information criterion, with the failures as the sample size. Lower is better.
    pub bic: f64,
}

/// Checks the options and settles [`Model::Auto`], returning the models tried too.
pub fn settle(sample: &Sample, options: &Options) -> Result<(Options, Vec<Candidate>), NoFit> {
    options.check()?;
    if options.model != Model::Auto {
        return Ok((*options, Vec::new()));
    }
    let lives = sample.lives();
    let candidate = |model| {
        let fitted = Fitted::new(sample, &Options { model, ..*options }, &mut Vec::new()).ok()?;
        let log_likelihood = fitted.distribution().log_likelihood(lives);
        let bic = parameters(model) * (lives.failures() as f64).ln() - 2.0 * log_likelihood;
        bic.is_finite().then_some(Candidate {
            model,
            log_likelihood,
            bic,
        })
    };
    let models = [
        Model::Weibull,
        Model::Exponential,
        Model::Lognormal,
        Model::Weibull3,
        Model::Mixture,
    ];
    let mut candidates: Vec<_> = models.into_iter().filter_map(candidate).collect();
    candidates.sort_by(|left, right| left.bic.total_cmp(&right.bic));
    let score = |candidate: &Candidate| candidate.bic + handicap(candidate.model);
    let best = candidates
        .iter()
        .min_by(|left, right| score(left).total_cmp(&score(right)));
    let model = best
        .filter(|_| lives.failures() >= FEWEST_FAILURES)
        .map_or(Model::Weibull, |best| best.model);
    Ok((Options { model, ..*options }, candidates))
}

/// Whether a mixture's gain in log-likelihood over one Weibull is enough to choose it.
pub fn supports_mixture(mixture: &Mixture, lives: &Lives) -> bool {
    let Ok(single) = WeibullFit::maximum_likelihood(lives) else {
        return true;
    };
    let gain = Distribution::Mixture(*mixture).log_likelihood(lives) - single.log_likelihood();
    let extra = parameters(Model::Mixture) - parameters(Model::Weibull);
    2.0 * gain > extra * (lives.failures() as f64).ln() + handicap(Model::Mixture)
}

fn parameters(model: Model) -> f64 {
    match model {
        Model::Exponential => 1.0,
        Model::Weibull3 => 3.0,
        Model::Mixture => 5.0,
        _ => 2.0,
    }
}

/// How far a model's BIC must beat the Weibull's: by what Kass and Raftery call positive
/// evidence, and for a mixture, which can always find some cluster, by strong evidence.
fn handicap(model: Model) -> f64 {
    match model {
        Model::Weibull => 0.0,
        Model::Mixture => 6.0,
        _ => 2.0,
    }
}
