//! The links to the calendar feed. Secrets arrive here already hashed.

use chrono::{DateTime, Utc};
use sqlx::FromRow;

use super::{Connection, Result, query};
use crate::domain::{CalendarLinkId, UserId};

#[derive(FromRow)]
pub struct CalendarLink {
    pub id: CalendarLinkId,
    pub name: String,
    /// None for one that was made at the command line.
    pub owner: Option<String>,
    pub created_at: DateTime<Utc>,
}

pub async fn all(db: &mut Connection) -> Result<Vec<CalendarLink>> {
    let sql = "select l.*, u.name as owner from calendar_links l left join users u on u.id = user_id order by l.id";
    query::all(db, sql, ()).await
}

pub async fn id_of(db: &mut Connection, secret_hash: &[u8]) -> Result<Option<CalendarLinkId>> {
    query::optional_value(
        db,
        "select id from calendar_links where secret_hash = $1",
        (secret_hash,),
    )
    .await
}

pub async fn add(
    db: &mut Connection,
    name: &str,
    secret_hash: &[u8],
    owner: Option<UserId>,
) -> Result<CalendarLinkId> {
    let sql =
        "insert into calendar_links (name, secret_hash, user_id) values ($1, $2, $3) returning id";
    query::value(db, sql, (name, secret_hash, owner)).await
}

pub async fn remove(db: &mut Connection, id: CalendarLinkId) -> Result<()> {
    query::run(db, "delete from calendar_links where id = $1", (id,)).await
}

pub async fn remove_all_of(db: &mut Connection, owner: UserId) -> Result<()> {
    query::run(
        db,
        "delete from calendar_links where user_id = $1",
        (owner,),
    )
    .await
}
