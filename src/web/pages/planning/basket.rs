//! The spares for a budget or for an availability, and the curve of one against the other.

use std::collections::BTreeMap;

use askama::Template;
use askama::filters::HtmlSafe;

use super::shortages;
use crate::domain::ComponentId;
use crate::domain::fields::Fields;
use crate::files::{Sheet, cells};
use crate::models::spares::{Achieved, StockGoal};
use crate::planning::purchases::{BasketLine, Spending};
use crate::planning::supply::COVER_DAYS;
use crate::web::charts::{Axis, Chart, STYLES};
use crate::web::http::{Form, RequestContext};
use crate::web::widgets::{Exports, Grid, Item};
use crate::wording::{InWords, advice, left, right};

/// The export has them all.
const MOST_ROWS: usize = 100;

#[derive(Template)]
#[template(path = "planning/basket.html")]
pub struct Basket {
    /// Missing until a goal is given.
    pub summary: Option<String>,
    curve: Chart,
    lines: Grid,
    levels: Option<Exports>,
    unpriced: String,
    /// With what [`ordered`] reads back. Missing where it cannot be ordered.
    order: Option<(Form, String)>,
}

impl HtmlSafe for Basket {}

impl Basket {
    /// None where no priced spare is likely to be needed.
    pub fn new(
        request: &RequestContext,
        spending: &Spending,
        is_asked: bool,
        may_order: bool,
    ) -> Option<Self> {
        let stations = spending
            .lines
            .first()
            .map_or(&[][..], |it| it.line.stations());
        let mut headings = vec![left("Component"), right("Buy"), right("Cost")];
        headings.extend(
            stations
                .iter()
                .map(|it| right(format!("Hold at {}", it.name))),
        );
        let row = |it: &BasketLine| {
            let mut row = vec![
                shortages::name(it.line),
                Item::count(it.quantity),
                Item::money(it.line.cost_of(it.quantity), &spending.currency),
            ];
            row.extend(
                it.station_levels()
                    .map(|(_, level)| Item::count(level as i64)),
            );
            row.resize(headings.len(), Item::none());
            row
        };
        let lines = Grid::new(&headings, spending.basket().take(MOST_ROWS).map(row)).when_empty(
            match is_asked {
                true => "There is nothing to buy for that budget or availability.",
                false => "Enter a budget or an availability above, to see what to buy for it.",
            },
        );
        let order = Vec::from_iter(
            spending
                .basket()
                .map(|it| format!("{}:{}", it.line.component.id, it.quantity)),
        );
        (spending.curve.len() > 1 || is_asked).then(|| Self {
            summary: is_asked.then(|| spending.in_words()),
            curve: curve(
                &spending.curve,
                is_asked.then_some(spending.after),
                &spending.currency,
            ),
            lines: lines.exported(Exports::of_table(request, "basket")),
            levels: (is_asked && !stations.is_empty())
                .then(|| Exports::of_table(request, "levels")),
            unpriced: advice::few(spending.unpriced.iter().map(|it| it.to_string())),
            order: (may_order && !order.is_empty()).then(|| (request.form(), order.join(" "))),
        })
    }
}

pub fn goal(fields: &mut Fields) -> Option<StockGoal> {
    let share = fields
        .number("availability", 1.0..=99.99)
        .map(|percent| StockGoal::Availability(percent / 100.0));
    let budget = fields.number("budget", 0.0..=1e12).map(StockGoal::Budget);
    if share.is_some() && budget.is_some() {
        fields.refuse("availability", "cannot be given together with a budget");
    }
    budget.or(share)
}

pub fn ordered(fields: &mut Fields) -> BTreeMap<ComponentId, i64> {
    let line = |text: &str| {
        let (id, quantity) = text.split_once(':')?;
        Some((
            id.parse().ok()?,
            quantity
                .parse::<u32>()
                .ok()
                .filter(|it| (1..=1_000_000).contains(it))?
                .into(),
        ))
    };
    let lines = fields
        .raw("basket")
        .and_then(|it| it.split(' ').map(line).collect());
    fields.required("basket", |_, _| lines)
}

/// Availability against cost, or where the aircraft are not known, the backorders.
pub fn curve(points: &[Achieved], chosen: Option<Achieved>, currency: &Option<String>) -> Chart {
    // Its flat end would take most of the width.
    let is_flat = |it: &Achieved| {
        it.availability.map_or(
            it.expected_backorders < 0.02 * points[0].expected_backorders,
            |it| it > 0.99,
        )
    };
    let is_shown = |it: &Achieved| !is_flat(it) || it.spent <= chosen.map_or(0.0, |it| it.spent);
    let points = &points[..points
        .len()
        .min(points.iter().take_while(|it| is_shown(it)).count() + 2)];
    let (label, unit) = match points.last().map_or(0.0, |it| it.spent) {
        ..5e5 => ("Spent", 1.0),
        5e5..5e6 => ("Spent, in thousands", 1e3),
        _ => ("Spent, in millions", 1e6),
    };
    let label = currency
        .iter()
        .fold(label.to_owned(), |label, code| format!("{label} ({code})"));
    let point = |it: &Achieved| {
        (
            it.spent / unit,
            it.availability.unwrap_or(it.expected_backorders),
        )
    };
    let x = Axis::linear(label, points.iter().chain(&chosen).map(|it| point(it).0));
    let (title, y) = match points.iter().any(|it| it.availability.is_some()) {
        true => (
            "Availability against cost",
            Axis::share("Aircraft not waiting for a part"),
        ),
        false => (
            "Shortage against cost",
            Axis::linear(
                "Spares expected to be short",
                points.iter().map(|it| point(it).1).chain([0.0]),
            ),
        ),
    };
    let chart =
        Chart::new(title, x, y).line("Best use of the money", STYLES[0], points.iter().map(point));
    match chosen {
        Some(it) => chart.dots("This choice", STYLES[1], [point(&it)]),
        None => chart,
    }
}

pub fn sheets(spending: &Spending) -> [(&'static str, Sheet); 2] {
    let bought = spending.basket().map(|&BasketLine { line, quantity }| {
        let (part, supplier) = line
            .part_to_buy()
            .map(|it| (it.number.clone(), it.supplier.clone()))
            .unzip();
        cells![
            line.name(),
            part,
            quantity,
            line.cost_of(1),
            line.cost_of(quantity),
            &spending.currency,
            supplier.flatten(),
            line.lead_days()
        ]
    });
    let levels = spending.lines.iter().flat_map(|it| {
        it.station_levels()
            .map(|(station, level)| cells![it.line.name(), station, level as i64])
    });
    [
        (
            "basket",
            Sheet::new(
                &[
                    "component",
                    "part",
                    "quantity",
                    "unit_cost",
                    "cost",
                    "currency",
                    "supplier",
                    "lead_days",
                ],
                bought,
            ),
        ),
        (
            "levels",
            Sheet::new(&["component", "station", "level"], levels),
        ),
    ]
}
