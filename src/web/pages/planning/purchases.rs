//! What to order and by when, and what a budget would best buy.

use std::collections::HashMap;

use askama::Template;
use rust_decimal::Decimal;

use super::fixed_grid;
use super::spares::{
    StockLine, {self},
};
use super::what_if::WhatIf;
use crate::actions::planning::purchases::{Spending, cost, purchase};
use crate::actions::{self};
use crate::domain::fleet::Component;
use crate::domain::horizon::date_after;
use crate::domain::plan::{COVER_DAYS, Forecast, Purchase};
use crate::domain::quantity::{grouped, with_commas};
use crate::domain::words::counted;
use crate::domain::{Date, days_between};
use crate::files::{Sheet, cells};
use crate::web::charts::{Axis, Chart, STYLES};
use crate::web::format::day;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::widgets::{Exports, FreshnessBanner, Grid, Item, Tone};

const ROWS: usize = 100;
const PRESSING_DAYS: f64 = 30.0;

#[derive(Template)]
#[template(path = "planning/purchases.html")]
struct PurchasesPage<'a> {
    shell: PageShell,
    today: Date,
    freshness: FreshnessBanner,
    form: &'a Form,
    what_if: WhatIf,
    summary: String,
    orders: Vec<OrderToPlace<'a>>,
    /// Those that need no order, yet are at risk before one could arrive, each with its warning.
    gaps: Vec<(&'a Component, String)>,
    exports: Exports,
    uncounted: usize,
    budget: Option<Budget>,
    open_orders: Grid,
}

struct OrderToPlace<'a> {
    line: &'a StockLine,
    purchase: Purchase,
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
    let mut form = request.form();
    form.values.set("movement", "order");
    let booked =
        async { actions::stock::book(request.pool(), &request.actor(), &form.entry()?).await }
            .await;
    match form.unless_refused(booked)? {
        Some(()) => see("/purchases?done=saved"),
        None => page(&request, &form).await,
    }
}

async fn page(request: &RequestContext, form: &Form) -> Reply {
    let mut lines = spares::lines(&mut *request.db().await?).await?;
    let name = request.query.text("component").trim().to_lowercase();
    lines.retain(|it| it.component.details.name.to_lowercase().contains(&name));
    let uncounted = lines
        .extract_if(.., |it| it.forecast.stock.is_none())
        .count();
    let ids: Vec<_> = lines.iter().map(|it| it.component.id).collect();
    let (mut what_if, previews) = WhatIf::ask(request, &ids).await?;
    let previews = previews.into_iter().flatten();
    let mut forecasts: HashMap<_, _> = previews.map(|it| (it.component.id, it.forecast)).collect();
    for line in &mut lines {
        if let Some(forecast) = forecasts.remove(&line.component.id) {
            line.forecast = forecast.into();
        }
    }
    let budget = what_if
        .filters
        .read(|fields| fields.number("budget", 0.0..=1e12));
    let budget = what_if.filters.unless_refused(budget)?.flatten();

    let orders = lines.iter().filter_map(|line| {
        Some(OrderToPlace {
            line,
            purchase: purchase(&line.forecast)?,
        })
    });
    let mut orders: Vec<_> = orders.collect();
    orders.sort_by_key(|it| (!it.purchase.is_late, it.purchase.order_by));
    if request.wants_file() && what_if.filters.problems.is_empty() {
        return request.download("purchases", &sheet(&orders));
    }
    let summary = match lines.is_empty() && uncounted > 0 {
        true => "No stock has been counted, so there is nothing to plan orders from.".into(),
        false => summary(&orders),
    };
    let unordered = lines.iter().filter(|it| purchase(&it.forecast).is_none());
    let gaps =
        unordered.filter_map(|it| Some((&it.component, too_soon(&it.component, &it.forecast)?)));
    orders.truncate(ROWS);
    let filters = what_if.filters.clone();
    let page = PurchasesPage {
        shell: request.shell(),
        today: request.today,
        freshness: FreshnessBanner::of_fleet(&mut *request.db().await?, request.today).await?,
        form,
        what_if,
        summary,
        orders,
        gaps: gaps.take(ROWS).collect(),
        exports: Exports::of_page(request),
        uncounted,
        budget: Budget::new(&lines, budget),
        open_orders: open_orders(&lines),
    };
    html_with(
        if form.problems.is_empty() {
            &filters
        } else {
            form
        },
        &page,
    )
}

fn summary(orders: &[OrderToPlace]) -> String {
    let pressing: Vec<_> = orders.iter().filter(|it| it.is_pressing()).collect();
    let total: Decimal = pressing.iter().filter_map(|it| it.cost()).sum();
    let bound = if pressing.iter().all(|it| it.cost().is_some()) {
        ""
    } else {
        "at least "
    };
    match (orders.len(), pressing.len()) {
        (0, _) => "Nothing that is counted needs ordering for the next 12 months.".into(),
        (_, 0) => format!("Nothing needs ordering within {PRESSING_DAYS} days."),
        (_, count) => format!(
            "Place {} within {PRESSING_DAYS} days, for {bound}{}.",
            counted(count, "order"),
            money(total)
        ),
    }
}

fn money(amount: Decimal) -> String {
    grouped(
        amount.try_into().unwrap_or(f64::MAX),
        if amount.is_integer() { 0 } else { 2 },
    )
}

