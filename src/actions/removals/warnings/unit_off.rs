//! What is odd about the unit that an entry takes off.

use super::PairedEntry;
use crate::actions::Result;
use crate::domain::event::{Recorded, Removal, RemovalType, ShopOutcome};
use crate::domain::fields::Problem;
use crate::domain::fitment::Fitment;
use crate::domain::pairing::{agree, same};
use crate::store::{self, Connection};
use crate::wording;

pub fn about(paired: PairedEntry) -> Vec<Problem> {
    let is_ended = |it: &Fitment| it.removal_id == Some(paired.entry.id);
    let Some(at) = paired.fitments.iter().position(is_ended) else {
        return Vec::new();
    };
    let ended = &paired.fitments[at];
    let is_there =
        |it: &&Fitment| it.aircraft_id == ended.aircraft_id && same(&it.position, &ended.position);
    let last_there = paired.fitments[..at].iter().rfind(is_there);
    let unexpected = last_there.filter(|_| ended.on_date.is_none());
    let unexpected = unexpected.map(|last| not_on_record(ended, last));
    let unexpected = unexpected.or_else(|| not_on_aircraft(ended, paired.fitments));
    let unit = ended
        .unit
        .serial
        .as_deref()
        .unwrap_or("the unit coming off");
    unexpected
        .into_iter()
        .chain(wrong_type(paired, unit))
        .collect()
}

/// The record has another unit in that position, or none.
fn not_on_record(ended: &Fitment, last_there: &Fitment) -> Problem {
    match last_there.off_date.map(wording::day) {
        Some(date) => Problem::invalid(
            "position",
            format!(
                "has been empty since {date}, so no unit can come off. To fit a unit there, log a \
                 fitting only. If a unit did come off, its fitting is missing from the log"
            ),
        ),
        None => Problem::conflict(
            "serial_off",
            format!(
                "the record has {} in this position, not {}. Check the serial. If the serial is \
                 right, an earlier removal is missing from the log",
                last_there.unit_name(),
                ended.unit_name()
            ),
        ),
    }
}

/// The same for a unit with no position, on an aircraft whose units have been listed.
fn not_on_aircraft(ended: &Fitment, fitments: &[Fitment]) -> Option<Problem> {
    let serial = ended
        .unit
        .serial
        .as_ref()
        .filter(|_| ended.position.is_none() && ended.on_date.is_none())?;
    let is_listed =
        |it: &Fitment| it.aircraft_id == ended.aircraft_id && it.installation_id.is_some();
    let why = format!(
        "{serial} is not on record as fitted to this aircraft, so saving would add an extra unit to \
         the aircraft. Check the serial"
    );
    fitments
        .iter()
        .any(is_listed)
        .then(|| Problem::invalid("serial_off", why))
}

/// The type says what became of the unit coming off, and not where the other one came from.
fn wrong_type(
    PairedEntry {
        entry, other_half, ..
    }: PairedEntry,
    unit: &str,
) -> Option<Problem> {
    let is_moved =
        other_half.is_some_and(|it| !it.left_empty && agree(&it.on.serial, &entry.off.serial));
    let is_replaced = !entry.left_empty && (other_half.is_some() || !entry.names_a_move());
    let if_failed =
        "If the unit has failed or is worn, choose the type unscheduled (Failed or worn)";
    let message = match (entry.kind, is_moved) {
        (RemovalType::Other, false) if entry.names_a_fault() => format!(
            "this entry names a fault, but with this removal type, {unit} does not count as a \
             failure. {if_failed}"
        ),
        (RemovalType::Other, true) if entry.names_a_fault() => format!(
            "this entry names a fault, but {unit} goes on in the other position and does not count as a \
             failure. If the unit has failed, say that the other position was left empty"
        ),
        (RemovalType::Other, false) if is_replaced => format!(
            "with this removal type, {unit} is listed as a serviceable spare, and does not count as \
             a failure. {if_failed}"
        ),
        (RemovalType::Unscheduled | RemovalType::Scheduled, true) => format!(
            "{unit} goes on in the other position, but a removal of this type restarts the unit's \
             age and uses a spare. For a swap, choose the type other (Still good)"
        ),
        _ => return None,
    };
    Some(Problem::invalid("type", message))
}

/// The shop is said to have scrapped a unit that has been fitted since.
pub async fn about_scrapping(
    db: &mut Connection,
    removal: &Recorded<Removal>,
) -> Result<Option<Problem>> {
    if removal.shop.outcome != Some(ShopOutcome::Scrapped) {
        return Ok(None);
    }
    let Some(next) = store::fitments::next_of_unit(db, removal.id).await? else {
        return Ok(None);
    };
    let aircraft = store::fleet::aircraft(db, next.aircraft_id).await?;
    let (unit, place) = (next.unit_name(), next.place(&aircraft.details.registration));
    let since = wording::day(next.certain_days().0);
    let message = match next.is_fitted() {
        true => format!(
            "{unit} has been fitted to {place} since {since}, so it cannot have been scrapped"
        ),
        false => {
            format!("{unit} was on {place} on {since}, so it cannot have been scrapped before then")
        }
    };
    Ok(Some(Problem::invalid("outcome", message)))
}
