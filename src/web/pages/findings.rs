//! Removed units that wait for the shop's finding.

use askama::Template;

use super::removals;
use crate::actions::logging::corrections;
use crate::domain::event::{Finding, Outcome, ShopReport};
use crate::domain::fields::Entry;
use crate::domain::quantity::with_commas;
use crate::store::listing::Window;
use crate::store::removal_log::{
    Filter, LogRow, Queue, {self},
};
use crate::web::Reply;
use crate::web::format::{day, url};
use crate::web::frame::{Frame, html_with, see};
use crate::web::visit::Visit;
use crate::web::widgets::{Exports, Form};

const SHOWN: i64 = 30;

#[derive(Template)]
#[template(path = "findings.html")]
struct FindingsPage {
    frame: Frame,
    filters: Form,
    exports: Exports,
    total: i64,
    waiting: Vec<(LogRow, Form)>,
    findings: &'static [Finding],
    outcomes: &'static [Outcome],
}

impl FindingsPage {
    fn action(&self, row: &LogRow) -> String {
        url(
            &format!("/findings/{}", row.removal.id),
            [("q", self.filters.values.text("q").to_owned())],
        )
    }
}

pub async fn list(visit: Visit) -> Reply {
    page(&visit, &Form::default()).await
}

pub async fn record(visit: Visit) -> Reply {
    let mut form = visit.form();
    let recorded = async {
        let report = form.read(|fields| {
            let report = ShopReport::take(fields);
            if report.finding.is_none() {
                fields.refuse("finding", "is required");
            }
            report
        })?;
        corrections::record_finding(visit.pool(), &visit.actor(), visit.id()?, report).await
    }
    .await;
    match form.unless_refused(recorded)? {
        Some(()) => see("/findings?done=saved"),
        None => page(&visit, &form).await,
    }
}

/// A search finds any removal; with none, the page lists those that are still in the shop.
async fn page(visit: &Visit, refused: &Form) -> Reply {
    let text = visit.query.get("q").map(str::to_owned);
    let filter = Filter {
        id: visit.id_if_any()?,
        queue: (text.is_none() && visit.parameter.is_none()).then_some(Queue::ShopFinding),
        text,
        ..Filter::default()
    };
    let rows = Window {
        limit: (!visit.wants_file()).then_some(SHOWN),
        ..Window::default()
    };
    let listing = removal_log::list(&mut *visit.db().await?, &filter, &rows).await?;
    if visit.wants_file() {
        return visit.download("findings", &removals::grid(&listing.rows).sheet());
    }
    let with_form = |row: LogRow| {
        if !refused.problems.is_empty() {
            return (row, refused.clone());
        }
        let mut form = visit.form();
        form.values.set("finding_date", visit.today);
        (row, form)
    };
    let page = FindingsPage {
        frame: visit.frame(),
        filters: visit.filters(),
        exports: Exports::at(&url("/findings", [("q", visit.query.text("q").to_owned())])),
        total: listing.total,
        waiting: listing.rows.into_iter().map(with_form).collect(),
        findings: &[Finding::Confirmed, Finding::NoFaultFound, Finding::Pending],
        outcomes: Outcome::ALL,
    };
    html_with(refused, &page)
}
