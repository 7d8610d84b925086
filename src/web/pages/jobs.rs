//! What the jobs are doing, how they went, and when the fleet-wide refit runs.

use askama::Template;
use chrono::Utc;

use crate::actions::operations::{self, Timetable};
use crate::domain::quantity::with_commas;
use crate::store::operations::{JobRun, QueueState, queue_state, runs};
use crate::web::format::{ago, moment};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::widgets::{Grid, Item, Tone, window};
use crate::wording::{capitalised, day, left, right};

/// A worker ticks each minute, so after this long there is none.
const SILENT_MINUTES: i64 = 3;

#[derive(Template)]
#[template(path = "jobs.html")]
struct JobsPage<'a> {
    shell: PageShell,
    form: &'a Form,
    filters: Form,
    queue: QueueState,
    worker_warning: Option<String>,
    next_run: String,
    history: Grid,
}

pub async fn show(request: RequestContext) -> Reply {
    page(&request, request.form()).await
}

pub async fn edit(request: RequestContext) -> Reply {
    let mut form = request.form();
    if form.values.get("action") == Some("run") {
        operations::refit_on_request(request.pool(), &request.actor()).await?;
        return see("/jobs?done=queued");
    }
    let save =
        async |entry| operations::set_schedule(request.pool(), &request.actor(), &entry).await;
    match form.submit(save).await? {
        Some(()) => see("/jobs?done=changed"),
        None => page(&request, form).await,
    }
}

async fn page(request: &RequestContext, mut form: Form) -> Reply {
    let db = &mut *request.db().await?;
    let listing = runs(db, request.query.get("failed").is_some(), &window(request)).await?;
    let columns = [
        left("Job").key("task"),
        left("Component"),
        left("Started").key("started"),
        right("Seconds").key("took"),
        left("Result"),
    ];
    let history = Grid::new(&columns, listing.rows.iter().map(row)).paged(request, listing.total);
    if request.wants_file() {
        return request.download("jobs", &history.sheet());
    }
    let (schedule, queue) = (Timetable::of_refits(db).await?, queue_state(db).await?);
    let next_run = schedule
        .next_after(Utc::now())
        .map(|next| format!("{} at {}", day(next.date_naive()), next.format("%H:%M %Z")));
    if form.problems.is_empty() {
        form.values.set("when", schedule.when);
        form.values.set("time_zone", schedule.time_zone);
    }
    let page = JobsPage {
        shell: request.shell(),
        form: &form,
        filters: request.filters(),
        worker_warning: match queue.last_tick {
            Some(tick) if (Utc::now() - tick).num_minutes() < SILENT_MINUTES => None,
            Some(tick) => Some(format!("A worker was last active {}.", ago(tick))),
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
    let task = capitalised(run.task.replace('_', " "));
    vec![
        Item::shown(task.replace("Refit", "Update"), task),
        Item::maybe(run.component.as_ref())
            .link(run.component_id.map(|id| format!("/components/{id}"))),
        Item::shown(moment(run.started_at), run.started_at.to_rfc3339()),
        Item::number(run.seconds, 2),
        result,
    ]
}
