//! Whether two accounts are of one event, and what they say together.

use crate::domain::Date;
use crate::domain::event::{
    Finding, Installation, PriorUse, Removal, RemovalType, ShopReport, Unit,
};
use crate::domain::pairing::{agree, same};
use crate::domain::quantity::Totals;

/// Closest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    Equal,
    /// Both name the same position or serial, and one says more than the other.
    Named,
    /// Nothing tells them apart.
    Possible,
    /// They are of one event, but differ in this field.
    Contradicts(&'static str),
}

/// Each installation comes with its date of removal; the known one with every date it has had.
pub fn installation_likeness(
    (new, removed_on): (&Installation, Option<Date>),
    (known, known_ends): (&Installation, &[Date]),
) -> Option<Likeness> {
    let ends_alike = removed_on.map_or(known_ends.is_empty(), |date| known_ends.contains(&date));
    if new == known && ends_alike {
        return Some(Likeness::Equal);
    }
    let one_has_not_ended = removed_on.is_none() || known_ends.is_empty();
    let clashes = [
        ("hours", differ(new.totals.hours, known.totals.hours)),
        ("cycles", differ(new.totals.cycles, known.totals.cycles)),
        ("part", !agree(&new.unit.part, &known.unit.part)),
        ("removed_on", !ends_alike && !one_has_not_ended),
        (
            "hours_since_new",
            prior_uses_differ(new.prior_use, known.prior_use),
        ),
    ];
    let likeness = judge(
        [&new.position, &known.position],
        [&new.unit, &known.unit],
        &clashes,
    )?;
    // Among units that nothing else tells apart, the one that came off on the same day is meant.
    Some(match likeness {
        Likeness::Possible if ends_alike => Likeness::Named,
        other => other,
    })
}

pub fn removal_likeness(new: &Removal, known: &Removal) -> Option<Likeness> {
    if new.ends.is_some() && known.ends.is_some() {
        return None;
    }
    if *known
        == (Removal {
            ends: known.ends,
            ..new.clone()
        })
        && new.ends.is_none()
    {
        return Some(Likeness::Equal);
    }
    let both_say_more = !is_bare(new) && !is_bare(known);
    let settled = |removal: &Removal| removal.shop.finding.filter(|&it| it != Finding::Pending);
    let clashes = [
        ("hours", differ(new.totals.hours, known.totals.hours)),
        ("cycles", differ(new.totals.cycles, known.totals.cycles)),
        ("serial_on", !agree(&new.on.serial, &known.on.serial)),
        ("part_off", !agree(&new.off.part, &known.off.part)),
        ("part_on", !agree(&new.on.part, &known.on.part)),
        ("type", both_say_more && new.kind != known.kind),
        (
            "left_empty",
            both_say_more && new.left_empty != known.left_empty,
        ),
        ("cause", !agree(&new.cause, &known.cause)),
        ("category", !agree(&new.category, &known.category)),
        ("finding", differ(settled(new), settled(known))),
        ("outcome", differ(new.shop.outcome, known.shop.outcome)),
        (
            "hours_since_new_on",
            prior_uses_differ(new.prior_use, known.prior_use),
        ),
    ];
    judge(
        [&new.position, &known.position],
        [&new.off, &known.off],
        &clashes,
    )
}

/// The later account of the time on wing holds.
pub fn installations(
    known: &Installation,
    known_has_ended: bool,
    new: &Installation,
    new_has_ended: bool,
) -> Installation {
    let has_flown_more = new.on_wing > known.on_wing;
    let is_later = match (known_has_ended, new_has_ended) {
        (true, _) => new_has_ended && known.on_wing.is_empty(),
        (false, true) => true,
        (false, false) => has_flown_more,
    };
    let on_wing = if is_later && !new.on_wing.is_empty() {
        new
    } else {
        known
    };
    Installation {
        date: known.date,
        totals: known.totals.or(new.totals),
        position: known.position.clone().or(new.position.clone()),
        unit: known.unit.clone().or(&new.unit),
        prior_use: prior_use(known.prior_use, new.prior_use),
        on_wing: on_wing.on_wing,
        on_wing_date: on_wing.on_wing_date,
    }
}

pub fn removals(known: &Removal, new: &Removal) -> Removal {
    let (fuller, other) = if is_bare(known) {
        (new, known)
    } else {
        (known, new)
    };
    let fuller = fuller.clone();
    Removal {
        totals: fuller.totals.or(other.totals),
        position: fuller.position.or(other.position.clone()),
        off: fuller.off.or(&other.off),
        on: fuller.on.or(&other.on),
        prior_use: prior_use(fuller.prior_use, other.prior_use),
        cause: fuller.cause.or(other.cause.clone()),
        category: fuller.category.or(other.category.clone()),
        shop: ShopReport {
            // Any finding outranks "pending", and that outranks none.
            finding: fuller.shop.finding.max(other.shop.finding),
            outcome: fuller.shop.outcome.or(other.shop.outcome),
            date: fuller.shop.date.or(other.shop.date),
        },
        ends: fuller.ends.or(other.ends),
        ..fuller
    }
}

fn judge(
    positions: [&Option<String>; 2],
    units: [&Unit; 2],
    clashes: &[(&'static str, bool)],
) -> Option<Likeness> {
    let serials = units.map(|unit| &unit.serial);
    if !agree(positions[0], positions[1]) || !agree(serials[0], serials[1]) {
        return None;
    }
    let (same_position, same_serial) = (
        same(positions[0], positions[1]),
        same(serials[0], serials[1]),
    );
    match clashes.iter().find(|(_, clashes)| *clashes) {
        None if same_position || same_serial => Some(Likeness::Named),
        None => Some(Likeness::Possible),
        // A position can be changed twice in a day, and then the totals or the end differ.
        Some(("hours" | "cycles" | "removed_on", _)) if !same_serial => None,
        Some((field, _)) if same_position || same_serial => Some(Likeness::Contradicts(field)),
        Some(_) => None,
    }
}

/// Whether nothing is known of a removal but an installation's `removed_on`.
fn is_bare(removal: &Removal) -> bool {
    removal.ends.is_some()
        && removal.left_empty
        && removal.kind == RemovalType::Unscheduled
        && removal.cause.is_none()
}

fn differ<T: PartialEq>(one: Option<T>, other: Option<T>) -> bool {
    one.is_some() && other.is_some() && one != other
}

fn prior_uses_differ(one: PriorUse, other: PriorUse) -> bool {
    let differ = |a: Totals, b: Totals| a.or(b) != b.or(a);
    differ(one.since_new, other.since_new) || differ(one.since_overhaul, other.since_overhaul)
}

fn prior_use(one: PriorUse, other: PriorUse) -> PriorUse {
    PriorUse {
        since_new: one.since_new.or(other.since_new),
        since_overhaul: one.since_overhaul.or(other.since_overhaul),
    }
}
