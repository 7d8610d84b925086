//! What is being done about alerts and rogue units, and whether it worked.

use askama::Template;

use super::levels::SubjectChoices;
use super::report::draft;
use super::{cells, charts};
use crate::actions::reliability::{self, ReportRequest};
use crate::actions::{Error, Result};
use crate::domain::reliability::Investigation;
use crate::domain::{Date, InvestigationId};
use crate::models::reliability::Effect;
use crate::planning::reliability::{ActionCheck, FollowUp, ReliabilityReport, SpellRate};
use crate::web::charts::Chart;
use crate::web::format::url;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html, html_with, see};
use crate::web::widgets::{Grid, Item, Tone};
use crate::wording::reliability::{self as words, SummaryLine};
use crate::wording::{InWords, day, left, month, right};

const PATH: &str = "/reliability/investigations";

#[derive(Template)]
#[template(path = "reliability/investigations.html")]
struct InvestigationsPage {
    shell: PageShell,
    month: Date,
    /// The last whole month's alerts and rogue units that nobody has taken up.
    waiting: Vec<SummaryLine>,
    all: Grid,
}

#[derive(Template)]
#[template(path = "reliability/investigation.html")]
struct InvestigationPage<'a> {
    shell: PageShell,
    form: &'a Form,
    subjects: SubjectChoices,
    /// None for a new one.
    known: Option<&'a FollowUp>,
    charts: Vec<Chart>,
}

/// Its investigation, or the form that opens one.
/// The address and label of a line's investigation, or of the form that opens one.
pub fn investigation_link(
    line: &SummaryLine,
    month: Date,
    shell: &PageShell,
) -> Option<(String, &'static str)> {
    let label = match line.investigation {
        Some(_) => "Investigation",
        None if shell.may_plan() => "Investigate",
        None => return None,
    };
    Some((url_of(line, month), label))
}

fn url_of(line: &SummaryLine, month: Date) -> String {
    if let Some(id) = line.investigation {
        return format!("{PATH}/{id}");
    }
    let own = [
        ("serial", line.serial.clone().unwrap_or_default()),
        ("month", month.format("%Y-%m").to_string()),
    ];
    url(
        &format!("{PATH}/new"),
        cells::subject_fields(&line.subject).into_iter().chain(own),
    )
}

async fn with_all_follow_ups(
    request: &RequestContext,
) -> Result<std::sync::Arc<ReliabilityReport>> {
    let asked = ReportRequest {
        follows_all: true,
        ..ReportRequest::new(None, request.today)
    };
    Ok(draft(request.pool(), asked).await?.value)
}

pub async fn list(request: RequestContext) -> Reply {
    let report = with_all_follow_ups(&request).await?;
    let row = |it: &FollowUp| {
        let facts = &it.investigation.facts;
        vec![
            Item::text(words::title(facts)).link(format!("{PATH}/{}", it.investigation.id)),
            Item::shown(month(facts.month), facts.month),
            Item::maybe(facts.owner.as_ref()),
            Item::maybe(facts.action.as_ref())
                .note(facts.done_on.map(|it| format!("done {}", day(it)))),
            Item::date(facts.due_on).flag(facts.is_late_on(request.today), Tone::Bad, "late"),
            progress(it),
            Item::date(facts.closed_on),
        ]
    };
    let headings = [
        left("Subject").exported_as("Of").key("of"),
        left("Alert").key("month"),
        left("Owner").key("owner"),
        left("Action"),
        left("Due").key("due"),
        left("Outcome").key("outcome"),
        left("Closed").key("closed"),
    ];
    let all = Grid::new(&headings, report.follow_ups.iter().map(row)).sorted(&request);
    if request.wants_file() {
        return request.download("investigations", &all.sheet());
    }
    let known = Vec::from_iter(report.follow_ups.iter().map(|it| it.investigation.clone()));
    let to_open = report.investigations_to_open(&known);
    let [alerts, _, rogues, _] = words::summary(&report).map(|it| it.lines);
    let lines = alerts.into_iter().chain(rogues);
    let waiting = lines.filter(|line| {
        to_open
            .iter()
            .any(|it| (&it.subject, &it.serial) == (&line.subject, &line.serial))
    });
    html(&InvestigationsPage {
        shell: request.shell(),
        month: report.month,
        waiting: waiting
            .map(|it| SummaryLine {
                investigation: None,
                ..it
            })
            .collect(),
        all: all.when_empty(
            "There is no investigation yet. When you issue a monthly report, an investigation is opened for each alert in the report.",
        ),
    })
}

