//! What sends records by itself, and how long each may be silent.

use askama::Template;

use crate::actions::feeds;
use crate::domain::Date;
use crate::domain::feed::Feed;
use crate::domain::fields::Fields;
use crate::domain::words::counted;
use crate::store;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::wording::{capitalised, day};

#[derive(Template)]
#[template(path = "alerts/feeds.html")]
struct FeedsPage<'a> {
    shell: PageShell,
    form: &'a Form,
    feeds: Vec<Feed>,
    today: Date,
}

pub async fn show(request: RequestContext) -> Reply {
    page(&request, &request.form()).await
}

pub async fn edit(request: RequestContext) -> Reply {
    let (pool, actor, mut form) = (request.pool(), request.actor(), request.form());
    let entry = form.read(|it| (it.required("feed", Fields::text), it.whole("days", 0..=400)));
    let save = async |(feed, days): (String, _)| match request.posted.text("action") {
        "forget" => feeds::forget(pool, &actor, &feed).await,
        _ => feeds::set_quiet_days(pool, &actor, &feed, days).await,
    };
    match form.submit_as(entry, save).await? {
        Some(()) => see("/feeds?done=changed"),
        None => page(&request, &form).await,
    }
}

async fn page(request: &RequestContext, form: &Form) -> Reply {
    let feeds = store::feeds::all(&mut *request.db().await?).await?;
    html_with(
        form,
        &FeedsPage {
            shell: request.shell(),
            form,
            feeds,
            today: request.today,
        },
    )
}

fn arrivals(feed: &Feed) -> String {
    let kinds = feed
        .days
        .iter()
        .filter_map(|(kind, days)| Some(format!("{kind} on {}", day(*days.last()?))));
    match Vec::from_iter(kinds).join(", ") {
        list if list.is_empty() => "This feed has not yet sent anything that could be read.".into(),
        list => format!("Last sent: {list}."),
    }
}

fn patience(feed: &Feed) -> String {
    match (feed.allowed_days(), feed.quiet_days) {
        (Some(days), _) => format!(
            "A silence of more than {} raises an alert.",
            counted(days as i64, "day")
        ),
        (None, Some(_)) => "No alert is raised if this feed is silent.".into(),
        (None, None) => {
            "This feed has not sent often enough to show a regular pattern, so no alert is raised yet if it is silent."
                .into()
        }
    }
}

fn own_days(feed: &Feed) -> String {
    feed.quiet_days.map(|it| it.to_string()).unwrap_or_default()
}
