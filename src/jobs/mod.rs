//! The worker and its schedule. This is the only place that names the queue's crate.

mod alerts;
mod folders;
mod giving_way;
mod history;
mod imports;
mod schedule;
mod single_flight;
mod tasks;

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use graphile_worker::{
    FailureReason, JobRecovery, JobRecoveryResult, WorkerContext, WorkerOptions, WorkerUtils,
};
use tokio::sync::watch;

use crate::actions::backups::BackupPlan;
use crate::actions::calendar::Calendar;
use crate::actions::causes::{self, MeaningReader};
use crate::actions::delivery::Mailer;
use crate::actions::folder::WatchedFolder;
use crate::domain::Date;
use crate::store::queue::JobRequest;
use crate::store::{self, Pool};

const SCHEMA: &str = "graphile_worker";
const RESTART_AFTER: Duration = Duration::from_secs(2);
const RELAY_EVERY: Duration = Duration::from_millis(200);

/// What this worker has been given to do besides the queue's own work.
#[derive(Default)]
pub struct Duties {
    pub mailer: Option<Mailer>,
    pub folder: Option<WatchedFolder>,
    pub backups: Option<BackupPlan>,
    pub cause_model: Option<Arc<MeaningReader>>,
}

/// The queue's extensions must be printable, and this holds a password.
#[derive(Clone)]
struct WorkersMailer(Option<Mailer>);

impl std::fmt::Debug for WorkersMailer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("WorkersMailer")
    }
}

/// Creates the queue's tables, so that pages can show it before any worker has run.
pub async fn install_queue(pool: &Pool) -> Result<()> {
    let mut turn = pool.begin().await?;
    store::server::lock(&mut turn, SCHEMA).await?;
    let migrated = WorkerUtils::new(pool.clone(), SCHEMA).migrate().await;
    migrated.context("cannot set up the job queue")?;
    Ok(turn.commit().await?)
}

/// Works until `stop` turns true, and then gives the running jobs `grace` to finish. The queue's own
/// loop ends when the database goes away, so it is started again for as long as that takes.
pub async fn work(
    pool: Pool,
    calendar: Calendar,
    duties: Duties,
    mut stop: watch::Receiver<bool>,
    grace: Duration,
) {
    let (mut beside, mailer) = (tokio::task::JoinSet::new(), WorkersMailer(duties.mailer));
    if let Some((folder, pool)) = duties.folder.map(|it| (it, pool.clone())) {
        beside.spawn(async move { folders::watch(&pool, calendar, folder).await });
    }
    if let Some((plan, pool)) = duties.backups.map(|it| (it, pool.clone())) {
        beside.spawn(async move { folders::back_up(&pool, plan).await });
    }
    while !*stop.borrow() {
        let (mailer, model) = (mailer.clone(), duties.cause_model.clone());
        if let Err(error) =
            work_until_interrupted(&pool, calendar, mailer, model, stop.clone(), grace).await
        {
            tracing::warn!("the worker stopped, and will start again: {error:#}");
        }
        let _ = tokio::time::timeout(RESTART_AFTER, stop.wait_for(|&stop| stop)).await;
    }
    beside.shutdown().await;
}

async fn work_until_interrupted(
    pool: &Pool,
    calendar: Calendar,
    mailer: WorkersMailer,
    cause_model: Option<Arc<MeaningReader>>,
    mut stop: watch::Receiver<bool>,
    grace: Duration,
) -> Result<()> {
    let has_mailer = mailer.0.is_some();
    let areas = [
        tasks::define,
        imports::define,
        alerts::define,
        schedule::define,
    ];
    let worker = areas
        .into_iter()
        .fold(WorkerOptions::default(), |worker, define| define(worker))
        .pg_pool(pool.clone())
        .add_extension(calendar)
        .add_extension(mailer)
        .add_extension(cause_model.clone())
        .schema(SCHEMA)
        .concurrency(
            std::thread::available_parallelism().map_or(2, |cores| cores.get().clamp(2, 4)),
        )
        .poll_interval(Duration::from_millis(500))
        .listen_os_shutdown_signals(false)
        .shutdown_signal(async move { drop(stop.wait_for(|&stop| stop).await) })
        .shutdown_grace_period(grace)
        .shutdown_interrupted_job_retry_delay(Duration::ZERO)
        .heartbeat_interval(Duration::from_secs(3))
        .sweep_interval(Duration::from_secs(5))
        .sweep_threshold(Duration::from_secs(15))
        // Counting a crash as an attempt keeps a job that kills its worker from looping for ever.
        .on(JobRecovery, |recovery| async move {
            match recovery.reason {
                FailureReason::ShutdownAborted => JobRecoveryResult::Default,
                _ => JobRecoveryResult::FailWithBackoff,
            }
        })
        .init()
        .await?;
    tasks::catch_up(pool).await?;
    causes::note_model(pool, cause_model.as_deref()).await?;
    schedule::tick(pool, has_mailer, Some(JobRequest::CHECK_ALERTS)).await?;
    tokio::select! {
        outcome = worker.run() => Ok(outcome?),
        never = relay_requests(pool) => match never {},
    }
}

async fn relay_requests(pool: &Pool) -> Infallible {
    loop {
        let pause = match store::queue::relay(pool).await {
            Ok(true) => continue,
            Ok(false) => RELAY_EVERY,
            Err(error) => {
                tracing::warn!("cannot queue the jobs that were asked for: {error}");
                RESTART_AFTER
            }
        };
        tokio::time::sleep(pause).await;
    }
}

fn today(context: &WorkerContext) -> Date {
    let calendar = context.get_ext::<Calendar>();
    calendar.expect("the worker was given one").today()
}

fn cause_model(context: &WorkerContext) -> Option<&MeaningReader> {
    context.get_ext::<Option<Arc<MeaningReader>>>()?.as_deref()
}

fn mailer(context: &WorkerContext) -> Option<&Mailer> {
    context.get_ext::<WorkersMailer>()?.0.as_ref()
}
