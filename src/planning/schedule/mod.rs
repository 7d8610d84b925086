//! When each fitted unit is due.

mod packages;
#[cfg(test)]
mod properties;
#[cfg(test)]
mod tests;

pub use packages::{Package, packages};

use super::demand::{DemandModel, FittedUnit};
use super::life_model::LifeModel;
use super::records::LimitCheck;
use super::{SEED, THIN_DATA};
use crate::domain::due::{Driver, DueUnit, SOON_DAYS, Status};
use crate::domain::event::EventRef;
use crate::domain::horizon::date_after;
use crate::domain::quantity::Clock;
use crate::models::demand::{Outlook, Slot};
use crate::models::spares::Projection;

/// The longest due list.
const PLANNED_DAYS: f64 = 365.0;

pub fn due_units(demand: &DemandModel, stock: Option<&Projection>) -> Vec<DueUnit> {
    let places = &demand.places;
    let slots = Vec::from_iter(places.fitted().map(|it| it.1));
    let by_age = demand.model.renewal.outlooks(&slots, SOON_DAYS, SEED);
    let groups = 0..demand.model.renewal.laws.len();
    let wears_out = Vec::from_iter(groups.map(|it| demand.model.wears_out(it)));
    let due = |(at, (unit, slot)): (usize, (_, &Slot))| {
        let measured = demand.measured_outlook(at, SOON_DAYS);
        let due = due_unit(demand, stock, unit, slot, by_age[at], measured);
        match measured.is_some() || wears_out[slot.law] {
            true => due,
            false => at_random(demand, stock, unit, slot, by_age[at], &due),
        }
    };
    let departed = places.departed.iter();
    let departed = departed.map(|(unit, slot)| on_departed_aircraft(demand, unit, slot));
    places
        .fitted()
        .enumerate()
        .map(due)
        .chain(departed)
        .collect()
}

/// Its median life is no guide, so it is due only on the day when it must come off.
fn at_random(
    demand: &DemandModel,
    stock: Option<&Projection>,
    unit: &FittedUnit,
    slot: &Slot,
    by_age: Outlook,
    by_median: &DueUnit,
) -> DueUnit {
    let at_its_limit = Outlook {
        earliest: by_age.limit,
        median: by_age.limit,
        latest: by_age.limit,
        ..by_age
    };
    let due = due_unit(demand, stock, unit, slot, at_its_limit, None);
    let limit = demand.model.renewal.hard_limit;
    DueUnit {
        status: by_median.status,
        life_used: life_used(unit, slot, limit),
        at_random: Some(by_median.estimate()),
        ..due
    }
}

/// The largest share that it has used of a limit, or of `life`.
fn life_used(unit: &FittedUnit, slot: &Slot, life: Option<f64>) -> Option<f64> {
    let life = life.filter(|&life| slot.age_is_known && life > 0.0);
    let others = unit.checks.iter().filter(|it| !it.is_steady);
    let shares = others.filter_map(|it| it.share_used);
    shares
        .chain(life.map(|life| slot.age_on(0.0) / life))
        .reduce(f64::max)
        .filter(|_| !unit.is_unchecked())
}

