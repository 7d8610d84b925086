//! Event order: by date, then by airframe hours. [`queue`](super::queue) settles the rest.

use std::collections::{BTreeMap, BTreeSet};

use super::{agree, same};
use crate::domain::event::{Installation, Recorded, Removal};
use crate::domain::fitment::Fitment;
use crate::domain::reading::Reading;

#[derive(Clone, Copy)]
pub enum ReplayStep<'a> {
    /// With the installation of the same day that states the unit going on, if there is one.
    Remove(&'a Recorded<Removal>, Option<&'a Recorded<Installation>>),
    Install(&'a Recorded<Installation>),
}

/// One aircraft's steps, day by day. Ties are settled by content, never by order of entry.
pub fn days<'a>(
    mut installations: Vec<&'a Recorded<Installation>>,
    mut removals: Vec<&'a Recorded<Removal>>,
) -> impl Iterator<Item = Vec<ReplayStep<'a>>> {
    installations.sort_by(|a, b| a.facts.cmp(&b.facts));
    removals.sort_by(|a, b| (is_vague(a), &a.facts).cmp(&(is_vague(b), &b.facts)));

    let mut by_date = BTreeMap::<_, (Vec<_>, Vec<_>)>::new();
    for event in installations {
        by_date.entry(event.date).or_default().0.push(event);
    }
    for event in removals {
        by_date.entry(event.date).or_default().1.push(event);
    }
    by_date
        .into_values()
        .map(|(installations, removals)| steps(&installations, removals))
}

fn steps<'a>(
    installations: &[&'a Recorded<Installation>],
    removals: Vec<&'a Recorded<Removal>>,
) -> Vec<ReplayStep<'a>> {
    let mut free = BTreeSet::from_iter(0..installations.len());
    let mut by_serial =
        BTreeSet::from_iter(installations.iter().map(|it| &it.unit.serial).zip(0..));
    let emptying = removals
        .iter()
        .filter(|it| it.left_empty && it.ends.is_none() && it.position.is_some());
    let emptied = BTreeSet::from_iter(emptying.map(|it| (&it.facts.position, it.totals.hours)));
    let mut steps = Vec::new();
    for removal in removals {
        // One that is made after the position was left empty again is another fitting.
        let fills_it_later = |it: &Installation| {
            let (off, on) = (
                (&removal.position, removal.totals.hours),
                (&removal.position, it.totals.hours),
            );
            off.1.is_some() && off < on && emptied.range(off..=on).next().is_some()
        };
        let is_stated = |at: &usize| {
            succeeds(installations[*at], removal) && !fills_it_later(installations[*at])
        };
        let first_with = |serial| {
            by_serial
                .range((serial, 0)..(serial, usize::MAX))
                .map(|it| it.1)
                .find(is_stated)
        };
        let stated = match &removal.on.serial {
            _ if !removal.fits_next() => None,
            None => free.iter().copied().find(is_stated),
            serial => [serial, &None].into_iter().filter_map(first_with).min(),
        };
        if let Some(at) = stated {
            free.remove(&at);
            by_serial.remove(&(&installations[at].unit.serial, at));
        }
        steps.push(ReplayStep::Remove(
            removal,
            stated.map(|at| installations[at]),
        ));
    }
    steps.extend(
        free.into_iter()
            .map(|at| ReplayStep::Install(installations[at])),
    );
    steps.sort_by_key(ReplayStep::reading);
    steps
}

/// Whether `removal` singles out the unit in `held`.
pub fn names(removal: &Removal, held: &Fitment) -> bool {
    match removal.ends {
        Some(_) => held.installation_id == removal.ends,
        None => same(&removal.off.serial, &held.unit.serial),
    }
}

/// The same, and in the position that it gives. In a swap, a unit is in two for a moment.
pub fn names_in_place(removal: &Removal, held: &Fitment) -> bool {
    names(removal, held) && agree(&removal.position, &held.position)
}

impl ReplayStep<'_> {
    pub fn reading(&self) -> Reading {
        match self {
            Self::Remove(removal, _) => Reading::new(removal.date, removal.totals),
            Self::Install(it) => Reading::new(it.date, it.totals),
        }
    }
}

/// Removals that name their units go first, and leave the rest to those that do not.
fn is_vague(removal: &Removal) -> (bool, bool) {
    let is_named = removal.ends.is_some() || removal.off.serial.is_some();
    (!is_named, removal.position.is_none())
}

/// Whether `installation` states the unit that `removal` puts on.
fn succeeds(installation: &Recorded<Installation>, removal: &Removal) -> bool {
    let serial = &installation.unit.serial;
    let is_the_unit_off = removal.ends == Some(installation.id)
        || (same(serial, &removal.off.serial) && !same(serial, &removal.on.serial));
    let is_earlier = matches!((installation.totals.hours, removal.totals.hours), (Some(on), Some(off)) if on < off);
    !is_the_unit_off
        && !is_earlier
        && agree(&installation.position, &removal.position)
        && agree(serial, &removal.on.serial)
}
