//! The figures of a reliability programme: mean times between events, alert levels, units that come
//! off too often, and the effect of an action.

mod effect;
mod peers;
#[cfg(test)]
mod tests;
mod usual;

pub(crate) use effect::{BeforeAndAfter, Effect};
pub(crate) use peers::{PeerRuns, Run};
pub(crate) use usual::{EventCount, UsualRate};

use statrs::distribution::{ContinuousCDF, Gamma};

/// Of each bound, taken alone.
const CONFIDENCE: f64 = 0.9;
/// With fewer earlier periods, their spread says too little.
pub const FEWEST_PERIODS: usize = 6;

/// An MTBUR or an MTBF. With no event there is only a lower bound.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct MeanTime {
    pub value: Option<f64>,
    pub low: f64,
    pub high: Option<f64>,
}

impl MeanTime {
    /// The chi-squared bounds for r events in a fixed time T: 2T/χ²(2r + 2) and 2T/χ²(2r).
    pub fn new(events: u64, exposure: f64) -> Self {
        let bound = |shape: u64, share| {
            let events = Gamma::new(shape as f64, 1.0).ok()?.inverse_cdf(share);
            Some(exposure / events)
        };
        Self {
            value: (events > 0).then(|| exposure / events as f64),
            low: bound(events + 1, CONFIDENCE).expect("the shape is positive"),
            high: bound(events, 1.0 - CONFIDENCE),
        }
    }
}

/// The mean of earlier periods' rates, plus `sigmas` of their standard deviation.
pub fn alert_level(rates: &[f64], sigmas: f64) -> Option<f64> {
    let count = rates.len() as f64;
    let mean = rates.iter().sum::<f64>() / count;
    let variance = rates.iter().map(|rate| (rate - mean).powi(2)).sum::<f64>() / (count - 1.0);
    (rates.len() >= FEWEST_PERIODS).then(|| mean + sigmas * variance.sqrt())
}
