//! Event order: by date, then by airframe hours, then by which unit each event needs in place.

use std::collections::BTreeMap;

use super::{agree, same};
use crate::domain::event::{Installation, Recorded, Removal};
use crate::domain::fitment::Fitment;
use crate::domain::quantity::Totals;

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
    by_date.into_values().map(|(mut installations, removals)| {
        let mut steps = Vec::new();
        for removal in removals {
            let stated = installations.iter().position(|it| succeeds(it, removal));
            steps.push(ReplayStep::Remove(
                removal,
                stated.map(|at| installations.remove(at)),
            ));
        }
        steps.extend(installations.into_iter().map(ReplayStep::Install));
        steps.sort_by_key(ReplayStep::totals);
        steps
    })
}

/// Takes the first step of the day that waits for no other, or the first if all of them wait.
pub fn take_next<'a>(day: &mut Vec<ReplayStep<'a>>, fitted: &[Fitment]) -> Option<ReplayStep<'a>> {
    let ready = day.iter().position(|step| !step.waits(day, fitted));
    (!day.is_empty()).then(|| day.remove(ready.unwrap_or(0)))
}

/// Whether `removal` singles out the unit in `held`.
pub fn names(removal: &Removal, held: &Fitment) -> bool {
    match removal.ends {
        Some(_) => held.installation_id == removal.ends,
        None => same(&removal.off.serial, &held.unit.serial),
    }
}

impl ReplayStep<'_> {
    fn totals(&self) -> Totals {
        match self {
            Self::Remove(removal, _) => removal.totals,
            Self::Install(installation) => installation.totals,
        }
    }

    fn waits(&self, day: &[Self], fitted: &[Fitment]) -> bool {
        match *self {
            Self::Remove(removal, _) => {
                let is_other =
                    |step: &&Self| !matches!(step, Self::Remove(r, _) if r.id == removal.id);
                !fitted.iter().any(|held| names(removal, held))
                    && day
                        .iter()
                        .filter(is_other)
                        .any(|step| step.fits_unit_of(removal))
            }
            Self::Install(installation) => fitted.iter().any(|held| {
                let frees = |step: &Self| {
                    matches!(step, Self::Remove(removal, _)
                        if names(removal, held) || same(&removal.position, &held.position))
                };
                (same(&held.position, &installation.position)
                    || same(&held.unit.serial, &installation.unit.serial))
                    && day.iter().any(frees)
            }),
        }
    }

    fn fits_unit_of(&self, removal: &Removal) -> bool {
        let installs = |installation: &Recorded<Installation>| match removal.ends {
            Some(id) => id == installation.id,
            None => same(&installation.unit.serial, &removal.off.serial),
        };
        match *self {
            Self::Install(installation) | Self::Remove(_, Some(installation)) => {
                installs(installation)
            }
            Self::Remove(other, None) => same(&other.on.serial, &removal.off.serial),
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
    removal.fits_next()
        && !is_the_unit_off
        && !is_earlier
        && agree(&installation.position, &removal.position)
        && agree(serial, &removal.on.serial)
}
