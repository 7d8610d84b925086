//! `user` and `token`.

use anyhow::Result;
use clap::{Args, Subcommand};
use serde_json::json;

use super::database::Database;
use super::output::{Output, table};
use crate::actions::accounts::{self, PasswordLink, UserEdit};
use crate::actions::{self, mail};
use crate::domain::account::{Actor, Channel, Role};
use crate::domain::alert::AlertKind;
use crate::domain::subscription::{DigestPeriod, Subscription, USUAL_HOUR};
use crate::store::{self, Pool};
use crate::wording::left;

#[derive(Subcommand)]
pub enum UserCommand {
    /// Add a user, and print a link where they can choose a password
    #[command(alias = "create")]
    Add {
        name: String,
        /// viewer, mechanic, planner, engineer or admin
        #[arg(long)]
        role: Role,
        /// Read the password from standard input, instead of printing a link
        #[arg(long)]
        password_stdin: bool,
        /// Their mail address. If a mail server is set, the link is sent there too
        #[arg(long, value_name = "ADDRESS")]
        email: Option<String>,
    },
    /// List the users
    List,
    /// Print a new link where a user can choose a password
    Link { name: String },
    /// Change a user's role
    Role { name: String, role: Role },
    /// Stop a user from signing in. Their entries are kept
    Disable { name: String },
    /// Let a user sign in again
    Enable { name: String },
    /// Set which mails a user gets. Only the mails that you name here are sent
    Mail(MailCommand),
}

#[derive(Args)]
pub struct MailCommand {
    name: String,
    /// Their mail address, if it is not on record yet or has changed
    #[arg(long, value_name = "ADDRESS")]
    email: Option<String>,
    /// How often to send a digest (a summary of the open alerts): never, daily or weekly
    #[arg(long, value_name = "PERIOD", default_value = "never")]
    digest: DigestPeriod,
    /// The hour of the day at which digests and reports go out
    #[arg(long, default_value_t = USUAL_HOUR, value_parser = clap::value_parser!(u32).range(0..24))]
    hour: u32,
    /// Send urgent alerts at once
    #[arg(long)]
    urgent: bool,
    /// Send the monthly reliability report
    #[arg(long)]
    report: bool,
    /// Send only alerts of these kinds, such as shortage,late-repair
    #[arg(long, value_delimiter = ',')]
    kinds: Vec<AlertKind>,
    /// Send only alerts about these stations, and alerts about the whole fleet
    #[arg(long, value_delimiter = ',')]
    stations: Vec<String>,
}

impl MailCommand {
    async fn run(self, pool: &Pool, actor: &Actor) -> Result<()> {
        let user = accounts::named(&mut *pool.acquire().await?, &self.name).await?;
        let email = self
            .email
            .as_deref()
            .map_or(Ok(user.email.clone()), address)?;
        let is_left_out = |it: &AlertKind| !self.kinds.is_empty() && !self.kinds.contains(it);
        let choices = Subscription {
            digest: self.digest,
            hour: self.hour,
            left_out: AlertKind::ALL.iter().copied().filter(is_left_out).collect(),
            stations: self
                .stations
                .iter()
                .map(|it| it.trim().to_uppercase())
                .collect(),
            urgent: self.urgent,
            report: self.report,
        };
        Ok(mail::subscribe(pool, actor, &user, email, &choices).await?)
    }
}

fn address(text: &str) -> actions::Result<Option<String>> {
    Ok(mail::address(text)?)
}

impl UserCommand {
    pub async fn run(self, database: &Database, out: Output) -> Result<()> {
        let (pool, actor) = (&database.pool, &database.operator(Channel::Command));
        match self {
            Self::Add {
                name,
                role,
                password_stdin,
                email,
            } => {
                let password = password_stdin
                    .then(|| std::io::read_to_string(std::io::stdin()))
                    .transpose()?;
                let password = password
                    .as_deref()
                    .map(|text| text.trim_end_matches(['\r', '\n']));
                let link = accounts::add_user(
                    pool,
                    actor,
                    &name,
                    role,
                    password,
                    address(&email.unwrap_or_default())?,
                )
                .await?;
                link.map_or(Ok(()), |link| print_link(&link, out))?;
            }
            Self::List => {
                let users = store::accounts::users(&mut *pool.acquire().await?).await?;
                let list = users
                    .iter()
                    .map(|it| json!({ "name": it.name, "role": it.role, "disabled": it.disabled, "email": it.email, "single_sign_on": !it.is_local }));
                out.print(&json!({ "users": Vec::from_iter(list) }), || {
                    let state = |disabled| String::from(if disabled { "disabled" } else { "" });
                    let rows = users
                        .iter()
                        .map(|it| vec![it.name.clone(), it.role.to_string(), state(it.disabled)]);
                    table(&[left("Name"), left("Role"), left("")], rows)
                })?;
            }
            Self::Link { name } => {
                print_link(&accounts::password_link(pool, actor, &name).await?, out)?
            }
            Self::Role { name, role } => {
                accounts::edit_user(pool, actor, &name, UserEdit::Role(role)).await?
            }
            Self::Disable { name } => {
                accounts::edit_user(pool, actor, &name, UserEdit::Disabled(true)).await?
            }
            Self::Enable { name } => {
                accounts::edit_user(pool, actor, &name, UserEdit::Disabled(false)).await?
            }
            Self::Mail(command) => command.run(pool, actor).await?,
        }
        Ok(())
    }
}

fn print_link(link: &PasswordLink, out: Output) -> Result<()> {
    let path = format!("/welcome/{}", link.secret.0);
    if let Some(address) = &link.mailed_to {
        eprintln!("The link is being mailed to {address}.");
    }
    eprintln!(
        "Open this path on the server's address to choose a password. It works once, within 3 days."
    );
    out.print(&json!({ "link": path }), || path.clone())
}

#[derive(Subcommand)]
pub enum TokenCommand {
    /// Create a token and print it. It cannot be shown again
    Create {
        name: String,
        /// viewer, mechanic, planner, engineer or admin
        #[arg(long)]
        role: Role,
    },
    /// List the tokens
    List,
    /// Stop a token from working
    Revoke { name: String },
}

impl TokenCommand {
    pub async fn run(self, database: &Database, out: Output) -> Result<()> {
        let (pool, actor) = (&database.pool, &database.operator(Channel::Command));
        match self {
            Self::Create { name, role } => {
                let token = accounts::create_token(pool, actor, &name, role).await?;
                out.print(&json!({ "token": token.0 }), || token.0.clone())
            }
            Self::List => {
                let tokens = store::accounts::tokens(&mut *pool.acquire().await?).await?;
                let list = tokens.iter().map(
                    |it| json!({ "name": it.name, "role": it.role, "revoked_at": it.revoked_at }),
                );
                out.print(&json!({ "tokens": Vec::from_iter(list) }), || {
                    let rows = tokens.iter().map(|it| {
                        let revoked = it.revoked_at.map(|at| at.date_naive().to_string());
                        vec![
                            it.name.clone(),
                            it.role.to_string(),
                            revoked.unwrap_or_default(),
                        ]
                    });
                    table(&[left("Name"), left("Role"), left("Revoked")], rows)
                })
            }
            Self::Revoke { name } => Ok(accounts::revoke_token(pool, actor, &name).await?),
        }
    }
}
