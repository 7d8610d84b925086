//! What to order and by when, and what a budget would best buy.

use askama::Template;

use super::basket::{self, Basket};
use super::shortages;
use super::what_if::WhatIf;
use crate::actions;
use crate::domain::Date;
use crate::domain::decision::{PlannerDecision, Remedy};
use crate::domain::quantity::with_commas;
use crate::files::{Sheet, cells};
use crate::models::spares::StockGoal;
use crate::planning::purchases::{PurchaseList, Spending, StockLine};
use crate::planning::shortages::open_steps;
use crate::planning::supply::COVER_DAYS;
use crate::store;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with_both, see};
use crate::web::pages::supply::order_url;
use crate::web::widgets::next_step;
use crate::web::widgets::{Exports, FreshnessBanner, Grid, Item, Tone};
use crate::wording::{InWords, advice, left, money, right, supply};

const ROWS: usize = 100;

#[derive(Template)]
#[template(path = "planning/purchases.html")]
struct PurchasesPage<'a> {
    shell: PageShell,
    today: Date,
    freshness: FreshnessBanner,
    form: &'a Form,
    what_if: WhatIf,
    summary: String,
    rates: Option<String>,
    missing_rates: Option<String>,
    list: PurchaseList<'a>,
    exports: Exports,
    uncounted: usize,
    basket: Option<Basket>,
    decisions: Vec<PlannerDecision>,
    open_orders: Grid,
}

pub async fn list(request: RequestContext) -> Reply {
    page(&request, &request.form()).await
}

pub async fn mark_ordered(request: RequestContext) -> Reply {
    let mut form = request.form().with("movement", "order");
    let book = async |entry| actions::orders::place(request.pool(), &request.actor(), entry).await;
    match form.submit(book).await? {
        Some(_) => see("/purchases?done=ordered"),
        None => page(&request, &form).await,
    }
}

pub async fn order_basket(request: RequestContext) -> Reply {
    let mut form = request.form();
    let order = async |basket| {
        actions::advice::order_basket(request.pool(), &request.actor(), &basket).await
    };
    match form.submit_as(form.read(basket::ordered), order).await? {
        Some(()) => see("/orders?done=saved"),
        None => page(&request, &form).await,
    }
}

async fn page(request: &RequestContext, form: &Form) -> Reply {
    let mut lines = shortages::lines_named(request, "component").await?;
    let uncounted = lines
        .extract_if(.., |it| it.forecast.stock.is_none())
        .count();
    let ids: Vec<_> = lines.iter().map(|it| it.component.id).collect();
    let (mut what_if, tried) = WhatIf::ask(request, &ids).await?;
    for (line, tried) in lines.iter_mut().zip(tried.into_iter().flatten()) {
        line.forecast = tried.forecast;
    }
    let goal = what_if.filters.accepted(basket::goal)?.flatten();
    let spending = Spending::new(&lines, goal.unwrap_or(StockGoal::Budget(0.0)));

    let mut list = PurchaseList::new(&lines);
    if request.wants_file() && what_if.filters.problems.is_empty() {
        let tables = [("purchases", sheet(&list))]
            .into_iter()
            .chain(basket::sheets(&spending));
        let wanted = request.query.get("table").unwrap_or("purchases");
        let (_, table) = tables
            .into_iter()
            .find(|it| it.0 == wanted)
            .ok_or(actions::Error::NotFound)?;
        return request.download_about(
            &[request.query.text("component"), what_if.mark()],
            "purchases",
            &what_if.marked(table),
        );
    }
    let may_order = request.shell().may_plan() && what_if.shown.is_none();
    let summary = match lines.is_empty() && uncounted > 0 {
        true => "No stock has been counted, so orders cannot be planned. Import a stock file, or enter a count on a component's Spares tab.".into(),
        false => list.in_words(),
    };
    let prices = Vec::from_iter(list.to_place.iter().filter_map(|it| it.0.price()));
    let total = lines
        .first()
        .map(|it| it.rates.total(&prices))
        .unwrap_or_default();
    let open_orders = open_orders(&list);
    list.to_place.truncate(ROWS);

    let page = PurchasesPage {
        shell: request.shell(),
        today: request.today,
        freshness: FreshnessBanner::of_fleet(&mut *request.db().await?, request.today).await?,
        form,
        what_if,
        summary,
        rates: money::rates_used(&total),
        missing_rates: money::missing_rates(&total.missing),
        list,
        exports: Exports::of_page(request),
        uncounted,
        basket: Basket::new(request, &spending, goal.is_some(), may_order),
        decisions: store::decisions::in_force(&mut *request.db().await?, request.today).await?,
        open_orders,
    };
    html_with_both(form, &page.what_if.filters, &page)
}

impl PurchasesPage<'_> {
    /// With what is to be done before it, or why it is put off.
    fn order(&self, line: &StockLine) -> Item {
        let steps = open_steps(line, &self.decisions);
        let Some(at) = steps.iter().position(|it| it.remedy() == Remedy::Buy) else {
            return Item::maybe(line.purchase().map(|it| it.in_words()))
                .tone(Tone::Quiet)
                .note(line.advice().map(|_| "Postponed".into()));
        };
        let before = String::from_iter(steps[..at].iter().map(|it| format!(" {}.", it.in_words())));
        next_step(line, Some(steps[at])).note((at > 0).then(|| format!("Before that:{before}")))
    }
}

#[rustfmt::skip]
fn sheet(list: &PurchaseList) -> Sheet {
    let columns = ["component", "quantity", "order_by", "is_late", "covers_until", "lead_days", "unit_cost", "cost", "loan_needed_from", "currency", "part", "supplier"];
    Sheet::new(&columns, list.to_place.iter().map(|(line, it)| {
        let part = line.part_to_buy();
        cells![
            line.name(), it.quantity, it.order_by, it.is_late, it.covers_until,
            line.lead_days(), line.cost_of(1), line.purchase_cost(), line.loan_needed_from(),
            &line.rates.home, &part.map(|it| it.number.clone()), &part.and_then(|it| it.supplier.clone()),
        ]
    }))
}

fn open_orders(list: &PurchaseList) -> Grid {
    let rows = list.on_order.iter().take(ROWS).map(|(line, order)| {
        let is_late = order.due_on.is_some_and(|date| date < line.forecast.as_of);
        let ledger = format!("/components/{}/ledger", line.component.id);
        vec![
            Item::text(line.name())
                .link(ledger)
                .note(order.part.clone()),
            Item::count(order.quantity),
            Item::date(order.due_on).flag(is_late, Tone::Bad, "late, so left out of the forecast"),
            Item::maybe(order.reference.as_ref())
                .link(order.reference.as_deref().map(order_url))
                .note(order.supplier.clone()),
        ]
    });
    let headings = [
        left("Component"),
        right("Quantity"),
        left("Due"),
        left("Order"),
    ];
    Grid::new(&headings, rows).when_empty("Nothing is on order.")
}
