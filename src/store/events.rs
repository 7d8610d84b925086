//! Installations and removals.

use std::collections::HashMap;

use sqlx::postgres::PgRow;
use sqlx::{AssertSqlSafe, FromRow, Row};

use super::columns::{from_row, totals, unit};
use super::listing::{Listing, Window};
use super::rows::{BoundRow, RowWriter, copy};
use super::{Connection, Result, fleet, query};
use crate::domain::event::{
    EventRef, Events, Installation, Place, PriorUse, Recorded, Removal, ShopReport, Unit,
};
use crate::domain::{AircraftId, CategoryId, ComponentId, Date, EventId};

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
    date, position, on_wing_date, source_id,
    totals = totals(row, "seconds", "cycles")?,
    unit = unit(row, "serial", "part")?,
    prior_use = PriorUse::from_row(row)?,
    on_wing = totals(row, "seconds_on_wing", "cycles_on_wing")?,
});
from_row!(ShopReport, |row| { finding, outcome, date = row.try_get("finding_date")? });
from_row!(Removal, |row| {
    date, position, left_empty, kind, cause, category, station, delay_minutes, source_id,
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
        concat!(
            "select r.*, c.name as category from removals r
             left join categories c on c.id = r.category_id ",
            $rest
        )
    };
}

/// The events of a component type that stand, on these aircraft.
pub async fn of_component(
    db: &mut Connection,
    component: ComponentId,
    aircraft: &[AircraftId],
) -> Result<Events> {
    Ok(of_each(db, &[component], Some(aircraft))
        .await?
        .remove(&component)
        .unwrap_or_default())
}

/// The events that stand, in order of entry, on `only` some aircraft or on all.
pub(super) async fn of_each(
    db: &mut Connection,
    components: &[ComponentId],
    only: Option<&[AircraftId]>,
) -> Result<HashMap<ComponentId, Events>> {
    async fn read<T>(
        db: &mut Connection,
        select: &str,
        components: &[ComponentId],
        only: Option<&[AircraftId]>,
    ) -> Result<Vec<Recorded<T>>>
    where
        T: for<'r> FromRow<'r, PgRow> + Send + Unpin,
    {
        let on = if only.is_some() {
            "aircraft_id = any($2)"
        } else {
            "$2 is null"
        };
        let sql = format!("{select} where component_id = any($1) and {on} and not voided");
        query::all(db, AssertSqlSafe(sql), (components, only)).await
    }
    let mut each = HashMap::<_, Events>::new();
    for it in read(db, "select * from installations", components, only).await? {
        each.entry(it.component_id)
            .or_default()
            .installations
            .push(it);
    }
    for it in read(db, select_removals!(""), components, only).await? {
        each.entry(it.component_id).or_default().removals.push(it);
    }
    for it in each.values_mut() {
        it.installations.sort_by_cached_key(|it| it.id);
        it.removals.sort_by_cached_key(|it| it.id);
    }
    Ok(each)
}

/// A component type's events as they were before each correction or voiding. What an undone import
/// wrote is forgotten, so that it can be imported again.
pub async fn former_versions(db: &mut Connection, component: ComponentId) -> Result<Events> {
    macro_rules! select_former {
        ($table:literal, $columns:literal) => {
            concat!(
                "select ",
                $columns,
                " from revisions v, jsonb_populate_record(null::",
                $table,
                ", old_row) as old
                 where table_name = '",
                $table,
                "' and old_row ->> 'component_id' = any(array(
                       select former_id::text from former_names where component_id = $1 union select $1::text))
                     and new_row is not null and exists (select from ",
                $table,
                " where id = v.row_id)
                     and not exists (select from imports where undone_by = v.change_id)
                 order by v.id"
            )
        };
    }
    let installations = select_former!("installations", "old.*");
    let removals = select_former!(
        "removals",
        "old.*, (select name from categories where id = old.category_id) as category"
    );
    Ok(Events {
        installations: query::all(db, installations, (component,)).await?,
        removals: query::all(db, removals, (component,)).await?,
    })
}

/// A window on the installations that stand, in order of entry, each with its `removed_on`.
pub async fn installations(
    db: &mut Connection,
    window: &Window,
) -> Result<Listing<ListedInstallation>> {
    let sql = "select count(*) from installations where not voided";
    let total = query::value(db, sql, ()).await?;
    let sql = "select i.*, a.registration as aircraft, c.name as component,
             (select min(date) from removals where ends_installation_id = i.id and not voided) as removed_on
         from (select * from installations where not voided order by id limit $1 offset $2) i
         join aircraft a on a.id = aircraft_id join components c on c.id = component_id order by i.id";
    let rows = query::all(db, sql, (window.limit, window.offset)).await?;
    Ok(Listing { rows, total })
}

pub async fn removal(db: &mut Connection, id: EventId) -> Result<StoredEvent<Removal>> {
    query::one(db, select_removals!("where r.id = $1"), (id,)).await
}

/// Holds these removals until the transaction ends.
pub async fn lock_removals(db: &mut Connection, ids: &[EventId]) -> Result<()> {
    let sql = "select from removals where id = any($1) order by id for no key update";
    query::run(db, sql, (ids,)).await
}

pub async fn installation(db: &mut Connection, id: EventId) -> Result<StoredEvent<Installation>> {
    query::one(db, "select * from installations where id = $1", (id,)).await
}

/// The standing removal that an installation's own row gave.
pub async fn ending(
    db: &mut Connection,
    of: &Recorded<Installation>,
) -> Result<Option<Recorded<Removal>>> {
    let sql = select_removals!(
        "where (component_id, aircraft_id, ends_installation_id) = ($1, $2, $3) and not voided"
    );
    query::optional(db, sql, (of.component_id, of.aircraft_id, of.id)).await
}

