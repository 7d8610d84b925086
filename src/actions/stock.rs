//! Counting stock, booking movements, and reversing either.

use super::change::Change;
use super::planning::{load_records, load_usage};
use super::{Error, Result};
use crate::domain::account::Actor;
use crate::domain::fields::Problem;
use crate::domain::horizon::AsOf;
use crate::domain::ledger::{EntryId, Ledger, admit_counts, admit_movements};
use crate::domain::stock::{Movement, MovementRow, StockRow};
use crate::domain::{ComponentId, Date};
use crate::planning::records::FleetUsage;
use crate::store::sent_forms::FormBasis;
use crate::store::{self, Connection, Pool};

pub async fn count(pool: &Pool, actor: &Actor, row: StockRow) -> Result<()> {
    let mut change = Change::begin(pool, actor, None).await?;
    let component = change.alter_named(&row.component).await?.id;
    change.rests_on(FormBasis::Stock(component)).await?;
    change.rests_on(FormBasis::Log(component)).await?;
    let summary = format!("Counted {} of {} on hand", row.count.on_hand, row.component);
    let fleet = load_usage(change.db(), AsOf::Today(actor.today)).await?;
    write_counts(&mut change, &fleet, component, vec![row]).await?;
    change.commit(&summary).await
}

pub async fn book(pool: &Pool, actor: &Actor, row: &MovementRow) -> Result<()> {
    let mut change = Change::begin(pool, actor, None).await?;
    let component = change.alter_named(&row.component).await?.id;
    change.rests_on(FormBasis::Stock(component)).await?;
    let fleet = load_usage(change.db(), AsOf::Today(actor.today)).await?;
    write_movements(&mut change, &fleet, component, std::slice::from_ref(row))
        .await?
        .remove(0)?;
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
    change.rests_on(FormBasis::Stock(component)).await?;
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

/// Stores the movements that take no more than there was, and says of each why it does not.
pub(super) async fn write_movements(
    change: &mut Change,
    fleet: &FleetUsage,
    component: ComponentId,
    rows: &[MovementRow],
) -> Result<Vec<std::result::Result<(), Problem>>> {
    let records = load_records(change.db(), fleet, component).await?;
    let mut answers = admit_movements(&records.books, records.logged_movements(fleet), rows);
    let mut admitted = Vec::new();
    for (row, answer) in rows
        .iter()
        .zip(&mut answers)
        .filter(|(row, answer)| row.overdraws || answer.is_ok())
    {
        admitted.push(&row.movement);
        *answer = Ok(());
    }
    store::stock::book(change.db(), component, &admitted).await?;
    Ok(answers)
}

/// Stores the counts that say something new, and says of each whether it does.
pub(super) async fn write_counts(
    change: &mut Change,
    fleet: &FleetUsage,
    component: ComponentId,
    rows: Vec<StockRow>,
) -> Result<Vec<bool>> {
    let records = load_records(change.db(), fleet, component).await?;
    let counts = admit_counts(
        &records.books,
        records.logged_movements(fleet),
        &rows,
        change.today,
    );
    let new = Vec::from_iter(counts.iter().flatten());
    store::stock::insert(change.db(), component, &new).await?;
    Ok(counts.iter().map(Option::is_some).collect())
}
