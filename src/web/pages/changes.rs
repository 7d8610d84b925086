//! What changed: the rates that rose, the units that keep coming off, and the year's removals.

use askama::Template;

use super::recent_removals::RecentRemovals;
use super::reliability::{draft, investigation_link};
use crate::actions::reliability::ReportRequest;
use crate::domain::Date;
use crate::store;
use crate::web::charts::{Chart, months};
use crate::web::http::{PageShell, Reply, RequestContext, html};
use crate::web::widgets::{Exports, FreshnessBanner, Grid, Item};
use crate::wording::reliability::{self as words, SummaryLine, SummaryPart};
use crate::wording::{left, right};

const ROWS: usize = 8;

#[derive(Template)]
#[template(path = "reliability/changes.html")]
struct ChangesPage {
    shell: PageShell,
    freshness: FreshnessBanner,
    month: Date,
    /// Empty where nothing is on record for that month.
    parts: Vec<SummaryPart>,
    cautions: Vec<String>,
    /// Each cause whose share is rising, and the evidence.
    rises: Vec<(String, String)>,
    by_month: Chart,
    most_removed: Grid,
    counted: Option<String>,
}

impl ChangesPage {
    fn investigation(&self, line: &SummaryLine) -> Option<(String, &'static str)> {
        investigation_link(line, self.month, &self.shell)
    }
}

pub async fn show(request: RequestContext) -> Reply {
    let (pool, today) = (request.pool(), request.today);
    let freshness = FreshnessBanner::of_fleet(&mut *request.db().await?, today).await?;
    let counted = RecentRemovals::count(pool, freshness.as_of.unwrap_or(today)).await?;
    let report = draft(pool, ReportRequest::new(None, today)).await?.value;
    let rises = super::causes::rising_in_fleet(&request).await?;
    let components = store::fleet::components(&mut *request.db().await?).await?;

    let (removals, from) = (&counted.value, counted.value.months[0]);
    let first = removals.by_component.first();
    let most = first.map_or(1, |it| it.unscheduled + it.others);
    let most_removed = removals.by_component.iter().take(ROWS).filter_map(|tally| {
        let component = components.iter().find(|it| it.id == tally.key)?;
        let total = tally.unscheduled + tally.others;
        let rows = format!("/removals?component={}&from={from}", tally.key);
        let name = Item::component(&component.details.name, component.id);
        let count = Item::count(total).link(rows);
        Some(vec![name, count.meter(total as f64 / most as f64)])
    });
    html(&ChangesPage {
        shell: request.shell(),
        freshness,
        month: report.month,
        parts: match report.types.is_empty() {
            true => Vec::new(),
            false => words::summary(&report).into(),
        },
        cautions: words::cautions(&report),
        rises,
        by_month: months::removals(&removals.months, &removals.by_month),
        most_removed: Grid::new(&[left("Component"), right("Removals")], most_removed)
            .when_empty("No removals in the last 12 months.")
            .exported(Exports::at(&format!("/removals?from={from}"))),
        counted: counted.age.clone(),
    })
}
