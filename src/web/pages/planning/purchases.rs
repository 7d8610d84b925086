//! What to order and by when, and what a budget would best buy.

use askama::Template;

use super::what_if::WhatIf;
use crate::actions;
use crate::actions::planning::stored;
use crate::domain::Date;
use crate::domain::quantity::with_commas;
use crate::files::{Sheet, cells};
use crate::planning::purchases::{PurchaseList, Spending, StockLine};
use crate::planning::supply::{COVER_DAYS, Purchase};
use crate::web::charts::{Axis, Chart, STYLES};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with_both, see};
use crate::web::pages::supply::order_url;
use crate::web::widgets::{Exports, FreshnessBanner, Grid, Item, Tone};
use crate::wording::{InWords, left, money, right, supply};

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
    budget: Option<Budget>,
    open_orders: Grid,
}

struct Budget {
    summary: Option<String>,
    curve: Chart,
    basket: Grid,
    unpriced: String,
}

pub async fn list(request: RequestContext) -> Reply {
    page(&request, &request.form()).await
}

pub async fn mark_ordered(request: RequestContext) -> Reply {
    let mut form = request.form().with("movement", "order");
    let book = async |entry| actions::orders::place(request.pool(), &request.actor(), entry).await;
    match form.submit(book).await? {
        Some(_) => see("/purchases?done=saved"),
        None => page(&request, &form).await,
    }
}

async fn page(request: &RequestContext, form: &Form) -> Reply {
    let mut lines = stored::stock_lines(&mut *request.db().await?, request.today).await?;
    let name = request.query.text("component").trim().to_lowercase();
    lines.retain(|it| it.name().to_lowercase().contains(&name));
    let uncounted = lines
        .extract_if(.., |it| it.forecast.stock.is_none())
        .count();
    let ids: Vec<_> = lines.iter().map(|it| it.component.id).collect();
    let (mut what_if, tried) = WhatIf::ask(request, &ids).await?;
    for (line, tried) in lines.iter_mut().zip(tried.into_iter().flatten()) {
        line.forecast = tried.forecast;
    }
    let filters = &mut what_if.filters;
    let budget = filters.accepted(|fields| fields.number("budget", 0.0..=1e12))?;
    let budget = budget.flatten();

    let mut list = PurchaseList::new(&lines);
    if request.wants_file() && what_if.filters.problems.is_empty() {
        return request.download_about(
            &[name.as_str(), what_if.mark()],
            "purchases",
            &sheet(&list),
        );
    }
    let summary = match lines.is_empty() && uncounted > 0 {
        true => "No stock has been counted, so there is nothing to plan orders from.".into(),
        false => list.in_words(),
    };
    let prices = Vec::from_iter(list.to_place.iter().filter_map(|it| it.0.price()));
    let total = lines
        .first()
        .map(|it| it.rates.total(&prices))
        .unwrap_or_default();
    let open_orders = open_orders(&list);
    list.to_place.truncate(ROWS);
    list.gaps.truncate(ROWS);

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
        budget: Budget::new(&lines, budget),
        open_orders,
    };
    html_with_both(form, &page.what_if.filters, &page)
}

fn advice(line: &StockLine, purchase: &Purchase) -> Item {
    let tone = match (purchase.is_late, line.must_order_soon()) {
        (true, _) => Tone::Bad,
        (false, true) => Tone::Warn,
        (false, false) => Tone::Quiet,
    };
    Item::text(purchase.in_words()).tone(tone)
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
            Item::date(order.due_on).flag(is_late, Tone::Bad, "late, so not counted on"),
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

impl Budget {
    /// None where no priced spare is likely to be needed.
    fn new(lines: &[StockLine], budget: Option<f64>) -> Option<Self> {
        let mut lines = Vec::from_iter(lines);
        lines.sort_by_key(|it| it.name().to_lowercase());
        let spending = Spending::new(lines, budget.unwrap_or(0.0));
        let is_large = spending.curve.last().is_some_and(|it| it.spent > 500_000.0);
        let (label, unit) = if is_large {
            ("Spent, in thousands", 1000.0)
        } else {
            ("Spent", 1.0)
        };
        let points = spending.curve.iter();
        let points = points.map(|it| (it.spent / unit, it.service));
        let label = spending
            .currency
            .iter()
            .fold(label.to_owned(), |label, code| format!("{label} ({code})"));
        let x = Axis::linear(label, points.clone().map(|it| it.0));
        let y = Axis::share("Average chance of not running short");
        let curve = Chart::new("Service against cost", x, y)
            .line("Best use of the money", STYLES[0], points)
            .upright("Budget", budget.map(|budget| budget / unit));
        let row = |&(line, quantity): &(&StockLine, i64)| {
            let page = format!("/components/{}/spares", line.component.id);
            let name = Item::text(line.name()).link(page);
            let cost = Item::money(line.cost_of(quantity), &line.rates.home);
            vec![name, Item::count(quantity), cost]
        };
        let headings = [left("Component"), right("Buy"), right("Cost")];
        let basket = Grid::new(&headings, spending.basket.iter().map(row));
        (spending.curve.len() > 1).then(|| Self {
            summary: budget.map(|_| spending.in_words()),
            curve,
            basket: basket.when_empty(match budget {
                Some(_) => "The budget buys none of the spares that are needed.",
                None => "Enter a budget above to see what it should buy.",
            }),
            unpriced: spending.unpriced.join(", "),
        })
    }
}
