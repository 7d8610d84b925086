//! Renaming, merging and deleting aircraft, their types, component types and positions.

use sqlx::{AssertSqlSafe, FromRow};

use super::{Connection, Result, query};
use crate::domain::catalogue::{Listed, ListedKind};
use crate::domain::event::Place;
use crate::domain::{AircraftId, AircraftTypeId, ComponentId, EventId};

/// The tables of records that name a position of an aircraft.
const WITH_POSITIONS: [&str; 3] = ["installations", "removals", "measurements"];

/// The records of one table that refer to something.
#[derive(FromRow)]
pub struct HeldRecords {
    pub relation: String,
    pub records: i64,
    /// How many of them the heir has its own version of.
    pub twins: i64,
}

#[derive(FromRow)]
pub struct PlacedEvent {
    pub id: EventId,
    pub aircraft_id: AircraftId,
    pub component_id: ComponentId,
}

/// A condition on an event `e`: it names the thing `$1`.
fn names_it(kind: ListedKind) -> &'static str {
    match kind {
        ListedKind::Aircraft => "e.aircraft_id = $1",
        ListedKind::Component => "e.component_id = $1",
        ListedKind::Position => "(e.aircraft_id, e.component_id, e.position) in (
             select a.id, p.component_id, p.code from positions p join aircraft a using (type_id) where p.id = $1)",
        ListedKind::AircraftType | ListedKind::Category => "$1 is null",
    }
}

pub async fn name(db: &mut Connection, it: Listed) -> Result<String> {
    let [table, name, _] = it.kind.columns();
    query::value(
        db,
        AssertSqlSafe(format!("select {name} from {table} where id = $1")),
        (it.id,),
    )
    .await
}

/// The aircraft type and the component type of a position.
pub async fn owners(db: &mut Connection, position: i32) -> Result<(AircraftTypeId, ComponentId)> {
    query::one(
        db,
        "select type_id, component_id from positions where id = $1",
        (position,),
    )
    .await
}

/// The id and name of each that it could be merged into.
pub async fn others(db: &mut Connection, it: Listed) -> Result<Vec<(i32, String)>> {
    let [table, name, _] = it.kind.columns();
    let is_alike = match it.kind {
        ListedKind::Position => {
            "(type_id, component_id) = (select type_id, component_id from positions where id = $1)"
        }
        _ => "true",
    };
    let sql = format!(
        "select id, {name} from {table} where id <> $1 and {is_alike} order by lower({name})"
    );
    query::all(db, AssertSqlSafe(sql), (it.id,)).await
}

pub async fn holdings(
    db: &mut Connection,
    it: Listed,
    heir: Option<i32>,
) -> Result<Vec<HeldRecords>> {
    if it.kind == ListedKind::Position {
        let count = |table| {
            let names_it = names_it(it.kind);
            format!(
                "select '{table}' as relation, count(*) as records, 0::bigint as twins from {table} e where {names_it} having count(*) > 0"
            )
        };
        let sql = WITH_POSITIONS.map(count).join(" union all ");
        return query::all(db, AssertSqlSafe(sql), (it.id,)).await;
    }
    let sql = "select * from count_records($1::text::regclass, $2, $3)";
    query::all(db, sql, (it.kind.columns()[0], it.id, heir)).await
}

/// The standing events that name it.
pub async fn events(db: &mut Connection, it: Listed) -> Result<Vec<PlacedEvent>> {
    let names_it = names_it(it.kind);
    let select = |table| {
        format!(
            "select id, aircraft_id, component_id from {table} e where {names_it} and not voided"
        )
    };
    let sql = ["installations", "removals"]
        .map(select)
        .join(" union all ");
    query::all(db, AssertSqlSafe(sql), (it.id,)).await
}

pub async fn rename(db: &mut Connection, it: Listed, new: &str) -> Result<()> {
    respell(db, it, new).await?;
    let [table, name, _] = it.kind.columns();
    query::run(
        db,
        AssertSqlSafe(format!("update {table} set {name} = $2 where id = $1")),
        (it.id, new),
    )
    .await
}