pub async fn show(request: RequestContext) -> Reply {
    let form = match request.id_if_any::<InvestigationId>()? {
        Some(_) => request.form(),
        None => request.offered_form().with("owner", request.actor().name),
    };
    page(&request, form).await
}

pub async fn save(request: RequestContext) -> Reply {
    let (id, mut form) = (request.id_if_any()?, request.form());
    let gaps = form.gaps();
    let save = async |entry| {
        reliability::investigate(request.pool(), &request.actor(), id, entry, gaps).await
    };
    match form.submit(save).await? {
        Some((_, id)) => see(format!("{PATH}/{id}?done=changed")),
        None => page(&request, form).await,
    }
}

async fn page(request: &RequestContext, mut form: Form) -> Reply {
    let (id, report) = (
        request.id_if_any::<InvestigationId>()?,
        with_all_follow_ups(request).await?,
    );
    let known = report
        .follow_ups
        .iter()
        .find(|it| Some(it.investigation.id) == id);
    let mut charts = Vec::new();
    match known.map(|it| &it.investigation.facts) {
        Some(facts) => {
            form.edit(facts);
            let lines = report
                .lines()
                .filter(|it| facts.serial.is_none() && facts.subject.names(&it.subject));
            charts.extend(lines.map(charts::of_line));
        }
        None if id.is_some() => return Err(Error::NotFound),
        None => {}
    }
    let page = InvestigationPage {
        shell: request.shell(),
        subjects: SubjectChoices::load(request, &form).await?,
        form: &form,
        known,
        charts,
    };
    html_with(&form, &page)
}

fn progress(it: &FollowUp) -> Item {
    let tone = match it.check.as_ref().map(|it| it.effect) {
        Some(Effect::Worked) => Tone::Good,
        Some(Effect::NotWorked | Effect::Helped) => Tone::Warn,
        _ if it.investigation.off_again_on.is_some() => Tone::Warn,
        _ => Tone::Quiet,
    };
    Item::text(words::progress(it)).tone(tone)
}

fn described(it: &Investigation) -> Vec<(&'static str, String)> {
    let facts = [
        ("Owner", it.owner.clone()),
        ("Finding", it.finding.clone()),
        ("Action", it.action.clone()),
        ("Due", it.due_on.map(day)),
        ("Done", it.done_on.map(day)),
        ("Closed", it.closed_on.map(day)),
    ];
    facts
        .into_iter()
        .filter_map(|(label, text)| Some((label, text?)))
        .collect()
}

fn spells(check: &ActionCheck) -> Grid {
    let spells = [
        ("Usual", check.usual),
        ("The alert", Some(check.alert)),
        ("Until the action", check.waiting),
        ("Since the action", check.after),
    ];
    let row = |(name, it): (&str, Option<SpellRate>)| {
        let it = it?;
        let months = match it.first == it.last {
            true => month(it.first),
            false => format!("{} to {}", month(it.first), month(it.last)),
        };
        let flown = Item::shown(check.clock.show(it.exposure), it.exposure);
        Some(vec![
            Item::text(name).note(months),
            Item::count(it.removals as i64),
            flown,
            cells::rate(Some(it.rate())),
        ])
    };
    Grid::new(
        &[
            left("Months"),
            right("Unscheduled"),
            right("Flown"),
            right("Rate"),
        ],
        spells.into_iter().filter_map(row),
    )
}
