//! When each fitted unit is due.

use super::SEED;
use super::forecast::DemandSimulation;
use super::law::LifeModel;
use crate::domain::fitment::Fitment;
use crate::domain::horizon::date_after;
use crate::domain::plan::{Driver, DueUnit, SOON_DAYS, Status, THIN_DATA};
use crate::models::demand::Slot;

pub fn due_units(prospect: &DemandSimulation) -> Vec<DueUnit> {
    let fitted = prospect.demand.places.fitted();
    fitted
        .map(|(fitment, slot)| due_unit(prospect, fitment, slot))
        .collect()
}

/// The median life of a group of like units, or the age at which they must come off if sooner.
fn full_life(law: &LifeModel, group: usize) -> Option<f64> {
    let median = law.median_lives.get(group).copied();
    median
        .into_iter()
        .chain(law.renewal.hard_limit)
        .reduce(f64::min)
}

fn due_unit(prospect: &DemandSimulation, fitment: &Fitment, slot: &Slot) -> DueUnit {
    let (measured, law) = (prospect.demand.measured, &prospect.demand.law);
    let outlook = law.renewal.outlook(slot, SOON_DAYS, SEED);
    let date = |day: f64| date_after(measured.fleet.as_of(), day).filter(|_| day <= slot.leaves);
    let age = slot.age_on(0.0);
    let to_limit = measured.hard_limit().map(|limit| limit - age);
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
    let driver = match (meets_limit, measured.policy_age()) {
        (false, _) => Driver::Wear,
        (true, Some(_)) if status != Status::Overdue => Driver::Policy,
        (true, _) => Driver::HardLimit,
    };
    let due_on = date(outlook.median);
    let shelf = prospect.shelf.as_ref().filter(|_| due_on.is_some());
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
        age,
        age_is_known: slot.age_is_known,
        life_used: full_life(law, slot.law)
            .filter(|&life| slot.age_is_known && life > 0.0)
            .map(|life| age / life),
        remaining: due_on.map(|_| (slot.age_on(outlook.median) - age).max(0.0)),
        chance_in_30_days: outlook.chance,
        chance_of_spare: shelf.and_then(|it| it.projection.chance_of_spare(outlook.median)),
        due_on,
        earliest: date(outlook.earliest),
        latest: date(outlook.latest),
        limit_on: measured
            .hard_limit()
            .and_then(|limit| date(slot.day_after(limit - slot.age))),
        to_limit,
        driver,
        status,
        thin_data: law.removals < THIN_DATA,
    }
}
