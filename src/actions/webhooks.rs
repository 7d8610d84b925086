//! Setting webhooks, and queueing their requests.

use chrono::{SecondsFormat, Utc};
use serde_json::{Value, json};

use super::change::Change;
use super::{Result, mail};
use crate::domain::WebhookId;
use crate::domain::account::Actor;
use crate::domain::alert::Alert;
use crate::domain::fields::Problem;
use crate::remote::webhook;
use crate::store::messages::{self, Destination, NewMessage};
use crate::store::webhooks::{self, Webhook};
use crate::store::{Connection, Pool};
use crate::views::AlertView;

/// The only part of its address that is ever shown.
pub fn host(it: &Webhook) -> String {
    webhook::host(&it.url).unwrap_or_default()
}

/// Returns its secret too.
pub async fn add(pool: &Pool, actor: &Actor, url: &str) -> Result<(WebhookId, String)> {
    let (url, secret) = (url.trim(), webhook::new_secret());
    let host = webhook::host(url).ok_or_else(|| {
        Problem::invalid(
            "url",
            "must be a web address, such as https://chat.example/hooks/1",
        )
    })?;
    let mut change = Change::begin_aside(pool, actor).await?;
    let id = webhooks::add(change.db(), url, &secret).await?;
    change
        .commit(&format!("Added webhook {id}, at {host}"))
        .await?;
    Ok((id, secret))
}

/// Its waiting messages go with it.
pub async fn remove(pool: &Pool, actor: &Actor, id: WebhookId) -> Result<()> {
    let mut change = Change::begin_aside(pool, actor).await?;
    let host = host(&find(change.db(), id).await?);
    webhooks::remove(change.db(), id).await?;
    change
        .commit(&format!("Removed webhook {id}, at {host}"))
        .await
}

pub async fn send_test(pool: &Pool, actor: &Actor, id: WebhookId) -> Result<()> {
    let mut change = Change::begin_aside(pool, actor).await?;
    let it = find(change.db(), id).await?;
    queue(
        change.db(),
        &it,
        "test",
        json!({ "text": "This is a test from onwing." }),
    )
    .await?;
    change.commit(&format!("Sent a test to webhook {id}")).await
}

pub(super) async fn announce(db: &mut Connection, new: &[Alert]) -> Result<()> {
    let site = mail::site(db).await?;
    for it in webhooks::all(db).await? {
        for alert in new {
            let mut body = json!(AlertView::from(alert));
            body["url"] = format!("{site}{}", alert.said.path).into();
            queue(db, &it, "alert.opened", body).await?;
        }
    }
    Ok(())
}

async fn queue(db: &mut Connection, to: &Webhook, event: &str, mut body: Value) -> Result<()> {
    body["type"] = event.into();
    body["timestamp"] = Utc::now().to_rfc3339_opts(SecondsFormat::Secs, true).into();
    let message = NewMessage {
        destination: Destination(Some(to.id)),
        recipient: &host(to),
        subject: body["text"].as_str().unwrap_or_default(),
        body: &body.to_string(),
        holds_secret: false,
    };
    Ok(messages::add(db, message).await?)
}

async fn find(db: &mut Connection, id: WebhookId) -> Result<Webhook> {
    let missing = || Problem::of_form(format!("there is no webhook {id}"));
    Ok(webhooks::get(db, id).await?.ok_or_else(missing)?)
}
