//! What weakens the forecasts. quality.sql finds it, but for twin names.

use std::collections::HashMap;

use sqlx::{FromRow, QueryBuilder};

use super::listing::{Listing, Window};
use super::{Connection, Result, query};
use crate::domain::catalogue::{Listed, ListedKind};
use crate::domain::words::words;
use crate::domain::{AircraftId, ComponentId, Date, EventId};

pub const EXAMINE_RECORDS: &str = "examine_records";

words! {
    /// Those that mislead a forecast come before those that only thin it.
    Weakness {
        ReadingOutOfOrder = "disorder",
        FlightsDisagree = "flights",
        SerialInTwoPlaces = "two places",
        FittedAfterScrapping = "scrapped",
        UnreadWarning = "warning",
        UnlistedPosition = "position",
        LikelyDuplicate = "duplicate",
        StaleReading = "stale",
        EmptyPosition = "empty",
        MissingRemoval = "lost",
        UnknownAge = "age",
        ZeroLife = "zero",
    }
}

#[derive(Debug, FromRow)]
pub struct Instance {
    pub aircraft_id: Option<AircraftId>,
    pub aircraft: Option<String>,
    pub component_id: Option<ComponentId>,
    pub component: Option<String>,
    pub position: Option<String>,
    pub date: Option<Date>,
    pub detail: String,
    /// Of the unit whose fitting or removal is missing.
    pub serial: Option<String>,
    /// The entry to correct, if it is one of these.
    pub removal_id: Option<EventId>,
    pub installation_id: Option<EventId>,
    /// What to merge into what, if it is one of two spellings.
    pub twin_kind: Option<ListedKind>,
    pub twin_id: Option<i32>,
    pub heir_id: Option<i32>,
}

/// Something that may be another spelling of `heir`.
pub struct TwinNames {
    pub twin: Listed,
    pub heir: i32,
    pub aircraft: Option<AircraftId>,
    pub component: Option<ComponentId>,
    pub detail: String,
}

/// Changes are counted, since they may commit out of the order of their ids.
macro_rules! state_of_records {
    () => {
        "jsonb_build_array($1::date, (select count(*) from changes))"
    };
}

pub async fn is_current(db: &mut Connection, today: Date) -> Result<bool> {
    let sql = concat!(
        "select exists (select from settings where name = 'examined' and value = ",
        state_of_records!(),
        ")"
    );
    query::value(db, sql, (today,)).await
}

pub async fn has_more_records_than(db: &mut Connection, count: i64) -> Result<bool> {
    let sql =
        "select exists (select from fitments offset $1) or exists (select from readings offset $1)
         or exists (select from flights offset $1)";
    query::value(db, sql, (count,)).await
}

pub async fn examine(db: &mut Connection, today: Date) -> Result<()> {
    let begin = concat!(
        "with gone as (delete from weaknesses) insert into settings values ('examined', ",
        state_of_records!(),
        ") on conflict (name) do update set value = excluded.value"
    );
    query::run(db, begin, (today,)).await?;
    // Compiling so wide a query takes longer than running it.
    query::run(db, "set local jit = off", ()).await?;
    query::run(db, include_str!("quality.sql"), (today,)).await
}

pub async fn add_flight_doubt(
    db: &mut Connection,
    aircraft: AircraftId,
    date: Date,
    detail: &str,
) -> Result<()> {
    let sql =
        "insert into weaknesses (kind, aircraft_id, date, detail) values ('flights', $1, $2, $3)";
    query::run(db, sql, (aircraft, date, detail)).await
}

pub async fn add_twins(db: &mut Connection, it: &TwinNames) -> Result<()> {
    let sql = "insert into weaknesses (kind, aircraft_id, component_id, detail, twin_kind, twin_id, heir_id)
         values ('duplicate', $1, $2, $3, $4, $5, $6)";
    let insert = sqlx::query(sql)
        .bind(it.aircraft)
        .bind(it.component)
        .bind(&it.detail);
    let insert = insert.bind(it.twin.kind).bind(it.twin.id).bind(it.heir);
    insert.execute(db).await.map(drop)
}

/// Of each kind, in order.
pub async fn counts(db: &mut Connection) -> Result<Vec<(Weakness, i64)>> {
    let sql = "select kind, count(*) from weaknesses group by kind";
    let found: Vec<(String, i64)> = query::all(db, sql, ()).await?;
    let found: HashMap<_, _> = found.into_iter().collect();
    let with_count = |&kind: &Weakness| (kind, found.get(kind.as_str()).copied().unwrap_or(0));
    Ok(Weakness::ALL.iter().map(with_count).collect())
}

pub async fn list(
    db: &mut Connection,
    kind: Weakness,
    window: &Window,
) -> Result<Listing<Instance>> {
    let sql = "select count(*) from weaknesses where kind = $1";
    let total = query::value(db, sql, (kind.as_str(),)).await?;
    let mut query = QueryBuilder::new(
        "select w.*, a.registration as aircraft, c.name as component,
             (select serial from fitments f where (f.aircraft_id, f.component_id) = (w.aircraft_id, w.component_id)
                 and case kind when 'lost' then is_lost and coalesce(f.installation_id, fitted_by) = coalesce(w.installation_id, w.removal_id)
                     else f.removal_id = w.removal_id end limit 1) as serial
         from weaknesses w
         left join aircraft a on a.id = w.aircraft_id
         left join components c on c.id = w.component_id where kind = ",
    );
    query.push_bind(kind.as_str());
    let columns = [
        ("aircraft", "a.registration"),
        ("component", "lower(c.name)"),
        ("date", "date"),
    ];
    let own_order = "date desc, aircraft_id, component_id, position, detail";
    let rows = window.fetch(db, query, &columns, own_order).await?;
    Ok(Listing { rows, total })
}
