//! Booking movements of stock, and reversing entries in the ledger.

use super::change::Change;
use super::planning::{load_records, load_usage};
use super::{Acceptance, Entered, Error, Fate, Result};
use crate::domain::account::Actor;
use crate::domain::fields::Problem;
use crate::domain::horizon::AsOf;
use crate::domain::ledger::{Admission, EntryId, Ledger, admit_movements};
use crate::domain::movement::{Movement, MovementRow};
use crate::domain::station::Stations;
use crate::domain::stock::Booked;
use crate::domain::{ChangeId, ComponentId, Date};
use crate::planning::records::{ComponentRecords, FleetUsage};
use crate::store::sent_forms::FormBasis;
use crate::store::{self, Connection, Pool};
use crate::wording::whereabouts;

/// Says what was odd about it.
pub async fn book(
    pool: &Pool,
    actor: &Actor,
    row: &MovementRow,
    acceptance: &Acceptance,
) -> Result<Vec<Problem>> {
    let mut change = Change::begin(pool, actor, None).await?;
    let warnings = book_within(&mut change, row, acceptance).await?;
    change.commit(&summary(row)).await?;
    Ok(warnings)
}

/// As [`book`], unless just the same movement is on record.
pub async fn book_once(pool: &Pool, actor: &Actor, row: &MovementRow) -> Result<Entered> {
    let mut change = Change::begin(pool, actor, None).await?;
    let component = change.alter_named(&row.component).await?.id;
    let books = store::stock::books(change.db(), component, actor.today).await?;
    if books
        .movements
        .iter()
        .any(|it| !it.is_reversed && it.facts == row.movement)
    {
        return Ok((Fate::AlreadyThere, Vec::new()));
    }
    let warnings = book_within(&mut change, row, &Acceptance::All).await?;
    change.commit(&summary(row)).await?;
    Ok((Fate::Added, warnings))
}

pub(super) async fn book_within(
    change: &mut Change,
    row: &MovementRow,
    acceptance: &Acceptance,
) -> Result<Vec<Problem>> {
    let (component, today) = (change.alter_named(&row.component).await?.id, change.today);
    change.rests_on(FormBasis::Stock(component)).await?;
    let fleet = load_usage(change.db(), AsOf::Today(today)).await?;
    let question = write_movements(change, &fleet, component, std::slice::from_ref(row))
        .await?
        .remove(0)?;
    let warnings = Vec::from_iter(question);
    acceptance.check(&warnings)?;
    Ok(warnings)
}

pub(super) fn summary(row: &MovementRow) -> String {
    let Movement { kind, quantity, .. } = row.movement;
    format!("Booked {quantity} of {}: {kind}", row.component)
}

/// Takes a count or a movement out of every balance. It stays in the ledger and the audit trail.
pub async fn reverse(
    pool: &Pool,
    actor: &Actor,
    component: ComponentId,
    entry: EntryId,
) -> Result<()> {
    let mut change = Change::begin(pool, actor, None).await?;
    let name = change.alter_one(component).await?;
    change.rests_on(FormBasis::Stock(component)).await?;
    let lines = ledger(change.db(), component, actor.today)
        .await?
        .order_lines();
    let order = lines.iter().find(|it| EntryId::Movement(it.id) == entry);
    if let Some(order) = order.filter(|it| it.received > 0) {
        let why = format!(
            "is an order of which {} have been received. Cancel the rest of it, or reverse its receipts first",
            order.received
        );
        return Err(Problem::conflict("entry", why).into());
    }
    if !store::stock::reverse(change.db(), component, entry).await? {
        return Err(Error::NotFound);
    }
    let summary = format!("Reversed a stock entry of {name}");
    change.commit(&summary).await
}

/// A component type's ledger as it stands now.
pub async fn ledger(db: &mut Connection, component: ComponentId, today: Date) -> Result<Ledger> {
    let fleet = load_usage(db, AsOf::Today(today)).await?;
    Ok(load_records(db, &fleet, component).await?.ledger(&fleet))
}

/// Stores the movements that can have happened, and says of each why it cannot, or what is odd.
pub(super) async fn write_movements(
    change: &mut Change,
    fleet: &FleetUsage,
    component: ComponentId,
    rows: &[MovementRow],
) -> Result<Vec<Admission>> {
    let records = load_records(change.db(), fleet, component).await?;
    let mut answers = judge(records, fleet, rows);
    let mut admitted = Vec::new();
    for (row, answer) in rows.iter().zip(&mut answers) {
        if row.overdraws {
            *answer = Ok(None);
        }
        admitted.extend(answer.is_ok().then_some(row));
    }
    store::stock::book(change.db(), component, &admitted).await?;
    Ok(answers)
}

/// Each unit that is named is taken from wherever the records have it.
pub(super) fn judge(
    mut records: ComponentRecords,
    fleet: &FleetUsage,
    rows: &[MovementRow],
) -> Vec<Admission> {
    let first_new = records.books.movements.len();
    let misplaced = |it: &MovementRow| unknown_station(&it.movement, &records.stations);
    let mut refusals = Vec::from_iter(rows.iter().map(misplaced));
    for (row, refusal) in rows.iter().zip(&refusals) {
        let mut booked = Booked::unsaved(row.movement.clone());
        booked.is_reversed = refusal.is_some() && !row.overdraws;
        if row.precedes_count {
            booked.change_id = ChangeId(0);
        }
        records.books.movements.push(booked);
    }
    let mut followed = records.whereabouts(fleet);
    for (at, state) in followed.impossible.split_off(&first_new) {
        let serial = rows[at - first_new]
            .movement
            .serial
            .as_deref()
            .unwrap_or_default();
        let why = format!(
            "{serial} is {}",
            whereabouts::state(&state, &records.stations)
        );
        refusals[at - first_new] = Some(Problem::conflict("serial", why));
    }
    let restated = followed.journal.books.movements.split_off(first_new);
    let restated = Vec::from_iter(rows.iter().zip(restated).zip(&refusals).map(
        |((row, it), refusal)| MovementRow {
            movement: it.facts,
            // Those are passed over.
            precedes_count: row.precedes_count || (refusal.is_some() && !row.overdraws),
            ..row.clone()
        },
    ));
    let answers = admit_movements(&followed.journal, &records.stations, &restated);
    Vec::from_iter(
        answers
            .into_iter()
            .zip(refusals)
            .map(|(answer, refusal)| refusal.map_or(answer, Err)),
    )
}

fn unknown_station(movement: &Movement, stations: &Stations) -> Option<Problem> {
    let (from, to) = (movement.station.as_deref(), movement.to_station.as_deref());
    let named = [
        ("station", from.filter(|_| !stations.is_empty())),
        ("to_station", to),
    ];
    let unlisted = named
        .into_iter()
        .find_map(|(field, name)| stations.refuse_unlisted(field, name?));
    let goes_nowhere = to.is_some() && stations.outstation(from) == stations.outstation(to);
    let is_pointless = goes_nowhere && movement.bin.is_none() && movement.serial.is_none();
    unlisted.or(is_pointless
        .then(|| Problem::invalid("to_station", "is the station where the units already are")))
}
