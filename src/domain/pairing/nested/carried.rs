//! The fitments of units inside others: one for each time that the parent is on an aircraft.

use std::collections::{HashMap, HashSet};

use super::{InnerFitment, Nesting};
use crate::domain::assembly::Inside;
use crate::domain::event::{EventRef, PriorUse, Recorded, Removal};
use crate::domain::fields::Problem;
use crate::domain::fitment::{Conflict, Fitment};
use crate::domain::pairing::{METERED, Pairing};
use crate::domain::quantity::Totals;
use crate::domain::{Date, EventId};

/// `inner` is in order of date, and `removals` has those that ended any of it.
pub fn add_fitments(
    nesting: &Nesting,
    mut inner: Vec<InnerFitment>,
    removals: &HashMap<EventId, &Recorded<Removal>>,
    pairing: &mut Pairing,
) {
    take_over(nesting, &inner, pairing);
    let (mut last_out, mut with_siblings) = (HashMap::new(), HashSet::new());
    for it in &inner {
        let ((on, off), parent) = (it.fitment.certain_days(), &it.inside.parent);
        let last = last_out.entry(parent).or_insert(on);
        with_siblings.extend((on < *last).then(|| parent.clone()));
        *last = off.max(*last);
    }
    // The stated ages of a unit that did not fly in one parent still hold in the next.
    let mut unflown = HashMap::<String, PriorUse>::new();
    for it in &mut inner {
        let serial = it.unit().serial.clone();
        let earlier = serial.as_ref().and_then(|it| unflown.remove(it));
        it.inside.stated = it.inside.stated.or(earlier.unwrap_or_default());
        let mut own = flights(nesting, it, with_siblings.contains(&it.inside.parent));
        if let Some(removal) = it.fitment.removal_id.map(|id| removals[&id]) {
            end_with(removal, it, &mut own);
        }
        match own.first_mut() {
            Some(first) => {
                first.fitted_by = it.fitment.fitted_by;
                first.inside = Some(Box::new(it.inside.clone()));
            }
            None => unflown.extend(serial.map(|serial| (serial, it.inside.stated))),
        }
        pairing.fitments.extend(own);
    }
    pairing.inner = inner;
}

/// A unit that is on an aircraft by itself may be put inside a parent there, and keeps its ages. In any
/// other way, it would be in two places.
fn take_over(nesting: &Nesting, inner: &[InnerFitment], pairing: &mut Pairing) {
    let mut by_serial = HashMap::<_, Vec<_>>::new();
    for it in inner {
        by_serial
            .entry(it.unit().serial.as_ref())
            .or_default()
            .push(it);
    }
    by_serial.remove(&None);
    for own in &mut pairing.fitments {
        for it in by_serial
            .get(&own.unit.serial.as_ref())
            .into_iter()
            .flatten()
        {
            let ((on, off), (put_in, taken_out)) = (own.certain_days(), it.fitment.certain_days());
            let is_there = nesting
                .host_on(&it.inside.parent, own.aircraft_id, put_in)
                .is_some();
            if own.is_fitted() && on <= put_in && is_there {
                own.off_date = Some(put_in);
                own.off_totals = if on == put_in {
                    own.on_totals
                } else {
                    Totals::default()
                };
            } else if on < taken_out && put_in < off {
                let message = format!(
                    "{}, and is also on record as fitted to an aircraft on {}",
                    it.whereabouts(),
                    on.max(put_in)
                );
                let events = [
                    Some(it.entry()),
                    own.start_event(),
                    own.removal_id.map(EventRef::Removal),
                ];
                let parties = events
                    .into_iter()
                    .flatten()
                    .map(|event| (event, Problem::conflict("serial", message.clone())));
                pairing.conflicts.push(Conflict {
                    parties: parties.collect(),
                });
            }
        }
    }
}

fn flights(nesting: &Nesting, inner: &InnerFitment, has_siblings: bool) -> Vec<Fitment> {
    let hosts = nesting.hosts_of(&inner.inside.parent);
    let (put_in, taken_out) = inner.fitment.certain_days();
    let flight = |(at, host): (usize, &Fitment)| {
        // Where an end of the parent's fitment is not on record, its other fitments bound it.
        let earliest = hosts[..at]
            .last()
            .map_or(Date::MIN, |it| it.certain_days().1);
        let latest = hosts
            .get(at + 1)
            .map_or(Date::MAX, |it| it.certain_days().0);
        let (from, to) = (
            host.on_date.unwrap_or(earliest),
            host.off_date.unwrap_or(latest),
        );
        let is_for_a_day = from == to && (put_in..taken_out).contains(&from);
        if from.max(put_in) >= to.min(taken_out) && !is_for_a_day {
            return None;
        }
        let own_totals = |end: usize, totals: Totals| match inner.totals_of[end] {
            Some(aircraft) if aircraft != host.aircraft_id => Totals::default(),
            _ => totals,
        };
        let [on_totals, off_totals] = [
            own_totals(0, inner.fitment.on_totals),
            own_totals(1, inner.fitment.off_totals),
        ];
        let (on_date, on_totals) = match host.on_date {
            Some(on) if on > put_in => (Some(on), host.on_totals),
            Some(on) if on == put_in => (Some(on), host.on_totals.or(on_totals)),
            None if inner.totals_of[0] != Some(host.aircraft_id) || put_in < from => {
                (None, Totals::default())
            }
            _ => (Some(put_in), on_totals),
        };
        let (off_date, off_totals) = match host.off_date {
            _ if host.is_lost => (None, Totals::default()),
            Some(off) if off < taken_out => (Some(off), host.off_totals),
            Some(off) if off == taken_out => (Some(off), host.off_totals.or(off_totals)),
            _ => (inner.fitment.off_date, off_totals),
        };
        let run_backwards = |clock| {
            off_totals
                .on(clock)
                .is_some_and(|off| Some(off) < on_totals.on(clock))
        };
        Some(Fitment {
            aircraft_id: host.aircraft_id,
            position: inner.position_in(host, has_siblings),
            on_date,
            on_totals,
            off_date,
            off_totals,
            is_lost: host.is_lost,
            spans_meters: host.spans_meters || METERED.into_iter().any(run_backwards),
            ..blank(inner)
        })
    };
    hosts.iter().enumerate().filter_map(flight).collect()
}

/// A removal in the shop ends the unit's last flight, at the age that it had then. With no such
/// flight, it ends one of no length.
fn end_with(removal: &Recorded<Removal>, inner: &InnerFitment, own: &mut Vec<Fitment>) {
    if own.last().is_none_or(|it| it.is_lost) {
        own.push(Fitment {
            aircraft_id: removal.aircraft_id,
            on_date: Some(removal.date),
            off_date: Some(removal.date),
            ..blank(inner)
        });
    }
    let last = own.last_mut().expect("there is one now");
    (last.removal_id, last.is_guessed) = (Some(removal.id), inner.fitment.is_guessed);
}

fn blank(inner: &InnerFitment) -> Fitment {
    Fitment {
        component_id: inner.fitment.component_id,
        unit: inner.unit().clone(),
        inside: Some(Box::new(Inside {
            stated: PriorUse::default(),
            ..inner.inside.clone()
        })),
        ..Fitment::default()
    }
}
