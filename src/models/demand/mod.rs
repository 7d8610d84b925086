//! Future removals: simulated unit by unit and from the recent rate, blended, then counted.

mod blend;
mod counts;
mod deadline;
mod forced;
mod futures;
mod outlook;
mod pace;
mod pmf;
mod prior;
mod rate;
mod renewal;
mod runs;
mod steady;
mod strata;

pub use blend::{Evidence, Trial};
pub use counts::Counts;
pub(crate) use deadline::{Deadline, Deadlines};
pub use futures::Futures;
pub use outlook::Outlook;
pub use pace::Pace;
pub use pmf::Pmf;
pub use prior::Prior;
pub use rate::{RecentRate, SPELL_DAYS, SPELLS, Spell};
pub(crate) use renewal::KeptRemovals;
pub use renewal::{Renewal, Slot};

use super::life::{GammaQuantiles, Weibull};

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
    assert!(removals > 0.0, "a rate needs some removals");
    let posterior = GammaQuantiles::new(removals);
    let quantile = |index: usize| posterior.ln_at((index as f64 + 0.5) / count as f64).exp();
    (0..count)
        .map(|index| Weibull::new(1.0, exposure / quantile(index).max(1e-9)))
        .collect()
}

#[cfg(test)]
mod tests;
