//! The days on which limits take units off: those now fitted, and those that will follow them.

use std::sync::Arc;

use super::places::{Places, Vacancy};
use crate::domain::days_between;
use crate::domain::limit::{LimitKey, Term, first_reached};
use crate::domain::quantity::Clock;
use crate::models::demand::{Deadline, Deadlines, Pace};
use crate::planning::records::{AgedRecords, LimitCheck, Moment};

/// For every limit but the steady one, which the life model applies by itself.
#[derive(Default)]
pub struct FleetDeadlines {
    limits: Vec<(LimitKey, Vec<Term>)>,
    /// One for each slot, or none at all where nothing needs them.
    slots: Vec<SlotLimits>,
    /// One for each of the life model's.
    successors: Vec<Successor>,
    /// How many times the planned flying is flown.
    flying: f64,
    /// For each fitted unit, or for none at all. Empty for a unit that goes by its age.
    pub lives_left: Vec<Vec<f64>>,
}

struct SlotLimits {
    first: Deadline,
    /// In hours, and in cycles.
    paces: [Arc<Pace>; 2],
    /// With the part number that the slot has now.
    new_unit: Successor,
}

/// A unit as it goes on.
struct Successor {
    /// Toward each limit, unless that is for another part number.
    ages: Vec<Option<f64>>,
    days_to_expiry: f64,
}

impl FleetDeadlines {
    /// `successors` are the places in the records of the fitments that later ones will be like.
    pub fn new(records: &AgedRecords, places: &Places, successors: &[usize], flying: f64) -> Self {
        if !records.has_deadlines() {
            return Self::default();
        }
        let (fleet, limits) = (records.fleet, records.other_limits());
        let limits = limits.map(|(key, history)| (key.clone(), history.terms(fleet.as_of())));
        let mut it = Self {
            limits: limits.collect(),
            flying,
            ..Self::default()
        };
        it.successors = it.like(records, successors);
        let slot = |it: &Self, aircraft, part: Option<&str>, first| SlotLimits {
            first,
            paces: [Clock::Hours, Clock::Cycles]
                .map(|clock| Arc::clone(fleet.pace(aircraft, clock))),
            new_unit: Successor {
                ages: it
                    .limits
                    .iter()
                    .map(|it| it.0.is_for(part).then_some(0.0))
                    .collect(),
                days_to_expiry: f64::INFINITY,
            },
        };
        for unit in &places.units {
            let (aircraft, part) = (unit.fitment.aircraft_id, records.part_of(unit.at));
            it.slots
                .push(slot(&it, aircraft, part, deadline(&unit.checks)));
        }
        for vacancy @ &Vacancy {
            aircraft, new_on, ..
        } in &places.vacancies
        {
            let mut own = slot(&it, aircraft, vacancy.part().as_deref(), Deadline::NONE);
            let day = it.reached(&own, &own.new_unit, new_on.unwrap_or(0.0));
            match new_on {
                Some(_) => own.first.known = day,
                None => own.first.at_latest = day,
            }
            it.slots.push(own);
        }
        it
    }

    fn like(&self, records: &AgedRecords, fitments: &[usize]) -> Vec<Successor> {
        let shares = Vec::from_iter(self.limits.iter().map(|it| records.shelf_share(&it.0)));
        // Beside a calendar limit, an expiry date is most often that limit, which may change.
        let has_calendar_limit = records.limits.iter().any(|it| it.0.clock == Clock::Days);
        let like = |&at: &usize| {
            let age = |((key, _), share): (&(LimitKey, _), &f64)| {
                let is_own = key.is_for(records.part_of(at));
                is_own.then(|| share * records.age_toward(key, at, Moment::Fitting).amount)
            };
            let fitted_on = records.raw.fitments[at].certain_days().0;
            let expires_on = records
                .expires_on(at)
                .filter(|&it| it > fitted_on && !has_calendar_limit);
            Successor {
                ages: self.limits.iter().zip(&shares).map(age).collect(),
                days_to_expiry: expires_on.map_or(f64::INFINITY, |it| days_between(fitted_on, it)),
            }
        };
        fitments.iter().map(like).collect()
    }

    fn reached(&self, slot: &SlotLimits, unit: &Successor, fitted: f64) -> f64 {
        let of_limit = |((key, terms), age): (&(LimitKey, Vec<Term>), &Option<f64>)| {
            let day_at = |left: f64| match slot.paces.get(key.clock as usize) {
                Some(pace) if left > 0.0 => pace.day_at(pace.flown_by(fitted) + left / self.flying),
                _ => fitted + left.max(0.0),
            };
            let from = |age: f64| Some(first_reached(terms, |it| day_at(it.nominal() - age))?.0);
            // Nobody fits a unit that is past a limit, so a new one goes on in its place.
            from((*age)?).and_then(|day| if day > fitted { Some(day) } else { from(0.0) })
        };
        let days = self.limits.iter().zip(&unit.ages).filter_map(of_limit);
        days.fold(fitted + unit.days_to_expiry, f64::min)
    }
}

fn deadline(checks: &[LimitCheck]) -> Deadline {
    let first = |is_only_a_bound: bool| {
        let own = checks
            .iter()
            .filter(|it| !it.is_steady && it.standing.is_sure_to_apply());
        let days = own.filter(|it| it.is_only_a_bound == is_only_a_bound);
        days.map(|it| it.day).fold(f64::INFINITY, f64::min).max(0.0)
    };
    Deadline {
        known: first(false),
        at_latest: first(true),
    }
}

impl Deadlines for FleetDeadlines {
    fn is_empty(&self) -> bool {
        self.slots.is_empty() && self.lives_left.is_empty()
    }

    fn of_fitted(&self, slot: usize) -> Deadline {
        self.slots.get(slot).map_or(Deadline::NONE, |it| it.first)
    }

    fn lives_left(&self, slot: usize) -> &[f64] {
        self.lives_left.get(slot).map_or(&[], Vec::as_slice)
    }

    fn of_successor(&self, slot: usize, successor: Option<usize>, day: f64) -> f64 {
        self.slots.get(slot).map_or(f64::INFINITY, |slot| {
            let unit = successor.map_or(&slot.new_unit, |at| &self.successors[at]);
            self.reached(slot, unit, day)
        })
    }
}
