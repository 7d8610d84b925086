//! Which database a command uses, and opening it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use clap::{Args, Subcommand};
use serde_json::json;

use super::output::{Output, table};
use crate::actions::{self, backups, demo};
use crate::domain::Date;
use crate::domain::account::{Actor, Channel};
use crate::jobs;
use crate::store::private::PrivateServer;
use crate::store::server::{self, Address};
use crate::store::{self, Pool, backup};
use crate::wording::{left, right};

#[derive(Args)]
pub struct Location {
    /// The folder of the private database, used when DATABASE_URL is not set
    #[arg(long, global = true, value_name = "DIR", env = "ONWING_DATA_DIR")]
    data_dir: Option<PathBuf>,
    /// Use the simulated demo fleet, which is kept apart from real records
    #[arg(long, global = true)]
    pub demo: bool,
}

impl Location {
    /// The address of the real records, with their private server running if they have one.
    async fn reach(&self) -> Result<(Address, Option<Arc<PrivateServer>>)> {
        if let Some(url) = url() {
            let address: Address = url
                .parse()
                .context("DATABASE_URL is not a PostgreSQL address")?;
            // PgBouncer refuses this setting, and PostgreSQL's default loses no digits.
            return Ok((address.extra_float_digits(None), None));
        }
        let private = PrivateServer::start(&self.folder()?)?;
        Ok((
            server::sibling(&private.address(), "onwing").await?,
            Some(Arc::new(private)),
        ))
    }

    fn folder(&self) -> Result<PathBuf> {
        self.data_dir
            .clone()
            .map_or_else(PrivateServer::default_folder, Ok)
    }
}

pub struct Database {
    pub pool: Pool,
    /// The day on which it was opened.
    pub today: Date,
    /// Keeps the private server running, where there is one.
    pub server: Option<Arc<PrivateServer>>,
}

impl Database {
    pub async fn open(location: &Location, today: Date) -> Result<Self> {
        let (address, server) = location.reach().await?;
        let pool = if location.demo {
            open_demo(&address, today).await?
        } else {
            prepare(&address, today).await?
        };
        Ok(Self {
            pool,
            today,
            server,
        })
    }

    /// The person at the terminal, as the audit trail names them.
    pub fn operator(&self, channel: Channel) -> Actor {
        let name = std::env::var("USER").unwrap_or_else(|_| "someone".into());
        Actor::new(format!("{name} (terminal)"), channel, self.today)
    }
}

#[derive(Subcommand)]
#[command(
    after_help = "Examples:\n  onwing db backup monday.backup\n  onwing db verify monday.backup\n  onwing db restore monday.backup --data-dir new"
)]
pub enum DbCommand {
    /// Stop the private database
    Stop,
    /// Write everything, accounts and audit trail included, to one file
    Backup { file: PathBuf },
    /// Load a backup into an empty database. If any part fails, nothing is loaded
    Restore {
        file: PathBuf,
        /// Replace the records that are already in the database. Those records are lost
        #[arg(long)]
        replace: bool,
    },
    /// Test a backup by restoring it into a temporary database. The real records are not changed
    Verify {
        /// A backup file, or a folder of scheduled backups. From a folder, the newest backup is used
        file: PathBuf,
    },
}

impl DbCommand {
    pub async fn run(self, location: &Location, today: Date, out: Output) -> Result<()> {
        ensure!(
            !location.demo || matches!(self, Self::Stop),
            "the demo is created again each day, and is not backed up"
        );
        match self {
            Self::Stop if url().is_some() && location.data_dir.is_none() => {
                eprintln!("DATABASE_URL is set, and onwing stops only its own private database.");
            }
            Self::Stop => match PrivateServer::stop(&location.folder()?)? {
                true => eprintln!("Stopped the private database."),
                false => eprintln!("The private database was not running."),
            },
            Self::Backup { file } => {
                let (address, _server) = location.reach().await?;
                // Not migrated first, so that a backup before an upgrade holds what was there.
                if backup::is_blank(&address).await? {
                    server::close(&prepare(&address, today).await?).await;
                }
                backups::write(&address, &file).await?;
                eprintln!("Backed up to {}.", file.display());
            }
            Self::Restore { file, replace } => {
                let (address, _server) = location.reach().await?;
                let is_safe = backup::is_unused(&address).await? || replace;
                ensure!(
                    is_safe,
                    "the database already holds records; restore into an empty one, or give --replace"
                );
                backup::restore(&address, &file).await?;
                let pool = prepare(&address, today).await?;
                actions::operations::refit_everything(&mut *pool.acquire().await?).await?;
                eprintln!("Restored {}.", file.display());
            }
            Self::Verify { file } => {
                let file = backups::newest_in(&file)?;
                let (address, _server) = location.reach().await?;
                let contents = backups::verify(&address, &file, today).await;
                print_contents(
                    &file,
                    &contents
                        .with_context(|| format!("{} could not be verified", file.display()))?,
                    out,
                )?;
            }
        }
        Ok(())
    }
}

fn print_contents(file: &Path, contents: &backups::BackupContents, out: Output) -> Result<()> {
    let records = BTreeMap::from_iter(
        contents
            .records
            .iter()
            .map(|(kind, count)| (kind.as_str(), count)),
    );
    let last_change = contents
        .last_change
        .map(|it| it.to_rfc3339_opts(chrono::SecondsFormat::Secs, true));
    out.print(&json!({ "file": file, "records": records, "users": contents.users, "last_change": last_change }), || {
        let all = records.iter().map(|(kind, count)| (*kind, **count)).chain([("users", contents.users)]);
        let rows = all.filter(|it| it.1 > 0).map(|(kind, count)| vec![kind.to_owned(), count.to_string()]);
        let last = last_change.as_ref().map(|it| format!(" Its last change was made at {it}.")).unwrap_or_default();
        format!("{} can be restored in full.{last}\n\n{}", file.display(), table(&[left("Kind"), right("Records")], rows))
    })
}

fn url() -> Option<String> {
    std::env::var("DATABASE_URL")
        .ok()
        .filter(|url| !url.is_empty())
}

async fn prepare(address: &Address, today: Date) -> Result<Pool> {
    let pool = server::open(address).await?;
    jobs::install_queue(&pool).await?;
    actions::display::follow_formats(&mut *pool.acquire().await?).await?;
    actions::causes::ship_taxonomy(&pool, today).await?;
    Ok(pool)
}

/// The demo has a database of its own beside the real one, and is made afresh each day.
async fn open_demo(real: &Address, today: Date) -> Result<Pool> {
    let name = format!("{}_demo", real.get_database().unwrap_or("onwing"));
    let mut pool = prepare(&server::sibling(real, &name).await?, today).await?;
    match demo::made_on(&pool).await? {
        Some(date) if date == today => return Ok(pool),
        Some(_) => {
            pool.close().await;
            server::drop_sibling(real, &name).await?;
            pool = prepare(&server::sibling(real, &name).await?, today).await?;
        }
        None => {
            let components = store::fleet::components(&mut *pool.acquire().await?).await?;
            ensure!(
                components.is_empty(),
                "the database {name} holds records that are not the demo's"
            );
        }
    }
    eprintln!("Simulating the demo fleet up to today.");
    demo::create(&pool, today).await?;
    Ok(pool)
}
