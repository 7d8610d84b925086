//! Repair orders.

use sqlx::FromRow;

use super::columns::from_row;
use super::rows::{BoundRow, RowWriter, copy};
use super::{Connection, Result, fleet, query};
use crate::domain::repair::Repair;
use crate::domain::{ComponentId, Date, RepairId};

from_row!(Repair, |row| {
    serial, sent_on, number, part, vendor, promised_on, returned_on, cost, currency, finding, outcome, source_id,
});

#[derive(FromRow)]
pub struct StoredRepair {
    pub id: RepairId,
    pub component_id: ComponentId,
    #[sqlx(flatten)]
    pub repair: Repair,
}

impl StoredRepair {
    pub fn up_to(self, date: Date) -> (RepairId, Repair) {
        (self.id, self.repair.up_to(date))
    }
}

pub async fn all(db: &mut Connection, component: ComponentId) -> Result<Vec<StoredRepair>> {
    Ok(of_each(db, &[component]).await?.take(component))
}

pub(super) async fn of_each(
    db: &mut Connection,
    ids: &[ComponentId],
) -> Result<query::ByComponent<StoredRepair>> {
    let sql = "select * from repairs where component_id = any($1) and not voided order by sent_on, serial";
    query::by_component(db, sql, (ids,)).await
}

pub async fn one(db: &mut Connection, id: RepairId) -> Result<StoredRepair> {
    query::one(
        db,
        "select * from repairs where id = $1 and not voided",
        (id,),
    )
    .await
}

pub async fn count(db: &mut Connection) -> Result<usize> {
    let count: i64 = query::value(db, "select count(*) from repairs where not voided", ()).await?;
    Ok(count as usize)
}

pub async fn vendors(db: &mut Connection) -> Result<Vec<String>> {
    let sql =
        "select distinct vendor from repairs where vendor is not null and not voided order by 1";
    query::values(db, sql, ()).await
}

pub async fn add(db: &mut Connection, component: ComponentId, repairs: &[&Repair]) -> Result<()> {
    register(db, component, repairs).await?;
    copy(db, "repairs", repairs, |row, it| write(row, component, it)).await
}

pub async fn update(
    db: &mut Connection,
    component: ComponentId,
    id: RepairId,
    repair: &Repair,
) -> Result<()> {
    register(db, component, &[repair]).await?;
    let mut row = BoundRow::new();
    write(&mut row, component, repair);
    row.update(db, "repairs", id).await
}

pub async fn void(db: &mut Connection, id: RepairId) -> Result<()> {
    query::run(db, "update repairs set voided = true where id = $1", (id,)).await
}

async fn register(db: &mut Connection, component: ComponentId, repairs: &[&Repair]) -> Result<()> {
    let parts = Vec::from_iter(repairs.iter().filter_map(|it| it.part.as_deref()));
    let serials = Vec::from_iter(repairs.iter().map(|it| it.serial.as_str()));
    fleet::register(db, component, &parts, &serials).await
}

fn write(row: &mut impl RowWriter, component: ComponentId, it: &Repair) {
    row.set("component_id", &component);
    row.set("serial", &it.serial);
    row.set("sent_on", &it.sent_on);
    row.set("number", &it.number);
    row.set("part", &it.part);
    row.set("vendor", &it.vendor);
    row.set("promised_on", &it.promised_on);
    row.set("returned_on", &it.returned_on);
    row.set("cost", &it.cost);
    row.set("currency", &it.currency);
    row.set("finding", &it.finding);
    row.set("outcome", &it.outcome);
    row.set("source_id", &it.source_id);
}
