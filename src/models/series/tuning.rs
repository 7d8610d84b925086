//! Choosing a network's settings by validation, one kind of setting at a time.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::arima::is_level;
use super::baselines::Rule;
use super::comparison::SeriesOptions;
use super::error::SeriesError;
use super::history::{History, wanders};
use super::method::ModelSettings;
use super::network::{NetworkDesign, NetworkFamily};
use super::score::root_mean_square;
use super::season::SeasonalMeans;
use super::validation::{first_origin, rolling_errors};

const MAX_LAGS_TRIED: usize = 8;
const HIDDEN_SIZES: [usize; 5] = [2, 4, 6, 10, 16];

/// The search trains one network for each trial, and the design that it settles on averages more.
const FINAL_STARTS: u64 = 3;

/// How a network's validation error changes with each setting, the others held still.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Sensitivity {
    pub lags: usize,
    pub hidden: usize,
    pub by_lags: Vec<SensitivityPoint>,
    pub by_hidden: Vec<SensitivityPoint>,
}

/// One point of a sensitivity chart.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct SensitivityPoint {
    /// The number of lags or of hidden units.
    pub size: usize,
    pub validation_rmse: f64,
}

/// Settles the rule and the weight decay, then the lags, then the hidden size. A size given in the
/// options is kept, and the others are still tried for the charts.
pub fn tune(
    family: NetworkFamily,
    training: History,
    period: Option<usize>,
    options: &SeriesOptions,
) -> Result<(NetworkDesign, Sensitivity), SeriesError> {
    let most_lags = MAX_LAGS_TRIED.min(first_origin(training.len()) / 3);
    let (hidden, decays) = match family {
        NetworkFamily::RadialBasis => (10, [1.0, 0.01]),
        NetworkFamily::Perceptron(_) => (4, [1.0, 0.03]),
    };
    let mut search = DesignSearch {
        training,
        tried: Vec::new(),
    };

    let rules = rules_to_correct(training, period, most_lags.max(options.lags.unwrap_or(0)));
    let design = search.best(rules.into_iter().flat_map(|rule| {
        decays.map(|weight_decay| NetworkDesign {
            family,
            rule,
            lags: options.lags.unwrap_or(most_lags.min(2)),
            hidden: options.hidden.unwrap_or(hidden),
            weight_decay,
            starts: 1,
            seed: options.seed,
        })
    }))?;
    let (design, by_lags) = search.sweep(1..=most_lags, options.lags, |lags| NetworkDesign {
        lags,
        ..design
    })?;
    let (design, by_hidden) = search.sweep(HIDDEN_SIZES, options.hidden, |hidden| {
        NetworkDesign { hidden, ..design }
    })?;
    Ok((
        NetworkDesign {
            starts: FINAL_STARTS,
            ..design
        },
        Sensitivity {
            lags: design.lags,
            hidden: design.hidden,
            by_lags,
            by_hidden,
        },
    ))
}

/// The plain rules that a network may build on. A short validation is not left to decide the clear
/// cases: differencing a level series only adds noise, and an undifferenced one that wanders will
/// leave the range that the network knows.
fn rules_to_correct(training: History, period: Option<usize>, most_lags: usize) -> Vec<Rule> {
    let departures =
        SeasonalMeans::new(training.values, period.unwrap_or(1)).remove(training.values);
    let wanders = wanders(&departures);
    let mut rules = Vec::new();
    if !wanders {
        rules.push(Rule::Mean);
        rules.extend(period.map(Rule::SeasonalMean));
    }
    if wanders || !is_level(&departures) {
        let leaves_rows = |period: &usize| period + 2 * most_lags < first_origin(training.len());
        rules.push(Rule::Drift);
        rules.extend(period.filter(leaves_rows).map(Rule::SeasonalNaive));
    }
    rules
}

/// Remembers each design's validation error, so that none is trained twice.
struct DesignSearch<'a> {
    training: History<'a>,
    tried: Vec<(NetworkDesign, f64)>,
}

impl DesignSearch<'_> {
    /// The design of the given size, or else the best, with the error at each size.
    fn sweep(
        &mut self,
        sizes: impl IntoIterator<Item = usize>,
        given: Option<usize>,
        design: impl Fn(usize) -> NetworkDesign,
    ) -> Result<(NetworkDesign, Vec<SensitivityPoint>), SeriesError> {
        let sizes: BTreeSet<usize> = sizes.into_iter().chain(given).collect();
        let mut trials = Vec::new();
        for &size in &sizes {
            trials.push(SensitivityPoint {
                size,
                validation_rmse: self.error(design(size))?,
            });
        }
        let kept = match given {
            Some(size) => design(size),
            None => self.best(sizes.into_iter().map(design))?,
        };
        Ok((kept, trials))
    }

    fn best(
        &mut self,
        designs: impl Iterator<Item = NetworkDesign>,
    ) -> Result<NetworkDesign, SeriesError> {
        let mut scored = Vec::new();
        for design in designs {
            scored.push((design, self.error(design)?));
        }
        let best = scored.into_iter().min_by(|a, b| a.1.total_cmp(&b.1));
        Ok(best.expect("every stage tries at least one design").0)
    }

    fn error(&mut self, design: NetworkDesign) -> Result<f64, SeriesError> {
        if let Some(&(_, error)) = self.tried.iter().find(|(tried, _)| *tried == design) {
            return Ok(error);
        }
        let error = root_mean_square(&rolling_errors(
            &ModelSettings::Network(design),
            self.training,
        )?);
        self.tried.push((design, error));
        Ok(error)
    }
}
