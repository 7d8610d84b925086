//! The best curve under the options, with what its bounds will need.

use super::warning::Warning;
use super::{Model, Options};
use crate::models::life::estimate::{
    NoThreshold, Regression, Residuals, ThresholdFit, Worksheet, mixture,
};
use crate::models::life::line::{Family, Likelihood, Line, LineFit, PaperLine};
use crate::models::life::{Competing, Distribution, Lives, Mixture, NoFit, Sample, Weibull};

pub enum Fitted {
    /// One line by likelihood, in the ages beyond a given t0.
    Line {
        fit: LineFit,
        t0: f64,
    },
    Threshold(ThresholdFit),
    Regression {
        line: PaperLine,
        t0: f64,
        worksheet: Worksheet,
    },
    /// A fixed shape with no failures.
    Weibayes(Weibull),
    Mixture(Mixture),
    Competing(Vec<FittedCause>),
}

pub struct FittedCause {
    pub name: String,
    pub lives: Lives,
    pub fit: LineFit,
}

impl Fitted {
    pub fn new(
        sample: &Sample,
        options: &Options,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, NoFit> {
        let lives = sample.lives();
        if lives.is_empty() {
            return Err(NoFit::NoLives);
        }
        match options.model {
            Model::Mixture => mixture::fit(lives).map(Self::Mixture),
            Model::Competing => Self::competing(sample, warnings),
            _ => Self::one_line(lives, options, warnings),
        }
    }

    pub fn distribution(&self) -> Distribution {
        match self {
            Self::Line { fit, t0 } => fit.paper_line().distribution(*t0),
            Self::Threshold(threshold) => threshold
                .best
                .fit
                .paper_line()
                .distribution(threshold.best.t0),
            Self::Regression { line, t0, .. } => line.distribution(*t0),
            Self::Weibayes(curve) => Distribution::Weibull(*curve),
            Self::Mixture(mixture) => Distribution::Mixture(*mixture),
            Self::Competing(causes) => Distribution::Competing(Competing {
                causes: causes
                    .iter()
                    .map(|cause| cause.fit.paper_line().weibull())
                    .collect(),
            }),
        }
    }

    pub fn into_worksheet(self) -> Option<Worksheet> {
        match self {
            Self::Regression { worksheet, .. } => Some(worksheet),
            _ => None,
        }
    }

    pub fn log_likelihood(&self, lives: &Lives) -> f64 {
        match self {
            Self::Competing(causes) => causes.iter().map(|cause| cause.fit.peak.value).sum(),
            _ => self.distribution().log_likelihood(lives),
        }
    }

    /// The same fit to other lives. Resamples name no causes, so competing ones have none.
    pub fn refit(&self, lives: &Lives, options: &Options) -> Option<Distribution> {
        match self {
            Self::Competing(_) | Self::Weibayes(_) => None,
            Self::Line { fit, t0: 0.0 } if !options.searches_t0() => fit
                .refit(lives)
                .ok()
                .map(|fit| fit.paper_line().distribution(0.0)),
            Self::Mixture(start) => mixture::refit(lives, start).map(Distribution::Mixture),
            _ => Self::one_line(lives, options, &mut Vec::new())
                .ok()
                .map(|refit| refit.distribution()),
        }
    }

    /// How many resamples to refit: fewer when each is costly, and none when it would take minutes.
    pub fn affordable_resamples(&self, lives: &Lives, options: &Options) -> Option<usize> {
        let passes = match self {
            Self::Mixture(_) => 20,
            _ if options.searches_t0() => 100,
            Self::Regression { .. } => 10,
            _ if options.model == Model::Lognormal || lives.has_intervals() => 10,
            _ => 1,
        };
        let cost = passes * (lives.iter().len() + lives.failures() as usize);
        (cost <= 500_000).then(|| (4_000_000 / cost).max(200).min(options.resamples))
    }

    fn one_line(
        lives: &Lives,
        options: &Options,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, NoFit> {
        if let (0, Some(shape)) = (lives.failures(), options.fixed_shape()) {
            warnings.push(Warning::FailureAssumed);
            return weibayes(lives, shape).map(Self::Weibayes);
        }
        let t0 = options.t0_factor.unwrap_or(0.0) * lives.first_failure().unwrap_or(0.0);
        if let Some(residuals) = options.residuals() {
            return Self::regression(lives, residuals, t0, options, warnings);
        }
        if options.searches_t0() {
            match ThresholdFit::new(lives) {
                Ok(threshold) => return Ok(Self::Threshold(threshold)),
                Err(reason) => warnings.push(reason.into()),
            }
        }
        let fit_to = |lives| LineFit::given(family_of(options.model), options.fixed_shape(), lives);
        let fit = if t0 > 0.0 {
            fit_to(&lives.measured_from(t0))
        } else {
            fit_to(lives)
        }?;
        Ok(Self::Line { fit, t0 })
    }

    fn regression(
        lives: &Lives,
        residuals: Residuals,
        mut t0: f64,
        options: &Options,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, NoFit> {
        let regression = Regression::new(family_of(options.model), lives, options.ranks)?;
        if options.searches_t0() {
            match regression.straightest_t0() {
                Ok(straightest) => t0 = straightest,
                Err(reason) => warnings.push(reason.into()),
            }
        }
        let line = regression.line(residuals, options.fixed_shape(), t0)?;
        Ok(Self::Regression {
            line,
            t0,
            worksheet: regression.worksheet(line, t0),
        })
    }

    fn competing(sample: &Sample, warnings: &mut Vec<Warning>) -> Result<Self, NoFit> {
        match sample.lives() {
            lives if lives.failures() == 0 => return Err(NoFit::NoFailures),
            lives if lives.has_intervals() => return Err(NoFit::CausesWithinIntervals),
            _ if !sample.names_causes() => return Err(NoFit::NoCauses),
            _ => {}
        }
        let fit_cause = |(name, lives): (&str, Lives)| {
            // Leaving out a cause that has no fit of its own would overstate life.
            let fit = LineFit::new(Family::Weibull, &lives).or_else(|_| {
                warnings.push(Warning::CauseTakenAsRandom(name.to_owned()));
                LineFit::with_slope(Family::Weibull, 1.0, &lives)
            })?;
            Ok(FittedCause {
                name: name.to_owned(),
                lives,
                fit,
            })
        };
        sample
            .by_cause()
            .map(fit_cause)
            .collect::<Result<_, _>>()
            .map(Self::Competing)
    }
}

pub fn family_of(model: Model) -> Family {
    if model == Model::Lognormal {
        Family::Lognormal
    } else {
        Family::Weibull
    }
}

/// η = (Σ age^β)^(1/β): the curve under which one failure was to be expected by now.
fn weibayes(lives: &Lives, shape: f64) -> Result<Weibull, NoFit> {
    let hazard = Likelihood::new(Family::Weibull, lives).total_hazard(Line { a: 0.0, b: shape });
    let eta = lives.oldest() * hazard.value.powf(shape.recip());
    eta.is_normal()
        .then_some(Weibull::new(shape, eta))
        .ok_or(NoFit::OutOfRange)
}

impl From<NoThreshold> for Warning {
    fn from(reason: NoThreshold) -> Self {
        match reason {
            NoThreshold::BestAtZero => Self::ThresholdAtZero,
            NoThreshold::NoPeak => Self::ThresholdWithoutPeak,
        }
    }
}
