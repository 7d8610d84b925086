//! Which unit was inside which, day by day.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::{InnerFitment, Nesting, carried};
use crate::domain::assembly::{Inside, ParentUnit, Placement};
use crate::domain::event::{EventRef, Events, Recorded, Removal, RemovalType};
use crate::domain::fields::Problem;
use crate::domain::fitment::{Conflict, Fitment};
use crate::domain::pairing::{Pairing, agree, between, same};
use crate::domain::{Date, EventId};

pub struct NestedReplay<'a> {
    nesting: &'a Nesting,
    /// Longest inside first.
    open: Vec<InnerFitment>,
    ended: Vec<InnerFitment>,
    /// The removals that took a unit out of another.
    taken: HashMap<EventId, &'a Recorded<Removal>>,
    /// The parents that a removal has taken a unit from, and the units that it only moved.
    emptied: HashSet<ParentUnit>,
    moved: HashSet<String>,
    conflicts: Vec<Conflict>,
}

impl<'a> NestedReplay<'a> {
    pub(super) fn of(nesting: &'a Nesting, events: &'a Events) -> Self {
        let mut replay = Self {
            nesting,
            open: Vec::new(),
            ended: Vec::new(),
            taken: HashMap::new(),
            emptied: HashSet::new(),
            moved: HashSet::new(),
            conflicts: Vec::new(),
        };
        let mut days = BTreeMap::<_, (Vec<_>, Vec<_>, Vec<_>)>::new();
        for it in &nesting.placements {
            days.entry(it.installation.date).or_default().0.push(it);
            it.removed_on
                .into_iter()
                .for_each(|date| days.entry(date).or_default().2.push(it));
        }
        for it in events
            .removals
            .iter()
            .filter(|it| it.ends.is_none() && !nesting.is_empty())
        {
            days.entry(it.date).or_default().1.push(it);
        }
        let on_aircraft = HashSet::from_iter(
            events
                .installations
                .iter()
                .filter_map(|it| it.unit.serial.as_ref()),
        );
        for (date, (mut placements, mut removals, ending)) in days {
            // Ties are settled by content, never by order of entry.
            placements.sort_by_key(|it| (&it.installation, &it.parent));
            removals.sort_by_key(|it| (it.off.serial.is_none(), &it.facts));
            replay.end_placements(&ending, date);
            replay.day(&placements, removals, &on_aircraft);
            replay.end_placements(&ending, date);
        }
        replay
    }

    pub fn has_taken(&self, removal: EventId) -> bool {
        self.taken.contains_key(&removal)
    }

    /// `pairing` has the fitments of the units that are on an aircraft by themselves.
    pub fn add_to(mut self, pairing: &mut Pairing) {
        pairing.conflicts.splice(..0, self.conflicts);
        self.ended.append(&mut self.open);
        self.ended.sort_by_key(|it| it.fitment.certain_days());
        carried::add_fitments(self.nesting, self.ended, &self.taken, pairing);
    }

    /// Units come out before any goes in, so that two can change places.
    fn day(
        &mut self,
        placements: &[&Placement],
        removals: Vec<&'a Recorded<Removal>>,
        on_aircraft: &HashSet<&String>,
    ) {
        let (mut gone, mut others) = (Vec::new(), Vec::new());
        for removal in removals {
            match self.find(removal) {
                Some(found) => gone.push((removal, self.take_out(found, removal))),
                None => others.push(removal),
            }
        }
        placements.iter().for_each(|it| self.place(it));
        for (removal, predecessor) in gone {
            self.put_successor(removal, predecessor);
        }
        for removal in others {
            // It went in earlier that day, unless it comes off an aircraft in order to go in.
            let is_new = removal
                .off
                .serial
                .as_ref()
                .is_none_or(|it| !on_aircraft.contains(it));
            match self.find(removal).filter(|_| is_new) {
                Some(found) => {
                    let predecessor = self.take_out(found, removal);
                    self.put_successor(removal, predecessor);
                }
                None if is_new => self.conflicts.extend(self.misnamed(removal)),
                None => {}
            }
        }
    }

    fn end_placements(&mut self, placements: &[&Placement], date: Date) {
        for it in placements {
            if let Some(at) = self
                .open
                .iter()
                .position(|own| own.placement() == Some(it.id))
            {
                self.end(at, date);
            }
        }
    }

