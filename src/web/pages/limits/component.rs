//! One component type's limits, the units that are over them, and the form that changes one.

use askama::Template;

use crate::actions::limits::{self, EnteredLimits};
use crate::domain::Date;
use crate::domain::due::Status;
use crate::domain::fields::{Entry, Fields};
use crate::domain::fleet::AgeFrom;
use crate::domain::limit::{Interval, LimitHistory, LimitKey};
use crate::domain::quantity::Clock;
use crate::domain::words::counted;
use crate::files::Cell;
use crate::store;
use crate::store::limits::StoredLimit;
use crate::store::listing::Window;
use crate::store::schedule::ScheduleFilter;
use crate::web::charts::{Chart, months};
use crate::web::format::url;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::pages::component::{Header, own_form};
use crate::web::pages::planning::schedule;
use crate::web::widgets::{Exports, Grid, Item, Tone};
use crate::wording::{capitalised, day, left, limit as words, supply};

const MOST_OVER: i64 = 20;

#[derive(Template)]
#[template(path = "limits/component.html")]
struct LimitsPage<'a> {
    shell: PageShell,
    header: Header,
    form: &'a Form,
    /// The form that voids an entry was posted.
    is_voiding: bool,
    in_force: Grid,
    over: Grid,
    over_count: i64,
    unchecked: i64,
    /// The removals to come, as a sentence and by month.
    demand: Option<(String, Chart)>,
    entries: Grid,
    voidable: Vec<(String, String)>,
    parts: Vec<String>,
    clocks: &'static [Clock],
    origins: &'static [AgeFrom],
}

pub async fn show(request: RequestContext) -> Reply {
    page(&request, request.form()).await
}

pub async fn enter(request: RequestContext) -> Reply {
    let mut form = own_form(&request).await?;
    let (actor, acceptance) = (request.actor(), form.acceptance());
    // In a file an empty figure lifts the limit. Here it is more likely to have been forgotten.
    let row = form.read(|fields| {
        let is_lifted = fields.yes_or_no("lift").unwrap_or(false);
        match (is_lifted, fields.is_filled("limit")) {
            (false, false) => fields.refuse("limit", "is required, unless you lift the limit"),
            (true, true) => fields.refuse("limit", "must be empty to lift the limit"),
            _ => {}
        }
        Entry::take(fields)
    });
    let enter = async |row| limits::enter(request.pool(), &actor, &row, &acceptance).await;
    match form.submit_as(row, enter).await? {
        Some(_) => see(format!("{}?done=saved", request.uri.path())),
        None => page(&request, form).await,
    }
}

pub async fn void(request: RequestContext) -> Reply {
    let (component, mut form, actor) = (request.id()?, request.form(), request.actor());
    let entry = form.read(|it| {
        (
            it.required("entry", Fields::id),
            it.required("reason", Fields::text),
        )
    });
    let void = async |(id, reason): (_, String)| {
        limits::void(request.pool(), &actor, component, id, &reason).await
    };
    match form.submit_as(entry, void).await? {
        Some(()) => see(format!("/components/{component}/limits?done=voided")),
        None => page(&request, form).await,
    }
}

