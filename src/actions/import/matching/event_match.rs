//! Whether a row and an event of the same aircraft, component and day are one event.

use super::combine::{is_bare, is_implied};
use super::incoming::{IncomingInstallation, IncomingRemoval};
use crate::domain::Date;
use crate::domain::event::{Finding, Installation, PriorUse, Removal};
use crate::domain::fields::Problem;
use crate::domain::pairing::{agree, same};
use crate::domain::quantity::Totals;

/// One export has minutes, and the next has tenths of an hour.
const NEAR_SECONDS: i64 = 360;

pub const UNNAMED_CLASH: &str = "an event of this aircraft, component and day is on record with \
    another value; correct it there, or if this is a second one, send both in one file";

/// Closest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum EventMatch {
    Equal,
    /// Both name the same position or serial, and one says more than the other.
    Named,
    /// Nothing tells them apart.
    Possible,
    /// They are of one event, but differ in this field.
    Contradicts(&'static str),
    /// They differ in this field, and nothing shows whether they are one event or two.
    Clashes(&'static str),
}

/// What two accounts are known to have in common.
#[derive(Clone, Copy, PartialEq)]
enum Shared {
    Unit,
    Position,
    Day,
}

impl EventMatch {
    pub fn conflict(self) -> Option<Problem> {
        let contradiction =
            "this event is already on record with another value; correct it there, with a reason";
        match self {
            Self::Contradicts(field) => Some(Problem::conflict(field, contradiction)),
            Self::Clashes(field) => Some(Problem::conflict(field, UNNAMED_CLASH)),
            _ => None,
        }
    }
}

/// The known installation comes with every date of removal that it has had.
pub fn of_installations(
    row: &IncomingInstallation,
    known: &Installation,
    known_ends: &[Date],
) -> Option<EventMatch> {
    let (new, removed_on) = (&row.installation.facts, row.removed_on());
    let shared = shared(
        [&new.position, &known.position],
        [&new.unit.serial, &known.unit.serial],
    )?;
    let (shared, ids_differ) = with_source_ids(shared, [&new.source_id, &known.source_id])?;
    let new = Installation {
        source_id: known.source_id.clone(),
        totals: aligned(new.totals, known.totals),
        ..new.clone()
    };
    let ends_alike = removed_on.map_or(known_ends.is_empty(), |date| known_ends.contains(&date));
    if new == *known && ends_alike {
        return Some(EventMatch::Equal);
    }
    let ends_differ = !ends_alike && removed_on.is_some() && !known_ends.is_empty();
    let parts_differ = !agree(&new.unit.part, &known.unit.part);
    let is_another = match shared {
        Shared::Unit => false,
        Shared::Position => ends_differ,
        Shared::Day => ends_differ || parts_differ,
    };
    let clashes = [
        ("hours", differ(new.totals.hours, known.totals.hours)),
        ("cycles", differ(new.totals.cycles, known.totals.cycles)),
        ("part", parts_differ),
        ("removed_on", ends_differ),
        (
            "hours_since_new",
            prior_uses_differ(new.prior_use, known.prior_use),
        ),
    ];
    match judge(shared, &clashes, row.is_mended, ids_differ).filter(|_| !is_another)? {
        // Among units that nothing else tells apart, the one that came off on the same day is meant.
        EventMatch::Possible if ends_alike => Some(EventMatch::Named),
        other => Some(other),
    }
}

pub fn of_removals(row: &IncomingRemoval, known: &Removal) -> Option<EventMatch> {
    let new = &row.removal.facts;
    let shared = match new.ends.zip(known.ends) {
        Some((one, other)) => (one == other).then_some(Shared::Unit),
        None => shared(
            [&new.position, &known.position],
            [&new.off.serial, &known.off.serial],
        ),
    }?;
    let (shared, ids_differ) = with_source_ids(shared, [&new.source_id, &known.source_id])?;
    let is_reworded = |cause: &&String| {
        let known = known.cause.as_deref().unwrap_or_default();
        letters(cause).eq(letters(known))
    };
    let cause = match new.cause.as_ref().filter(is_reworded) {
        Some(_) => known.cause.clone(),
        None => new.cause.clone(),
    };
    let new = Removal {
        totals: aligned(new.totals, known.totals),
        cause,
        ends: new.ends.or(known.ends),
        source_id: known.source_id.clone(),
        ..new.clone()
    };
    if new == *known {
        return Some(EventMatch::Equal);
    }
    let settled = |removal: &Removal| removal.shop.finding.filter(|&it| it != Finding::Pending);
    let clashes = [
        ("hours", differ(new.totals.hours, known.totals.hours)),
        ("cycles", differ(new.totals.cycles, known.totals.cycles)),
        ("serial_on", !agree(&new.on.serial, &known.on.serial)),
        ("part_off", !agree(&new.off.part, &known.off.part)),
        ("part_on", !agree(&new.on.part, &known.on.part)),
        (
            "type",
            row.stated.kind && !is_bare(known) && new.kind != known.kind,
        ),
        (
            "left_empty",
            row.stated.left_empty && !is_implied(known) && new.left_empty != known.left_empty,
        ),
        ("cause", !agree(&new.cause, &known.cause)),
        ("category", !agree(&new.category, &known.category)),
        ("station", !agree(&new.station, &known.station)),
        (
            "delay_minutes",
            differ(new.delay_minutes, known.delay_minutes),
        ),
        ("finding", differ(settled(&new), settled(known))),
        ("outcome", differ(new.shop.outcome, known.shop.outcome)),
        (
            "hours_since_new_on",
            prior_uses_differ(new.prior_use, known.prior_use),
        ),
    ];
    let any = |fields: &[&str]| clashes.iter().any(|it| it.1 && fields.contains(&it.0));
    let is_another = match shared {
        Shared::Unit => false,
        // A position can be changed twice in a day.
        Shared::Position => any(&["serial_on"]) && any(&["hours", "cycles"]),
        Shared::Day => any(&["serial_on", "part_off", "part_on"]),
    };
    judge(shared, &clashes, row.is_mended, ids_differ).filter(|_| !is_another)
}

/// Nothing where they name different positions or units.
fn shared(positions: [&Option<String>; 2], serials: [&Option<String>; 2]) -> Option<Shared> {
    if !agree(positions[0], positions[1]) || !agree(serials[0], serials[1]) {
        None
    } else if same(serials[0], serials[1]) {
        Some(Shared::Unit)
    } else if same(positions[0], positions[1]) {
        Some(Shared::Position)
    } else {
        Some(Shared::Day)
    }
}

/// With whether the sender has two ids for them. Nothing where that is all that tells them apart.
fn with_source_ids(shared: Shared, [one, other]: [&Option<String>; 2]) -> Option<(Shared, bool)> {
    match (same(one, other), !agree(one, other)) {
        (true, _) => Some((Shared::Unit, false)),
        (_, true) if shared == Shared::Day => None,
        (_, ids_differ) => Some((shared, ids_differ)),
    }
}

fn judge(
    shared: Shared,
    clashes: &[(&'static str, bool)],
    is_mended: bool,
    ids_differ: bool,
) -> Option<EventMatch> {
    let clash = clashes.iter().find(|(_, clashes)| *clashes);
    match (shared, clash.map(|(field, _)| *field)) {
        (Shared::Day, None) => Some(EventMatch::Possible),
        (_, None) => Some(EventMatch::Named),
        (Shared::Position, _) if ids_differ => None,
        (Shared::Day, Some(field)) | (Shared::Position, Some(field @ ("hours" | "cycles"))) => {
            // What a mended row clashes with is most likely its neighbour in the first file.
            (!is_mended).then_some(EventMatch::Clashes(field))
        }
        (_, Some(field)) => Some(EventMatch::Contradicts(field)),
    }
}

/// `new`, with the known hours where the two differ only by rounding.
fn aligned(new: Totals, known: Totals) -> Totals {
    match new.hours.zip(known.hours) {
        Some((one, other)) if (one.seconds - other.seconds).abs() <= NEAR_SECONDS => Totals {
            hours: known.hours,
            ..new
        },
        _ => new,
    }
}

fn letters(text: &str) -> impl Iterator<Item = char> {
    let letters = text.chars().filter(|it| !it.is_whitespace());
    letters.flat_map(char::to_lowercase)
}

fn differ<T: PartialEq>(one: Option<T>, other: Option<T>) -> bool {
    one.is_some() && other.is_some() && one != other
}

fn prior_uses_differ(one: PriorUse, other: PriorUse) -> bool {
    let differ = |a: Totals, b: Totals| aligned(a, b).or(b) != b.or(a);
    differ(one.since_new, other.since_new) || differ(one.since_overhaul, other.since_overhaul)
}
