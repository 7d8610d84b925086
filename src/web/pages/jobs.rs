//! What the jobs are doing, how they went, and when the fleet-wide refit runs.

use askama::Template;
use chrono::Utc;

use crate::actions::operations::{
    Schedule, {self},
};
use crate::domain::account::Role;
use crate::domain::quantity::with_commas;
use crate::store::operations::{JobRun, QueueState, queue_state, runs};
use crate::web::Reply;
use crate::web::format::{ago, capitalised, moment};
use crate::web::frame::{Frame, html_with, see};
use crate::web::visit::Visit;
use crate::web::widgets::{Form, Grid, Item, Tone, window};

/// A worker ticks each minute, so after this long there is none.
const SILENT_MINUTES: i64 = 3;

#[derive(Template)]
#[template(path = "jobs.html")]
struct JobsPage<'a> {
    frame: Frame,
    form: &'a Form,
    filters: Form,
    may_edit: bool,
    queue: QueueState,
    worker_warning: Option<String>,
    next_run: String,
    history: Grid,
}

pub async fn show(visit: Visit) -> Reply {
    page(&visit, visit.form()).await
}

pub async fn edit(visit: Visit) -> Reply {
    let mut form = visit.form();
    if form.values.get("action") == Some("run") {
        operations::refit_everything(&mut *visit.db().await?).await?;
        return see("/jobs?done=queued");
    }
    let saved =
        async { operations::set_schedule(visit.pool(), &visit.actor(), &form.entry()?).await }
            .await;
    match form.unless_refused(saved)? {
        Some(()) => see("/jobs?done=changed"),
        None => page(&visit, form).await,
    }
}

async fn page(visit: &Visit, mut form: Form) -> Reply {
    let db = &mut *visit.db().await?;
    let listing = runs(db, visit.query.get("failed").is_some(), &window(visit)).await?;
    let columns = [
        ("task", "Job"),
        ("", "Component"),
        ("started", "Started"),
        ("took", ">Seconds"),
        ("", "Result"),
    ];
    let history = Grid::new(&columns, listing.rows.iter().map(row)).paged(visit, listing.total);
    if visit.wants_file() {
        return visit.download("jobs", &history.sheet());
    }
    let (schedule, queue) = (Schedule::load(db).await?, queue_state(db).await?);
    let next_run = schedule
        .next_after(Utc::now())
        .map(|next| next.format("%-d %b %Y at %H:%M %Z").to_string());
    if form.problems.is_empty() {
        form.values.set("when", schedule.when);
        form.values.set("time_zone", schedule.time_zone);
    }
    let page = JobsPage {
        frame: visit.frame(),
        form: &form,
        filters: visit.filters(),
        may_edit: visit
            .sender
            .as_ref()
            .is_some_and(|it| it.role == Role::Admin),
        worker_warning: match queue.last_tick {
            Some(tick) if (Utc::now() - tick).num_minutes() < SILENT_MINUTES => None,
            Some(tick) => Some(format!("A worker was last heard from {}.", ago(tick))),
            None => Some("No worker has run yet.".into()),
        },
        queue,
        next_run: next_run.unwrap_or_default(),
        history: history.when_empty("No job has run in the last 30 days."),
    };
    html_with(&form, &page)
}

fn row(run: &JobRun) -> Vec<Item> {
    let result = match &run.error {
        Some(error) => Item::text("Failed").tone(Tone::Bad).note(error.clone()),
        None => Item::text("Done").tone(Tone::Good),
    };
    vec![
        Item::text(capitalised(run.task.replace('_', " "))),
        Item::maybe(run.component.as_ref())
            .link(run.component_id.map(|id| format!("/components/{id}"))),
        Item::shown(moment(run.started_at), run.started_at.to_rfc3339()),
        Item::number(run.seconds, 2),
        result,
    ]
}
