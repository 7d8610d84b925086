//! The maximum of the likelihood for a two-parameter family, or the reason there is none.

use std::ops::RangeInclusive;

use super::likelihood::{Likelihood, Line};
use super::{Family, PaperLine};
use crate::models::life::numeric::{Beyond, Jet, evenly, falling_root};
use crate::models::life::{Life, Lives, NoFit};

/// The logs of the slopes searched: from 0.007 to 9 million.
pub const LN_SLOPES: RangeInclusive<f64> = -5.0..=16.0;

/// The likeliest line on a family's probability paper.
#[derive(Clone, Debug)]
pub struct LineFit {
    pub likelihood: Likelihood,
    pub line: Line,
    pub peak: Jet,
    /// Whether the slope was given, and so has no uncertainty.
    pub fixed_slope: bool,
}

impl LineFit {
    pub fn new(family: Family, lives: &Lives) -> Result<Self, NoFit> {
        Self::search(family, None, lives)
    }

    /// The same kind of fit to a resample, whose peak will be near this one's.
    pub fn refit(&self, lives: &Lives) -> Result<Self, NoFit> {
        match self.fixed_slope {
            true => Self::with_slope(self.likelihood.family, self.line.b, lives),
            false => Self::search(self.likelihood.family, Some(self.line.b), lives),
        }
    }

    pub fn with_slope(family: Family, slope: f64, lives: &Lives) -> Result<Self, NoFit> {
        check_location(lives)?;
        let likelihood = Likelihood::new(family, lives);
        let (line, peak) = likelihood.profile(slope);
        Self {
            likelihood,
            line,
            peak,
            fixed_slope: true,
        }
        .checked()
    }

    /// Estimates the slope, unless it is given.
    pub fn given(family: Family, slope: Option<f64>, lives: &Lives) -> Result<Self, NoFit> {
        match slope {
            Some(slope) => Self::with_slope(family, slope, lives),
            None => Self::new(family, lives),
        }
    }

    pub fn paper_line(&self) -> PaperLine {
        PaperLine {
            family: self.likelihood.family,
            slope: self.line.b,
            scale: self.scale(),
        }
    }

    /// The age at the score zero: η for the Weibull, the median for the lognormal.
    pub fn scale(&self) -> f64 {
        self.likelihood.age_of(self.line.x_at(0.0))
    }

    fn search(family: Family, near_slope: Option<f64>, lives: &Lives) -> Result<Self, NoFit> {
        check_location(lives)?;
        check_spread(lives)?;
        let likelihood = Likelihood::new(family, lives);
        let start = near_slope.unwrap_or_else(|| starting_slope(&likelihood));
        let (line, peak) = climb(&likelihood, start)?;
        Self {
            likelihood,
            line,
            peak,
            fixed_slope: false,
        }
        .checked()
    }

    fn checked(self) -> Result<Self, NoFit> {
        let representable = self.scale().is_normal() && self.peak.value.is_finite();
        representable.then_some(self).ok_or(NoFit::OutOfRange)
    }
}

/// Life is bounded above only by a failure, and below only by some time survived.
fn check_location(lives: &Lives) -> Result<(), NoFit> {
    if lives.is_empty() {
        Err(NoFit::NoLives)
    } else if lives.failures() == 0 {
        Err(NoFit::NoFailures)
    } else if oldest_survival(lives).is_none() {
        Err(NoFit::NoSurvivors)
    } else {
        Ok(())
    }
}

/// Unless some unit outlived a failure, a vertical line fits better than any other.
fn check_spread(lives: &Lives) -> Result<(), NoFit> {
    let oldest = oldest_survival(lives).unwrap_or(0.0);
    let outlived = lives
        .iter()
        .filter_map(Life::failed_by)
        .any(|age| age < oldest);
    outlived.then_some(()).ok_or(NoFit::NoSpread)
}

fn oldest_survival(lives: &Lives) -> Option<f64> {
    lives
        .iter()
        .rfind(|life| life.age() > life.entry)
        .map(Life::age)
}

fn starting_slope(likelihood: &Likelihood) -> f64 {
    const TYPICAL: f64 = 1.7;
    if likelihood.has_single_peak() {
        let peak = likelihood
            .sketch()
            .and_then(|sketch| climb(&sketch, TYPICAL).ok());
        return peak.map_or(TYPICAL, |(line, _)| line.b);
    }
    evenly(-4.5, 5.0, 20)
        .map(f64::exp)
        .map(|b| (b, likelihood.profile(b).1.value))
        .filter(|(_, height)| height.is_finite())
        .max_by(|left, right| left.1.total_cmp(&right.1))
        .map_or(TYPICAL, |(b, _)| b)
}

fn climb(likelihood: &Likelihood, start: f64) -> Result<(Line, Jet), NoFit> {
    let mut last = (Line { a: 0.0, b: 0.0 }, Jet::default());
    let rise = |ln_b: f64| {
        let (b, (from, there)) = (ln_b.exp(), last);
        let along_ridge = from.a + there.ridge() * (b - from.b);
        let a = if along_ridge.abs() < 20.0 {
            along_ridge
        } else {
            0.0
        };
        last = likelihood.profile_from(Line { a, b });
        let (line, jet) = last;
        let (slope, curvature) = jet.along(jet.ridge());
        (slope, curvature * line.b)
    };
    match falling_root(rise, start.ln(), LN_SLOPES) {
        Err(Beyond::Lower) => Err(NoFit::TooFlat),
        Err(Beyond::Upper) => Err(NoFit::NoSpread),
        Ok(_) => {
            // A search also stops on a plateau, or where the arithmetic gives out. At a true
            // peak the curvature fixes ln b to some degree, and no rise is left.
            let (line, jet) = last;
            let (slope, curvature) = jet.along(jet.ridge());
            let peaked = jet.daa < 0.0
                && curvature * line.b * line.b < -1e-7
                && slope * slope < -1e-8 * curvature;
            match peaked {
                true => Ok(last),
                false if line.b > 1.0 => Err(NoFit::NoSpread),
                false => Err(NoFit::TooFlat),
            }
        }
    }
}
