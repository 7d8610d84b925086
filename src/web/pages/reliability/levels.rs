//! The alert levels that people have stated, and the forms that state them.

use askama::Template;
use chrono::Months;

use super::cells;
use super::report::draft;
use crate::actions::Result;
use crate::actions::reliability::{self, ReportRequest};
use crate::domain::fields::{Fields, Problem};
use crate::domain::horizon::{month_of, parse_month};
use crate::domain::reliability::LevelEntry;
use crate::planning::reliability::RateLine;
use crate::store;
use crate::web::format::url;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html, html_with, see};
use crate::web::pages::FleetChoices;
use crate::web::widgets::{Grid, Item};
use crate::wording::{InWords, capitalised, left, month, reliability as words, right};

#[derive(Template)]
#[template(path = "reliability/levels.html")]
struct LevelsPage {
    shell: PageShell,
    month: String,
    levels: Grid,
    entries: Grid,
}

#[derive(Template)]
#[template(path = "reliability/level.html")]
struct LevelFormPage<'a> {
    shell: PageShell,
    form: &'a Form,
    subjects: SubjectChoices,
}

/// For the fields that name a component type, a chapter and a type of aircraft.
pub(super) struct SubjectChoices {
    pub components: Vec<(String, String)>,
    /// Empty where the fleet has only one.
    pub types: Vec<(String, String)>,
}

impl SubjectChoices {
    pub async fn load(request: &RequestContext, form: &Form) -> Result<Self> {
        let db = &mut *request.db().await?;
        let mut types = store::fleet::types(db).await?;
        if types.len() < 2 && form.values.get("type").is_none() {
            types.clear();
        }
        let choice = |name: String| (name.clone(), words::aircraft_type(&name, false).to_owned());
        Ok(Self {
            components: FleetChoices::by_name(&FleetChoices::load(db).await?.components),
            types: types.into_iter().map(|it| choice(it.name)).collect(),
        })
    }
}

pub async fn list(request: RequestContext) -> Reply {
    let shell = request.shell();
    let this_month = month_of(request.today);
    let report = draft(request.pool(), ReportRequest::new(None, request.today))
        .await?
        .value;
    let line_row = |it: &RateLine| {
        let fields = cells::subject_fields(&it.subject)
            .into_iter()
            .chain([("clock", it.clock.to_string())]);
        let name = Item::text(words::subject(&it.subject, report.types.len() > 1));
        vec![
            name.link(
                shell
                    .may_plan()
                    .then(|| url("/reliability/levels/new", fields)),
            )
            .note(words::exposure(it)),
            cells::rate(it.usual_rate),
            cells::rate(it.level.month),
            cells::rate(it.level.three_months),
            Item::text(capitalised(it.level.source.in_words())),
        ]
    };
    let headings = [
        left("Subject").exported_as("Of").key("name"),
        right("Usual rate").key("usual"),
        right("Level"),
        right("3-month level"),
        left("How it is set").key("how"),
    ];
    let levels = Grid::new(
        &headings,
        report
            .lines()
            .filter(|it| !it.subject.is_general())
            .map(line_row),
    )
    .sorted(&request);
    if request.wants_file() {
        return request.download("alert-levels", &levels.sheet());
    }
    // The rows that one fixing made are told as one.
    let mut entries = store::programme::levels(&mut *request.db().await?).await?;
    entries.retain(|it| {
        it.until
            .is_none_or(|until| until + Months::new(12) >= this_month)
    });
    entries.sort_by(|a, b| (b.from, b.until, &b.reason).cmp(&(a.from, a.until, &a.reason)));
    let entry_row = |alike: &[LevelEntry]| {
        let it = &alike[0];
        let names = crate::wording::advice::few(
            alike.iter().map(|it| words::subject_of_entry(&it.subject)),
        );
        vec![
            Item::text(capitalised(names)),
            Item::text(if alike.len() == 1 {
                capitalised(it.in_words())
            } else {
                "Fixed".into()
            }),
            Item::text(month(it.from)),
            Item::maybe(it.until.map(month)),
            Item::text(&it.reason),
        ]
    };
    let are_alike = |a: &LevelEntry, b: &LevelEntry| {
        (a.from, a.until, &a.reason) == (b.from, b.until, &b.reason)
            && a.states_a_level()
            && b.states_a_level()
    };
    let headings = ["Subject", "Level", "From", "Until", "Reason"].map(left);
    html(&LevelsPage {
        month: words::long_month(report.month),
        levels: levels.when_empty("There is nothing to report yet. Log or import some removals."),
        entries: Grid::new(&headings, entries.chunk_by(are_alike).map(entry_row)),
        shell,
    })
}

pub async fn form(request: RequestContext) -> Reply {
    let mut form = request.offered_form();
    if form.values.get("from").is_none() {
        form.values.set("from", request.today.format("%Y-%m"));
    }
    page(&request, &form).await
}

pub async fn save(request: RequestContext) -> Reply {
    let (pool, actor, mut form) = (request.pool(), request.actor(), request.form());
    let saved = async {
        if form.holds("to", "fix") {
            let (from, reason) = form.read(|fields| {
                let from = fields.required("from", |fields, name| fields.with(name, parse_month));
                (from, fields.required("reason", Fields::text))
            })?;
            return reliability::fix_levels(pool, &actor, from, &reason).await;
        }
        let entry: LevelEntry = form.entry()?;
        if !form.holds("to", "method") && entry.subject.is_general() {
            return Err(Problem::invalid("component", "or a chapter is required").into());
        }
        reliability::state_level(pool, &actor, &entry)
            .await
            .map(drop)
    }
    .await;
    match form.unless_refused(saved)? {
        Some(()) => see("/reliability/levels?done=changed"),
        None => page(&request, &form).await,
    }
}

async fn page(request: &RequestContext, form: &Form) -> Reply {
    let page = LevelFormPage {
        shell: request.shell(),
        form,
        subjects: SubjectChoices::load(request, form).await?,
    };
    html_with(form, &page)
}
