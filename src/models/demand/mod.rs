//! Future removals: simulated unit by unit and from the recent rate, blended, then counted.

mod blend;
mod deadline;
mod forced;
mod futures;
mod pace;
mod pmf;
mod prior;
mod rate;
mod renewal;

pub use blend::{Evidence, Trial};
pub(crate) use deadline::{Deadline, Deadlines};
pub(crate) use futures::in_order;
pub use futures::{Counts, Futures};
pub use pace::Pace;
pub use pmf::Pmf;
pub use prior::Prior;
pub use rate::{RecentRate, SPELL_DAYS, SPELLS, Spell};
pub(crate) use renewal::KeptRemovals;
pub use renewal::{Outlook, Renewal, Slot};
use statrs::distribution::{ContinuousCDF, Gamma};

use super::life::Weibull;

/// Equally likely constant rates, given `events` in `exposure` units of time.
///
/// Under Jeffreys' prior the rate is Gamma(events + ½, exposure). Panics unless `exposure` is
/// positive.
pub fn constant_rate_draws(events: u64, exposure: f64, count: usize) -> Vec<Weibull> {
    let removals = events as f64 + 0.5;
    rate_draws(Prior { removals, exposure }, count)
}

/// Equally likely constant rates under a belief. Panics unless both its parts are positive.
pub fn rate_draws(Prior { removals, exposure }: Prior, count: usize) -> Vec<Weibull> {
    assert!(exposure > 0.0, "a rate needs some exposure");
    let posterior = Gamma::new(removals, 1.0).expect("the shape is positive");
    let quantile = |index: usize| posterior.inverse_cdf((index as f64 + 0.5) / count as f64);
    (0..count)
        .map(|index| Weibull::new(1.0, exposure / quantile(index).max(1e-9)))
        .collect()
}

#[cfg(test)]
mod tests;
