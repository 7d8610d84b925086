//! When a component type's units were watched, and what they flew meanwhile.

use std::collections::{BTreeMap, HashSet};

use chrono::Days;

use super::component::AgedRecords;
use super::usage::FleetUsage;
use crate::domain::age::AgedFitment;
use crate::domain::horizon::{last_day_of, month_number, numbered_month};
use crate::domain::quantity::Clock;
use crate::domain::{AircraftId, Date, days_between};
use crate::models::demand::{SPELL_DAYS, SPELLS, Spell};

/// Days on one aircraft in which a removal would have been recorded.
#[derive(Debug, Clone, Copy)]
pub struct Watch {
    pub aircraft: AircraftId,
    pub from: Date,
    pub to: Date,
}

impl Watch {
    /// Up to the last day on which a removal from the aircraft would have been recorded.
    pub fn since(fleet: &FleetUsage, aircraft: AircraftId, from: Date, clock: Clock) -> Self {
        let to = fleet.flying.of(aircraft).observed_until(clock);
        Self { aircraft, from, to }
    }

    pub fn flown_in(self, fleet: &FleetUsage, clock: Clock, month: Date) -> f64 {
        self.flown_between(fleet, clock, month - Days::new(1), last_day_of(month))
    }

    /// The same for each month from that of its first day to that of its last.
    pub fn flown_by_month(self, fleet: &FleetUsage, clock: Clock) -> impl Iterator<Item = f64> {
        let (whole, now) = (
            fleet.flown_by_month(self.aircraft, clock),
            month_number(fleet.as_of()),
        );
        let (first, last) = (month_number(self.from), month_number(self.to));
        (first..=last).map(move |month| {
            let back = usize::try_from(now - month)
                .ok()
                .filter(|_| first < month && month < last);
            let known = back.and_then(|it| whole.get(it).copied());
            known.unwrap_or_else(|| self.flown_in(fleet, clock, numbered_month(month)))
        })
    }

    pub fn flown(self, fleet: &FleetUsage, clock: Clock) -> f64 {
        self.flown_between(fleet, clock, self.from, self.to)
    }

    pub fn flown_between(self, fleet: &FleetUsage, clock: Clock, from: Date, to: Date) -> f64 {
        let (from, to) = (from.max(self.from), to.min(self.to));
        if from >= to {
            return 0.0;
        }
        let flying = fleet.flying.of(self.aircraft);
        flying.flown_watched(clock, from, to)
    }
}

/// The date of the component type's first record.
pub fn log_begins(records: &AgedRecords) -> Option<Date> {
    let fitments = records.raw.fitments.iter();
    fitments.map(|it| it.certain_days().0).min()
}

/// Each fitment whose end is known. A unit first seen coming off was watched since the log began.
pub fn watched_fitments<'a>(
    records: &'a AgedRecords,
    clock: Clock,
) -> impl Iterator<Item = (&'a AgedFitment<'a>, Watch)> {
    let (fleet, log_begins) = (records.fleet, log_begins(records));
    let ended = records.on(clock).iter().filter(|it| !it.fitment.is_lost);
    ended.filter_map(move |aged| {
        let (fitment, aircraft) = (aged.fitment, aged.fitment.aircraft_id);
        let since = log_begins.max(fleet.aircraft(aircraft).arrives_on);
        let until = || fleet.flying.of(aircraft).observed_until(clock);
        let from = fitment.on_date.or(since)?;
        let to = fitment.off_date.unwrap_or_else(until);
        Some((aged, Watch { aircraft, from, to }))
    })
}

/// What all units together are known to have flown, on the planning clock.
pub fn unit_flying(records: &AgedRecords) -> f64 {
    let flown = |(aged, watch): (&AgedFitment, Watch)| match aged.fitment.on_date {
        Some(_) => aged.observed.amount,
        None => watch.flown(records.fleet, records.clock),
    };
    watched_fitments(records, records.clock).map(flown).sum()
}

/// The removals that took a spare, and the aircraft that carry the component.
pub struct DemandHistory {
    /// By registration.
    pub carriers: Vec<Watch>,
    pub removals: Vec<Date>,
    /// Those of them that no limit or policy caused.
    pub unforced: Vec<Date>,
}

impl DemandHistory {
    pub fn of(records: &AgedRecords) -> Self {
        let (fleet, clock) = (records.fleet, records.clock);
        let mut carriers = BTreeMap::<_, Watch>::new();
        for (_, watch) in watched_fitments(records, clock) {
            let carrier = carriers.entry(&fleet.aircraft(watch.aircraft).registration);
            let carrier = carrier.or_insert(Watch::since(fleet, watch.aircraft, watch.from, clock));
            carrier.from = carrier.from.min(watch.from);
        }
        let removals = records.raw.events.removals.iter();
        let took_spares = removals.filter(|it| it.takes_spare());
        let forced = records.on(clock).iter().filter(|it| it.met_limit);
        let forced = HashSet::<_>::from_iter(forced.filter_map(|it| it.fitment.removal_id));
        let unforced = took_spares.clone().filter(|it| !forced.contains(&it.id));
        Self {
            unforced: unforced.map(|it| it.date).collect(),
            carriers: carriers.into_values().collect(),
            removals: took_spares.map(|it| it.date).collect(),
        }
    }

    /// The last day on which any aircraft was watched.
    pub fn ends(&self) -> Option<Date> {
        self.carriers.iter().map(|it| it.to).max()
    }

    /// From the latest back, with these of its removals and the flying of `watches`.
    pub fn spells(
        &self,
        removals: &[Date],
        watches: &[Watch],
        fleet: &FleetUsage,
        clock: Clock,
    ) -> Vec<Spell> {
        let ends = self.ends().unwrap_or(fleet.as_of());
        let spell = |back: u32| {
            let [from, to] = [back + 1, back].map(|it| ends - Days::new((it * SPELL_DAYS).into()));
            let flown = |it: &Watch| it.flown_between(fleet, clock, from, to);
            Spell {
                removals: count_between(removals, from, to),
                flown: watches.iter().map(flown).sum(),
            }
        };
        (0..SPELLS).map(spell).collect()
    }

    /// Removals a day, over the last year or as much of it as is on record.
    pub fn last_years_rate(&self, as_of: Date) -> f64 {
        let begins = self.carriers.iter().map(|it| it.from).min();
        let from = begins.unwrap_or(as_of).max(as_of - Days::new(365));
        count_between(&self.removals, from, as_of) / days_between(from, as_of).max(1.0)
    }
}

fn count_between(dates: &[Date], after: Date, to: Date) -> f64 {
    dates.iter().filter(|&&it| after < it && it <= to).count() as f64
}
