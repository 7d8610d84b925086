//! What each month brought to one component type: the flying, and the removals.

use std::collections::{BTreeMap, VecDeque};

use super::repeats;
use super::watches::UnitWatches;
use crate::domain::age::usable_clock;
use crate::domain::horizon::{month_number, numbered_month};
use crate::domain::quantity::Clock;
use crate::domain::reliability::{ComponentHistory, PastMonth, Tally};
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
    let mut months = BTreeMap::<AircraftTypeId, PastMonths>::new();
    let details = records.details();
    let maker_clock = details
        .maker_mtbur
        .map(|_| details.clock.unwrap_or(Clock::Hours));
    let maker_clock =
        maker_clock.filter(|it| [clock, records.clock].contains(it) && !watches.may_lack_aircraft);
    for watch in &watches.each {
        let type_id = fleet.type_of(watch.aircraft);
        let mut on_makers_clock = maker_clock.map(|it| watch.flown_by_month(fleet, it));
        let own = months.entry(type_id).or_default();
        for (month, flown) in (month_number(watch.from)..).zip(watch.flown_by_month(fleet, clock)) {
            let tally = &mut own.of(month).tally;
            tally.exposure += flown;
            tally.maker_exposure += on_makers_clock
                .as_mut()
                .and_then(Iterator::next)
                .unwrap_or(0.0);
        }
    }
    for (type_id, from, to) in repeats::serials(records) {
        let (own, last) = (
            months.entry(type_id).or_default(),
            month_number(fleet.as_of()).min(month_number(to) + 11),
        );
        (month_number(from)..=last).for_each(|month| own.of(month).serials += 1);
    }
    for removal in &raw.events.removals {
        let type_id = fleet.type_of(removal.aircraft_id);
        let own = months.entry(type_id).or_default();
        own.of(month_number(removal.date)).tally.count(removal);
    }
    let mut all = Vec::new();
    for (type_id, own) in months {
        let touched = (own.first..)
            .zip(own.months)
            .filter_map(|(month, it)| Some((month, it?)));
        all.extend(
            touched.map(|(month, MonthCounts { tally, serials })| PastMonth {
                month: numbered_month(month),
                is_per_aircraft: watches.is_per_aircraft,
                type_id,
                clock,
                serials,
                tally,
            }),
        );
    }
    all
}

#[derive(Clone, Default)]
struct MonthCounts {
    tally: Tally,
    serials: i32,
}

/// One aircraft type's months, from the number of the `first` on. Those with no record are None.
#[derive(Default)]
struct PastMonths {
    first: i32,
    months: VecDeque<Option<MonthCounts>>,
}

impl PastMonths {
    fn of(&mut self, month: i32) -> &mut MonthCounts {
        if self.months.is_empty() {
            self.first = month;
        }
        while month < self.first {
            self.months.push_front(None);
            self.first -= 1;
        }
        let at = (month - self.first) as usize;
        self.months.resize(self.months.len().max(at + 1), None);
        self.months[at].get_or_insert_default()
    }
}
