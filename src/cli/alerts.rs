//! `alerts`.

use anyhow::{Context, Result};
use clap::{Args, Subcommand};
use serde_json::json;

use super::database::Database;
use super::output::{Output, table};
use crate::actions::alerts::{self, AlertAnswer};
use crate::domain::Date;
use crate::domain::account::Channel;
use crate::domain::alert::Alert;
use crate::domain::fields::parse_date;
use crate::store;
use crate::views::{AlertView, each};
use crate::wording::left;

#[derive(Args)]
#[command(
    after_help = "Alerts are based on the last forecast update. If no worker is running, run `onwing \
        refit` first."
)]
pub struct AlertsCommand {
    #[command(subcommand)]
    action: Option<AlertAction>,
}

#[derive(Subcommand)]
enum AlertAction {
    /// Leave an alert out of the digests, unless it becomes urgent
    Acknowledge {
        key: String,
        #[arg(long)]
        note: Option<String>,
    },
    /// Postpone an alert: leave it out of the digests until a given date
    PutOff {
        key: String,
        #[arg(long, value_name = "DATE", value_parser = parse_date)]
        until: Date,
        #[arg(long)]
        note: Option<String>,
    },
    /// Put an acknowledged or postponed alert back in the digests
    BringBack { key: String },
}

impl AlertsCommand {
    pub async fn run(self, database: &Database, out: Output) -> Result<()> {
        let pool = &database.pool;
        alerts::check(pool, database.today).await?;
        let open = store::alerts::open(&mut *pool.acquire().await?).await?;
        let (key, answer, note) = match self.action {
            Some(AlertAction::Acknowledge { key, note }) => (key, AlertAnswer::Acknowledge, note),
            Some(AlertAction::PutOff { key, until, note }) => {
                (key, AlertAnswer::PutOffUntil(until), note)
            }
            Some(AlertAction::BringBack { key }) => (key, AlertAnswer::BringBack, None),
            None => {
                return out.print(&json!({ "alerts": each::<_, AlertView>(&open) }), || {
                    describe(&open, database.today)
                });
            }
        };
        let alert = open
            .iter()
            .find(|it| it.said.key == key)
            .with_context(|| format!("no open alert has the key {key}"))?;
        Ok(alerts::answer(
            pool,
            &database.operator(Channel::Command),
            &[alert.id],
            answer,
            note.as_deref(),
        )
        .await?)
    }
}

fn describe(open: &[Alert], today: Date) -> String {
    if open.is_empty() {
        return "No alert is open.".into();
    }
    let row = |it: &Alert| {
        let state = match (it.needs_attention(today), it.put_off_until) {
            (false, Some(_)) => "postponed",
            (false, None) => "acknowledged",
            _ if it.said.is_urgent => "urgent",
            _ => "",
        };
        vec![
            it.said.key.clone(),
            it.since.to_string(),
            state.into(),
            it.said.text.clone(),
        ]
    };
    table(
        &[left("Key"), left("Since"), left("State"), left("Alert")],
        open.iter().map(row),
    )
}
