//! Installations and removals.

use std::collections::HashMap;

use sqlx::postgres::PgRow;
use sqlx::{FromRow, Row};

use super::columns::{from_row, totals, unit};
use super::copy::copy;
use super::listing::{Listing, Window};
use super::{Connection, Result, fleet};
use crate::domain::event::{
    EventRef, Events, Installation, PriorUse, Recorded, Removal, ShopReport, Unit,
};
use crate::domain::{AircraftId, ComponentId, Date, EventId};

impl<T: for<'r> FromRow<'r, PgRow>> FromRow<'_, PgRow> for Recorded<T> {
    fn from_row(row: &PgRow) -> Result<Self> {
        Ok(Self {
            id: row.try_get("id")?,
            aircraft_id: row.try_get("aircraft_id")?,
            component_id: row.try_get("component_id")?,
            facts: T::from_row(row)?,
        })
    }
}
from_row!(PriorUse, |row| {
    since_new = totals(row, "seconds_since_new", "cycles_since_new")?,
    since_overhaul = totals(row, "seconds_since_overhaul", "cycles_since_overhaul")?,
});
from_row!(Installation, |row| {
    date, position, on_wing_date,
    totals = totals(row, "seconds", "cycles")?,
    unit = unit(row, "serial", "part")?,
    prior_use = PriorUse::from_row(row)?,
    on_wing = totals(row, "seconds_on_wing", "cycles_on_wing")?,
});
from_row!(ShopReport, |row| { finding, outcome, date = row.try_get("finding_date")? });
from_row!(Removal, |row| {
    date, position, left_empty, kind, cause, category,
    totals = totals(row, "seconds", "cycles")?,
    off = unit(row, "serial_off", "part_off")?,
    on = unit(row, "serial_on", "part_on")?,
    prior_use = PriorUse::from_row(row)?,
    shop = ShopReport::from_row(row)?,
    ends = row.try_get("ends_installation_id")?,
});

/// An event, and whether it has been voided.
#[derive(Debug)]
pub struct StoredEvent<T> {
    pub event: Recorded<T>,
    pub voided: bool,
}
from_row!(StoredEvent<Removal>, |row| { voided, event = FromRow::from_row(row)? });
from_row!(StoredEvent<Installation>, |row| { voided, event = FromRow::from_row(row)? });

#[derive(Debug, FromRow)]
pub struct ListedInstallation {
    #[sqlx(flatten)]
    pub installation: Recorded<Installation>,
    pub aircraft: String,
    pub component: String,
    pub removed_on: Option<Date>,
}

macro_rules! select_removals {
    ($rest:literal) => {
        sqlx::query_as(concat!(
            "select r.*, c.name as category from removals r
             left join categories c on c.id = r.category_id ",
            $rest
        ))
    };
}

/// The events of a component type that stand, on these aircraft.
pub async fn of_component(
    db: &mut Connection,
    component: ComponentId,
    aircraft: &[AircraftId],
) -> Result<Events> {
    let installations = sqlx::query_as(
        "select * from installations
         where component_id = $1 and aircraft_id = any($2) and not voided order by id",
    );
    let removals = select_removals!(
        "where component_id = $1 and aircraft_id = any($2) and not voided order by r.id"
    );
    Ok(Events {
        installations: installations
            .bind(component)
            .bind(aircraft)
            .fetch_all(&mut *db)
            .await?,
        removals: removals
            .bind(component)
            .bind(aircraft)
            .fetch_all(db)
            .await?,
    })
}

