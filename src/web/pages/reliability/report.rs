//! The monthly report, as a draft or as it was issued.

use std::collections::BTreeSet;
use std::sync::Arc;

use askama::Template;
use chrono::Months;

use super::investigations::investigation_link;
use super::tables::{self, ComponentLines, MOST_COMPONENTS};
use super::{charts, workbook};
use crate::actions::Result;
use crate::actions::reliability::{self, IssueChoice, ReportEdition, ReportRequest};
use crate::domain::Date;
use crate::domain::horizon::{last_day_of, month_of, parse_month};
use crate::domain::quantity::with_commas;
use crate::planning::reliability::{
    LevelSource, RateLine, ReliabilityReport, ReportCorrection, TypeReport,
};
use crate::store::{self, programme::ReportIssue};
use crate::web::charts::Chart;
use crate::web::count_cache::{CachedCount, CountCache};
use crate::web::format::{moment, url};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html, html_with_both, see};
use crate::web::widgets::{Exports, FreshnessBanner, Grid, Item};
use crate::wording::reliability::{self as words, SummaryLine, SummaryPart};
use crate::wording::{InWords, left, month};

/// The summary must fit one sheet of paper. What it has no room for follows it.
const SUMMARY_LINES: usize = 12;
/// For each type of aircraft, beside that of its total.
const MOST_CHARTS: usize = 11;
const MOST_CORRECTIONS: usize = 30;

#[derive(Template)]
#[template(path = "reliability/report.html")]
struct ReliabilityPage<'a> {
    shell: PageShell,
    freshness: FreshnessBanner,
    filters: &'a Form,
    form: &'a Form,
    months: Vec<(String, String)>,
    edition: &'a ReportEdition,
    report: &'a ReliabilityReport,
    counted: Option<String>,
    request: &'a RequestContext,
}

struct TypeSection {
    name: String,
    chapters: Grid,
    active: Grid,
    quiet: Grid,
    left_out: Option<String>,
    charts: Vec<(String, Chart)>,
}

pub async fn show(request: RequestContext) -> Reply {
    page(&request, &request.form()).await
}

pub async fn issue(request: RequestContext) -> Reply {
    let mut form = request.form();
    let entry = form.read(|fields| {
        let month = fields.required("month", |fields, name| fields.with(name, parse_month));
        (
            month,
            fields.whole("next", 0..=i32::MAX),
            fields.text("reason"),
        )
    });
    let issue = async |(month, next, reason): (Date, _, Option<String>)| {
        reliability::issue(
            request.pool(),
            &request.actor(),
            month,
            next,
            reason.as_deref(),
        )
        .await
        .map(|()| month)
    };
    match form.submit_as(entry, issue).await? {
        Some(month) => see(format!("/reliability?month={month}&done=changed")),
        None => page(&request, &form).await,
    }
}

/// On a long log it may be a minute behind the records, but never behind the programme.
pub async fn draft(
    pool: &store::Pool,
    asked: ReportRequest,
) -> Result<CachedCount<ReliabilityReport>> {
    static DRAFTS: CountCache<ReliabilityReport> = CountCache::new();
    let question = format!("{:?}", asked.programme(&mut *pool.acquire().await?).await?);
    let own_pool = pool.clone();
    let count =
        async move { reliability::draft(&mut *store::snapshot(&own_pool).await?, &asked).await };
    DRAFTS.answer(pool, Some(question), count).await
}

async fn page(request: &RequestContext, form: &Form) -> Reply {
    let mut filters = request.filters();
    let usual = (ReportRequest::new(None, request.today), IssueChoice::Latest);
    let (asked, edition) = filters.accepted(IssueChoice::take)?.unwrap_or(usual);
    let draft = draft(request.pool(), asked).await?;
    let db = &mut *request.db().await?;
    let edition = ReportEdition::load(db, Arc::clone(&draft.value), edition).await?;
    let report = &*edition.report;
    if filters.problems.is_empty() {
        if request.wants_file() {
            let revision = edition
                .issue
                .as_ref()
                .map(|it| format!(" revision {}", it.revision));
            let about = report.month.format("%Y-%m").to_string() + &revision.unwrap_or_default();
            return request.download_tables(&about, "reliability", &workbook(&edition));
        }
        filters.values.set("month", report.month);
    }
    let mut months = BTreeSet::from([report.month]);
    if let Some((first, last)) = store::reliability::months_on_record(db).await? {
        months.extend(
            (0..)
                .map(|it| first + Months::new(it))
                .take_while(|&it| it <= last.min(month_of(request.today))),
        );
    }
    let page = ReliabilityPage {
        shell: request.shell(),
        freshness: FreshnessBanner::of_fleet(db, request.today).await?,
        filters: &filters,
        form,
        months: months
            .into_iter()
            .rev()
            .map(|it| (it.to_string(), month(it)))
            .collect(),
        edition: &edition,
        report,
        counted: draft.age.clone().filter(|_| edition.issue.is_none()),
        request,
    };
    html_with_both(form, &filters, &page)
}

