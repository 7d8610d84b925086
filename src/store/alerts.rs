//! Alerts, open and closed.

use chrono::{DateTime, Utc};

use super::columns::from_row;
use super::{Connection, Result, query};
use crate::domain::alert::{Alert, AlertText};
use crate::domain::{AlertId, Date};

from_row!(AlertText, |row| { key, kind, component, stations, text, path, is_urgent });
from_row!(Alert, |row| {
    id, was_urgent, since, closed_on, acknowledged_by, put_off_until, note,
    said = sqlx::FromRow::from_row(row)?,
});

/// The urgent first, then by kind, and then the newest.
pub async fn open(db: &mut Connection) -> Result<Vec<Alert>> {
    let sql = "select * from alerts where closed_on is null order by since desc, id";
    let mut alerts: Vec<Alert> = query::all(db, sql, ()).await?;
    alerts.sort_by_key(|it| (!it.said.is_urgent, it.said.kind));
    Ok(alerts)
}

/// The oldest first.
pub async fn open_or_closed_since(db: &mut Connection, date: Date) -> Result<Vec<Alert>> {
    query::all(
        db,
        "select * from alerts where closed_on is null or closed_on >= $1 order by id",
        (date,),
    )
    .await
}

/// The last to close first.
pub async fn closed_since(db: &mut Connection, date: Date) -> Result<Vec<Alert>> {
    query::all(
        db,
        "select * from alerts where closed_on >= $1 order by closed_on desc, id desc",
        (date,),
    )
    .await
}

pub async fn raised_after(
    db: &mut Connection,
    moment: Option<DateTime<Utc>>,
) -> Result<Vec<AlertId>> {
    let sql = "select id from alerts where closed_on is null and coalesce(raised_at > $1, true) order by id";
    query::values(db, sql, (moment,)).await
}

/// How many need attention, and whether any of those is urgent.
pub async fn count(db: &mut Connection, today: Date) -> Result<(i64, bool)> {
    let sql = "select count(*), coalesce(bool_or(is_urgent), false) from alerts
         where closed_on is null and acknowledged_by is null and coalesce(put_off_until <= $1, true)";
    query::one(db, sql, (today,)).await
}

pub async fn add(db: &mut Connection, it: &AlertText, today: Date) -> Result<Alert> {
    let sql = "insert into alerts (key, kind, component, stations, text, path, is_urgent, was_urgent, since)
         values ($1, $2, $3, $4, $5, $6, $7, $7, $8) returning *";
    query::one(
        db,
        sql,
        (
            &it.key,
            it.kind,
            &it.component,
            &it.stations,
            &it.text,
            &it.path,
            it.is_urgent,
            today,
        ),
    )
    .await
}

/// Also opens it again, if it had closed.
pub async fn restate(db: &mut Connection, id: AlertId, it: &AlertText) -> Result<()> {
    let sql =
        "update alerts set (component, stations, text, path, is_urgent, was_urgent, closed_on)
         = ($2, $3, $4, $5, $6, was_urgent or $6, null) where id = $1";
    query::run(
        db,
        sql,
        (
            id,
            &it.component,
            &it.stations,
            &it.text,
            &it.path,
            it.is_urgent,
        ),
    )
    .await
}

pub async fn close(db: &mut Connection, ids: &[AlertId], today: Date) -> Result<()> {
    query::run(
        db,
        "update alerts set closed_on = $2 where id = any($1)",
        (ids, today),
    )
    .await
}

/// With nothing given, they need attention again. Returns the texts of those that are still open.
pub async fn set_aside(
    db: &mut Connection,
    ids: &[AlertId],
    by: Option<&str>,
    until: Option<Date>,
    note: Option<&str>,
) -> Result<Vec<String>> {
    let sql = "update alerts set (acknowledged_by, put_off_until, note) = ($2, $3, $4)
         where id = any($1) and closed_on is null returning text";
    query::values(db, sql, (ids, by, until, note)).await
}

pub async fn forget_old(db: &mut Connection) -> Result<()> {
    query::run(
        db,
        "delete from alerts where closed_on < current_date - 400",
        (),
    )
    .await
}