    /// By serial, whatever aircraft the removal names, since it may have been made in the shop; or else
    /// by place. With it comes whether that is a guess.
    fn find(&self, removal: &Recorded<Removal>) -> Option<(usize, bool)> {
        if let Some(at) = self
            .open
            .iter()
            .position(|it| same(&it.unit().serial, &removal.off.serial))
        {
            return Some((at, false));
        }
        let mut there = self.in_place_of(removal);
        there.retain(|&at| agree(&self.open[at].unit().serial, &removal.off.serial));
        Some((*there.first()?, there.len() > 1))
    }

    /// The units that the removal's aircraft and position could mean. Where the parent was changed that
    /// day, they are those of the parent that came off.
    fn in_place_of(&self, removal: &Recorded<Removal>) -> Vec<usize> {
        let rank = |it: &InnerFitment| {
            let host =
                self.nesting
                    .host_on(&it.inside.parent, removal.aircraft_id, removal.date)?;
            let ways = [
                it.position_in(host, true),
                it.position_in(host, false),
                it.fitment.position.clone(),
            ];
            let way = ways
                .iter()
                .position(|it| removal.position.is_none() || *it == removal.position)?;
            Some((way.max(1), host.on_date == Some(removal.date)))
        };
        let ranked = Vec::from_iter(
            self.open
                .iter()
                .enumerate()
                .filter_map(|(at, it)| Some((rank(it)?, at))),
        );
        let best = ranked.iter().map(|it| it.0).min();
        ranked
            .into_iter()
            .filter(|it| Some(it.0) == best)
            .map(|it| it.1)
            .collect()
    }

    /// Read as a unit of the aircraft's own, such a removal would leave two in one place.
    fn misnamed(&self, removal: &Recorded<Removal>) -> Option<Conflict> {
        let is_it = |it: &&InnerFitment| same(&it.unit().serial, &removal.off.serial);
        if let Some(it) = self
            .ended
            .iter()
            .rfind(is_it)
            .filter(|it| it.fitment.off_date == Some(removal.date))
        {
            let message = format!(
                "{} already came out on {}",
                it.fitment.unit_name(),
                removal.date
            );
            return Some(between(
                removal,
                "serial_off",
                message,
                it.fitment.removal_id.map(EventRef::Removal),
            ));
        }
        let there = &self.open[*self
            .in_place_of(removal)
            .first()
            .filter(|_| removal.position.is_some())?];
        let message = format!("is not the unit in that position: {}", there.whereabouts());
        Some(between(removal, "serial_off", message, Some(there.entry())))
    }

    fn end(&mut self, at: usize, date: Date) -> &mut InnerFitment {
        self.ended.push(self.open.remove(at));
        let it = self.ended.last_mut().expect("one has just been added");
        it.fitment.off_date = Some(date);
        it
    }

    fn take_out(
        &mut self,
        (at, is_guessed): (usize, bool),
        removal: &'a Recorded<Removal>,
    ) -> InnerFitment {
        let it = self.end(at, removal.date);
        it.fitment.unit = it.unit().clone().or(&removal.off);
        (it.fitment.removal_id, it.fitment.is_guessed) = (Some(removal.id), is_guessed);
        (it.fitment.off_totals, it.totals_of[1]) = (removal.totals, Some(removal.aircraft_id));
        let it = it.clone();
        self.taken.insert(removal.id, removal);
        self.emptied.insert(it.inside.parent.clone());
        self.moved.extend(
            it.unit()
                .serial
                .clone()
                .filter(|_| removal.kind == RemovalType::Other),
        );
        it
    }

    fn place(&mut self, placement: &Placement) {
        let (stated, parent) = (&placement.installation, &placement.parent);
        // It states afresh a unit that is there already, or names the one that a removal only implied.
        let is_replaced = |it: &InnerFitment| {
            it.inside.parent == *parent
                && (same(&it.unit().serial, &stated.unit.serial)
                    || (it.unit().serial.is_none()
                        && agree(&it.fitment.position, &stated.position)))
        };
        let replaced = self.open.iter().position(is_replaced);
        replaced
            .into_iter()
            .for_each(|at| _ = self.end(at, stated.date));
        self.put_in(InnerFitment {
            fitment: Fitment {
                component_id: placement.component_id,
                position: stated.position.clone(),
                unit: stated.unit.clone(),
                on_date: Some(stated.date),
                on_totals: stated.totals,
                ..Fitment::default()
            },
            inside: Inside {
                parent: parent.clone(),
                put_in_by: placement.id,
                stated: stated.prior_use,
            },
            is_from_shelf: replaced.is_none() && self.emptied.contains(parent),
            totals_of: [placement.aircraft_id, None],
        });
    }

