//! The addresses that are told of each new alert.

use chrono::{DateTime, Utc};
use sqlx::FromRow;

use super::{Connection, Result, query};
use crate::domain::WebhookId;

/// It has no `Debug`, since both its address and its secret must be kept out of logs.
#[derive(FromRow)]
pub struct Webhook {
    pub id: WebhookId,
    pub url: String,
    pub secret: String,
    pub created_at: DateTime<Utc>,
}

/// Each is kept from being removed until the transaction ends.
pub async fn all(db: &mut Connection) -> Result<Vec<Webhook>> {
    query::all(db, "select * from webhooks order by id for key share", ()).await
}

pub async fn get(db: &mut Connection, id: WebhookId) -> Result<Option<Webhook>> {
    query::optional(
        db,
        "select * from webhooks where id = $1 for key share",
        (id,),
    )
    .await
}

pub async fn add(db: &mut Connection, url: &str, secret: &str) -> Result<WebhookId> {
    query::value(
        db,
        "insert into webhooks (url, secret) values ($1, $2) returning id",
        (url, secret),
    )
    .await
}

/// With its messages.
pub async fn remove(db: &mut Connection, id: WebhookId) -> Result<()> {
    query::run(db, "delete from webhooks where id = $1", (id,)).await
}