async fn page(request: &RequestContext, mut form: Form) -> Reply {
    let (db, today) = (&mut *request.db().await?, request.today);
    let (header, plan) = Header::load(request, db).await?;
    let (id, details) = (header.component.id, &header.component.details);
    let entered = EnteredLimits::load(db, &header.component).await?;
    let stored = store::limits::stored(db, id).await?;
    let columns = [left("Limit"), left("In force from"), left("State")];
    let entries = stored
        .iter()
        .rev()
        .map(|it| entry_row(it, details.age_from()));
    let entries = Grid::new(&columns, entries).exported(Exports::of_page(request));
    if request.wants_file() {
        return request.download_about(&[&details.name], "limits", &entries.sheet());
    }
    let limits = entered.limits();
    let is_voiding = request.uri.path().ends_with("/void");
    if form.values.get("clock").is_none() {
        form.values.set("clock", entered.clock);
        form.values.set("age_from", details.age_from());
        // A first limit is most often an old rule that is only now being entered.
        if !limits.is_empty() {
            form.values.set("date", today);
        }
    }
    let rows = limits
        .iter()
        .filter_map(|(key, history)| in_force_row(&header, key, history, today));
    let in_force = Grid::new(
        &[
            left("Limit"),
            left("Since"),
            left("Future changes"),
            left("Review"),
        ],
        rows,
    );
    let overdue = ScheduleFilter {
        component: Some(id),
        statuses: vec![Status::Overdue],
        ..Default::default()
    };
    let over = store::schedule::list(db, &overdue, &Window::first(MOST_OVER)).await?;
    let unchecked = store::schedule::unchecked(db)
        .await?
        .into_iter()
        .find(|it| it.0 == id);
    let forecast = plan
        .map(|it| it.forecast)
        .filter(|it| !it.is_unknown() && !limits.is_empty());
    let standing = stored.iter().rev().filter(|it| !it.voided);
    let voidable = standing.map(|it| {
        (
            it.id.to_string(),
            capitalised(words::entry(&it.limit, details.age_from())),
        )
    });
    let page = LimitsPage {
        shell: request.shell(),
        form: &form,
        is_voiding,
        in_force: in_force.when_empty(
            "This component type has no limit, so units come off only when they fail or expire.",
        ),
        over: schedule::grid(&over.rows),
        over_count: over.total,
        unchecked: unchecked.map_or(0, |it| it.2),
        demand: forecast.map(|it| (supply::expected(&it), months::demand(&it))),
        entries,
        voidable: voidable.collect(),
        parts: store::parts::of_component(db, id)
            .await?
            .iter()
            .map(|it| it.number.clone())
            .collect(),
        clocks: Clock::ALL,
        origins: AgeFrom::ALL,
        header,
    };
    html_with(&form, &page)
}

fn in_force_row(
    header: &Header,
    key: &LimitKey,
    history: &LimitHistory,
    today: Date,
) -> Option<Vec<Item>> {
    let figure = |it: Option<Interval>| it.map_or("lifted".into(), |it| it.show(key.clock));
    let to_come = history
        .changes_after(today)
        .map(|(from, it)| format!("{} from {}", figure(it), day(from)));
    let (to_come, now) = (Vec::from_iter(to_come), history.on(today));
    let what_if = [
        ("clock", key.clock.to_string()),
        ("age_from", key.age_from.to_string()),
        ("part", key.part.clone().unwrap_or_default()),
        ("limit", Cell::from(now).to_string()),
    ];
    let what_if = url(
        &format!("/components/{}/limits/what-if", header.component.id),
        what_if,
    );
    let name = now.map_or_else(
        || format!("None yet {}", words::subject(key)),
        |it| words::figure(key, it),
    );
    (now.is_some() || !to_come.is_empty()).then(|| {
        vec![
            Item::text(name),
            Item::date(history.changed_by(today)),
            Item::text(capitalised(to_come.join(", then "))),
            Item::text("Try another interval").link(what_if),
        ]
    })
}

fn entry_row(it: &StoredLimit, usual_origin: AgeFrom) -> Vec<Item> {
    let key = it.limit.key(usual_origin);
    let lifted = || format!("Lifted: the limit {}", words::subject(&key));
    vec![
        Item::text(
            it.limit
                .interval
                .map_or_else(lifted, |it| words::figure(&key, it)),
        ),
        it.limit
            .date
            .map_or_else(|| Item::text("Always"), Item::date),
        match it.limit.replaced_on {
            _ if it.voided => Item::text("Voided").tone(Tone::Quiet),
            replaced_on => Item::maybe(replaced_on.map(|it| format!("Replaced on {}", day(it)))),
        },
    ]
}
