//! How many events are usual, and how many are too many.

use statrs::distribution::{ChiSquared, ContinuousCDF, DiscreteCDF, NegativeBinomial};

use super::FEWEST_PERIODS;

/// Jeffreys' prior: periods with no event still leave a small rate possible.
const PRIOR_EVENTS: f64 = 0.5;
/// Periods are taken to vary more than Poisson counts only if chance would do that this seldom.
const UNEVEN_AT: f64 = 0.01;
/// A burst is this unlikely beside the other periods, and at most one period in this many is one.
const BURST_AT: f64 = 1e-5;
const PERIODS_FOR_A_BURST: usize = 8;

/// So many events in so much flying.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct EventCount {
    pub events: u64,
    pub exposure: f64,
}

/// What earlier periods say of a rate.
#[derive(Debug, Clone, Copy)]
pub struct UsualRate {
    pub total: EventCount,
    /// The variance of a period's count over its mean. Above 1 where events come in bunches.
    pub dispersion: f64,
}

impl EventCount {
    pub fn plus(self, other: Self) -> Self {
        Self {
            events: self.events + other.events,
            exposure: self.exposure + other.exposure,
        }
    }
}

impl UsualRate {
    /// None with fewer than [`FEWEST_PERIODS`] that have any exposure.
    pub fn new(periods: impl IntoIterator<Item = EventCount>) -> Option<Self> {
        let periods = Vec::from_iter(periods.into_iter().filter(|it| it.exposure > 0.0));
        let all = Self::of_all(&periods)?;
        Some(all.without_bursts(periods).unwrap_or(all))
    }

    fn of_all(periods: &[EventCount]) -> Option<Self> {
        let total = periods.iter().copied().reduce(EventCount::plus)?;
        (periods.len() >= FEWEST_PERIODS).then(|| Self {
            total,
            dispersion: dispersion(periods, total),
        })
    }

    /// Where the periods are even but for a few far above the rest, the rest. One bad month would
    /// otherwise hide any later rise.
    fn without_bursts(self, mut periods: Vec<EventCount>) -> Option<Self> {
        let excess = |it: &EventCount| it.events as f64 - self.rate() * it.exposure;
        periods.sort_by(|a, b| excess(a).total_cmp(&excess(b)));
        let mut counts =
            (1..=periods.len() / PERIODS_FOR_A_BURST).filter(|_| self.dispersion > 1.0);
        counts.find_map(|bursts| {
            let (rest, bursts) = periods.split_at(periods.len() - bursts);
            let is_burst = |rest: &Self, it: &EventCount| rest.chance_of(*it) < BURST_AT;
            Self::of_all(rest)
                .filter(|rest| rest.dispersion == 1.0 && bursts.iter().all(|it| is_burst(rest, it)))
        })
    }

    pub fn rate(self) -> f64 {
        self.total.events as f64 / self.total.exposure
    }

    /// The chance of this many events or more, if nothing has changed.
    pub fn chance_of(self, count: EventCount) -> f64 {
        match count.events.checked_sub(1) {
            Some(fewer) => self.predicted(count.exposure).sf(fewer),
            None => 1.0,
        }
    }

    /// The least count that `exposure` exceeds with a chance of at most `tail`.
    pub fn limit(self, exposure: f64, tail: f64) -> u64 {
        let predicted = self.predicted(exposure);
        let is_enough = |count| predicted.sf(count) <= tail;
        let (mut low, mut high) = (0, 1);
        while !is_enough(high) {
            (low, high) = (high + 1, 2 * high);
        }
        while low < high {
            match low.midpoint(high) {
                middle if is_enough(middle) => high = middle,
                middle => low = middle + 1,
            }
        }
        high
    }

    /// Gamma-Poisson: after n events in T, those in t have the mean (n + ½)·t/T, and (1 + t/T) times
    /// that for their variance. The dispersion widens it further.
    fn predicted(self, exposure: f64) -> NegativeBinomial {
        let share = (exposure / self.total.exposure).clamp(1e-9, 1e6);
        let mean = (self.total.events as f64 + PRIOR_EVENTS) * share;
        let widening = self.dispersion * (1.0 + share);
        NegativeBinomial::new(mean / (widening - 1.0), 1.0 / widening).expect("it is wider than 1")
    }
}

/// Pearson's χ² over its degrees of freedom, where that is beyond chance.
fn dispersion(periods: &[EventCount], total: EventCount) -> f64 {
    let term = |it: &EventCount| {
        let expected = total.events as f64 * it.exposure / total.exposure;
        // A period of a few days could otherwise make the whole sum from one event.
        let least = total.events as f64 / periods.len() as f64 / 2.0;
        (it.events as f64 - expected).powi(2) / expected.max(least)
    };
    let (squares, freedom) = (periods.iter().map(term).sum(), periods.len() as f64 - 1.0);
    let is_uneven = |it: ChiSquared| total.events > 0 && it.sf(squares) < UNEVEN_AT;
    match ChiSquared::new(freedom).is_ok_and(is_uneven) {
        true => squares / freedom,
        false => 1.0,
    }
}
