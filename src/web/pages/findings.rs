//! Removed units that wait for the shop's finding.

use askama::Template;

use super::removals;
use crate::actions::removals::corrections;
use crate::domain::event::{Finding, ShopOutcome, ShopReport};
use crate::domain::fields::Entry;
use crate::domain::quantity::with_commas;
use crate::store::listing::Window;
use crate::store::removal_log::{self, LogRow, Queue, RemovalFilter};
use crate::web::format::url;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::widgets::Exports;
use crate::wording::day;

const SHOWN: i64 = 30;

#[derive(Template)]
#[template(path = "findings.html")]
struct FindingsPage {
    shell: PageShell,
    filters: Form,
    exports: Exports,
    total: i64,
    waiting: Vec<(LogRow, Form)>,
    findings: &'static [Finding],
    outcomes: &'static [ShopOutcome],
}

impl FindingsPage {
    fn action(&self, row: &LogRow) -> String {
        let search = self.filters.values.text("q").to_owned();
        url(&format!("/findings/{}", row.removal.id), [("q", search)])
    }
}

pub async fn list(request: RequestContext) -> Reply {
    page(&request, &Form::default()).await
}

pub async fn record(request: RequestContext) -> Reply {
    let mut form = request.form();
    let report = form.read(|fields| {
        let report = ShopReport::take(fields);
        if report.finding.is_none() {
            fields.refuse("finding", "is required");
        }
        report
    });
    let (pool, actor, acceptance) = (request.pool(), request.actor(), form.acceptance());
    let record = async |report| {
        corrections::record_finding(pool, &actor, request.id()?, report, &acceptance).await
    };
    match form.submit_as(report, record).await? {
        Some(()) => see("/findings?done=saved"),
        None => page(&request, &form).await,
    }
}

/// A search finds any removal; with none, the page lists those that are still in the shop.
async fn page(request: &RequestContext, refused: &Form) -> Reply {
    let text = request.query.get("q").map(str::to_owned);
    let filter = RemovalFilter {
        id: request.id_if_any()?,
        queue: (text.is_none() && request.parameter.is_none()).then_some(Queue::ShopFinding),
        text,
        ..RemovalFilter::default()
    };
    let rows = Window {
        limit: (!request.wants_file()).then_some(SHOWN),
        ..Window::default()
    };
    let listing = removal_log::list(&mut *request.db().await?, &filter, &rows).await?;
    if request.wants_file() {
        return request.download("findings", &removals::grid(&listing.rows).sheet());
    }
    let with_form = |row: LogRow| {
        if !refused.problems.is_empty() {
            return (row, refused.clone());
        }
        (row, request.form().with("finding_date", request.today))
    };
    let search = request.query.text("q").to_owned();
    let page = FindingsPage {
        shell: request.shell(),
        filters: request.filters(),
        exports: Exports::at(&url("/findings", [("q", search)])),
        total: listing.total,
        waiting: listing.rows.into_iter().map(with_form).collect(),
        findings: &[Finding::Confirmed, Finding::NoFaultFound, Finding::Pending],
        outcomes: ShopOutcome::ALL,
    };
    html_with(refused, &page)
}
