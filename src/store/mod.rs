//! All SQL, and the private database.

pub mod accounts;
pub mod airframes;
pub mod alerts;
pub mod audit;
pub mod backup;
pub mod calendar_links;
pub mod causes;
pub mod changed_records;
mod columns;
pub mod decisions;
pub mod departures;
pub mod doubts;
pub mod events;
pub mod feeds;
pub mod fitments;
pub mod fleet;
pub mod flights;
pub mod imports;
pub mod in_use;
pub mod issues;
pub mod life_models;
pub mod limits;
pub mod listing;
pub mod lives;
pub mod meanings;
pub mod measurements;
pub mod merging;
pub mod messages;
pub mod money;
pub mod names;
pub mod operations;
pub mod parts;
pub mod placements;
pub mod plans;
pub mod private;
pub mod programme;
pub mod quality;
mod query;
pub mod queue;
pub mod readings;
pub mod receipts;
pub mod records;
pub mod records_lock;
pub mod reliability;
pub mod removal_log;
pub mod repairs;
mod rows;
pub mod schedule;
pub mod search;
pub mod sent_forms;
pub mod server;
pub mod sources;
pub mod stations;
pub mod stock;
pub mod subscriptions;
pub mod unit_dates;
pub mod webhooks;
pub mod whereabouts;

pub use sqlx::{PgConnection as Connection, PgPool as Pool};

use crate::domain::fields::Problem;

pub type Result<T> = sqlx::Result<T>;
pub type Transaction = sqlx::Transaction<'static, sqlx::Postgres>;

/// A transaction in which every query sees the same records.
pub async fn snapshot(pool: &Pool) -> Result<Transaction> {
    pool.begin_with("begin isolation level repeatable read read only")
        .await
}

/// The field's message for a violation of a named constraint.
pub fn violation(error: &sqlx::Error) -> Option<Problem> {
    let (field, message) = match error.as_database_error()?.constraint()? {
        "fitments_one_unit_in_a_position" => ("position", "already holds a unit on that date"),
        "fitments_one_place_for_a_unit" => ("serial_on", "is fitted elsewhere on that date"),
        "fitments_off_not_before_on" => ("date", "is before the unit was fitted"),
        "removals_finding_not_before_removal" => ("finding_date", "is before the removal"),
        "unit_dates_overhauled_after_made" => ("overhauled_on", "is before the unit was made"),
        "unit_dates_expires_after_made" => ("expires_on", "is before the unit was made"),
        "aircraft_registration_unique" => ("aircraft", "is already in the fleet"),
        "aircraft_types_name_unique" => ("type", "already exists"),
        "components_name_unique" => ("component", "already exists"),
        "positions_code_unique" => ("position", "already exists on this type"),
        "categories_name_unique" | "users_name_unique" | "api_tokens_name_unique" => {
            ("name", "is already taken")
        }
        "removals_source_id_unique"
        | "installations_source_id_unique"
        | "repairs_source_id_unique" => ("source_id", "already belongs to another record"),
        "receipts_key_unique" => ("Idempotency-Key", "was already used for another entry"),
        _ => return None,
    };
    Some(Problem::conflict(field, message))
}

/// Whether the statement gave up waiting for others, so that it may well succeed later.
pub fn is_busy(error: &sqlx::Error) -> bool {
    let code = error.as_database_error().and_then(|it| it.code());
    // Lock not available, and deadlock detected.
    matches!(error, sqlx::Error::PoolTimedOut) || matches!(code.as_deref(), Some("55P03" | "40P01"))
}

/// For a transaction of lookups by key, which take longer to plan afresh than to run. A kept plan
/// must use the index even while its table is small. Where there is none, the cost that PostgreSQL
/// then puts on a scan would set off its compiler.
pub async fn keep_plans(db: &mut Connection) -> Result<()> {
    let sql = "set local plan_cache_mode = force_generic_plan;
         set local enable_seqscan = off; set local jit = off";
    sqlx::raw_sql(sql).execute(db).await.map(drop)
}

/// Marks a point in the transaction, until [`end_attempt`].
pub async fn begin_attempt(db: &mut Connection) -> Result<()> {
    sqlx::raw_sql("savepoint attempt")
        .execute(db)
        .await
        .map(drop)
}

/// Keeps what was written since [`begin_attempt`], or takes it back.
pub async fn end_attempt(db: &mut Connection, is_kept: bool) -> Result<()> {
    let sql = match is_kept {
        true => "release attempt",
        false => "rollback to attempt; release attempt",
    };
    sqlx::raw_sql(sql).execute(db).await.map(drop)
}