/// Gives all its records to `heir`. Fitments are left to be paired afresh.
pub async fn move_records(db: &mut Connection, it: Listed, heir: Listed) -> Result<()> {
    let heir_name = name(db, heir).await?;
    respell(db, it, &heir_name).await?;
    if it.kind == ListedKind::Component {
        let sql = "with serials as (
                 insert into units select $2, serial from units where component_id = $1 on conflict do nothing)
             update parts h set maker = coalesce(h.maker, p.maker), supplier = coalesce(h.supplier, p.supplier),
                 replaced_by = coalesce(h.replaced_by, p.replaced_by), interchange = coalesce(h.interchange, p.interchange),
                 lead_days = coalesce(h.lead_days, p.lead_days), unit_cost = coalesce(h.unit_cost, p.unit_cost),
                 currency = case when h.unit_cost is null then p.currency else h.currency end
             from parts p where (p.component_id, h.component_id, h.number) = ($1, $2, p.number)
                 and num_nonnulls(p.maker, p.supplier, p.replaced_by, p.lead_days, p.unit_cost) > 0";
        query::run(db, sql, (it.id, heir.id)).await?;
    }
    if it.kind == ListedKind::Position {
        let sql = "delete from fitments e where ".to_owned() + names_it(it.kind);
        return query::run(db, AssertSqlSafe(sql), (it.id,)).await;
    }
    let sql = "select move_records($1::text::regclass, $2, $3)";
    query::run(db, sql, (it.kind.columns()[0], it.id, heir.id)).await
}

/// Rewrites the records that hold its name as text, and not its id.
async fn respell(db: &mut Connection, it: Listed, new: &str) -> Result<()> {
    let statements = match it.kind {
        ListedKind::Position => WITH_POSITIONS
            .map(|table| format!("update {table} e set position = $2 where {}", names_it(it.kind)))
            .into(),
        ListedKind::Aircraft => vec![
            "update undated_lives set aircraft = $2 where aircraft = (select registration from aircraft where id = $1)".into(),
        ],
        ListedKind::Component => vec![
            "update components set part_of = $2 where lower(part_of) = (select lower(name) from components where id = $1)".into(),
        ],
        _ => Vec::new(),
    };
    for sql in statements {
        query::run(db, AssertSqlSafe(sql), (it.id, new)).await?;
    }
    Ok(())
}

/// Gives one aircraft's records of a position another code, which none of them has yet.
pub async fn respell_position_on(
    db: &mut Connection,
    place: Place,
    old: &str,
    new: &str,
) -> Result<()> {
    for table in WITH_POSITIONS.into_iter().chain(["fitments"]) {
        let sql = format!(
            "update {table} set position = $4 where (aircraft_id, component_id, position) = ($1, $2, $3)"
        );
        query::run(
            db,
            AssertSqlSafe(sql),
            (place.aircraft, place.component, old, new),
        )
        .await?;
    }
    Ok(())
}

/// Deletes a component type's policies and model pins, each where `heir` has its own. Says how many.
pub async fn drop_overruled_choices(
    db: &mut Connection,
    id: ComponentId,
    heir: ComponentId,
) -> Result<u64> {
    let mut dropped = 0;
    query::run(db, "set local onwing.undoing = 'on'", ()).await?;
    for table in ["policies", "model_pins"] {
        let sql = format!(
            "with gone as (
                 delete from {table} where component_id = $1 and exists (select from {table} where component_id = $2)
                 returning *)
             insert into revisions (table_name, row_id, old_row) select '{table}', id, to_jsonb(gone) from gone"
        );
        dropped += query::count_changed(db, AssertSqlSafe(sql), (id, heir)).await?;
    }
    query::run(db, "set local onwing.undoing = 'off'", ()).await?;
    Ok(dropped)
}

/// Deletes it, with its positions and part numbers, unless a record refers to it. Says whether it did.
pub async fn delete_unused(db: &mut Connection, it: Listed) -> Result<bool> {
    let [table, _, key] = it.kind.columns();
    let belongings: &[_] = match it.kind {
        ListedKind::Component => &["positions", "parts"],
        ListedKind::AircraftType => &["positions"],
        _ => &[],
    };
    for own in belongings {
        let sql = format!(
            "select delete_unused('{own}', array(select id::bigint from {own} where {key} = $1))"
        );
        query::run(db, AssertSqlSafe(sql), (it.id,)).await?;
    }
    let sql = "select delete_unused($1::text::regclass, array[$2::bigint]) > 0";
    let name = name(db, it).await?;
    let is_deleted = query::value(db, sql, (table, it.id)).await?;
    if is_deleted && it.kind == ListedKind::Component {
        query::run(
            db,
            "update components set part_of = null where part_of = $1",
            (name,),
        )
        .await?;
    }
    Ok(is_deleted)
}

/// Notes that the open change rests on those that wrote these events.
pub async fn build_on_events(db: &mut Connection, events: &[EventId]) -> Result<()> {
    let sql = "insert into merge_sources (source)
         select change_id from installations where id = any($1)
         union select change_id from removals where id = any($1) on conflict do nothing";
    query::run(db, sql, (events,)).await
}

/// The same for a component type's counts and movements.
pub async fn build_on_stock(db: &mut Connection, component: ComponentId) -> Result<()> {
    let sql = "insert into merge_sources (source)
         select change_id from stock_counts where component_id = $1
         union select change_id from stock_movements where component_id = $1 on conflict do nothing";
    query::run(db, sql, (component,)).await
}
