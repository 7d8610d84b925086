//! Every place from which a unit may come off: those on record, and those that must be there too.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::scenario::Scenario;
use crate::domain::fitment::Fitment;
use crate::domain::flying::Quality;
use crate::domain::pairing::same;
use crate::domain::quantity::Clock;
use crate::domain::{AircraftId, Date, days_between};
use crate::models::demand::{Pace, Slot};
use crate::planning::life_model::{Basis, LifeModel};
use crate::planning::records::exposure::DemandHistory;
use crate::planning::records::{AgedRecords, FleetUsage, LimitCheck, exposure};

/// A place is taken not to exist once a unit there would be this unlikely to have lasted unseen.
const UNLIKELY: f64 = 0.05;

#[derive(Default)]
pub struct Places<'a> {
    /// One for each of `units`, and then one for each of `vacancies`.
    pub slots: Vec<Slot>,
    pub units: Vec<FittedUnit<'a>>,
    pub vacancies: Vec<Vacancy<'a>>,
    /// The units of aircraft that seem to have left. They take no spare, but their limits still bind.
    pub departed: Vec<(FittedUnit<'a>, Slot)>,
    /// Places that a log of removals has not shown yet.
    pub unseen: usize,
    /// Places on aircraft that arrive with new units, and have none on record.
    pub arriving: usize,
    /// Positions on aircraft in service that a removal has left empty.
    pub empty: usize,
    /// Aircraft of a type that carries the component, on which none is known or allowed for.
    pub left_out: Vec<AircraftId>,
    /// Aircraft that are to bring some, but nothing tells how often they come off.
    pub unrated: Vec<AircraftId>,
    /// The flying of each aircraft in service that carries the component, and the day it leaves.
    pub carriers: Vec<(Arc<Pace>, f64)>,
}

pub struct FittedUnit<'a> {
    pub fitment: &'a Fitment,
    /// Its place in the records.
    pub at: usize,
    pub checks: Vec<LimitCheck>,
}

impl FittedUnit<'_> {
    pub fn is_unchecked(&self) -> bool {
        self.checks.iter().any(|it| it.standing.missing.is_some())
    }
}

/// A place whose unit is not on record.
#[derive(Clone, Copy)]
pub struct Vacancy<'a> {
    pub aircraft: AircraftId,
    /// Missing where its type has only a list of positions.
    pub like: Option<&'a Fitment>,
    /// The day on which its unit is new, unless its age is unknown.
    pub new_on: Option<f64>,
}

impl<'a> Vacancy<'a> {
    pub fn part(&self) -> &'a Option<String> {
        self.like.map_or(&None, |it| &it.unit.part)
    }
}

/// The units of one aircraft, as a pattern for others of its type.
type Complement<'a> = Vec<&'a Fitment>;

struct Finder<'a, 'b> {
    records: &'b AgedRecords<'a>,
    model: &'b LifeModel,
    scenario: &'b Scenario,
}

impl<'a> Places<'a> {
    pub fn find(
        records: &AgedRecords<'a>,
        model: &LifeModel,
        history: &DemandHistory,
        scenario: &Scenario,
        has_rate: bool,
    ) -> Self {
        let finder = Finder {
            records,
            model,
            scenario,
        };
        let fleet = records.fleet;
        let has_left = |it: &(FittedUnit, Slot)| fleet.left_on(it.0.fitment.aircraft_id).is_some();
        let (departed, flying): (Vec<_>, Vec<_>) = finder.fitted().into_iter().partition(has_left);
        let (units, slots) = flying.into_iter().unzip();
        let mut places = Self {
            slots,
            units,
            departed,
            ..Self::default()
        };

        let on_record = on_record(records);
        let patterns = patterns(fleet, &on_record);
        let watched: BTreeSet<_> = history.carriers.iter().map(|it| it.aircraft).collect();
        let installations = &records.raw.events.installations;
        let with_installations = BTreeSet::from_iter(installations.iter().map(|it| it.aircraft_id));
        let log_begins = exposure::log_begins(records).filter(|_| model.basis == Basis::Life);
        let mut to_copy = Vec::new();
        for id in fleet.known().filter(|&id| fleet.leaves(id) > 0.0) {
            let details = fleet.aircraft(id);
            let own = on_record.get(&id).map_or(&[][..], |it| it);
            let pattern = patterns.get(&details.type_name).map_or(&[][..], |it| it);
            let (missing, is_typed) = (missing(pattern, own), details.type_name.is_some());
            let listed = records
                .raw
                .positions_to_come
                .get(&id)
                .filter(|_| pattern.is_empty());
            let listed = vec![None; listed.copied().unwrap_or(0)];
            if !has_rate && !listed.is_empty() {
                places.unrated.push(id);
                continue;
            }
            let with_listed = |known: &[&'a Fitment]| {
                Vec::from_iter(known.iter().copied().map(Some).chain(listed.clone()))
            };
            let new = with_listed(&missing);
            let arrives_on = details.arrives_on.filter(|_| !new.is_empty());
            // Units known only from their removals may not all have shown yet. A constant rate
            // needs none added: their share of the removals is in it already.
            let is_unlisted =
                !with_installations.contains(&id) && (is_typed || installations.is_empty());
            places.empty += own.iter().filter(|it| !it.is_fitted()).count();
            let before = places.slots.len();
            if let Some(date) = arrives_on {
                places.arriving += new.len();
                places.add(finder.new_units(id, &new, date));
            } else if let Some(since) = log_begins.filter(|_| is_unlisted) {
                places.add(finder.unseen(id, &missing, since));
                places.unseen += places.slots.len() - before;
            }
            if is_typed && own.is_empty() && !new.is_empty() && places.slots.len() == before {
                places.left_out.push(id);
            }
            if arrives_on.is_some() || watched.contains(&id) {
                places.carriers.push((finder.pace(id), fleet.leaves(id)));
                to_copy.extend(
                    scenario
                        .adds_like(fleet, id)
                        .then(|| (id, with_listed(pattern))),
                );
            }
        }
        for &(id, ref pattern) in to_copy.iter().cycle().take(scenario.more_aircraft as usize) {
            let leaves = f64::INFINITY;
            let units = finder.new_units(id, pattern, fleet.as_of());
            places.add(units.map(|(vacancy, slot)| (vacancy, Slot { leaves, ..slot })));
            places.carriers.push((finder.pace(id), leaves));
        }
        places
    }

