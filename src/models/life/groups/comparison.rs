//! The likelihood-ratio test that groups share one Weibull.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};
use statrs::function::gamma::gamma_ur;

use crate::models::life::line::{Family, LN_SLOPES, Likelihood, LineFit};
use crate::models::life::numeric::falling_root;
use crate::models::life::{Lives, NoFit, Weibull, WeibullFit};

/// Each group needs this many failures for their shapes to be compared as well.
const FAILURES_FOR_A_SHAPE: u64 = 5;

/// Its `Display` says the result in words.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Comparison {
    pub pooled: Weibull,
    pub groups: BTreeMap<String, GroupFit>,
    /// True if some group had too few failures for a shape, so that only η was compared.
    pub common_shape: bool,
    /// Twice the gain in log-likelihood from fitting the groups apart.
    pub statistic: f64,
    pub degrees_of_freedom: usize,
    /// From chi-squared, once the statistic is shrunk to allow for few failures.
    pub p_value: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct GroupFit {
    pub failures: u64,
    pub suspensions: u64,
    /// None for a group whose lives fix no curve, even with the common shape.
    pub curve: Option<Weibull>,
}

/// Tests groups that were chosen beforehand. To look for differences, use
/// [`find_differences`](super::find_differences), which allows for the looking.
pub fn compare_groups(groups: &BTreeMap<String, Lives>) -> Result<Comparison, NoFit> {
    let (names, groups): (Vec<&String>, Vec<&Lives>) =
        groups.iter().filter(|(_, lives)| !lives.is_empty()).unzip();
    if groups.len() < 2 {
        return Err(NoFit::TooFewGroups);
    }
    let all = Lives::from_valid(groups.iter().flat_map(|lives| lives.iter().copied()));
    let pooled = WeibullFit::maximum_likelihood(&all)?;
    let own_shape = |lives: &&Lives| {
        LineFit::new(Family::Weibull, lives)
            .ok()
            .filter(|_| lives.failures() >= FAILURES_FOR_A_SHAPE)
    };
    let mut fits: Vec<Option<LineFit>> = groups.iter().map(own_shape).collect();
    let common_shape = fits.iter().any(Option::is_none);
    if common_shape {
        let shape = shared_shape(&groups, pooled.curve().beta)?;
        fits = groups
            .iter()
            .map(|lives| LineFit::with_slope(Family::Weibull, shape, lives).ok())
            .collect();
    }

    // A group with no failures, or no survivors, is explained perfectly in the limit.
    let apart: f64 = fits.iter().flatten().map(|fit| fit.peak.value).sum();
    let statistic = (2.0 * (apart - pooled.log_likelihood())).max(0.0);
    let degrees_of_freedom = (groups.len() - 1) * if common_shape { 1 } else { 2 };
    let shrunk = statistic / inflation(&groups, &all, common_shape);
    let p_value = if shrunk > 0.0 {
        gamma_ur(degrees_of_freedom as f64 / 2.0, shrunk / 2.0)
    } else {
        1.0
    };
    let fits = groups.iter().zip(fits).map(|(lives, fit)| GroupFit {
        failures: lives.failures(),
        suspensions: lives.suspensions(),
        curve: fit.map(|fit| fit.paper_line().weibull()),
    });
    let groups = names.into_iter().cloned().zip(fits).collect();
    Ok(Comparison {
        pooled: pooled.curve(),
        groups,
        common_shape,
        statistic,
        degrees_of_freedom,
        p_value,
    })
}

/// The likeliest β when each group has its own η.
fn shared_shape(groups: &[&Lives], start: f64) -> Result<f64, NoFit> {
    let informative = groups
        .iter()
        .filter(|lives| LineFit::with_slope(Family::Weibull, start, lives).is_ok());
    let likelihoods: Vec<_> = informative
        .map(|lives| Likelihood::new(Family::Weibull, lives))
        .collect();
    let rise = |ln_b: f64| {
        let b = ln_b.exp();
        let jets = likelihoods.iter().map(|likelihood| likelihood.profile(b).1);
        jets.map(|jet| jet.along(jet.ridge()))
            .fold((0.0, 0.0), |sum, (slope, curvature)| {
                (sum.0 + slope, sum.1 + curvature * b)
            })
    };
    falling_root(rise, start.ln(), LN_SLOPES)
        .map(f64::exp)
        .map_err(|_| NoFit::NoSpread)
}

/// How much larger than chi-squared the statistic runs with few failures (Bartlett's factor).
/// With a shape each it is that of normal samples. With a common shape it follows the mean
/// statistic in simulations of 2 to 10 like groups, which is largest when every unit fails.
fn inflation(groups: &[&Lives], all: &Lives, common_shape: bool) -> f64 {
    let (count, failures) = (groups.len() as f64, all.failures() as f64);
    if common_shape {
        let failed = failures / all.units() as f64;
        return 1.0 + (count + 2.4) / failures * (1.0 + 3.0 * failed) / 4.0;
    }
    let scarcity: f64 = groups
        .iter()
        .map(|lives| (lives.failures() as f64 - 1.0).recip())
        .sum();
    1.0 + 11.0 / 12.0 * (scarcity - failures.recip()) / (count - 1.0)
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let finding = match self.p_value {
            ..0.01 => "The groups differ",
            ..0.05 => "The groups probably differ",
            _ => "The records show no significant difference",
        };
        match self.p_value {
            ..0.001 => write!(f, "{finding} (p < 0.001).")?,
            p => write!(f, "{finding} (p = {p:.3}).")?,
        }
        if self.common_shape {
            f.write_str(
                " Some groups have too few failures to estimate a shape (β), so only the length of life was compared.",
            )?;
        }
        Ok(())
    }
}