/// "Order 6 by 12 Mar 2026".
pub fn in_words(purchase: Purchase) -> String {
    match purchase.is_late {
        true => format!("Order {} now", purchase.quantity),
        false => format!("Order {} by {}", purchase.quantity, day(purchase.order_by)),
    }
}

/// Orders leave out a shortage that they would come too late for, so it needs words of its own.
pub fn too_soon(component: &Component, forecast: &Forecast) -> Option<String> {
    let date = forecast.at_risk_within(component.details.lead_time())?;
    let also = purchase(forecast).map_or("", |_| " also");
    Some(format!(
        "Stock is{also} at risk from {}, before any order could arrive: look for a loan or an exchange.",
        day(date)
    ))
}

impl OrderToPlace<'_> {
    fn component(&self) -> &Component {
        &self.line.component
    }

    fn is_pressing(&self) -> bool {
        days_between(self.line.forecast.as_of, self.purchase.order_by) <= PRESSING_DAYS
    }

    fn cost(&self) -> Option<Decimal> {
        cost(self.component(), self.purchase.quantity)
    }

    fn advice(&self) -> Item {
        let tone = match (self.purchase.is_late, self.is_pressing()) {
            (true, _) => Tone::Bad,
            (false, true) => Tone::Warn,
            (false, false) => Tone::Quiet,
        };
        Item::text(in_words(self.purchase)).tone(tone)
    }

    fn reasons(&self) -> String {
        let cost = self.cost().map_or("No unit cost is given".into(), |it| {
            format!("Costs {}", money(it))
        });
        let (until, evidence) = (
            day(self.purchase.covers_until),
            self.line.forecast.evidence(),
        );
        format!("{cost}. Lasts to {until}. Learnt from {evidence}.")
    }

    fn warning(&self) -> Option<String> {
        too_soon(self.component(), &self.line.forecast)
    }

    /// If it is placed today.
    fn due_on(&self, today: &Date) -> Date {
        date_after(*today, self.component().details.lead_time()).unwrap_or(*today)
    }
}

#[rustfmt::skip]
fn sheet(orders: &[OrderToPlace]) -> Sheet {
    let columns = ["component", "quantity", "order_by", "is_late", "covers_until", "lead_days", "unit_cost", "cost", "loan_needed_from"];
    Sheet::new(&columns, orders.iter().map(|it| {
        let (details, purchase) = (&it.component().details, it.purchase);
        cells![
            &details.name, purchase.quantity, purchase.order_by, purchase.is_late, purchase.covers_until,
            details.lead_time(), details.unit_cost, it.cost(), it.line.forecast.at_risk_within(details.lead_time()),
        ]
    }))
}

fn open_orders(lines: &[StockLine]) -> Grid {
    let orders = lines.iter().flat_map(|line| {
        let own = line.forecast.stock.iter().flat_map(|stock| &stock.orders);
        own.map(move |order| (line, order))
    });
    let mut orders: Vec<_> = orders.collect();
    orders.sort_by_key(|(_, order)| order.due_on);
    let rows = orders.iter().take(ROWS).map(|(line, order)| {
        let is_late = order.due_on.is_some_and(|date| date < line.forecast.as_of);
        let ledger = format!("/components/{}/ledger", line.component.id);
        vec![
            Item::text(&line.component.details.name)
                .link(ledger)
                .note(order.part.clone()),
            Item::count(order.quantity),
            Item::date(order.due_on)
                .tone(is_late.then_some(Tone::Bad))
                .note(is_late.then(|| "late, so not counted on".to_owned())),
            Item::maybe(order.reference.as_ref()),
        ]
    });
    fixed_grid(&["Component", ">Quantity", "Due", "Reference"], rows)
        .when_empty("Nothing is on order.")
}

impl Budget {
    /// None where no priced spare is likely to be needed.
    fn new(lines: &[StockLine], budget: Option<f64>) -> Option<Self> {
        let mut lines: Vec<_> = lines
            .iter()
            .map(|it| (&it.component, &*it.forecast))
            .collect();
        lines.sort_by_key(|(component, _)| component.details.name.to_lowercase());
        let spending = Spending::new(lines, budget.unwrap_or(0.0));
        let is_large = spending.curve.last().is_some_and(|it| it.spent > 500_000.0);
        let (label, unit) = if is_large {
            ("Spent, in thousands", 1000.0)
        } else {
            ("Spent", 1.0)
        };
        let points = spending
            .curve
            .iter()
            .map(|it| (it.spent / unit, it.service));
        let x = Axis::linear(label, points.clone().map(|it| it.0));
        let mut curve = Chart::new(
            "Service against cost",
            x,
            Axis::share("Average chance of not running short"),
        )
        .line("Best use of the money", STYLES[0], points);
        if let Some(budget) = budget {
            curve = curve.upright("Budget", budget / unit);
        }
        let row = |&(component, quantity): &(&Component, i64)| {
            let name = Item::text(&component.details.name)
                .link(format!("/components/{}/spares", component.id));
            vec![
                name,
                Item::count(quantity),
                Item::maybe(cost(component, quantity).map(money)),
            ]
        };
        let basket = fixed_grid(
            &["Component", ">Buy", ">Cost"],
            spending.basket.iter().map(row),
        );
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