impl ReliabilityPage<'_> {
    fn exports(&self, table: &str) -> Exports {
        Exports::of_table(self.request, table)
    }

    fn url_of(&self, revision: impl ToString) -> String {
        edition_url(self.report.month, revision)
    }

    /// The number that the month's next issue would have, if this is a draft that can be issued.
    fn next_revision(&self) -> Option<i32> {
        let is_plain_draft =
            self.edition.issue.is_none() && self.filters.values.get("sigmas").is_none();
        let has_ended = last_day_of(self.report.month) < self.request.today;
        (is_plain_draft && has_ended && self.shell.may_plan() && !self.report.is_empty())
            .then(|| self.edition.issues.first().map_or(0, |it| it.revision + 1))
    }

    /// A later revision than the one that is shown.
    fn replaced_by(&self) -> Option<&ReportIssue> {
        let shown = self.edition.issue.as_ref()?;
        self.edition
            .issues
            .first()
            .filter(|it| it.revision > shown.revision)
    }

    fn needs_revision(&self) -> bool {
        !self
            .edition
            .since_issued
            .iter()
            .all(ReportCorrection::is_routine)
    }

    fn listed(&self, corrections: &[ReportCorrection]) -> Vec<String> {
        let more = corrections
            .len()
            .checked_sub(MOST_CORRECTIONS)
            .filter(|&it| it > 0);
        let shown = corrections
            .iter()
            .take(MOST_CORRECTIONS)
            .map(InWords::in_words);
        shown
            .chain(more.map(|it| format!("And {} more.", with_commas(it))))
            .collect()
    }

    /// Each part with its lines for the first page, and the rest of them. The parts take a line in turn.
    fn summary(&self) -> Vec<(SummaryPart, Vec<SummaryLine>)> {
        let parts = words::summary(self.report);
        let fits = |most: &usize| {
            parts
                .iter()
                .map(|it| it.lines.len().min(*most))
                .sum::<usize>()
                <= SUMMARY_LINES
        };
        let most = (0..=SUMMARY_LINES).rfind(fits).unwrap_or(0);
        let split = |mut part: SummaryPart| {
            let rest = part.lines.split_off(most.min(part.lines.len()));
            (part, rest)
        };
        parts.map(split).into()
    }

    fn investigation(&self, line: &SummaryLine) -> Option<(String, &'static str)> {
        investigation_link(line, self.report.month, &self.shell)
    }

    fn sections(&self) -> Vec<TypeSection> {
        Vec::from_iter(
            self.report
                .types
                .iter()
                .filter(|it| !it.components.is_empty())
                .map(|it| self.section(it)),
        )
    }

    fn section(&self, it: &TypeReport) -> TypeSection {
        let ComponentLines { active, quiet } = ComponentLines::new(it, self.report);
        let has_several = |chapter: &&RateLine| {
            it.components
                .iter()
                .filter(|it| it.chapter == chapter.chapter)
                .count()
                > 1
        };
        let chapters = it
            .chapters
            .iter()
            .filter(|it| it.chapter.is_some() && !it.is_quiet())
            .filter(has_several);
        let mut charted = Vec::from_iter(active.iter().copied().chain(chapters));
        charted.sort_by_key(|it| {
            (
                it.over().is_none(),
                !it.is_worsening(),
                -it.sum(3).unscheduled,
            )
        });
        let charts = charted.into_iter().take(MOST_CHARTS);
        let charts = charts.map(|it| (words::subject(&it.subject, false), charts::of_line(it)));
        let total = (
            "All components".to_owned(),
            charts::of_type(it, self.report.month),
        );
        let all = it.components.len();
        TypeSection {
            name: words::aircraft_type(&it.name, self.report.types.len() == 1).to_owned(),
            chapters: tables::chapters(it),
            active: tables::components(&active).when_empty("All components are quiet. They are listed in the appendix."),
            quiet: tables::components(&quiet),
            left_out: (all > MOST_COMPONENTS).then(|| {
                format!("This table and the appendix show the {MOST_COMPONENTS} component types that matter most. The export has all {}.", with_commas(all))
            }),
            charts: [total].into_iter().chain(charts).collect(),
        }
    }

    /// Each way in which a level was set, with what it was set for.
    fn level_sources(&self) -> Vec<String> {
        let mut sources = Vec::<(&LevelSource, Vec<String>)>::new();
        for line in self.report.lines().filter(|it| !it.subject.is_general()) {
            let name = words::subject(&line.subject, self.report.types.len() > 1);
            match sources.iter_mut().find(|it| *it.0 == line.level.source) {
                Some((_, names)) => names.push(name),
                None => sources.push((&line.level.source, vec![name])),
            }
        }
        let is_one = sources.len() == 1;
        let sentence = |(source, names): (&LevelSource, Vec<String>)| match is_one {
            true => format!("Every level is {}.", source.in_words()),
            false => format!(
                "{}: {}.",
                crate::wording::advice::few(names.into_iter()),
                source.in_words()
            ),
        };
        sources.into_iter().map(sentence).collect()
    }
}

fn edition_url(month: Date, revision: impl ToString) -> String {
    url(
        "/reliability",
        [
            ("month", month.to_string()),
            ("revision", revision.to_string()),
        ],
    )
}

fn revision_name(issue: &ReportIssue) -> String {
    match issue.revision {
        0 => "First issue".to_owned(),
        number => format!("Revision {number}"),
    }
}

#[derive(Template)]
#[template(path = "reliability/issued.html")]
struct IssuedPage {
    shell: PageShell,
    issues: Grid,
}

pub async fn issued(request: RequestContext) -> Reply {
    let issues = store::programme::issues(&mut *request.db().await?, None).await?;
    let row = |it: &ReportIssue| {
        vec![
            Item::shown(words::long_month(it.month), it.month)
                .link(edition_url(it.month, it.revision)),
            Item::text(revision_name(it)),
            Item::text(&it.issued_by),
            Item::text(moment(it.issued_at)),
            Item::maybe(it.reason.as_ref()),
        ]
    };
    let headings = [
        left("Month").key("month"),
        left("Issue"),
        left("Issued by"),
        left("When"),
        left("Reason"),
    ];
    let issues = Grid::new(&headings, issues.iter().map(row)).sorted(&request);
    if request.wants_file() {
        return request.download("issued-reports", &issues.sheet());
    }
    html(&IssuedPage {
        shell: request.shell(),
        issues: issues.when_empty(
            "No report has been issued. Open a month's report, read it, and issue it there.",
        ),
    })
}