pub async fn has_installation_on(db: &mut Connection, place: Place, date: Date) -> Result<bool> {
    let sql = "select exists (select from installations where (aircraft_id, component_id, date) = ($1, $2, $3))";
    query::value(db, sql, (place.aircraft, place.component, date)).await
}

/// The other event that one entry made along with this one: the other half of a swap or robbery.
pub async fn other_half(db: &mut Connection, event: EventId) -> Result<Option<EventRef>> {
    let sql = "with entry as (
             select c.id from changes c where channel in ('form', 'api') and c.id = coalesce(
                 (select change_id from removals where id = $1),
                 (select change_id from installations where id = $1)))
         select r.id, true from entry join removals r on r.change_id = entry.id where r.id <> $1 and not voided
         union all
         select i.id, false from entry, removals own
         join installations i on (i.component_id, i.change_id) = (own.component_id, own.change_id)
         where own.id = $1 and not i.voided";
    let half = query::optional(db, sql, (event,)).await?;
    Ok(half.map(|(id, is_removal)| match is_removal {
        true => EventRef::Removal(id),
        false => EventRef::Installation(id),
    }))
}

pub async fn new_ids(db: &mut Connection, count: usize) -> Result<Vec<EventId>> {
    let sql = "select nextval('event_ids') from generate_series(1, $1)";
    query::values(db, sql, (count as i64,)).await
}

/// Adds events of one component type. The categories that they name must exist.
pub async fn insert(db: &mut Connection, component: ComponentId, events: &Events) -> Result<()> {
    let units = events.removals.iter().flat_map(|it| [&it.off, &it.on]);
    let units = units.chain(events.installations.iter().map(|it| &it.unit));
    register(db, component, units).await?;
    copy(db, "installations", &events.installations, |row, it| {
        row.set("id", &it.id);
        write_installation(row, it);
    })
    .await?;

    let mut categories = HashMap::<String, CategoryId>::new();
    if events.removals.iter().any(|it| it.category.is_some()) {
        let sql = "select name, id from categories where parent_id is not null";
        categories.extend(query::all(db, sql, ()).await?);
    }
    copy(db, "removals", &events.removals, |row, it| {
        let category = it.category.as_ref().and_then(|name| categories.get(name));
        row.set("id", &it.id);
        write_removal(row, it, category.copied());
    })
    .await
}

pub async fn update_installation(
    db: &mut Connection,
    event: &Recorded<Installation>,
) -> Result<()> {
    register(db, event.component_id, [&event.unit]).await?;
    let mut row = BoundRow::new();
    write_installation(&mut row, event);
    row.update(db, "installations", event.id).await
}

pub async fn update_removal(db: &mut Connection, event: &Recorded<Removal>) -> Result<()> {
    register(db, event.component_id, [&event.off, &event.on]).await?;
    let sql = "select id from categories where name = $1 and parent_id is not null";
    let category = match &event.category {
        Some(name) => query::optional_value(db, sql, (name,)).await?,
        None => None,
    };
    let mut row = BoundRow::new();
    write_removal(&mut row, event, category);
    row.update(db, "removals", event.id).await
}

fn write_installation(row: &mut impl RowWriter, it: &Recorded<Installation>) {
    row.set("aircraft_id", &it.aircraft_id);
    row.set("component_id", &it.component_id);
    row.set("date", &it.date);
    row.set_totals("seconds", "cycles", it.totals);
    row.set("position", &it.position);
    row.set("part", &it.unit.part);
    row.set("serial", &it.unit.serial);
    write_prior_use(row, it.prior_use);
    row.set_totals("seconds_on_wing", "cycles_on_wing", it.on_wing);
    row.set("on_wing_date", &it.on_wing_date);
    row.set("source_id", &it.source_id);
}

fn write_removal(row: &mut impl RowWriter, it: &Recorded<Removal>, category: Option<CategoryId>) {
    row.set("aircraft_id", &it.aircraft_id);
    row.set("component_id", &it.component_id);
    row.set("date", &it.date);
    row.set_totals("seconds", "cycles", it.totals);
    row.set("position", &it.position);
    row.set("part_off", &it.off.part);
    row.set("serial_off", &it.off.serial);
    row.set("part_on", &it.on.part);
    row.set("serial_on", &it.on.serial);
    write_prior_use(row, it.prior_use);
    row.set("left_empty", &it.left_empty);
    row.set("kind", &it.kind);
    row.set("cause", &it.cause);
    row.set("category_id", &category);
    row.set("finding", &it.shop.finding);
    row.set("outcome", &it.shop.outcome);
    row.set("finding_date", &it.shop.date);
    row.set("station", &it.station);
    row.set("delay_minutes", &it.delay_minutes);
    row.set("ends_installation_id", &it.ends);
    row.set("source_id", &it.source_id);
}

pub(super) fn write_prior_use(row: &mut impl RowWriter, prior_use: PriorUse) {
    let (new, overhaul) = (prior_use.since_new, prior_use.since_overhaul);
    row.set_totals("seconds_since_new", "cycles_since_new", new);
    row.set_totals("seconds_since_overhaul", "cycles_since_overhaul", overhaul);
}

/// Voiding an installation also voids the removal that its own row gave.
pub async fn void(db: &mut Connection, event: EventRef) -> Result<()> {
    let (sql, id) = match event {
        EventRef::Removal(id) => ("update removals set voided = true where id = $1", id),
        EventRef::Installation(id) => (
            "with voided as (update installations set voided = true where id = $1 returning *)
             update removals r set voided = true from voided i
             where (r.component_id, r.aircraft_id, r.ends_installation_id) = (i.component_id, i.aircraft_id, i.id)",
            id,
        ),
    };
    query::run(db, sql, (id,)).await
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