    fn put_successor(&mut self, removal: &Recorded<Removal>, predecessor: InnerFitment) {
        let (date, position) = (removal.date, predecessor.fitment.position);
        let arrived = self.parent_that_replaced(&predecessor.inside.parent, removal);
        // A placement of the same day states it, or it has come on with its own parent.
        let is_stated = |it: &InnerFitment| {
            let is_there = Some(&it.inside.parent) == arrived
                || (it.inside.parent == predecessor.inside.parent && it.since() == date);
            let is_it = match &removal.on.serial {
                Some(_) => it.unit().serial == removal.on.serial,
                None => it.unit().serial.is_some() && agree(&it.fitment.position, &position),
            };
            is_there && is_it
        };
        if let Some(it) = self.open.iter_mut().find(|it| is_stated(it)) {
            if it.since() == date {
                it.inside.stated = it.inside.stated.or(removal.prior_use);
                it.fitment.unit = it.unit().clone().or(&removal.on);
            }
            return;
        }
        let is_unfilled =
            |parent: &&ParentUnit| self.open.iter().all(|it| it.inside.parent != **parent);
        let parent = arrived
            .filter(is_unfilled)
            .unwrap_or(&predecessor.inside.parent)
            .clone();
        if !removal.left_empty {
            self.put_in(InnerFitment {
                fitment: Fitment {
                    component_id: removal.component_id,
                    position,
                    unit: removal.on.clone(),
                    fitted_by: Some(removal.id),
                    on_date: Some(date),
                    on_totals: removal.totals,
                    ..Fitment::default()
                },
                inside: Inside {
                    parent,
                    put_in_by: removal.id,
                    stated: removal.prior_use,
                },
                is_from_shelf: true,
                totals_of: [Some(removal.aircraft_id), None],
            });
        }
    }

    /// The one that took its position on the removal's aircraft that day, if it came off then.
    fn parent_that_replaced(
        &self,
        parent: &ParentUnit,
        removal: &Recorded<Removal>,
    ) -> Option<&'a ParentUnit> {
        let left = self
            .nesting
            .host_on(parent, removal.aircraft_id, removal.date);
        let left = left.filter(|it| it.off_date == Some(removal.date) && it.position.is_some())?;
        let took_over = |it: &Fitment| {
            (it.aircraft_id, it.component_id, &it.position, it.on_date)
                == (
                    left.aircraft_id,
                    left.component_id,
                    &left.position,
                    left.off_date,
                )
        };
        let others = self
            .nesting
            .hosts
            .iter()
            .filter(|it| it.0 != parent && it.1.iter().any(took_over));
        others.map(|it| it.0).min()
    }

    fn put_in(&mut self, mut new: InnerFitment) {
        let (serial, parent) = (&new.unit().serial, &new.inside.parent);
        let in_the_way = self.open.iter().find_map(|it| match () {
            _ if same(&it.unit().serial, serial) => Some((it, "serial")),
            _ if it.inside.parent == *parent
                && same(&it.fitment.position, &new.fitment.position) =>
            {
                Some((it, "position"))
            }
            _ => None,
        });
        if let Some((held, field)) = in_the_way {
            let message = format!(
                "{}, and no removal is on record before {} goes into {} on {}",
                held.whereabouts(),
                new.fitment.unit_name(),
                parent.serial,
                new.since()
            );
            let party = |it: &InnerFitment| {
                let field = if field == "serial" && it.placement().is_none() {
                    "serial_on"
                } else {
                    field
                };
                (it.entry(), Problem::conflict(field, message.clone()))
            };
            return self.conflicts.push(Conflict {
                parties: vec![party(&new), party(held)],
            });
        }
        new.is_from_shelf &= !serial.as_ref().is_some_and(|it| self.moved.remove(it));
        self.open.push(new);
    }
}
