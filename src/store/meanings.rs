//! The sentence model that the workers were given, what its trial found, and the texts it has read.

use chrono::{DateTime, Utc};
use sqlx::FromRow;

use super::{Connection, Result, query};

#[derive(Debug, FromRow)]
pub struct NamedModel {
    pub name: String,
    pub problem: Option<String>,
    pub tried_at: Option<DateTime<Utc>>,
    pub texts_read: i64,
}

pub async fn named_model(db: &mut Connection) -> Result<Option<NamedModel>> {
    let sql = "select name, problem, tried_at, (select count(*) from text_meanings) as texts_read
         from sentence_models";
    query::optional(db, sql, ()).await
}

pub async fn name(db: &mut Connection) -> Result<Option<String>> {
    query::optional_value(db, "select name from sentence_models", ()).await
}

pub async fn set_name(db: &mut Connection, name: Option<&str>) -> Result<()> {
    query::run(db, "delete from sentence_models", ()).await?;
    let sql = "insert into sentence_models (name) select $1::text where $1 is not null on conflict do nothing";
    query::run(db, sql, (name,)).await
}

pub async fn note_problem(db: &mut Connection, problem: Option<&str>) -> Result<()> {
    query::run(db, "update sentence_models set problem = $1", (problem,)).await
}

/// Drops all that the model has worked out.
pub async fn forget(db: &mut Connection) -> Result<()> {
    let sql = "with read as (delete from text_meanings)
         update sentence_models set (tried_on, finding, tried_at) = (null, null, null)";
    query::run(db, sql, ()).await
}

pub async fn tried_on(db: &mut Connection) -> Result<Option<Vec<u8>>> {
    let sql = "select tried_on from sentence_models where tried_on is not null";
    query::optional_value(db, sql, ()).await
}

pub async fn finding(db: &mut Connection) -> Result<Option<String>> {
    let sql = "select finding from sentence_models where finding is not null";
    query::optional_value(db, sql, ()).await
}

pub async fn save_finding(db: &mut Connection, tried_on: &[u8], finding: &str) -> Result<()> {
    let sql = "update sentence_models set (tried_on, finding, tried_at) = ($1, $2, now())";
    query::run(db, sql, (tried_on, finding)).await
}

/// Those of the texts that have been read, each with its meaning.
pub async fn of_texts(db: &mut Connection, texts: &[String]) -> Result<Vec<(String, Vec<u8>)>> {
    let sql = "select text, meaning from unnest($1::text[]) as text
         join text_meanings on digest = sha256(convert_to(text, 'UTF8'))";
    query::all(db, sql, (texts,)).await
}

pub async fn unread(db: &mut Connection, texts: &[String]) -> Result<Vec<String>> {
    let sql = "select distinct text from unnest($1::text[]) as text
         where not exists (select from text_meanings where digest = sha256(convert_to(text, 'UTF8')))
         order by text";
    query::values(db, sql, (texts,)).await
}

pub async fn save(db: &mut Connection, texts: &[String], meanings: &[Vec<u8>]) -> Result<()> {
    let sql = "insert into text_meanings
         select sha256(convert_to(text, 'UTF8')), meaning from unnest($1::text[], $2::bytea[]) as read (text, meaning)
         order by 1 on conflict do nothing";
    query::run(db, sql, (texts, meanings)).await
}
