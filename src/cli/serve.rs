//! `serve` and `worker`: the commands that run until they are stopped.

use std::net::SocketAddr;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::Args;
use tokio::net::TcpListener;
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::watch;

use super::database::{Database, Location};
use super::settings::{DutySettings, SignOnSettings, given};
use crate::actions::calendar::Calendar;
use crate::actions::{accounts, demo, mail};
use crate::jobs::Duties;
use crate::{jobs, store, web};

/// How long requests and jobs get to finish once a stop is asked for.
const GRACE: Duration = Duration::from_secs(10);
/// After the grace, for putting unfinished jobs back in the queue.
const TIME_TO_RETURN_JOBS: Duration = Duration::from_secs(2);

#[derive(Args)]
#[command(
    after_help = "Examples:\n  onwing serve --demo\n  onwing serve --listen 0.0.0.0:8080 --public-url https://onwing.example"
)]
pub struct ServeCommand {
    /// The address to listen on. Use 0.0.0.0:8080 to let other machines in
    #[arg(
        long,
        value_name = "ADDR",
        env = "ONWING_LISTEN",
        default_value = "127.0.0.1:8080"
    )]
    listen: String,
    /// Leave the jobs to a separate `onwing worker`
    #[arg(long)]
    no_worker: bool,
    /// The address that people use, such as https://onwing.example, for links and QR labels
    #[arg(long, value_name = "URL", env = "ONWING_PUBLIC_URL")]
    public_url: Option<String>,
    #[command(flatten)]
    duties: DutySettings,
    #[command(flatten)]
    sign_on: SignOnSettings,
}

impl ServeCommand {
    pub async fn run(self, location: &Location, calendar: Calendar) -> Result<()> {
        let duties = match self.no_worker {
            true => Duties::default(),
            false => self.duties.duties(location.demo)?,
        };
        let provider = self.sign_on.provider()?.filter(|_| !location.demo);
        let listener = listen(&self.listen).await?;
        let stop = stop_signal()?;
        let database = Database::open(location, calendar.today()).await?;
        let pool = &database.pool;

        let public_url = given(self.public_url).map(|url| url.trim_end_matches('/').to_owned());
        let own_url = format!("http://{}", reachable(listener.local_addr()?));
        let url = public_url.as_ref().unwrap_or(&own_url);
        mail::note_site(pool, url).await?;
        if duties.mailer.is_some() {
            mail::note_mailer(pool).await?;
            if public_url.is_none() {
                tracing::warn!(
                    "the links in mails will lead to {own_url}; --public-url sets the address that people use"
                );
            }
        }
        println!("onwing is serving at {own_url}");
        if location.demo {
            println!(
                "Open the simulated demo fleet: {url}/welcome/{}",
                demo::link(pool, database.today).await?.0
            );
        } else if let Some(link) = accounts::set_up_link(pool).await? {
            println!(
                "Set up the first administrator (works once): {url}/welcome/{}",
                link.0
            );
        }

        tokio::spawn(web::keep_warm(pool.clone(), calendar));
        let app = web::App::new(pool.clone(), calendar, location.demo, public_url)
            .with_provider(provider);
        let pages = web::serve(listener, web::router(app), stopped(stop.clone()));
        let jobs = async {
            if !self.no_worker {
                jobs::work(pool.clone(), calendar, duties, stop.clone(), GRACE).await;
            }
        };
        let both = async { tokio::join!(pages, jobs).0 };
        supervise(&database, stop.clone(), both).await;
        Ok(())
    }
}

#[derive(Args)]
pub struct WorkerCommand {
    /// Answer /healthz and /readyz on this address
    #[arg(long, value_name = "ADDR")]
    listen: Option<String>,
    #[command(flatten)]
    duties: DutySettings,
}

impl WorkerCommand {
    pub async fn run(self, location: &Location, calendar: Calendar) -> Result<()> {
        let duties = self.duties.duties(location.demo)?;
        let stop = stop_signal()?;
        let database = Database::open(location, calendar.today()).await?;
        if let Some(address) = &self.listen {
            let listener = listen(address).await?;
            println!(
                "onwing answers health checks at http://{}",
                reachable(listener.local_addr()?)
            );
            let probes = web::probes(database.pool.clone());
            tokio::spawn(web::serve(listener, probes, std::future::pending()));
        }
        tracing::info!("running jobs");
        let jobs = jobs::work(database.pool.clone(), calendar, duties, stop.clone(), GRACE);
        supervise(&database, stop, jobs).await;
        Ok(())
    }
}

async fn listen(address: &str) -> Result<TcpListener> {
    let listener = TcpListener::bind(address).await;
    listener.with_context(|| format!("cannot listen on {address}; try another --listen"))
}

/// Runs `work` to its end, or until the grace after a stop is over. Meanwhile it starts the
/// private server again if that dies.
async fn supervise(
    database: &Database,
    stop: watch::Receiver<bool>,
    work: impl Future<Output = ()>,
) {
    let watch_over_server = async {
        let pause = Duration::from_secs(1);
        while tokio::time::timeout(pause, stopped(stop.clone()))
            .await
            .is_err()
        {
            let Some(server) = database.server.clone() else {
                continue;
            };
            if let Ok(Err(error)) = tokio::task::spawn_blocking(move || server.revive()).await {
                tracing::error!("{error:#}");
            }
        }
        tokio::time::sleep(GRACE + TIME_TO_RETURN_JOBS).await;
    };
    tokio::select! {
        () = work => {}
        () = watch_over_server => tracing::warn!("stopped before all work had finished"),
    }
    store::server::close(&database.pool).await;
}

fn stop_signal() -> Result<watch::Receiver<bool>> {
    let (mut interrupt, mut terminate) = (
        signal(SignalKind::interrupt())?,
        signal(SignalKind::terminate())?,
    );
    let (sender, receiver) = watch::channel(false);
    tokio::spawn(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
        sender.send_replace(true);
    });
    Ok(receiver)
}

async fn stopped(mut stop: watch::Receiver<bool>) {
    let _ = stop.wait_for(|&stop| stop).await;
}

/// "Every address" is not one that a browser can open.
fn reachable(mut address: SocketAddr) -> SocketAddr {
    if address.ip().is_unspecified() {
        address.set_ip([127, 0, 0, 1].into());
    }
    address
}
