//! The flying that a chapter's removals, or a whole type's, are set against.

use std::collections::{BTreeMap, HashMap};

use chrono::Days;

use super::each_month;
use super::tallies::MonthlyTallies;
use super::watches::aircraft_on_record;
use crate::domain::quantity::Clock;
use crate::domain::reliability::{ComponentHistory, Tally};
use crate::domain::{AircraftId, AircraftTypeId, Date};
use crate::planning::records::FleetUsage;
use crate::planning::records::exposure::Watch;

/// The flying of one type's aircraft, month by month.
pub struct TypeFlying<'a> {
    fleet: &'a FleetUsage,
    /// Each with the day from which it is watched.
    aircraft: BTreeMap<AircraftId, Date>,
    months: Vec<Date>,
    pub clock: Clock,
    /// By aircraft and first day. Most chapters are watched on the same aircraft from the same day.
    flown: HashMap<(AircraftId, Date), Vec<f64>>,
}

impl<'a> TypeFlying<'a> {
    pub fn new(type_id: AircraftTypeId, fleet: &'a FleetUsage, first: Date, last: Date) -> Self {
        let mut aircraft = aircraft_on_record(fleet);
        aircraft.retain(|&id, _| fleet.type_of(id) == type_id);
        let is_known = |&clock: &Clock| {
            aircraft
                .iter()
                .any(|(&id, &from)| Watch::since(fleet, id, from, clock).flown(fleet, clock) > 0.0)
        };
        Self {
            fleet,
            clock: Clock::ALL
                .iter()
                .copied()
                .find(is_known)
                .unwrap_or(Clock::Hours),
            aircraft,
            months: each_month(first, last).collect(),
            flown: HashMap::new(),
        }
    }

    pub fn in_last_month(&self, clock: Clock) -> impl Iterator<Item = f64> {
        let month = self.months[self.months.len() - 1];
        let watches = self
            .aircraft
            .iter()
            .map(move |(&id, &from)| Watch::since(self.fleet, id, from, clock));
        watches.map(move |it| it.flown_in(self.fleet, clock, month))
    }

    /// Of the last month's flying, what came after each aircraft's last reading.
    pub fn share_estimated(&self) -> f64 {
        let (fleet, clock, month) = (self.fleet, self.clock, self.months[self.months.len() - 1]);
        let unread = self
            .aircraft
            .iter()
            .filter(|_| clock != Clock::Days)
            .map(|(&id, &from)| {
                let read_on = fleet
                    .flying
                    .of(id)
                    .last_reading(clock)
                    .map_or(from, |it| it.0.max(from));
                Watch::since(fleet, id, read_on, clock).flown_in(fleet, clock, month)
            });
        unread.sum::<f64>()
            / self
                .in_last_month(clock)
                .sum::<f64>()
                .max(f64::MIN_POSITIVE)
    }

    /// These lines' removals, against the flying of the aircraft that carry any of their parts.
    pub fn against_carriers<'b>(
        &mut self,
        lines: impl Iterator<Item = (&'b MonthlyTallies, &'b ComponentHistory)>,
    ) -> MonthlyTallies {
        let (mut tallies, mut carriers) = (MonthlyTallies::default(), BTreeMap::new());
        for (own, history) in lines {
            for (&month, &tally) in &own.0 {
                tallies.add(
                    month,
                    Tally {
                        exposure: 0.0,
                        maker_exposure: 0.0,
                        ..tally
                    },
                );
            }
            for &(id, since) in history
                .carriers
                .iter()
                .filter(|it| self.aircraft.contains_key(&it.0))
            {
                let earliest = carriers.entry(id).or_insert(since);
                *earliest = since.min(*earliest);
            }
        }
        let Self {
            fleet,
            months,
            clock,
            ..
        } = self;
        for (id, since) in carriers {
            let since = since.max(months[0] - Days::new(1));
            let flown = self.flown.entry((id, since)).or_insert_with(|| {
                let watch = Watch::since(fleet, id, since, *clock);
                months
                    .iter()
                    .map(|&month| watch.flown_in(fleet, *clock, month))
                    .collect()
            });
            for (&month, &exposure) in months.iter().zip(&*flown).filter(|it| *it.1 > 0.0) {
                tallies.add(
                    month,
                    Tally {
                        exposure,
                        ..Tally::default()
                    },
                );
            }
        }
        tallies
    }
}
