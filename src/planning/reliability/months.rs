//! What each month brought: the flying, and the removals.

use std::collections::BTreeMap;

use chrono::{Days, Months};

use crate::domain::Date;
use crate::domain::age::usable_clock;
use crate::domain::horizon::{last_day_of, month_of};
use crate::domain::quantity::Clock;
use crate::domain::reliability::{FleetMonth, PastMonth, Tally};
use crate::planning::records::exposure::Watch;
use crate::planning::records::{AgedRecords, FleetUsage, exposure};

pub fn past_months(records: &AgedRecords) -> Vec<PastMonth> {
    let (hours, cycles) = (records.on(Clock::Hours), records.on(Clock::Cycles));
    let clock = usable_clock(None, hours, cycles);
    let mut tallies = BTreeMap::<Date, Tally>::new();
    for (_, watch) in exposure::watched_fitments(records, clock) {
        for (month, flown) in by_month(watch, records.fleet, clock) {
            tallies.entry(month).or_default().exposure += flown;
        }
    }
    for removal in &records.raw.events.removals {
        tallies
            .entry(month_of(removal.date))
            .or_default()
            .count(removal);
    }
    let raw = records.raw;
    let is_per_aircraft =
        raw.events.installations.is_empty() && raw.fitments.iter().all(|it| it.position.is_none());
    let past = |(month, tally)| PastMonth {
        month,
        clock,
        is_per_aircraft,
        tally,
    };
    tallies.into_iter().map(past).collect()
}

pub fn flying_by_month(fleet: &FleetUsage) -> Vec<FleetMonth> {
    let mut months = BTreeMap::<Date, FleetMonth>::new();
    for aircraft in fleet.known() {
        let flying = fleet.flying.of(aircraft);
        let Some(from) = flying.first_record else {
            continue;
        };
        let on = |clock| {
            by_month(
                Watch {
                    aircraft,
                    from,
                    to: flying.observed_until(clock),
                },
                fleet,
                clock,
            )
        };
        for (month, days) in on(Clock::Days) {
            let it = months.entry(month).or_default();
            (it.month, it.aircraft, it.aircraft_days) =
                (month, it.aircraft + 1, it.aircraft_days + days);
        }
        for ((month, hours), _) in on(Clock::Hours).zip(on(Clock::Days)) {
            months.entry(month).or_default().hours += hours;
        }
        for ((month, cycles), _) in on(Clock::Cycles).zip(on(Clock::Days)) {
            months.entry(month).or_default().cycles += cycles;
        }
    }
    months.into_values().collect()
}

fn by_month(watch: Watch, fleet: &FleetUsage, clock: Clock) -> impl Iterator<Item = (Date, f64)> {
    let months = std::iter::successors(Some(month_of(watch.from)), |&it| Some(it + Months::new(1)));
    months
        .take_while(move |&month| month <= watch.to)
        .map(move |month| {
            (
                month,
                watch.flown_between(fleet, clock, month - Days::new(1), last_day_of(month)),
            )
        })
}
