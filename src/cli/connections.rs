//! `webhook`, `calendar` and `feed`: what onwing is connected to.

use anyhow::{Context, Result};
use clap::Subcommand;
use serde_json::json;

use super::database::Database;
use super::output::{Output, maybe, table};
use crate::actions::{calendar_links, delivery, feeds, webhooks};
use crate::domain::WebhookId;
use crate::domain::account::Channel;
use crate::domain::words::counted;
use crate::store;
use crate::store::listing::Window;
use crate::store::messages::Destination;
use crate::wording::{left, right};

const MESSAGES_SHOWN: i64 = 100;

#[derive(Subcommand)]
pub enum WebhookCommand {
    /// Send each new alert to this address, and print the secret that signs the messages. The
    /// secret cannot be shown again
    Add { url: String },
    /// List the webhooks, with the number and host of each
    List,
    /// Stop sending to a webhook
    Remove { number: WebhookId },
    /// Ask a worker to send a test message to a webhook
    Test { number: WebhookId },
    /// Ask a worker to retry a webhook's unsent messages now, including messages that it had stopped retrying
    Retry { number: WebhookId },
    /// Show the last 100 messages, including mails, and whether each was delivered
    Log,
}

impl WebhookCommand {
    pub async fn run(self, database: &Database, out: Output) -> Result<()> {
        let (pool, actor) = (&database.pool, &database.operator(Channel::Command));
        match self {
            Self::Add { url } => {
                let (id, secret) = webhooks::add(pool, actor, &url).await?;
                out.print(&json!({ "id": id, "secret": secret }), || secret.clone())
            }
            Self::List => {
                let all = store::webhooks::all(&mut *pool.acquire().await?).await?;
                let list = Vec::from_iter(
                    all.iter()
                        .map(|it| json!({ "id": it.id, "host": webhooks::host(it) })),
                );
                let rows = all
                    .iter()
                    .map(|it| vec![it.id.to_string(), webhooks::host(it)]);
                out.print(&json!({ "webhooks": list }), || {
                    table(&[right("Number"), left("Host")], rows)
                })
            }
            Self::Remove { number } => Ok(webhooks::remove(pool, actor, number).await?),
            Self::Test { number } => Ok(webhooks::send_test(pool, actor, number).await?),
            Self::Retry { number } => {
                let count = delivery::try_again(pool, actor, Destination(Some(number))).await?;
                out.print(&json!({ "messages": count }), || {
                    format!("{} will be tried again.", counted(count, "message"))
                })
            }
            Self::Log => {
                let log = store::messages::log(
                    &mut *pool.acquire().await?,
                    &Window::first(MESSAGES_SHOWN),
                )
                .await?
                .rows;
                let list = log.iter().map(|it| {
                    json!({ "id": it.public_id, "to": it.recipient, "subject": it.subject, "state": it.state(), "tries": it.tries, "error": it.error })
                });
                let rows = log.iter().map(|it| {
                    vec![
                        it.public_id.clone(),
                        it.recipient.clone(),
                        it.state().into(),
                        it.tries.to_string(),
                        maybe(it.error.as_ref()),
                    ]
                });
                let headings = [
                    left("Id"),
                    left("To"),
                    left("State"),
                    right("Tries"),
                    left("Last failure"),
                ];
                out.print(&json!({ "messages": Vec::from_iter(list) }), || {
                    table(&headings, rows)
                })
            }
        }
    }
}

#[derive(Subcommand)]
pub enum CalendarCommand {
    /// Print the path of a new calendar feed, which needs no sign-in. The path cannot be shown again
    Link {
        /// Who or what the link is for
        #[arg(default_value = "calendar")]
        name: String,
    },
    /// List the links
    List,
    /// Stop a link from working
    Revoke {
        /// The link's number or path
        link: String,
    },
}

impl CalendarCommand {
    pub async fn run(self, database: &Database, out: Output) -> Result<()> {
        let (pool, actor) = (&database.pool, &database.operator(Channel::Command));
        match self {
            Self::Link { name } => {
                let (id, path) = calendar_links::create(pool, actor, &name, None).await?;
                eprintln!(
                    "Subscribe to this path on the server's address. `onwing calendar revoke {id}` stops it."
                );
                out.print(&json!({ "id": id, "link": path }), || path.clone())
            }
            Self::List => {
                let all = store::calendar_links::all(&mut *pool.acquire().await?).await?;
                let list = Vec::from_iter(
                    all.iter()
                        .map(|it| json!({ "id": it.id, "name": it.name, "owner": it.owner })),
                );
                let rows = all
                    .iter()
                    .map(|it| vec![it.id.to_string(), it.name.clone(), maybe(it.owner.as_ref())]);
                out.print(&json!({ "links": list }), || {
                    table(&[right("Number"), left("Name"), left("Owner")], rows)
                })
            }
            Self::Revoke { link } => {
                let id = calendar_links::find(pool, &link)
                    .await?
                    .or(link.parse().ok());
                Ok(calendar_links::revoke(
                    pool,
                    actor,
                    id.context("that is neither the number nor the path of a link")?,
                    None,
                )
                .await?)
            }
        }
    }
}

#[derive(Subcommand)]
pub enum FeedCommand {
    /// List the feeds, and when each last sent something
    List,
    /// Set how long a feed may be silent before it raises an alert
    Expect {
        name: String,
        /// Days of silence to allow; 0 never raises an alert [default: based on how often the feed
        /// usually sends]
        #[arg(long, value_parser = clap::value_parser!(i32).range(0..=400))]
        days: Option<i32>,
    },
    /// Forget a feed that has ended, or that now sends other files
    Forget { name: String },
}

impl FeedCommand {
    pub async fn run(self, database: &Database, out: Output) -> Result<()> {
        let (pool, actor) = (&database.pool, &database.operator(Channel::Command));
        match self {
            Self::List => {
                let all = store::feeds::all(&mut *pool.acquire().await?).await?;
                let list = all.iter().map(|it| json!({ "name": it.name, "last_on": it.last_day(), "quiet_days": it.allowed_days(), "refused": it.refused }));
                let rows = all.iter().map(|it| {
                    vec![
                        it.name.clone(),
                        maybe(it.last_day()),
                        maybe(it.allowed_days()),
                        it.refused.to_string(),
                    ]
                });
                let headings = [
                    left("Feed"),
                    left("Last sent"),
                    right("Days of silence allowed"),
                    right("Last refused"),
                ];
                out.print(&json!({ "feeds": Vec::from_iter(list) }), || {
                    table(&headings, rows)
                })
            }
            Self::Expect { name, days } => {
                Ok(feeds::set_quiet_days(pool, actor, &name, days).await?)
            }
            Self::Forget { name } => Ok(feeds::forget(pool, actor, &name).await?),
        }
    }
}
