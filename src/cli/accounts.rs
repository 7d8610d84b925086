//! `user` and `token`.

use anyhow::Result;
use clap::Subcommand;
use serde_json::json;

use super::database::Database;
use super::output::{Output, table};
use crate::actions::accounts::{self, Secret};
use crate::domain::account::{Channel, Role};
use crate::store;
use crate::wording::left;

#[derive(Subcommand)]
pub enum UserCommand {
    /// Add a user, and print the link by which they choose a password
    #[command(alias = "create")]
    Add {
        name: String,
        /// viewer, mechanic, planner or admin
        #[arg(long)]
        role: Role,
        /// Read the password from standard input instead
        #[arg(long)]
        password_stdin: bool,
    },
    /// List the users
    List,
    /// Print a new link by which a user chooses a password
    Link { name: String },
    /// Change a user's role
    Role { name: String, role: Role },
    /// Stop a user from signing in. Their entries stay
    Disable { name: String },
    /// Let a user sign in again
    Enable { name: String },
}

impl UserCommand {
    pub async fn run(self, database: &Database, out: Output) -> Result<()> {
        let (pool, actor) = (&database.pool, &database.operator(Channel::Command));
        match self {
            Self::Add {
                name,
                role,
                password_stdin,
            } => {
                let password = password_stdin
                    .then(|| std::io::read_to_string(std::io::stdin()))
                    .transpose()?;
                let password = password
                    .as_deref()
                    .map(|text| text.trim_end_matches(['\r', '\n']));
                let link = accounts::add_user(pool, actor, &name, role, password).await?;
                link.map_or(Ok(()), |link| print_link(&link, out))?;
            }
            Self::List => {
                let users = store::accounts::users(&mut *pool.acquire().await?).await?;
                let list = users
                    .iter()
                    .map(|it| json!({ "name": it.name, "role": it.role, "disabled": it.disabled }));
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
                accounts::edit_user(pool, actor, &name, Some(role), None).await?
            }
            Self::Disable { name } => {
                accounts::edit_user(pool, actor, &name, None, Some(true)).await?
            }
            Self::Enable { name } => {
                accounts::edit_user(pool, actor, &name, None, Some(false)).await?
            }
        }
        Ok(())
    }
}

fn print_link(link: &Secret, out: Output) -> Result<()> {
    let path = format!("/welcome/{}", link.0);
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
        /// viewer, mechanic, planner or admin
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
