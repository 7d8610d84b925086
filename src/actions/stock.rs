//! Counting stock.

use super::change::Change;
use super::planning::{Fleet, Study};
use super::{Error, Result, today};
use crate::domain::ComponentId;
use crate::domain::account::Actor;
use crate::domain::stock::{StockCount, StockRow};
use crate::store::{self, Connection, Pool};

pub async fn count(pool: &Pool, actor: &Actor, row: StockRow) -> Result<()> {
    let mut change = Change::begin(pool, actor, None).await?;
    let component = store::fleet::component_named(change.db(), &row.component).await?;
    let component = component.ok_or(Error::NotFound)?.id;
    change.alter(&[component]).await?;
    let summary = format!("Counted {} of {} on hand", row.count.on_hand, row.component);
    let fleet = Fleet::load(change.db(), None).await?;
    write_count(change.db(), &fleet, component, row.count).await?;
    change.commit(&summary).await
}

/// Stores a count unless it says nothing new, and returns whether it did.
pub(super) async fn write_count(
    db: &mut Connection,
    fleet: &Fleet,
    component: ComponentId,
    mut count: StockCount,
) -> Result<bool> {
    let mut study = Study::load(db, fleet, component).await?;
    let is_repeat = |known: &StockCount| {
        let issued_that_day = known.issued_that_day;
        *known
            == StockCount {
                issued_that_day,
                ..count.clone()
            }
    };
    let is_history = count.date < today() && study.counts.iter().any(is_repeat);
    if is_history || study.stock(fleet).iter().any(is_repeat) {
        return Ok(false);
    }
    // A count made today comes after the issues logged so far, and before those still to come.
    if count.date >= today() && count.issued_that_day.is_none() {
        study.counts.push(StockCount {
            issued_that_day: Some(0),
            ..count.clone()
        });
        let mut lines = study.stock(fleet).into_iter();
        let line = lines.find(|line| line.part == count.part && line.date == count.date);
        count.issued_that_day = line.map_or(Some(0), |line| line.issued_that_day);
    }
    store::stock::insert(db, component, &count).await?;
    Ok(true)
}