    pub fn fitted(&self) -> impl Iterator<Item = (&FittedUnit<'a>, &Slot)> {
        self.units.iter().zip(&self.slots)
    }

    /// The aircraft of each slot, and the part number of its unit or of one like it.
    pub fn occupants(&self) -> impl Iterator<Item = (AircraftId, &'a Option<String>)> {
        let units = self
            .units
            .iter()
            .map(|it| (it.fitment.aircraft_id, &it.fitment.unit.part));
        units.chain(self.vacancies.iter().map(|it| (it.aircraft, it.part())))
    }

    /// When each fitted unit is sure to reach a limit, unless its aircraft leaves first. In order.
    pub fn limit_days(&self) -> impl Iterator<Item = f64> {
        let mut days = Vec::from_iter(self.fitted().filter_map(|(unit, slot)| {
            let first = unit
                .checks
                .first()
                .filter(|it| it.standing.is_sure_to_apply())?;
            (first.day <= slot.leaves).then_some(first.day.max(0.0))
        }));
        days.sort_by(f64::total_cmp);
        days.into_iter()
    }

    fn add(&mut self, places: impl IntoIterator<Item = (Vacancy<'a>, Slot)>) {
        for (vacancy, slot) in places {
            self.vacancies.push(vacancy);
            self.slots.push(slot);
        }
    }
}

/// For each aircraft with any record, its fitted units and the last unit of each empty position.
fn on_record<'a>(records: &AgedRecords<'a>) -> BTreeMap<AircraftId, Complement<'a>> {
    let mut complements = BTreeMap::<_, Complement>::new();
    for fitment in records.raw.fitments.iter().rev() {
        let own = complements.entry(fitment.aircraft_id).or_default();
        let is_new_position = || own.iter().all(|it| it.position != fitment.position);
        if fitment.is_fitted() || (fitment.position.is_some() && is_new_position()) {
            own.push(fitment);
        }
    }
    complements
}

/// For each type, the units of the first aircraft that has the most on record.
fn patterns<'a, 'b>(
    fleet: &'b FleetUsage,
    on_record: &'b BTreeMap<AircraftId, Complement<'a>>,
) -> BTreeMap<&'b Option<String>, &'b Complement<'a>> {
    let mut patterns = BTreeMap::new();
    for id in fleet.known() {
        if let Some(own) = on_record.get(&id) {
            let fullest = patterns.entry(&fleet.aircraft(id).type_name).or_insert(own);
            if own.len() > fullest.len() {
                *fullest = own;
            }
        }
    }
    patterns
}

/// The places of `pattern` that an aircraft has not shown.
fn missing<'a>(pattern: &[&'a Fitment], own: &[&Fitment]) -> Complement<'a> {
    let is_missing = |like: &&Fitment| own.iter().all(|it| !same(&it.position, &like.position));
    let missing = pattern.iter().copied().filter(is_missing);
    missing
        .take(pattern.len().saturating_sub(own.len()))
        .collect()
}