/// A component type's events as they were before each correction or voiding. What an undone import
/// wrote is forgotten, so that it can be imported again.
pub async fn former_versions(db: &mut Connection, component: ComponentId) -> Result<Events> {
    macro_rules! select_former {
        ($table:literal, $columns:literal) => {
            sqlx::query_as(concat!(
                "select ",
                $columns,
                " from revisions v, jsonb_populate_record(null::",
                $table,
                ", old_row) as old
                 where table_name = '",
                $table,
                "' and old_row ->> 'component_id' = $1::text
                     and new_row is not null and exists (select from ",
                $table,
                " where id = v.row_id)
                     and not exists (select from imports where undone_by = v.change_id)
                 order by v.id"
            ))
        };
    }
    let installations = select_former!("installations", "old.*");
    let removals = select_former!(
        "removals",
        "old.*, (select name from categories where id = old.category_id) as category"
    );
    Ok(Events {
        installations: installations.bind(component).fetch_all(&mut *db).await?,
        removals: removals.bind(component).fetch_all(db).await?,
    })
}

/// A window on the installations that stand, in order of entry, each with its `removed_on`.
pub async fn installations(
    db: &mut Connection,
    window: &Window,
) -> Result<Listing<ListedInstallation>> {
    let count = sqlx::query_scalar("select count(*) from installations where not voided");
    let total = count.fetch_one(&mut *db).await?;
    let query = sqlx::query_as(
        "select i.*, a.registration as aircraft, c.name as component,
             (select min(date) from removals where ends_installation_id = i.id and not voided) as removed_on
         from (select * from installations where not voided order by id limit $1 offset $2) i
         join aircraft a on a.id = aircraft_id join components c on c.id = component_id order by i.id",
    );
    let rows = query
        .bind(window.limit)
        .bind(window.offset)
        .fetch_all(db)
        .await?;
    Ok(Listing { rows, total })
}

pub async fn removal(db: &mut Connection, id: EventId) -> Result<StoredEvent<Removal>> {
    select_removals!("where r.id = $1")
        .bind(id)
        .fetch_one(db)
        .await
}

pub async fn installation(db: &mut Connection, id: EventId) -> Result<StoredEvent<Installation>> {
    sqlx::query_as("select * from installations where id = $1")
        .bind(id)
        .fetch_one(db)
        .await
}

/// The other removals that one entry made along with this event: the far half of a swap or robbery.
pub async fn companions(db: &mut Connection, event: EventId) -> Result<Vec<Recorded<Removal>>> {
    let query = select_removals!(
        "join changes on changes.id = r.change_id
         where channel in ('form', 'api') and r.id <> $1 and not voided and r.change_id in (
             select change_id from removals where id = $1
             union select change_id from installations where id = $1)"
    );
    query.bind(event).fetch_all(db).await
}

pub async fn new_ids(db: &mut Connection, count: usize) -> Result<Vec<EventId>> {
    let query = sqlx::query_scalar("select nextval('event_ids') from generate_series(1, $1)");
    query.bind(count as i64).fetch_all(db).await
}

/// Adds events of one component type. The categories that they name must exist.
pub async fn insert(db: &mut Connection, component: ComponentId, events: &Events) -> Result<()> {
    let units = events.removals.iter().flat_map(|it| [&it.off, &it.on]);
    register(
        db,
        component,
        units.chain(events.installations.iter().map(|it| &it.unit)),
    )
    .await?;
    let statement = "copy installations (id, aircraft_id, component_id, date, seconds, cycles,
        position, part, serial, seconds_since_new, cycles_since_new, seconds_since_overhaul,
        cycles_since_overhaul, seconds_on_wing, cycles_on_wing, on_wing_date) from stdin";
    copy(db, statement, &events.installations, |row, it| {
        row.cell(it.id)
            .cell(it.aircraft_id)
            .cell(it.component_id)
            .cell(it.date)
            .totals(it.totals);
        row.maybe(&it.position)
            .maybe(&it.unit.part)
            .maybe(&it.unit.serial);
        row.totals(it.prior_use.since_new)
            .totals(it.prior_use.since_overhaul);
        row.totals(it.on_wing).maybe(&it.on_wing_date);
    })
    .await?;

    let mut categories = HashMap::<String, i32>::new();
    if events.removals.iter().any(|it| it.category.is_some()) {
        let query = sqlx::query_as("select name, id from categories where parent_id is not null");
        categories.extend(query.fetch_all(&mut *db).await?);
    }
    let statement = "copy removals (id, aircraft_id, component_id, date, seconds, cycles, position,
        part_off, serial_off, part_on, serial_on, seconds_since_new, cycles_since_new,
        seconds_since_overhaul, cycles_since_overhaul, left_empty, kind, cause, category_id,
        finding, outcome, finding_date, ends_installation_id) from stdin";
    copy(db, statement, &events.removals, |row, it| {
        row.cell(it.id)
            .cell(it.aircraft_id)
            .cell(it.component_id)
            .cell(it.date)
            .totals(it.totals);
        row.maybe(&it.position)
            .maybe(&it.off.part)
            .maybe(&it.off.serial);
        row.maybe(&it.on.part).maybe(&it.on.serial);
        row.totals(it.prior_use.since_new)
            .totals(it.prior_use.since_overhaul);
        row.cell(it.left_empty).cell(it.kind).maybe(&it.cause);
        row.maybe(&it.category.as_ref().and_then(|name| categories.get(name)));
        row.maybe(&it.shop.finding)
            .maybe(&it.shop.outcome)
            .maybe(&it.shop.date)
            .maybe(&it.ends);
    })
    .await
}

