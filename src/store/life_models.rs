//! Pinned models, and the contests and fitted models that are kept to save learning them again.

use sqlx::Row;
use sqlx::types::Json;

use super::columns::from_row;
use super::query::ByComponent;
use super::{Connection, Result, query};
use crate::domain::life::{ByDigest, StoredModels};
use crate::domain::{ComponentId, Date};

/// More than the refit and the backtest of one component type ask for.
const MOST_CONTESTS: i64 = 100;

from_row!(StoredModels, |row| {
    pin = None,
    contests = row.try_get::<Json<_>, _>("contests")?.0,
    models = row.try_get::<Json<_>, _>("models")?.0,
});

/// With no pin. Each has one row.
pub(super) async fn of_each(
    db: &mut Connection,
    components: &[ComponentId],
) -> Result<ByComponent<StoredModels>> {
    let sql = "select component_id, coalesce(contests, '{}') as contests, coalesce(by_digest, '{}') as models
         from (select component_id, jsonb_object_agg(digest, detail) as contests from contests
               where component_id = any($1) group by 1) as held
         full join (select * from life_models where component_id = any($1)) as fitted using (component_id)";
    query::by_component(db, sql, (components,)).await
}

/// The model that was pinned on `as_of`.
pub async fn pin(
    db: &mut Connection,
    component: ComponentId,
    as_of: Date,
) -> Result<Option<String>> {
    let sql = "select model from model_pins where component_id = $1 and date <= $2 order by date desc, id desc limit 1";
    Ok(query::optional_value(db, sql, (component, as_of))
        .await?
        .flatten())
}

pub async fn insert_pin(
    db: &mut Connection,
    component: ComponentId,
    date: Date,
    model: Option<&str>,
) -> Result<()> {
    let sql = "insert into model_pins (component_id, date, model) values ($1, $2, $3)";
    query::run(db, sql, (component, date, model)).await
}

/// Forgets the oldest to make room.
pub async fn add_contests(
    db: &mut Connection,
    component: ComponentId,
    held: &ByDigest,
) -> Result<()> {
    let sql = "with forgotten as (
             delete from contests where component_id = $1 and digest in (
                 select digest from contests where component_id = $1
                 order by held_at desc offset $3 for update skip locked))
         insert into contests select $1, key, value from jsonb_each($2) on conflict do nothing";
    query::run(db, sql, (component, Json(held), MOST_CONTESTS)).await
}

pub async fn replace_models(
    db: &mut Connection,
    component: ComponentId,
    models: &ByDigest,
) -> Result<()> {
    let sql = "insert into life_models values ($1, $2)
         on conflict (component_id) do update set by_digest = excluded.by_digest";
    query::run(db, sql, (component, Json(models))).await
}