impl<'a> Finder<'a, '_> {
    /// Each unit on an aircraft that is not retired.
    fn fitted(&self) -> Vec<(FittedUnit<'a>, Slot)> {
        let (fleet, clock) = (self.records.fleet, self.records.clock);
        let age_from = self.records.details().age_from();
        let mut last_guess = BTreeMap::new();
        for guessed in self.records.raw.fitments.iter().filter(|it| it.is_guessed) {
            let last = last_guess.entry(guessed.aircraft_id).or_insert(None);
            *last = guessed.off_date.max(*last);
        }
        let mut slots = Vec::new();
        for (at, aged) in self.records.on(clock).iter().enumerate() {
            let (fitment, id) = (aged.fitment, aged.fitment.aircraft_id);
            if !fitment.is_fitted() || fleet.aircraft(id).is_retired_by(fleet.as_of()) {
                continue;
            }
            // A removal that was put down to another unit may have been this one's.
            let is_in_doubt = last_guess
                .get(&id)
                .is_some_and(|&day| fitment.on_date <= day);
            let checks = self.records.checks(at, is_in_doubt, self.scenario.flying());
            // Where the records have a hole, the unit may since have come off unseen. But only a
            // record can clear one that would be past a limit.
            let age_now = aged.at_end().since(age_from);
            let is_overdue = checks.iter().any(|it| it.standing.is_passed());
            let (age, seen_on) = match aged.unwatched_from.filter(|_| !is_overdue) {
                Some(day) => (aged.at_start.since(age_from) + aged.observed, day),
                None => (age_now, fleet.as_of()),
            };
            let slot = Slot {
                age: age.amount,
                age_is_known: age.quality != Quality::AtLeast && !is_in_doubt,
                seen: days_between(fleet.as_of(), seen_on),
                ..self.new_unit(id, Some(fitment))
            };
            slots.push((
                FittedUnit {
                    fitment,
                    at,
                    checks,
                },
                slot,
            ));
        }
        slots
    }

    fn new_units(
        &self,
        aircraft: AircraftId,
        pattern: &[Option<&'a Fitment>],
        since: Date,
    ) -> impl Iterator<Item = (Vacancy<'a>, Slot)> {
        let day = days_between(self.records.fleet.as_of(), since);
        pattern.iter().map(move |&like| {
            let slot = Slot {
                seen: day.min(0.0),
                ..self.new_unit(aircraft, like)
            };
            (
                Vacancy {
                    aircraft,
                    like,
                    new_on: Some(day),
                },
                slot,
            )
        })
    }

    /// Those of the `missing` places that could well have kept quiet since the log began.
    fn unseen(
        &self,
        id: AircraftId,
        missing: &[&'a Fitment],
        log_begins: Date,
    ) -> Vec<(Vacancy<'a>, Slot)> {
        let (fleet, flying) = (self.records.fleet, self.records.fleet.flying.of(id));
        let since = flying.first_usage.into_iter().fold(log_begins, Date::max);
        let age = flying.flown_watched(self.records.clock, since, fleet.as_of());
        let renewal = &self.model.renewal;
        let could_last = |(_, slot): &(Vacancy, Slot)| {
            let curves = &renewal.laws[slot.law];
            let lasting: f64 = curves.iter().map(|curve| curve.reliability(age)).sum();
            let is_allowed = renewal.hard_limit.is_none_or(|limit| age < limit);
            is_allowed && lasting >= UNLIKELY * curves.len() as f64
        };
        let slots = missing.iter().copied().map(Some).map(|like| {
            let slot = Slot {
                age,
                age_is_known: false,
                ..self.new_unit(id, like)
            };
            (
                Vacancy {
                    aircraft: id,
                    like,
                    new_on: None,
                },
                slot,
            )
        });
        slots.filter(could_last).collect()
    }

    fn new_unit(&self, id: AircraftId, like: Option<&Fitment>) -> Slot {
        Slot {
            law: like.map_or(0, |it| self.model.group_of(it)),
            age: 0.0,
            age_is_known: true,
            seen: 0.0,
            pace: self.pace(id),
            leaves: self.records.fleet.leaves(id),
        }
    }

    /// More flying also speeds up days that only stand in for it, but not a calendar life.
    fn pace(&self, id: AircraftId) -> Arc<Pace> {
        let is_calendar = self.records.details().clock == Some(Clock::Days);
        let pace = match self.records.clock {
            Clock::Days if !is_calendar => self.records.fleet.days_of_flying(id),
            clock => self.records.fleet.pace(id, clock),
        };
        if is_calendar || self.scenario.more_flying == 0.0 {
            return Arc::clone(pace);
        }
        Arc::new(pace.times(self.scenario.flying()))
    }
}