pub async fn update_installation(
    db: &mut Connection,
    event: &Recorded<Installation>,
) -> Result<()> {
    register(db, event.component_id, [&event.unit]).await?;
    sqlx::query(
        "update installations set (aircraft_id, component_id, date, seconds, cycles, position, part,
             serial, seconds_since_new, cycles_since_new, seconds_since_overhaul,
             cycles_since_overhaul, seconds_on_wing, cycles_on_wing, on_wing_date)
             = ($2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16)
         where id = $1",
    )
    .bind(event.id)
    .bind(event.aircraft_id)
    .bind(event.component_id)
    .bind(event.date)
    .bind(event.totals.hours)
    .bind(event.totals.cycles)
    .bind(&event.position)
    .bind(&event.unit.part)
    .bind(&event.unit.serial)
    .bind(event.prior_use.since_new.hours)
    .bind(event.prior_use.since_new.cycles)
    .bind(event.prior_use.since_overhaul.hours)
    .bind(event.prior_use.since_overhaul.cycles)
    .bind(event.on_wing.hours)
    .bind(event.on_wing.cycles)
    .bind(event.on_wing_date)
    .execute(db)
    .await
    .map(drop)
}

pub async fn update_removal(db: &mut Connection, event: &Recorded<Removal>) -> Result<()> {
    register(db, event.component_id, [&event.off, &event.on]).await?;
    sqlx::query(
        "update removals set (aircraft_id, component_id, date, seconds, cycles, position, part_off,
             serial_off, part_on, serial_on, seconds_since_new, cycles_since_new,
             seconds_since_overhaul, cycles_since_overhaul, left_empty, kind, cause, finding,
             outcome, finding_date, ends_installation_id)
             = ($2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18, $19,
                $20, $21, $22),
             category_id = (select id from categories where name = $23 and parent_id is not null)
         where id = $1",
    )
    .bind(event.id)
    .bind(event.aircraft_id)
    .bind(event.component_id)
    .bind(event.date)
    .bind(event.totals.hours)
    .bind(event.totals.cycles)
    .bind(&event.position)
    .bind(&event.off.part)
    .bind(&event.off.serial)
    .bind(&event.on.part)
    .bind(&event.on.serial)
    .bind(event.prior_use.since_new.hours)
    .bind(event.prior_use.since_new.cycles)
    .bind(event.prior_use.since_overhaul.hours)
    .bind(event.prior_use.since_overhaul.cycles)
    .bind(event.left_empty)
    .bind(event.kind)
    .bind(&event.cause)
    .bind(event.shop.finding)
    .bind(event.shop.outcome)
    .bind(event.shop.date)
    .bind(event.ends)
    .bind(&event.category)
    .execute(db)
    .await
    .map(drop)
}

/// Voiding an installation also voids the removal that its own row gave.
pub async fn void(db: &mut Connection, event: EventRef) -> Result<()> {
    let query = match event {
        EventRef::Removal(id) => sqlx::query("update removals set voided = true where id = $1").bind(id),
        EventRef::Installation(id) => sqlx::query(
            "with voided as (update installations set voided = true where id = $1 returning *)
             update removals r set voided = true from voided i
             where (r.component_id, r.aircraft_id, r.ends_installation_id) = (i.component_id, i.aircraft_id, i.id)",
        )
        .bind(id),
    };
    query.execute(db).await.map(drop)
}

/// The hash of the request that `key` was used for, and the event that it recorded.
pub async fn receipt(
    db: &mut Connection,
    sender: &str,
    key: &str,
) -> Result<Option<(Vec<u8>, EventId)>> {
    sqlx::query_as("select request_hash, event_id from receipts where sender = $1 and key = $2")
        .bind(sender)
        .bind(key)
        .fetch_optional(db)
        .await
}

pub async fn save_receipt(
    db: &mut Connection,
    sender: &str,
    key: &str,
    request_hash: &[u8],
    event: EventId,
) -> Result<()> {
    let query = sqlx::query("insert into receipts values ($1, $2, $3, $4)");
    query
        .bind(sender)
        .bind(key)
        .bind(request_hash)
        .bind(event)
        .execute(db)
        .await
        .map(drop)
}

fn register<'a, 'u>(
    db: &'a mut Connection,
    component: ComponentId,
    units: impl IntoIterator<Item = &'u Unit>,
) -> impl Future<Output = Result<()>> {
    let (mut parts, mut serials) = (Vec::new(), Vec::new());
    for unit in units {
        parts.extend(unit.part.as_deref());
        serials.extend(unit.serial.as_deref());
    }
    async move { fleet::register(db, component, &parts, &serials).await }
}
