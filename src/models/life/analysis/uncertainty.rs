//! Bounds on anything read from a fitted curve.

use super::fitted::Fitted;
use super::warning::Warning;
use super::{BoundsMethod, Options};
use crate::models::life::estimate::{Regression, ThresholdFit, bootstrap_lines, mixture};
use crate::models::life::line::{LineFit, PaperLine};
use crate::models::life::numeric::normal;
use crate::models::life::{Bounds, Confidence, Curve, Distribution, Lives, Weibull};

pub enum Uncertainty {
    /// The likelihood region, as one slice or as several across the plausible values of t0.
    Likelihood {
        slices: Vec<LineAtThreshold>,
        t0: Option<Bounds>,
    },
    /// Equally plausible curves.
    Draws {
        curves: Vec<Distribution>,
        confidence: f64,
        method: BoundsMethod,
    },
    /// Independent causes, each bounded by its own likelihood.
    Causes { fits: Vec<LineFit>, confidence: f64 },
    /// With no failures, life is at least that of this curve, and has no upper limit.
    AtLeast(Weibull),
}

pub struct LineAtThreshold {
    fit: LineFit,
    t0: f64,
    confidence: Confidence,
}

impl Uncertainty {
    pub fn of(
        fitted: &Fitted,
        lives: &Lives,
        options: &Options,
        warnings: &mut Vec<Warning>,
    ) -> Option<Self> {
        let confidence = options.confidence;
        let resamples = fitted.affordable_resamples(lives, options);
        let bootstrap = |line, t0, refit: &dyn Fn(&Lives) -> Option<PaperLine>| {
            let lines = bootstrap_lines(
                &lives.measured_from(t0),
                line,
                refit,
                resamples?,
                options.seed,
            )?;
            let curves = lines
                .into_iter()
                .map(|line| line.distribution(t0))
                .collect();
            Some(Self::Draws {
                curves,
                confidence,
                method: BoundsMethod::Bootstrap,
            })
        };
        let uncertainty = match fitted {
            Fitted::Line { fit, t0 } if options.bounds == BoundsMethod::Bootstrap => {
                let refit = |lives: &Lives| fit.refit(lives).ok().map(|fit| fit.paper_line());
                bootstrap(fit.paper_line(), *t0, &refit).or_else(|| {
                    warnings.push(Warning::BootstrapReplaced);
                    Some(Self::of_line(fit, *t0, options))
                })
            }
            Fitted::Line { fit, t0 } => Some(Self::of_line(fit, *t0, options)),
            Fitted::Regression { line, t0, .. } => bootstrap(*line, *t0, &|lives| {
                let regression = Regression::new(line.family, lives, options.ranks).ok()?;
                regression
                    .line(options.residuals()?, options.fixed_shape(), 0.0)
                    .ok()
            }),
            Fitted::Threshold(threshold) => Some(Self::across_t0(threshold, lives, confidence)),
            Fitted::Weibayes(curve) => {
                // The most failures to expect that still leave a fair chance of seeing none.
                let failures = -((1.0 - confidence) / 2.0).ln();
                Some(Self::AtLeast(Weibull::new(
                    curve.beta,
                    curve.eta / failures.powf(curve.beta.recip()),
                )))
            }
            Fitted::Mixture(peak) => resamples
                .and_then(|count| mixture::draws(lives, peak, count, options.seed))
                .map(|curves| Self::Draws {
                    curves,
                    confidence,
                    method: BoundsMethod::Posterior,
                }),
            Fitted::Competing(causes) => Some(Self::Causes {
                fits: causes.iter().map(|cause| cause.fit.clone()).collect(),
                confidence,
            }),
        };
        if uncertainty.is_none() {
            warnings.push(Warning::NoBounds);
        }
        uncertainty
    }

    pub fn method(&self) -> BoundsMethod {
        match self {
            Self::Draws { method, .. } => *method,
            Self::Likelihood { slices, .. }
                if matches!(slices[0].confidence, Confidence::Fisher(_)) =>
            {
                BoundsMethod::Fisher
            }
            _ => BoundsMethod::Likelihood,
        }
    }

