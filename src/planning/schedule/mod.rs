//! When each fitted unit is due.

mod packages;
#[cfg(test)]
mod tests;

pub use packages::{Package, packages};

use super::demand::DemandModel;
use super::life_model::LifeModel;
use super::records::AgedRecords;
use super::{SEED, THIN_DATA};
use crate::domain::due::{Driver, DueUnit, SOON_DAYS, Status};
use crate::domain::fitment::Fitment;
use crate::domain::horizon::date_after;
use crate::models::demand::Slot;
use crate::models::spares::Projection;

pub fn due_units(demand: &DemandModel, stock: Option<&Projection>) -> Vec<DueUnit> {
    let due = |(fitment, slot)| due_unit(demand.records, &demand.model, stock, fitment, slot);
    let departed = demand.places.departed.iter();
    let departed = departed.map(|(fitment, slot)| on_departed_aircraft(demand, fitment, slot));
    demand.places.fitted().map(due).chain(departed).collect()
}

/// Nothing is forecast for it. The aircraft may yet be flying, so its limit is checked as if it were.
fn on_departed_aircraft(demand: &DemandModel, fitment: &Fitment, slot: &Slot) -> DueUnit {
    let if_flying = Slot {
        leaves: f64::INFINITY,
        pace: slot.pace.clone(),
        ..*slot
    };
    let unit = due_unit(demand.records, &demand.model, None, fitment, &if_flying);
    if unit.status == Status::Overdue {
        return unit;
    }
    DueUnit {
        status: Status::NoRecentRecord,
        life_used: None,
        remaining: None,
        chance_in_30_days: 0.0,
        due_on: None,
        earliest: None,
        latest: None,
        ..unit
    }
}

/// The median life of a group of like units, or the age at which they must come off if sooner.
fn full_life(model: &LifeModel, group: usize) -> Option<f64> {
    let median = model.median_lives.get(group).copied();
    let limit = model.renewal.hard_limit;
    median.into_iter().chain(limit).reduce(f64::min)
}

fn due_unit(
    records: &AgedRecords,
    model: &LifeModel,
    stock: Option<&Projection>,
    fitment: &Fitment,
    slot: &Slot,
) -> DueUnit {
    let outlook = model.renewal.outlook(slot, SOON_DAYS, SEED);
    let date = |day: f64| date_after(records.fleet.as_of(), day).filter(|_| day <= slot.leaves);
    let age = slot.age_on(0.0);
    let hard_limit = records.hard_limit();
    let to_limit = hard_limit.map(|limit| limit - age);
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
    let driver = match (meets_limit, records.policy_age()) {
        (false, _) => Driver::Wear,
        (true, Some(_)) if status != Status::Overdue => Driver::Policy,
        (true, _) => Driver::HardLimit,
    };
    let due_on = date(outlook.median);
    let stock = stock.filter(|_| due_on.is_some());
    let aircraft = records.fleet.aircraft(fitment.aircraft_id);
    DueUnit {
        aircraft_id: fitment.aircraft_id,
        component_id: fitment.component_id,
        aircraft: aircraft.registration.clone(),
        component: records.details().name.clone(),
        position: fitment.position.clone(),
        part: fitment.unit.part.clone(),
        serial: fitment.unit.serial.clone(),
        installed_on: fitment.certain_days().0,
        clock: records.clock,
        age,
        age_is_known: slot.age_is_known,
        life_used: full_life(model, slot.law)
            .filter(|&life| slot.age_is_known && life > 0.0)
            .map(|life| age / life),
        remaining: due_on.map(|_| (slot.age_on(outlook.median) - age).max(0.0)),
        chance_in_30_days: outlook.chance,
        chance_of_spare: stock.and_then(|it| it.chance_of_spare(outlook.median)),
        due_on,
        earliest: date(outlook.earliest),
        latest: date(outlook.latest),
        limit_on: hard_limit.and_then(|limit| date(slot.day_after(limit - slot.age))),
        to_limit,
        driver,
        status,
        thin_data: model.removals < THIN_DATA,
    }
}
