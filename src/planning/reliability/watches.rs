//! The flying that a component type's removals are set against.

use std::collections::{BTreeMap, BTreeSet};

use crate::domain::quantity::Clock;
use crate::domain::{AircraftId, Date, days_between};
use crate::planning::records::exposure::{Watch, log_begins, watched_fitments};
use crate::planning::records::{AgedRecords, FleetUsage};

/// A time before a type's first removal was watched too, unless it would have held more than this many.
const MOST_MISSED: f64 = 5.0;

pub struct UnitWatches {
    /// One for each unit's time in a place, or else for each aircraft.
    pub each: Vec<Watch>,
    /// The log never says how many units an aircraft carries.
    pub is_per_aircraft: bool,
    /// Aircraft with no type and no removal may carry it too, unseen.
    pub may_lack_aircraft: bool,
}

/// Each aircraft that has any record, and the day from which its removals are taken to be logged. One
/// whose flying is never read may have flown long before its first removal.
pub fn aircraft_on_record(fleet: &FleetUsage) -> BTreeMap<AircraftId, Date> {
    let firsts = Vec::from_iter(
        fleet
            .known()
            .filter_map(|id| Some((id, fleet.flying.of(id).first_record?))),
    );
    let fleet_begins = firsts.iter().map(|it| it.1).min();
    let since = |(id, first): (_, Date)| {
        let it = fleet.flying.of(id);
        (
            id,
            it.first_usage
                .map_or(it.arrives_on.max(fleet_begins), |_| None)
                .map_or(first, |day| day.min(first)),
        )
    };
    firsts.into_iter().map(since).collect()
}

impl UnitWatches {
    /// A log with no installations shows a unit only once it comes off. So each aircraft of the type is
    /// then taken to have a unit in every position that any of them has shown.
    pub fn of(records: &AgedRecords, clock: Clock) -> Self {
        let (raw, fleet) = (records.raw, records.fleet);
        let on_record = aircraft_on_record(fleet);
        let is_bare = raw.events.installations.is_empty() && raw.inner.is_empty();
        let fleet_begins = on_record.values().min().copied();
        let begins = fleet_begins
            .filter(|&it| is_bare && was_watched_from(records, it))
            .or(log_begins(records));
        let since = |id| begins.max(on_record.get(&id).copied());
        let is_per_aircraft = is_bare && raw.fitments.iter().all(|it| it.position.is_none());
        let mut each = Vec::new();
        for (aged, watch) in watched_fitments(records, clock).filter(|_| !is_per_aircraft) {
            let from = aged
                .fitment
                .on_date
                .or(since(watch.aircraft))
                .unwrap_or(watch.from);
            each.push(Watch { from, ..watch });
        }
        let (mut of_types, mut of_aircraft) = (
            BTreeMap::<_, BTreeSet<_>>::new(),
            BTreeMap::<_, BTreeSet<_>>::new(),
        );
        for it in raw.fitments.iter().filter(|_| is_bare) {
            let positions = of_types.entry(fleet.type_of(it.aircraft_id)).or_default();
            positions.extend(&it.position);
            of_aircraft
                .entry(it.aircraft_id)
                .or_default()
                .extend(&it.position);
        }
        let mut may_lack_aircraft = false;
        for (&id, &first) in &on_record {
            let (Some(all), own) = (of_types.get(&fleet.type_of(id)), of_aircraft.get(&id)) else {
                continue;
            };
            if own.is_none() && fleet.aircraft(id).type_name.is_none() {
                may_lack_aircraft = true;
                continue;
            }
            let unseen = if is_per_aircraft {
                1
            } else {
                all.len() - own.map_or(0, BTreeSet::len)
            };
            let watch = Watch::since(fleet, id, since(id).unwrap_or(first), clock);
            each.extend(std::iter::repeat_n(watch, unseen));
        }
        Self {
            each,
            is_per_aircraft,
            may_lack_aircraft,
        }
    }
}

fn was_watched_from(records: &AgedRecords, day: Date) -> bool {
    log_begins(records).is_some_and(|first| {
        let later = records.raw.events.removals.len().saturating_sub(1) as f64;
        later * days_between(day, first) <= MOST_MISSED * days_between(first, records.fleet.as_of())
    })
}
