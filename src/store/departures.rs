//! Aircraft whose records have stopped.

use super::{Connection, Result, query};
use crate::domain::{AircraftId, Date};

/// Whether an aircraft in service has records, but none after `day`.
pub async fn any_silent_since(db: &mut Connection, day: Date) -> Result<bool> {
    let sql = "select exists (select from aircraft a where retired_on is null and greatest(
             (select max(date) from readings where aircraft_id = a.id and not voided),
             (select max(date) from installations where aircraft_id = a.id and not voided),
             (select max(date) from removals where aircraft_id = a.id and not voided)) <= $1)";
    query::value(db, sql, (day,)).await
}

/// Each aircraft that a planner has said still flies, and the day on which they last did.
pub async fn still_flying(db: &mut Connection) -> Result<Vec<(AircraftId, Date)>> {
    let sql =
        "select id, still_flying_on from aircraft where still_flying_on is not null order by id";
    query::all(db, sql, ()).await
}

pub async fn set_still_flying(db: &mut Connection, id: AircraftId, day: Date) -> Result<()> {
    let sql = "update aircraft set still_flying_on = $2 where id = $1";
    query::run(db, sql, (id, day)).await
}

pub async fn retire(db: &mut Connection, id: AircraftId, day: Date) -> Result<()> {
    let sql = "update aircraft set retired_on = $2 where id = $1";
    query::run(db, sql, (id, day)).await
}
