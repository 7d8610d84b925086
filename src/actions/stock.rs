//! Counting stock, booking movements, and reversing either.

use super::change::Change;
use super::planning::{load_records, load_usage};
use super::{Error, Result};
use crate::domain::account::Actor;
use crate::domain::fields::Problem;
use crate::domain::horizon::AsOf;
use crate::domain::ledger::{EntryId, Ledger};
use crate::domain::stock::{Booked, Movement, MovementKind, MovementRow, StockCount, StockRow};
use crate::domain::{BookingId, ChangeId, ComponentId, Date};
use crate::planning::records::FleetUsage;
use crate::store::{self, Connection, Pool};

pub async fn count(pool: &Pool, actor: &Actor, row: StockRow) -> Result<()> {
    let mut change = Change::begin(pool, actor, None).await?;
    let component = change.alter_named(&row.component).await?.id;
    let summary = format!("Counted {} of {} on hand", row.count.on_hand, row.component);
    let fleet = load_usage(change.db(), AsOf::Today(actor.today)).await?;
    write_count(&mut change, &fleet, component, row).await?;
    change.commit(&summary).await
}

pub async fn book(pool: &Pool, actor: &Actor, row: &MovementRow) -> Result<()> {
    let mut change = Change::begin(pool, actor, None).await?;
    let fleet = load_usage(change.db(), AsOf::Today(actor.today)).await?;
    write_movement(&mut change, &fleet, row).await?;
    let Movement { kind, quantity, .. } = row.movement;
    let summary = format!("Booked {quantity} of {}: {kind}", row.component);
    change.commit(&summary).await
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

/// Stores a movement, unless it takes more than there was. Only the log may overdraw the shelf,
/// since its removals have happened.
pub(super) async fn write_movement(
    change: &mut Change,
    fleet: &FleetUsage,
    row: &MovementRow,
) -> Result<()> {
    let (component, movement) = (change.alter_named(&row.component).await?.id, &row.movement);
    let mut records = load_records(change.db(), fleet, component).await?;
    let entry = unsaved(movement.clone());
    let id = Some(EntryId::Movement(entry.id));
    records.books.movements.push(entry);
    let postings = records.ledger(fleet).postings;
    let own = postings.iter().find(|it| it.id == id);
    // The day's logged issues are posted after it, but may have been made already.
    let own_balance = own.and_then(|own| own.balance.as_ref());
    let is_same_line = |it: &&StockCount| own_balance.is_some_and(|own| own.part == it.part);
    let balances = postings.iter().filter_map(|it| it.balance.as_ref());
    let closing = balances
        .filter(is_same_line)
        .rfind(|it| it.date <= movement.date)
        .filter(|_| movement.kind.takes_from_shelf());
    let short = closing.map_or(0, |it| (-it.on_hand).min(movement.quantity));
    if let overdrawn @ 1.. = own.map_or(0, |it| it.overdrawn).max(short) {
        let place = match movement.kind {
            MovementKind::Return | MovementKind::ScrapInRepair => "in repair",
            _ => "on hand",
        };
        let held = movement.quantity - overdrawn;
        let why = format!(
            "is more than the {held} {place} on {}; if that is wrong, count the stock first",
            movement.date
        );
        return Err(Problem::conflict("quantity", why).into());
    }
    Ok(store::stock::book(change.db(), component, movement).await?)
}

/// Stores a count unless it says nothing new, and returns whether it did.
pub(super) async fn write_count(
    change: &mut Change,
    fleet: &FleetUsage,
    component: ComponentId,
    row: StockRow,
) -> Result<bool> {
    let (today, db) = (change.today, change.db());
    let (mut records, mut count) = (load_records(db, fleet, component).await?, row.count);
    if !row.counts_repairs {
        count.in_repair = records.ledger(fleet).in_repair_on(&count.part, count.date);
    }
    let is_repeat = |known: &StockCount| count.repeats(known);
    let mut standing = records.books.counts.iter().filter(|it| !it.is_reversed);
    let is_history = count.date < today && standing.any(|it| is_repeat(&it.facts));
    if is_history || records.stock(fleet).iter().any(is_repeat) {
        return Ok(false);
    }
    // A count made today comes after the issues logged so far, and before those still to come.
    if count.date >= today && count.issued_that_day.is_none() {
        records.books.counts.push(unsaved(StockCount {
            issued_that_day: Some(0),
            ..count.clone()
        }));
        let mut lines = records.stock(fleet).into_iter();
        let line = lines.find(|line| line.part == count.part && line.date == count.date);
        count.issued_that_day = line.map_or(Some(0), |line| line.issued_that_day);
    }
    store::stock::insert(db, component, &count).await?;
    Ok(true)
}

/// An entry to try out, later than any that is stored.
fn unsaved<T>(facts: T) -> Booked<T> {
    Booked {
        id: BookingId(i64::MAX),
        change_id: ChangeId(i64::MAX),
        is_reversed: false,
        facts,
    }
}
