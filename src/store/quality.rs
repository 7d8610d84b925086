//! What weakens the forecasts. quality.sql finds it.

use sqlx::{FromRow, QueryBuilder};

use super::listing::{Listing, Window};
use super::{Connection, Result};
use crate::domain::words::words;
use crate::domain::{AircraftId, ComponentId, Date, EventId};

pub const EXAMINE_RECORDS: &str = "examine_records";

words! {
    /// Those that mislead a forecast come before those that only thin it.
    Weakness {
        ReadingOutOfOrder = "disorder",
        SerialInTwoPlaces = "two places",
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
    /// The entry to mend, if it is one of these.
    pub removal_id: Option<EventId>,
    pub installation_id: Option<EventId>,
}

/// Changes are counted, since they may commit out of the order of their ids.
macro_rules! state_of_records {
    () => {
        "jsonb_build_array($1::date, (select count(*) from changes))"
    };
}

pub async fn is_current(db: &mut Connection, today: Date) -> Result<bool> {
    let query = concat!(
        "select exists (select from settings where name = 'examined' and value = ",
        state_of_records!(),
        ")"
    );
    sqlx::query_scalar(query).bind(today).fetch_one(db).await
}

pub async fn has_more_records_than(db: &mut Connection, count: i64) -> Result<bool> {
    let query =
        "select exists (select from fitments offset $1) or exists (select from readings offset $1)";
    sqlx::query_scalar(query).bind(count).fetch_one(db).await
}

pub async fn examine(db: &mut Connection, today: Date) -> Result<()> {
    let begin = concat!(
        "with gone as (delete from weaknesses) insert into settings values ('examined', ",
        state_of_records!(),
        ") on conflict (name) do update set value = excluded.value"
    );
    sqlx::query(begin).bind(today).execute(&mut *db).await?;
    // Compiling so wide a query takes longer than running it.
    sqlx::query("set local jit = off").execute(&mut *db).await?;
    sqlx::query(include_str!("quality.sql"))
        .bind(today)
        .execute(db)
        .await
        .map(drop)
}

/// Of each kind, in order.
pub async fn counts(db: &mut Connection) -> Result<Vec<(Weakness, i64)>> {
    let found: Vec<(String, i64)> =
        sqlx::query_as("select kind, count(*) from weaknesses group by kind")
            .fetch_all(db)
            .await?;
    let count = |kind: Weakness| {
        found
            .iter()
            .find(|it| it.0 == kind.as_str())
            .map_or(0, |it| it.1)
    };
    Ok(Weakness::ALL
        .iter()
        .map(|&kind| (kind, count(kind)))
        .collect())
}

pub async fn list(
    db: &mut Connection,
    kind: Weakness,
    window: &Window,
) -> Result<Listing<Instance>> {
    let count = sqlx::query_scalar("select count(*) from weaknesses where kind = $1");
    let total = count.bind(kind.as_str()).fetch_one(&mut *db).await?;
    let mut query = QueryBuilder::new(
        "select w.*, a.registration as aircraft, c.name as component from weaknesses w
         left join aircraft a on a.id = w.aircraft_id
         left join components c on c.id = w.component_id where kind = ",
    );
    query.push_bind(kind.as_str());
    let columns = [
        ("aircraft", "a.registration"),
        ("component", "lower(c.name)"),
        ("date", "date"),
    ];
    window.push_to(
        &mut query,
        &columns,
        "date desc, aircraft_id, component_id, position, detail",
    );
    let rows = query.build_query_as().fetch_all(db).await?;
    Ok(Listing { rows, total })
}
