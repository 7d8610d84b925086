//! The order of one day's steps, by which unit each needs in place.
//!
//! The next step is always the first that waits for no other. One that waits is set aside under
//! what it waits for, so that a day of thousands is not searched again for each.

use std::collections::{BTreeMap, BTreeSet};

use super::order::{ReplayStep, names_in_place};
use super::same;
use crate::domain::EventId;
use crate::domain::event::Removal;
use crate::domain::fitment::Fitment;

/// A way in which an event names a unit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum UnitName<'a> {
    Installation(EventId),
    Serial(&'a str),
    Position(&'a str),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Wait<'a> {
    /// An installation waits for the unit in its way to come off.
    ForRemoval(UnitName<'a>),
    /// A removal waits for its unit to go on in its position, not counting the times that it fits
    /// that unit itself.
    ForFitting(UnitName<'a>, Option<&'a str>, usize),
}

#[derive(Default)]
pub struct DayQueue<'a> {
    steps: Vec<ReplayStep<'a>>,
    left: BTreeSet<usize>,
    /// Those not known to wait, each with what it has been woken from.
    to_try: BTreeMap<usize, Option<Wait<'a>>>,
    asleep: BTreeMap<Wait<'a>, BTreeSet<usize>>,
    /// How many of the steps that are left fit each unit, and how many take it off in each position.
    fittings: BTreeMap<UnitName<'a>, usize>,
    removals: BTreeMap<(UnitName<'a>, Option<&'a str>), usize>,
}

impl<'a> DayQueue<'a> {
    pub fn new(steps: Vec<ReplayStep<'a>>) -> Self {
        let mut queue = Self::default();
        // Most days have one step, and need none of this.
        if steps.len() > 1 {
            for (at, &step) in steps.iter().enumerate() {
                queue.left.insert(at);
                queue.to_try.insert(at, None);
                queue.count(step, 1);
            }
        }
        Self { steps, ..queue }
    }

    /// The first step that waits for no other, or the first if all of them wait.
    pub fn take_next(&mut self, fitted: &[Fitment]) -> Option<ReplayStep<'a>> {
        if self.steps.len() <= 1 {
            return self.steps.pop();
        }
        let at = self.first_ready(fitted).or(self.left.first().copied())?;
        let step = self.steps[at];
        self.left.remove(&at);
        self.count(step, -1);
        let implied = match step {
            ReplayStep::Remove(removal, _) => removal.on.serial.as_deref().map(UnitName::Serial),
            ReplayStep::Install(_) => None,
        };
        let for_removals = self
            .asleep
            .keys()
            .take_while(|it| matches!(it, Wait::ForRemoval(_)));
        let for_fittings = fitted_by(step).chain(implied).flat_map(|unit| {
            let waits = self
                .asleep
                .range(Wait::ForFitting(unit, None, 0)..)
                .map(|(wait, _)| wait);
            waits.take_while(move |it| matches!(it, Wait::ForFitting(own, ..) if *own == unit))
        });
        for wait in Vec::from_iter(for_removals.chain(for_fittings).copied()) {
            self.wake_first(wait);
        }
        Some(step)
    }

    fn first_ready(&mut self, fitted: &[Fitment]) -> Option<usize> {
        loop {
            let (at, woken_from) = self.to_try.pop_first()?;
            let is_left = self.left.contains(&at);
            let wait = self.wait_of(self.steps[at], fitted).filter(|_| is_left);
            // All who wait for one thing are free together, so each wakes the next.
            if let Some(over) = woken_from.filter(|&it| Some(it) != wait) {
                self.wake_first(over);
            }
            match wait {
                Some(wait) => drop(self.asleep.entry(wait).or_default().insert(at)),
                None if is_left => return Some(at),
                None => {}
            }
        }
    }

    fn wake_first(&mut self, wait: Wait<'a>) {
        match self.asleep.get_mut(&wait).and_then(BTreeSet::pop_first) {
            Some(at) => drop(self.to_try.insert(at, Some(wait))),
            None => drop(self.asleep.remove(&wait)),
        }
    }

    fn wait_of(&self, step: ReplayStep<'a>, fitted: &[Fitment]) -> Option<Wait<'a>> {
        match step {
            ReplayStep::Remove(removal, _) => {
                let unit = unit_off(removal)?;
                let own = fitted_by(step).filter(|&it| it == unit).count();
                let is_to_come = self.fittings.get(&unit).is_some_and(|&count| count > own);
                let waits = is_to_come && !fitted.iter().any(|held| names_in_place(removal, held));
                waits.then_some(Wait::ForFitting(unit, removal.position.as_deref(), own))
            }
            ReplayStep::Install(it) => {
                let is_to_go = |held: &&Fitment| self.takes_off(held);
                let in_position = fitted
                    .iter()
                    .filter(|held| same(&held.position, &it.position))
                    .find(is_to_go);
                let elsewhere = || {
                    fitted
                        .iter()
                        .filter(|held| same(&held.unit.serial, &it.unit.serial))
                        .find(is_to_go)
                };
                let in_the_way = match in_position {
                    Some(_) => UnitName::Position(it.position.as_deref()?),
                    None => UnitName::Serial(elsewhere().and(it.unit.serial.as_deref())?),
                };
                Some(Wait::ForRemoval(in_the_way))
            }
        }
    }

    /// Whether a removal that is left is of this unit, or in its position.
    fn takes_off(&self, held: &Fitment) -> bool {
        let position = held.position.as_deref();
        let names = [
            held.installation_id.map(UnitName::Installation),
            held.unit.serial.as_deref().map(UnitName::Serial),
            position.map(UnitName::Position),
        ];
        names.into_iter().flatten().any(|name| {
            let mut own = self
                .removals
                .range((name, None)..)
                .take_while(|(key, _)| key.0 == name);
            own.any(|(&(_, at), &count)| {
                count > 0 && (at.is_none() || position.is_none() || at == position)
            })
        })
    }

    fn count(&mut self, step: ReplayStep<'a>, by: isize) {
        let add = |count: &mut usize| *count = count.saturating_add_signed(by);
        fitted_by(step).for_each(|unit| add(self.fittings.entry(unit).or_default()));
        if let ReplayStep::Remove(removal, _) = step {
            let position = removal.position.as_deref();
            for unit in unit_off(removal)
                .into_iter()
                .chain(position.map(UnitName::Position))
            {
                add(self.removals.entry((unit, position)).or_default());
            }
        }
    }
}

fn unit_off(removal: &Removal) -> Option<UnitName<'_>> {
    let serial = removal.off.serial.as_deref().map(UnitName::Serial);
    removal.ends.map(UnitName::Installation).or(serial)
}

fn fitted_by(step: ReplayStep<'_>) -> impl Iterator<Item = UnitName<'_>> {
    let (installation, serial) = match step {
        ReplayStep::Install(it) | ReplayStep::Remove(_, Some(it)) => {
            (Some(it.id), &it.facts.unit.serial)
        }
        ReplayStep::Remove(it, None) => (None, &it.facts.on.serial),
    };
    let serial = serial.as_deref().map(UnitName::Serial);
    installation
        .map(UnitName::Installation)
        .into_iter()
        .chain(serial)
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::super::{AircraftReplay, Airframe, order};
    use super::*;
    use crate::domain::Date;
    use crate::domain::event::{Installation, Recorded, Unit};

    /// The rule itself, with no bookkeeping.
    fn waits(at: usize, day: &[ReplayStep], fitted: &[Fitment]) -> bool {
        match day[at] {
            ReplayStep::Remove(removal, _) => {
                let fits_it = |other: usize| {
                    other != at && fitted_by(day[other]).any(|it| Some(it) == unit_off(removal))
                };
                !fitted.iter().any(|held| names_in_place(removal, held))
                    && (0..day.len()).any(fits_it)
            }
            ReplayStep::Install(it) => fitted.iter().any(|held| {
                let frees = |step: &ReplayStep| {
                    matches!(step, ReplayStep::Remove(removal, _)
                        if names_in_place(removal, held) || same(&removal.position, &held.position))
                };
                (same(&held.position, &it.position) || same(&held.unit.serial, &it.unit.serial))
                    && day.iter().any(frees)
            }),
        }
    }

    fn recorded<T>(id: i64, facts: T) -> Recorded<T> {
        Recorded {
            id: EventId(id),
            aircraft_id: Default::default(),
            component_id: Default::default(),
            facts,
        }
    }

    #[test]
    fn the_queue_gives_the_order_that_searching_the_whole_day_would() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(13);
        let id = |step: ReplayStep| match step {
            ReplayStep::Install(it) => it.id,
            ReplayStep::Remove(it, _) => it.id,
        };
        for _ in 0..2000 {
            let mut one_of = |count: i64| Some(rng.gen_range(0..=count)).filter(|&it| it < count);
            let (mut installations, mut removals) = (Vec::new(), Vec::new());
            for number in 0..6 {
                let [position, other, on, off, serial] =
                    [3, 3, 4, 4, 4].map(|count| one_of(count).map(|it| it.to_string()));
                let unit = |serial| Unit { serial, part: None };
                let installation = Installation {
                    position: other,
                    unit: unit(serial),
                    ..Default::default()
                };
                installations.extend(one_of(1).map(|_| recorded(number, installation)));
                let ends = one_of(1).and(one_of(6)).map(EventId);
                let removal = Removal {
                    position,
                    on: unit(on),
                    off: unit(off),
                    ends,
                    left_empty: one_of(1).is_some(),
                    ..Removal::on(Date::default())
                };
                removals.push(recorded(10 + number, removal));
            }
            for mut day in order::days(installations.iter().collect(), removals.iter().collect()) {
                let (mut queue, mut aircraft) =
                    (DayQueue::new(day.clone()), AircraftReplay::default());
                while let Some(step) = queue.take_next(&aircraft.fitted) {
                    let ready = (0..day.len()).find(|&at| !waits(at, &day, &aircraft.fitted));
                    assert_eq!(id(step), id(day.remove(ready.unwrap_or(0))));
                    aircraft.replay(step, &Airframe::default());
                }
                assert!(day.is_empty());
            }
        }
    }
}
