//! A component type's recent rate of removals, and the flying to come that it applies to.

use std::sync::Arc;

use super::places::Places;
use super::pooling::PooledPrior;
use crate::domain::Date;
use crate::models::demand::{Futures, Pace, RecentRate};
use crate::planning::records::exposure::{DemandHistory, Watch};
use crate::planning::records::{AgedRecords, exposure};

/// A shorter history would give a wild rate, so it counts as this long.
const SHORTEST_HISTORY_DAYS: f64 = 30.0;

pub struct Recent {
    rate: RecentRate,
    /// Each aircraft or unit, and the day on which it leaves.
    flying: Vec<(Arc<Pace>, f64)>,
}

/// The rate against the aircraft's flying, which holds where units are missing from the records;
/// and, unless some are known to be, against the units' flying, which follows their number. Only
/// these `removals` of the history count.
pub fn rates(
    records: &AgedRecords,
    history: &DemandHistory,
    removals: &[Date],
    places: &Places,
    pooled: Option<&PooledPrior>,
) -> Vec<Recent> {
    let learn = |watches: &[Watch], flying: Vec<(Arc<Pace>, f64)>| {
        let units_each = places.slots.len() as f64 / flying.len() as f64;
        let pooled_rate = pooled.map(|it| it.posterior().rate() * units_each);
        let rate = rate(records, history, removals, watches, pooled_rate)?;
        Some(Recent { rate, flying })
    };
    let mut rates = Vec::from_iter(learn(&history.carriers, places.carriers.clone()));
    if !places.units.is_empty() && places.unseen == 0 {
        let fitments = exposure::watched_fitments(records, records.clock).map(|(_, watch)| watch);
        let slots = places.slots.iter();
        let units = slots.map(|it| (Arc::clone(&it.pace), it.leaves));
        rates.extend(learn(&Vec::from_iter(fitments), units.collect()));
    }
    rates
}

/// None where no removal is on record. A `pooled_rate` stands in for its own.
fn rate(
    records: &AgedRecords,
    history: &DemandHistory,
    removals: &[Date],
    watches: &[Watch],
    pooled_rate: Option<f64>,
) -> Option<RecentRate> {
    let (fleet, clock) = (records.fleet, records.clock);
    let is_current = |it: &&Watch| it.to >= fleet.flying.of(it.aircraft).observed_until(clock);
    let current = watches.iter().filter(is_current);
    let daily = current.filter_map(|it| fleet.flying.of(it.aircraft).rate(clock));
    let least = SHORTEST_HISTORY_DAYS * daily.map(|it| it.per_day).sum::<f64>();
    let flown: f64 = watches.iter().map(|it| it.flown(fleet, clock)).sum();
    let mut spells = history.spells(removals, watches, fleet, clock);
    spells[0].flown += (least - flown).max(0.0);

    let own = Some(removals.len() as f64 / flown.max(least));
    let own = own.filter(|rate| rate.is_normal())?;
    let long_run = pooled_rate.filter(|rate| rate.is_normal()).unwrap_or(own);
    Some(RecentRate::learn(&spells, long_run))
}

impl Recent {
    pub fn expected(&self, days: f64) -> f64 {
        self.rate.mean() * self.pace(days).flown_by(days)
    }

    pub fn simulate(&self, days: f64, count: usize, seed: u64) -> Futures {
        self.rate.simulate(&self.pace(days), days, count, seed)
    }

    fn pace(&self, days: f64) -> Pace {
        let flying = self.flying.iter().map(|(pace, leaves)| (&**pace, *leaves));
        Pace::sum(&Vec::from_iter(flying), days)
    }
}