/// Nothing is forecast for it. The aircraft may yet be flying, so its limits are checked as if it were.
fn on_departed_aircraft(demand: &DemandModel, unit: &FittedUnit, slot: &Slot) -> DueUnit {
    let if_flying = Slot {
        leaves: f64::INFINITY,
        pace: slot.pace.clone(),
        ..*slot
    };
    let by_age = demand.model.renewal.outlook(&if_flying, SOON_DAYS, SEED);
    let unit = due_unit(demand, None, unit, &if_flying, by_age, None);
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
        wear: None,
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
    demand: &DemandModel,
    stock: Option<&Projection>,
    unit: &FittedUnit,
    slot: &Slot,
    by_age: Outlook,
    measured: Option<Outlook>,
) -> DueUnit {
    let (records, model) = (demand.records, &demand.model);
    let FittedUnit {
        fitment,
        at,
        checks,
    } = unit;
    let first = checks.iter().find(|it| it.standing.is_sure_to_apply());
    let is_overdue = checks.iter().any(|it| it.standing.is_passed());
    let is_unchecked = unit.is_unchecked();
    let by_life = measured.unwrap_or(by_age);
    let wear = demand.wear.as_ref().and_then(|it| it.unit(*at));
    let goes_by_readings = measured.and(wear.as_ref()).is_some_and(|it| it.leads());
    let outlook = within_limits(by_life, first, checks, SOON_DAYS.min(slot.leaves));
    let status = if is_overdue {
        Status::Overdue
    } else if slot.seen < 0.0 {
        Status::NoRecentRecord
    } else if outlook.median <= SOON_DAYS.min(slot.leaves) {
        Status::DueSoon
    } else if is_unchecked {
        Status::Unchecked
    } else {
        Status::Later
    };
    let meets = |day: f64| day.is_finite() && outlook.median >= day - 1e-9;
    let driver = match records.policy_age() {
        _ if first.is_some_and(|it| meets(it.day)) => Driver::HardLimit,
        _ if !meets(by_life.limit) && goes_by_readings => Driver::MeasuredWear,
        _ if !meets(by_life.limit) => Driver::ExpectedLife,
        Some(_) => Driver::Policy,
        None => Driver::HardLimit,
    };
    // Beside an unknown age a date may be far too late, so it is given only once work can be planned by it.
    let first = first.filter(|it| match it.standing.missing {
        Some(_) => it.day <= SOON_DAYS,
        None => !is_unchecked || it.day <= PLANNED_DAYS,
    });
    let is_dated = status != Status::Unchecked || first.is_some_and(|it| meets(it.day));
    let date = |day: f64| date_after(records.fleet.as_of(), day).filter(|_| day <= slot.leaves);
    let forecast = |day: f64| date(day).filter(|_| is_dated);
    let (due_on, age) = (forecast(outlook.median), slot.age_on(0.0));
    let stock = stock.filter(|_| due_on.is_some());
    let life = match goes_by_readings {
        true => Some(slot.age_on(by_life.median)),
        false => full_life(model, slot.law),
    };
    let aircraft = records.fleet.aircraft(fitment.aircraft_id);
    DueUnit {
        aircraft_id: fitment.aircraft_id,
        component_id: fitment.component_id,
        aircraft: aircraft.registration.clone(),
        component: records.details().name.clone(),
        position: fitment.position.clone(),
        part: fitment
            .unit
            .part
            .clone()
            .or_else(|| records.part_of(*at).map(str::to_owned)),
        serial: fitment.unit.serial.clone(),
        installed_on: fitment.certain_days().0,
        clock: records.clock,
        age,
        age_is_known: slot.age_is_known,
        life_used: life_used(unit, slot, life),
        remaining: due_on.map(|_| (slot.age_on(outlook.median) - age).max(0.0)),
        chance_in_30_days: outlook.chance,
        chance_of_spare: stock.and_then(|it| it.chance_of_spare(outlook.median)),
        due_on,
        earliest: forecast(outlook.earliest),
        latest: forecast(outlook.latest),
        limit_on: first.and_then(|it| date(it.day)),
        to_limit: first.and_then(|it| left_on_clock(it, records.clock, slot)),
        driver,
        status,
        thin_data: model.removals < THIN_DATA && !goes_by_readings,
        limits: checks.iter().map(|it| it.standing.clone()).collect(),
        to_complete: fitment
            .start_event()
            .map(EventRef::id)
            .filter(|_| is_unchecked),
        parent: records.parent_of(fitment),
        wear: wear.map(|it| {
            let before_due = |day: f64| date(day).filter(|_| day <= outlook.latest.max(0.0));
            it.describe(records.details().wear.unit.clone(), |left| {
                before_due(slot.day_after(left).max(0.0))
            })
        }),
        at_random: None,
    }
}

/// No forecast goes past the `first` limit. One whose age is unknown may come on any day up to its own.
fn within_limits(
    by_life: Outlook,
    first: Option<&LimitCheck>,
    checks: &[LimitCheck],
    soon: f64,
) -> Outlook {
    let limit = first.map_or(f64::INFINITY, |it| it.day);
    let is_past = first.is_some_and(|it| it.standing.is_passed());
    let cut = |day: f64| if is_past { limit } else { day.min(limit) };
    let is_vague =
        |it: &&LimitCheck| it.is_only_a_bound && !it.is_steady && it.standing.is_sure_to_apply();
    let bound = checks
        .iter()
        .filter(is_vague)
        .map(|it| it.day)
        .fold(f64::INFINITY, f64::min);
    Outlook {
        earliest: cut(by_life.earliest),
        median: cut(by_life.median),
        latest: cut(by_life.latest),
        limit,
        chance: match limit <= soon.max(0.0) {
            true => 1.0,
            false => by_life.chance + (1.0 - by_life.chance) * soon.max(0.0) / bound,
        },
    }
}

/// What the unit will have added to its age, or has, by the day of a limit on any clock.
fn left_on_clock(check: &LimitCheck, clock: Clock, slot: &Slot) -> Option<f64> {
    let is_own = check.standing.clock == clock && check.standing.in_force_from.is_none();
    let left = if is_own {
        check.standing.left
    } else {
        slot.age_on(check.day) - slot.age_on(0.0)
    };
    left.is_finite().then_some(left)
}
