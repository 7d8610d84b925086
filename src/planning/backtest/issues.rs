//! The consumables' last six months, forecast from the months before.

use serde::{Deserialize, Serialize};

use crate::models::demand::Pmf;
use crate::models::issues::{MONTH_DAYS, StoreHabits, sba_forecast, simulate_issues};
use crate::planning::SEED;
use crate::planning::demand::IssueHistories;

const MONTHS_AHEAD: usize = 6;
/// A part needs as many months again to be forecast from.
const FEWEST_MONTHS: usize = 2 * MONTHS_AHEAD;
/// A larger store is scored by an even sample.
const MOST_PARTS: usize = 3000;
const SERVICE_LEVEL: f64 = 0.95;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct IssueBacktest {
    pub parts: usize,
    pub months: usize,
    pub onwing: IssueScore,
    pub sba: IssueScore,
}

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub struct IssueScore {
    /// Each part's CRPS is divided by its mean monthly issues.
    pub scaled_crps: f64,
    /// How often the stock for 95% was enough.
    pub stock_held: f64,
}

impl IssueBacktest {
    /// None where no part has a year of history.
    pub fn new(histories: &IssueHistories) -> Option<Self> {
        let long = histories
            .months()
            .into_iter()
            .filter(|it| it.len() >= FEWEST_MONTHS);
        let mut split = Vec::from_iter(long.map(|it| it.split_at(it.len() - MONTHS_AHEAD)));
        let habits = StoreHabits::learn(&Vec::from_iter(split.iter().map(|it| it.0)));
        split.retain(|it| it.0.iter().any(|&units| units > 0));
        let sample = split
            .iter()
            .step_by(split.len().div_ceil(MOST_PARTS).max(1));
        let (parts, days) = (
            Some(sample.len()).filter(|&it| it > 0)?,
            MONTHS_AHEAD as f64 * MONTH_DAYS,
        );
        let mut scores = [IssueScore::default(); 2];
        for (before, after) in sample {
            let total = |months: &[u32]| months.iter().map(|&it| it as usize).sum::<usize>();
            let (usual, actual) = (total(before) as f64 / before.len() as f64, total(after));
            let ours = simulate_issues(before, &habits, 1.0, days, SEED)
                .between(0.0, days)
                .pmf();
            let theirs = sba_forecast(before, MONTHS_AHEAD as f64).unwrap_or(Pmf(vec![1.0]));
            for (score, forecast) in scores.iter_mut().zip([ours, theirs]) {
                score.scaled_crps += forecast.crps(actual) / usual / parts as f64;
                score.stock_held +=
                    f64::from(actual <= forecast.quantile(SERVICE_LEVEL)) / parts as f64;
            }
        }
        let [onwing, sba] = scores;
        Some(Self {
            parts,
            months: MONTHS_AHEAD,
            onwing,
            sba,
        })
    }
}
