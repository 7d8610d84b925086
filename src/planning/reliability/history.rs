//! What each month brought to one component type: the flying, and the removals.

use std::collections::BTreeMap;

use chrono::Months;

use super::watches::UnitWatches;
use super::{each_month, repeats};
use crate::domain::age::usable_clock;
use crate::domain::horizon::month_of;
use crate::domain::quantity::Clock;
use crate::domain::reliability::{ComponentHistory, PastMonth};
use crate::domain::{AircraftId, AircraftTypeId, Date};
use crate::planning::life_model::Split;
use crate::planning::records::AgedRecords;

pub fn history(records: &AgedRecords, split: &Split) -> ComponentHistory {
    let clock = usable_clock(None, records.on(Clock::Hours), records.on(Clock::Cycles));
    let watches = UnitWatches::of(records, clock);
    let mut carriers = BTreeMap::<AircraftId, Date>::new();
    for watch in &watches.each {
        let since = carriers.entry(watch.aircraft).or_insert(watch.from);
        *since = watch.from.min(*since);
    }
    ComponentHistory {
        months: past_months(records, &watches, clock),
        carriers: carriers.into_iter().collect(),
        repeats: repeats::find(records, split),
    }
}

fn past_months(records: &AgedRecords, watches: &UnitWatches, clock: Clock) -> Vec<PastMonth> {
    let (raw, fleet) = (records.raw, records.fleet);
    let mut months = PastMonths {
        each: BTreeMap::new(),
        clock,
        is_per_aircraft: watches.is_per_aircraft,
    };
    let details = records.details();
    let maker_clock = details
        .maker_mtbur
        .map(|_| details.clock.unwrap_or(Clock::Hours));
    let maker_clock =
        maker_clock.filter(|it| [clock, records.clock].contains(it) && !watches.may_lack_aircraft);
    for watch in &watches.each {
        let type_id = fleet.type_of(watch.aircraft);
        for month in each_month(month_of(watch.from), watch.to) {
            let tally = &mut months.of(type_id, month).tally;
            tally.exposure += watch.flown_in(fleet, clock, month);
            tally.maker_exposure += maker_clock.map_or(0.0, |it| watch.flown_in(fleet, it, month));
        }
    }
    for (type_id, from, to) in repeats::serials(records) {
        let last = fleet.as_of().min(month_of(to) + Months::new(11));
        each_month(month_of(from), last).for_each(|month| months.of(type_id, month).serials += 1);
    }
    for removal in &raw.events.removals {
        let type_id = fleet.type_of(removal.aircraft_id);
        months
            .of(type_id, month_of(removal.date))
            .tally
            .count(removal);
    }
    months.each.into_values().collect()
}

struct PastMonths {
    each: BTreeMap<(AircraftTypeId, Date), PastMonth>,
    clock: Clock,
    is_per_aircraft: bool,
}

impl PastMonths {
    fn of(&mut self, type_id: AircraftTypeId, month: Date) -> &mut PastMonth {
        self.each.entry((type_id, month)).or_insert(PastMonth {
            month,
            type_id,
            clock: self.clock,
            is_per_aircraft: self.is_per_aircraft,
            serials: 0,
            tally: Default::default(),
        })
    }
}
