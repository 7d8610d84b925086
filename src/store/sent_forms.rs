//! Which forms have been acted on, and what has changed since one was opened.

use serde_json::Value;
use sqlx::AssertSqlSafe;

use super::audit::ChangeRow;
use super::{Connection, Result, query};
use crate::domain::sent_form::Seen;
use crate::domain::{AircraftId, ComponentId, EventId, ImportId, RepairId};

/// The records that someone had before them when they filled in a form.
#[derive(Clone, Copy)]
pub enum FormBasis<'a> {
    /// Every row that the open change has updated or deleted.
    Overwritten,
    Events(&'a [EventId]),
    Readings(&'a [AircraftId]),
    /// The counts and booked movements.
    Stock(ComponentId),
    /// The installations and removals.
    Log(ComponentId),
    Flights(AircraftId),
    Limits(ComponentId),
    UnitDates(ComponentId),
    Repair(RepairId),
    Policies(ComponentId),
    ModelPins(ComponentId),
    /// By its name, which is one of the code's own.
    Setting(&'static str),
    Import(ImportId),
}

impl FormBasis<'_> {
    /// A query for the `xmin` of each of its rows, and the ids that this takes as `$3`.
    #[rustfmt::skip]
    fn rows(self) -> (String, Vec<i64>) {
        let of = |tables: &[&str], column: &str, ids: Vec<i64>| {
            let select = |table| format!("select xmin from {table} where {column} = any($3)");
            (Vec::from_iter(tables.iter().map(select)).join(" union all "), ids)
        };
        let of_component = |tables, id: ComponentId| of(tables, "component_id", vec![id.0.into()]);
        match self {
            Self::Overwritten => (
                "select earlier.xmin from revisions own, lateral (
                     select xmin from revisions where (table_name, row_id) = (own.table_name, own.row_id)
                     union all select xmin from changes where id = (own.old_row ->> 'change_id')::bigint) as earlier
                 where own.change_id = current_change()".into(),
                Vec::new(),
            ),
            Self::Events(ids) => of(&["installations", "removals", "placements"], "id", ids.iter().map(|id| id.0).collect()),
            Self::Readings(ids) => of(&["readings"], "aircraft_id", ids.iter().map(|id| id.0.into()).collect()),
            Self::Stock(id) => of_component(&["stock_counts", "stock_movements"], id),
            Self::Log(id) => of_component(&["installations", "removals", "placements"], id),
            Self::Flights(id) => of(&["flights"], "aircraft_id", vec![id.0.into()]),
            Self::Limits(id) => of_component(&["limits"], id),
            Self::UnitDates(id) => of_component(&["unit_dates"], id),
            Self::Repair(id) => of(&["repairs"], "id", vec![id.0]),
            Self::Policies(id) => of_component(&["policies"], id),
            Self::ModelPins(id) => of_component(&["model_pins"], id),
            Self::Setting(name) => (format!("select xmin from settings where name = '{name}'"), Vec::new()),
            Self::Import(id) => of(&["imports"], "id", vec![id.0.into()]),
        }
    }
}

/// What is committed at this moment, as [`Seen`] reads it.
pub async fn seen_now(db: &mut Connection) -> Result<String> {
    query::value(db, "select pg_current_snapshot()::text", ()).await
}

/// A transaction that has written to `basis`, and that the form's page did not see.
pub async fn unseen_writer(
    db: &mut Connection,
    basis: FormBasis<'_>,
    seen: &Seen,
) -> Result<Option<String>> {
    let (rows, ids) = basis.rows();
    let sql = format!(
        "select written::text from ({rows}) as rows (written)
         where is_unseen(written, $1, $2) order by age(written) limit 1"
    );
    query::optional_value(db, AssertSqlSafe(sql), (seen.next, &seen.running, ids)).await
}

/// The change that a transaction made, if it is a recent one.
pub async fn change_of(db: &mut Connection, transaction: &str) -> Result<Option<ChangeRow>> {
    let sql = "select * from (select xmin as written, * from changes order by id desc limit 10000) as recent
         where written::text = $1";
    query::optional(db, sql, (transaction,)).await
}

/// Notes a form as acted on, and says whether it is the first time. A second sender waits here
/// until the first one's transaction has ended.
pub async fn claim(
    db: &mut Connection,
    digest: &[u8],
    request_hash: Option<&[u8]>,
) -> Result<bool> {
    let sql =
        "insert into sent_forms (digest, request_hash) values ($1, $2) on conflict do nothing";
    Ok(query::count_changed(db, sql, (digest, request_hash)).await? == 1)
}

/// None unless the form has been acted on; then where its answer led, once that is known.
pub async fn location(db: &mut Connection, digest: &[u8]) -> Result<Option<Option<String>>> {
    let sql = "select location from sent_forms where digest = $1";
    query::optional_value(db, sql, (digest,)).await
}

pub async fn save_location(db: &mut Connection, digest: &[u8], location: &str) -> Result<()> {
    let sql = "update sent_forms set location = $2 where digest = $1 and location is null";
    query::run(db, sql, (digest, location)).await
}

/// None unless a request with this key has been acted on; then its hash, and its answer once that is known.
pub async fn request(
    db: &mut Connection,
    digest: &[u8],
) -> Result<Option<(Vec<u8>, Option<Value>)>> {
    let sql = "select request_hash, answer from sent_forms where digest = $1";
    query::optional(db, sql, (digest,)).await
}

/// A request that changed nothing has made no claim, and still uses its key up.
pub async fn save_answer(
    db: &mut Connection,
    digest: &[u8],
    request_hash: &[u8],
    answer: Value,
) -> Result<()> {
    let sql = "insert into sent_forms as s (digest, request_hash, answer) values ($1, $2, $3)
         on conflict (digest) do update set answer = $3 where s.answer is null and s.request_hash = $2";
    query::run(db, sql, (digest, request_hash, answer)).await
}

/// A form cannot be sent after its session has ended, which is well within this time.
pub async fn forget_old(db: &mut Connection) -> Result<()> {
    let sql = "delete from sent_forms where sent_at < now() - interval '30 days'";
    query::run(db, sql, ()).await
}
