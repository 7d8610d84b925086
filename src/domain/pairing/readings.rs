//! Which unit each reading of wear was taken on.

use std::collections::HashMap;

use super::{agree, same};
use crate::domain::fitment::Fitment;
use crate::domain::measurement::{Measurement, StoredMeasurement, WearScale};

/// On the day of a change, a reading that is more worn than this is that of the unit coming off.
const CLEARLY_WORN: f64 = 0.25;

/// For each reading of one component type, the place among `fitments` of the unit that it was taken on.
pub fn units_measured(
    readings: &[StoredMeasurement],
    fitments: &[Fitment],
    scale: Option<WearScale>,
) -> Vec<Option<usize>> {
    let mut by_aircraft = HashMap::<_, Vec<_>>::new();
    for (at, it) in fitments.iter().enumerate() {
        by_aircraft
            .entry(it.aircraft_id)
            .or_default()
            .push((at, it));
    }
    let unit_of = |reading: &StoredMeasurement| {
        let Measurement {
            date,
            value,
            position,
            serial,
        } = &reading.facts;
        let mut there = Vec::from_iter(by_aircraft.get(&reading.aircraft_id)?.iter().filter(
            |(_, it)| it.on_date <= Some(*date) && it.off_date.is_none_or(|off| *date <= off),
        ));
        if there.iter().any(|(_, it)| same(&it.unit.serial, serial)) {
            there.retain(|(_, it)| same(&it.unit.serial, serial));
        } else {
            there.retain(|(_, it)| agree(&it.position, position) && agree(&it.unit.serial, serial));
        }
        // Where an end is not on record, the days are only a bound.
        if there
            .iter()
            .any(|(_, it)| it.on_date.is_some() && !it.is_lost)
        {
            there.retain(|(_, it)| it.on_date.is_some() && !it.is_lost);
        }
        there.sort_by_key(|(_, it)| it.certain_days());
        match there[..] {
            [only] => Some(only.0),
            [off, on] if off.1.off_date == Some(*date) && on.1.on_date == Some(*date) => {
                let is_worn = scale.is_some_and(|it| it.worn(*value) > CLEARLY_WORN);
                Some(if is_worn { off.0 } else { on.0 })
            }
            _ => None,
        }
    };
    readings.iter().map(unit_of).collect()
}
