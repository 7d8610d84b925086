//! Which database a command uses, and opening it.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use clap::{Args, Subcommand};

use crate::actions::{self, demo};
use crate::domain::account::{Actor, Channel};
use crate::jobs;
use crate::store::private::PrivateServer;
use crate::store::server::{self, Address};
use crate::store::{self, Pool};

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
    fn folder(&self) -> Result<PathBuf> {
        self.data_dir
            .clone()
            .map_or_else(PrivateServer::default_folder, Ok)
    }
}

pub struct Database {
    pub pool: Pool,
    /// Keeps the private server running, where there is one.
    pub server: Option<Arc<PrivateServer>>,
}

impl Database {
    pub async fn open(location: &Location) -> Result<Self> {
        let (address, server) = match url() {
            Some(url) => (
                url.parse::<Address>()
                    .context("DATABASE_URL is not a PostgreSQL address")?,
                None,
            ),
            None => {
                let private = PrivateServer::start(&location.folder()?)?;
                (
                    server::sibling(&private.address(), "onwing").await?,
                    Some(Arc::new(private)),
                )
            }
        };
        let pool = if location.demo {
            open_demo(&address).await?
        } else {
            prepare(&address).await?
        };
        Ok(Self { pool, server })
    }
}

#[derive(Subcommand)]
pub enum Db {
    /// Stop the private database
    Stop,
}

impl Db {
    pub fn run(self, location: &Location) -> Result<()> {
        let Self::Stop = self;
        if url().is_some() && location.data_dir.is_none() {
            eprintln!("DATABASE_URL is set, and that server is not onwing's to stop.");
        } else if PrivateServer::stop(&location.folder()?)? {
            eprintln!("Stopped the private database.");
        } else {
            eprintln!("The private database was not running.");
        }
        Ok(())
    }
}

/// The person at the terminal, as the audit trail names them.
pub fn operator(channel: Channel) -> Actor {
    let name = std::env::var("USER").unwrap_or_else(|_| "someone".into());
    Actor {
        name: format!("{name} (terminal)"),
        channel,
    }
}

fn url() -> Option<String> {
    std::env::var("DATABASE_URL")
        .ok()
        .filter(|url| !url.is_empty())
}

async fn prepare(address: &Address) -> Result<Pool> {
    let pool = server::open(address).await?;
    jobs::install_queue(&pool).await?;
    actions::causes::ship_taxonomy(&pool).await?;
    Ok(pool)
}

/// The demo has a database of its own beside the real one, and is made afresh each day.
async fn open_demo(real: &Address) -> Result<Pool> {
    let name = format!("{}_demo", real.get_database().unwrap_or("onwing"));
    let mut pool = prepare(&server::sibling(real, &name).await?).await?;
    match demo::made_on(&pool).await? {
        Some(date) if date == actions::today() => return Ok(pool),
        Some(_) => {
            pool.close().await;
            server::drop_sibling(real, &name).await?;
            pool = prepare(&server::sibling(real, &name).await?).await?;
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
    demo::create(&pool).await?;
    Ok(pool)
}
