//! When each fitted unit is due.

use super::SEED;
use super::law::Law;
use super::study::Measured;
use crate::domain::days_between;
use crate::domain::fitment::Fitment;
use crate::domain::flying::Quality;
use crate::domain::horizon::date_after;
use crate::domain::plan::{Driver, DueUnit, SOON_DAYS, Status, THIN_DATA};
use crate::models::demand::Slot;

/// Each unit on an aircraft in service, as the models see it.
pub fn slots<'a>(measured: &Measured<'a>, law: &Law) -> Vec<(&'a Fitment, Slot)> {
    let (fleet, clock) = (measured.fleet, measured.clock);
    let age_from = measured.study.component.details.age_from();
    let mut slots = Vec::new();
    for service in measured.on(clock) {
        let (fitment, as_of) = (service.fitment, fleet.as_of());
        if !fitment.is_fitted() || fleet.aircraft(fitment.aircraft_id).is_retired_by(as_of) {
            continue;
        }
        let flying = fleet.flying.of(fitment.aircraft_id);
        // Where the records have stopped, the unit may since have come off unseen.
        let (flown, seen_on) = match flying.silent_since {
            Some(_) => (service.observed, flying.observed_until(clock)),
            None => (service.flown, as_of),
        };
        let age = service.at_start.since(age_from) + flown;
        let slot = Slot {
            law: law.group_of(fitment),
            age: age.amount,
            age_is_known: age.quality != Quality::AtLeast,
            seen: days_between(as_of, seen_on),
            per_day: flying.rate(clock).map_or(0.0, |rate| rate.per_day),
            leaves: flying
                .retired_on
                .map_or(f64::INFINITY, |date| days_between(as_of, date)),
        };
        slots.push((fitment, slot));
    }
    slots
}

pub fn due_units(measured: &Measured, law: &Law, slots: &[(&Fitment, Slot)]) -> Vec<DueUnit> {
    let (as_of, limit) = (measured.fleet.as_of(), law.renewal.hard_limit);
    let full_life = limit.into_iter().chain(law.median_life).reduce(f64::min);
    let due_unit = |&(fitment, slot): &(&Fitment, Slot)| {
        let outlook = law.renewal.outlook(&slot, SOON_DAYS, SEED);
        let date = |day: f64| date_after(as_of, day).filter(|_| day <= slot.leaves);
        let to_limit = limit.map(|limit| limit - slot.age);
        let status = if to_limit.is_some_and(|left| left < 0.0) {
            Status::Overdue
        } else if slot.seen < 0.0 {
            Status::NoRecentRecord
        } else if outlook.median <= SOON_DAYS.min(slot.leaves) {
            Status::DueSoon
        } else {
            Status::Later
        };
        let meets_limit = outlook.limit.is_finite() && outlook.median >= outlook.limit - 1e-9;
        DueUnit {
            aircraft_id: fitment.aircraft_id,
            component_id: fitment.component_id,
            aircraft: measured
                .fleet
                .aircraft(fitment.aircraft_id)
                .registration
                .clone(),
            component: measured.study.component.details.name.clone(),
            position: fitment.position.clone(),
            part: fitment.unit.part.clone(),
            serial: fitment.unit.serial.clone(),
            installed_on: fitment.certain_days().0,
            clock: measured.clock,
            age: slot.age,
            age_is_known: slot.age_is_known,
            life_used: full_life
                .filter(|&life| slot.age_is_known && life > 0.0)
                .map(|life| slot.age / life),
            chance_in_30_days: outlook.chance,
            due_on: date(outlook.median),
            earliest: date(outlook.earliest),
            latest: date(outlook.latest),
            limit_on: date(outlook.limit),
            to_limit,
            driver: if meets_limit {
                Driver::HardLimit
            } else {
                Driver::Wear
            },
            status,
            thin_data: law.removals < THIN_DATA,
        }
    };
    slots.iter().map(due_unit).collect()
}
