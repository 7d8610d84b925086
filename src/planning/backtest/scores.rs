//! A backtest's cases and scores, as they are stored.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::fill::StockForFill;
use super::issues::IssueBacktest;
use super::readings::ReadingsScore;
use crate::domain::Date;
use crate::models::demand::Pmf;
use crate::planning::demand::Spread;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ForecastMethod {
    /// The forecast that plans use.
    Blend,
    MtburPoisson,
    /// Poisson about the last 12 months' average.
    LastYear,
    AgeAware,
    RecentRate,
}

impl ForecastMethod {
    pub const ALL: [Self; 5] = [
        Self::Blend,
        Self::MtburPoisson,
        Self::LastYear,
        Self::AgeAware,
        Self::RecentRate,
    ];
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Backtest {
    /// Component types that a large fleet's sample passed over.
    pub left_out: usize,
    /// By quarter, and then by name.
    pub cases: Vec<Case>,
    /// Over all the cases, for each fill in percent that a method can reach.
    #[serde(default)]
    pub stock_for_fill: BTreeMap<ForecastMethod, BTreeMap<u8, StockForFill>>,
    #[serde(default)]
    pub consumables: Option<IssueBacktest>,
    /// Over the quarters that set the weights now in use.
    #[serde(default)]
    pub readings: Vec<ReadingsScore>,
}

/// One component type in one quarter.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Case {
    pub component: String,
    pub as_of: Date,
    pub until: Date,
    pub actual: usize,
    pub age_weight: f64,
    pub forecasts: BTreeMap<ForecastMethod, Guess>,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Guess {
    #[serde(flatten)]
    pub removals: Spread,
    /// The spares that would cover the quarter at the component's service level.
    pub stock: usize,
    pub crps: f64,
}

/// One method's means over some cases.
#[derive(Debug, Clone, Copy, Serialize)]
pub struct MethodScore {
    pub crps: f64,
    pub mean_absolute_error: f64,
    /// How often its stock was enough.
    pub stock_held: f64,
    pub mean_stock: f64,
}

impl Guess {
    pub fn new(pmf: &Pmf, service_level: f64, actual: usize) -> Self {
        Self {
            removals: Spread {
                mean: pmf.mean(),
                low: pmf.quantile(0.05) as i64,
                high: pmf.quantile(0.95) as i64,
            },
            stock: pmf.quantile(service_level),
            crps: pmf.crps(actual),
        }
    }
}

impl MethodScore {
    pub fn of(cases: &[Case], method: ForecastMethod) -> Self {
        let mean = |of: fn(&Guess, usize) -> f64| {
            let each = cases.iter().map(|it| of(&it.forecasts[&method], it.actual));
            each.sum::<f64>() / cases.len() as f64
        };
        Self {
            crps: mean(|guess, _| guess.crps),
            mean_absolute_error: mean(|guess, actual| (guess.removals.mean - actual as f64).abs()),
            stock_held: mean(|guess, actual| f64::from(actual <= guess.stock)),
            mean_stock: mean(|guess, _| guess.stock as f64),
        }
    }

    /// The share by which its CRPS is below another's.
    pub fn gain_over(self, other: Self) -> f64 {
        if other.crps > 0.0 {
            1.0 - self.crps / other.crps
        } else {
            0.0
        }
    }
}

/// The cases of one quarter, together.
pub struct QuarterTotals<'a>(pub &'a [Case]);

impl QuarterTotals<'_> {
    pub fn until(&self) -> Date {
        self.0[0].until
    }

    pub fn actual(&self) -> usize {
        self.0.iter().map(|it| it.actual).sum()
    }

    pub fn expected(&self, method: ForecastMethod) -> f64 {
        let means = self.0.iter().map(|it| it.forecasts[&method].removals.mean);
        means.sum()
    }
}

impl Backtest {
    /// Where MTBUR scored better only through one component type: that type, and the gain without it.
    pub fn spoilt_by(&self) -> Option<(&str, f64)> {
        let mut sums = BTreeMap::<_, [f64; 2]>::new();
        for case in &self.cases {
            let own = sums.entry(case.component.as_str()).or_default();
            own[0] += case.forecasts[&ForecastMethod::Blend].crps;
            own[1] += case.forecasts[&ForecastMethod::MtburPoisson].crps;
        }
        let [ours, usual] = [0, 1].map(|at| sums.values().map(|it| it[at]).sum::<f64>());
        let (name, worst) = sums
            .into_iter()
            .max_by(|a, b| (a.1[0] - a.1[1]).total_cmp(&(b.1[0] - b.1[1])))?;
        let gain = 1.0 - (ours - worst[0]) / (usual - worst[1]);
        (ours > usual && gain > 0.0).then_some((name, gain))
    }

    /// The mean units for each case.
    pub fn units_for_fill(&self, method: ForecastMethod, fill: u8) -> Option<f64> {
        let stock = self.stock_for_fill.get(&method)?.get(&fill)?;
        Some(stock.0.values().sum::<usize>() as f64 / self.cases.len() as f64)
    }

    /// The mean value in a quarter of the types that have a price. None if no type has.
    pub fn value_for_fill(
        &self,
        method: ForecastMethod,
        fill: u8,
        prices: &BTreeMap<String, f64>,
    ) -> Option<f64> {
        let stock = self.stock_for_fill.get(&method)?.get(&fill)?;
        let values = stock
            .0
            .iter()
            .filter_map(|(name, &units)| Some(prices.get(name)? * units as f64));
        Some(values.reduce(|a, b| a + b)? / self.quarters().len() as f64)
    }

    pub fn quarters(&self) -> Vec<QuarterTotals<'_>> {
        let quarters = self.cases.chunk_by(|a, b| a.until == b.until);
        quarters.map(QuarterTotals).collect()
    }

    pub fn score(&self, method: ForecastMethod) -> MethodScore {
        MethodScore::of(&self.cases, method)
    }
}
