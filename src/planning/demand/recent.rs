//! A component type's recent rate of removals, and the flying to come that it applies to.

use std::sync::Arc;

use super::places::Places;
use super::pooling::PooledPrior;
use crate::domain::Date;
use crate::models::demand::{Futures, Pace, RecentRate, Spell};
use crate::planning::records::exposure::{DemandHistory, Watch};
use crate::planning::records::{AgedRecords, exposure};

/// A shorter history would give a wild rate, so it counts as this long.
const SHORTEST_HISTORY_DAYS: f64 = 30.0;

/// Which of the two recent rates a future follows.
#[derive(Clone, Copy)]
pub enum RateSpan {
    Present,
    Lasting,
}

pub struct Recent {
    present: RecentRate,
    lasting: RecentRate,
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
        let (spells, long_run) = evidence(records, history, removals, watches, pooled_rate)?;
        Some(Recent {
            present: RecentRate::learn(&spells, long_run),
            lasting: RecentRate::lasting(&spells, long_run),
            flying,
        })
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

/// The spells and the long-run rate. None where no removal is on record. A `pooled_rate` stands in for its own.
fn evidence(
    records: &AgedRecords,
    history: &DemandHistory,
    removals: &[Date],
    watches: &[Watch],
    pooled_rate: Option<f64>,
) -> Option<(Vec<Spell>, f64)> {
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
    Some((spells, long_run))
}

impl Recent {
    pub fn expected(&self, days: f64) -> f64 {
        self.present.mean() * self.pace(days).flown_by(days)
    }

    pub fn simulate(&self, span: RateSpan, days: f64, count: usize, seed: u64) -> Futures {
        let rate = match span {
            RateSpan::Present => &self.present,
            RateSpan::Lasting => &self.lasting,
        };
        rate.simulate(&self.pace(days), days, count, seed)
    }

    fn pace(&self, days: f64) -> Pace {
        let flying = self.flying.iter().map(|(pace, leaves)| (&**pace, *leaves));
        Pace::sum(&Vec::from_iter(flying), days)
    }
}