    /// Bounds on β, or on 1/σ.
    pub fn slope(&self) -> Option<Bounds> {
        match self {
            Self::Likelihood { slices, .. } => Some(widest(slices, |slice| {
                slice.fit.slope_bounds(slice.confidence)
            })),
            Self::Draws {
                curves, confidence, ..
            } => {
                let slope = |curve: &Distribution| match curve {
                    Distribution::Weibull(weibull) => Some(weibull.beta),
                    Distribution::Lognormal(lognormal) => Some(lognormal.sigma.recip()),
                    _ => None,
                };
                let slopes: Vec<f64> = curves.iter().map(slope).collect::<Option<_>>()?;
                Some(Bounds::central(slopes.into_iter(), *confidence))
            }
            Self::Causes { .. } | Self::AtLeast(_) => None,
        }
    }

    pub fn t0(&self) -> Option<Bounds> {
        match self {
            Self::Likelihood { t0, .. } => *t0,
            _ => None,
        }
    }

    /// Bounds on the age by which this fraction has failed.
    pub fn life(&self, fraction: f64) -> Bounds {
        match self {
            Self::Likelihood { slices, .. } => widest(
                slices,
                |LineAtThreshold {
                     fit,
                     t0,
                     confidence,
                 }| {
                    let score = fit.likelihood.family.score(fraction);
                    fit.age_bounds(score, *confidence).map(|age| t0 + age)
                },
            ),
            Self::Draws {
                curves, confidence, ..
            } => Bounds::central(
                curves.iter().map(|curve| curve.quantile(fraction)),
                *confidence,
            ),
            Self::Causes { fits, confidence } => {
                super::causes::life_bounds(fits, fraction, *confidence)
            }
            Self::AtLeast(curve) => Bounds {
                lower: curve.quantile(fraction),
                upper: f64::INFINITY,
            },
        }
    }

    pub fn reliability(&self, age: f64) -> Bounds {
        match self {
            Self::Likelihood { slices, .. } => widest(slices, |slice| {
                slice
                    .fit
                    .reliability_bounds(age - slice.t0, slice.fit.for_a_band(slice.confidence))
            }),
            Self::Draws {
                curves, confidence, ..
            } => Bounds::central(
                curves.iter().map(|curve| curve.reliability(age)),
                *confidence,
            ),
            Self::Causes { fits, confidence } => {
                super::causes::hazard_bounds(fits, age, *confidence).map(|h| (-h).exp())
            }
            Self::AtLeast(curve) => Bounds {
                lower: curve.reliability(age),
                upper: 1.0,
            },
        }
    }

    fn of_line(fit: &LineFit, t0: f64, options: &Options) -> Self {
        Self::Likelihood {
            slices: vec![LineAtThreshold {
                fit: fit.clone(),
                t0,
                confidence: from_likelihood(options),
            }],
            t0: None,
        }
    }

    /// Each value of t0 uses up some of the fall in likelihood allowed, and leaves the rest to β and η.
    fn across_t0(threshold: &ThresholdFit, lives: &Lives, confidence: f64) -> Self {
        let (t0, slices) = threshold.region(lives, confidence);
        let allowed = normal::two_sided(confidence).powi(2);
        let slices = slices
            .into_iter()
            .chain([threshold.best.clone()])
            .map(|slice| {
                let used = 2.0 * (threshold.best.fit.peak.value - slice.fit.peak.value);
                let left = 2.0 * normal::cdf((allowed - used).clamp(1e-4, allowed).sqrt()) - 1.0;
                LineAtThreshold {
                    fit: slice.fit,
                    t0: slice.t0,
                    confidence: Confidence::Likelihood(left),
                }
            });
        Self::Likelihood {
            slices: slices.collect(),
            t0: Some(t0),
        }
    }
}

/// The bounds that the options ask of a likelihood.
fn from_likelihood(options: &Options) -> Confidence {
    match options.bounds {
        BoundsMethod::Fisher => Confidence::Fisher(options.confidence),
        _ => Confidence::Likelihood(options.confidence),
    }
}

fn widest(slices: &[LineAtThreshold], bounds: impl Fn(&LineAtThreshold) -> Bounds) -> Bounds {
    slices[1..]
        .iter()
        .map(&bounds)
        .fold(bounds(&slices[0]), Bounds::union)
}
