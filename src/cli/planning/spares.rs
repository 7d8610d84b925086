//! `spares`.

use crate::domain::typed_number::without_commas;
use std::collections::BTreeMap;

use anyhow::Result;
use clap::{Args, value_parser};
use rust_decimal::prelude::ToPrimitive;
use serde_json::{Value, json};

use super::{AsOfFlag, notes, preview};
use crate::actions::planning::{PlanRequest, Preview};
use crate::cli::database::Database;
use crate::cli::output::{Output, maybe, table};
use crate::domain::decision::PlannerDecision;
use crate::domain::quantity::{grouped, parse_number};
use crate::models::spares::StockGoal;
use crate::planning::demand::Scenario;
use crate::planning::purchases::{Spending, StockLine};
use crate::planning::shortages::open_steps;
use crate::store;
use crate::views::{SpreadView, StockLevelView, StockOutlookView};
use crate::wording::{InWords, advice, left, money, right, sentences, supply};

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct SparesCommand {
    #[command(flatten)]
    as_of: AsOfFlag,
    #[command(flatten)]
    goal: GoalFlags,
    /// What if the fleet flew this many percent more? Use a negative number for less flying
    #[arg(long, value_name = "PERCENT", default_value = "0", value_parser = |text: &str| within(text, -100.0, 400.0))]
    more_flying: f64,
    /// What if this many new aircraft joined now?
    #[arg(long, value_name = "COUNT", default_value = "0", value_parser = value_parser!(u32).range(..=500))]
    more_aircraft: u32,
    /// The type of the new aircraft. If no type is given, they carry every component type
    #[arg(long, value_name = "NAME")]
    aircraft_type: Option<String>,
    /// What if each repair took this many days longer?
    #[arg(long, value_name = "DAYS", default_value = "0", value_parser = value_parser!(u32).range(..=3650))]
    slower_repair: u32,
}

#[derive(Args)]
pub struct GoalFlags {
    /// Find the best spares to buy with this much money
    #[arg(long, value_name = "AMOUNT", value_parser = |text: &str| within(text, 0.0, 1e12))]
    budget: Option<f64>,
    /// Find the cheapest spares that reach this availability: the share of aircraft that are not
    /// waiting for a part, such as 0.98 or 98%
    #[arg(long, value_name = "SHARE", conflicts_with = "budget", value_parser = share)]
    availability: Option<f64>,
}

impl GoalFlags {
    pub fn goal(&self) -> Option<StockGoal> {
        self.budget
            .map(StockGoal::Budget)
            .or(self.availability.map(StockGoal::Availability))
    }
}

impl SparesCommand {
    pub async fn run(self, database: &Database, out: Output) -> Result<()> {
        let scenario = Scenario {
            more_flying: self.more_flying,
            more_aircraft: self.more_aircraft,
            aircraft_type: self.aircraft_type,
            slower_repair: self.slower_repair,
        };
        let request = PlanRequest {
            scenario: scenario.clone(),
            ..self.as_of.request(database.today)?
        };
        let today = request.as_of.day();
        let Preview { as_of, lines, .. } = preview(database, request).await?;
        let spending = self.goal.goal().map(|goal| Spending::new(&lines, goal));
        let decisions =
            store::decisions::in_force(&mut *database.pool.acquire().await?, today).await?;
        let prices = Vec::from_iter(lines.iter().filter_map(StockLine::price));
        let total = lines[0].rates.total(&prices);
        let about_rates = [
            money::rates_used(&total),
            money::missing_rates(&total.missing).map(|it| it + "."),
        ];
        let about_rates =
            String::from_iter(about_rates.into_iter().flatten().map(|it| it + "\n\n"));
        let components = lines.iter().map(|it| (it.name(), component_json(it)));
        let result = json!({
            "as_of": as_of,
            "currency": total.currency,
            "rates": BTreeMap::from_iter(total.rates.iter().map(|(code, rate)| (code, rate.to_f64()))),
            "missing_rates": total.missing,
            "scenario": scenario,
            "components": BTreeMap::from_iter(components),
            "budget": spending.as_ref().map(spending_json),
        });
        out.print(&result, || {
            let headings = [
                left("Component"),
                right("12 months"),
                right("Needed"),
                right("On hand"),
                right("Coming"),
                right("Not usable"),
                right("Short"),
                left("Next step"),
                left("Next order"),
                right(
                    total
                        .currency
                        .as_ref()
                        .map_or("Cost".into(), |it| format!("Cost, {it}")),
                ),
            ];
            let what_if = maybe(
                (!scenario.is_the_plan())
                    .then(|| format!(". This is a what-if: {}.", scenario.in_words())),
            );
            format!(
                "Stock as of {as_of}{what_if}\n\n{}\n{about_rates}{}{}{}",
                table(&headings, lines.iter().map(|it| row(it, &decisions))),
                spending.as_ref().map(spending_text).unwrap_or_default(),
                transfers(&lines),
                notes(&lines),
            )
        })
    }
}

fn component_json(line: &StockLine) -> Value {
    json!({
        "removals": SpreadView::from(&line.forecast.total),
        "stock_level": StockLevelView::from(&line.forecast.stock_level),
        "stock": line.forecast.stock.as_ref().map(StockOutlookView::from),
        "purchase_cost": order_cost(line),
        "notes": sentences(&line.forecast.notes),
    })
}

fn row(line: &StockLine, decisions: &[PlannerDecision]) -> Vec<String> {
    let forecast = &line.forecast;
    let mut row = vec![line.name().into(), grouped(forecast.total.mean, 1)];
    row.extend(match line.advice().map(|it| it.need) {
        Some(it) => [
            it.needed,
            it.on_hand,
            it.coming + it.uncounted,
            it.no_cover,
            it.short,
        ]
        .map(|it| it.to_string()),
        None => [&forecast.stock_level.spares.to_string(), "", "", "", ""].map(String::from),
    });
    row.push(advice::answer(
        line,
        open_steps(line, decisions).first().copied(),
    ));
    let part = line
        .part_to_buy()
        .map(|it| format!(" of {}", it.number))
        .unwrap_or_default();
    let order = line.purchase().map(|it| match it.is_late {
        true => format!("{}{part} now (late)", it.quantity),
        false => format!("{}{part} by {}", it.quantity, it.order_by),
    });
    let cost = order_cost(line).map(|cost| grouped(cost, 0));
    row.extend([order, cost].map(Option::unwrap_or_default));
    row
}

fn transfers(lines: &[StockLine]) -> String {
    let mut rows = Vec::new();
    for line in lines {
        let stations = line.stations();
        rows.extend(stations.iter().filter_map(|it| {
            let (on_hand, level) = ((it.on_hand - it.outdated).to_string(), it.level.to_string());
            Some(vec![
                line.name().into(),
                it.name.clone(),
                on_hand,
                level,
                supply::transfer(it, &stations[0].name)?,
            ])
        }));
    }
    let headings = [
        left("Component"),
        left("Station"),
        right("Usable"),
        right("Level to hold"),
        left("Transfer"),
    ];
    match rows.is_empty() {
        true => String::new(),
        false => table(&headings, rows) + "\n",
    }
}

fn spending_json(spending: &Spending) -> Value {
    let basket = spending.basket().map(|it| (it.line.name(), it.quantity));
    let at_stations = spending
        .lines
        .iter()
        .filter(|it| it.station_levels().count() > 0);
    json!({
        "buy": BTreeMap::from_iter(basket),
        "levels": BTreeMap::from_iter(at_stations.map(|it| (it.line.name(), BTreeMap::from_iter(it.station_levels())))),
        "before": spending.before,
        "after": spending.after,
        "curve": spending.curve,
        "unpriced": spending.unpriced,
    })
}

fn spending_text(spending: &Spending) -> String {
    let rows = spending.basket().map(|it| {
        let levels = Vec::from_iter(
            it.station_levels()
                .map(|(name, level)| format!("{name} {level}")),
        );
        vec![
            it.line.name().into(),
            it.quantity.to_string(),
            levels.join(", "),
        ]
    });
    let has_stations = spending.basket().any(|it| !it.line.stations().is_empty());
    let headings = [
        left("Component"),
        right("Buy"),
        left(if has_stations {
            "Levels after buying"
        } else {
            ""
        }),
    ];
    let unpriced = match spending.unpriced.is_empty() {
        true => String::new(),
        false => format!(
            "Left out because a unit cost or an exchange rate is missing: {}.\n",
            spending.unpriced.join(", ")
        ),
    };
    format!(
        "{}\n\n{}{unpriced}\n",
        spending.in_words(),
        table(&headings, rows)
    )
}

fn share(text: &str) -> Result<f64, String> {
    let share = match text.strip_suffix('%') {
        Some(percent) => parse_number(percent.trim())? / 100.0,
        None => parse_number(text)?,
    };
    (0.0 < share && share < 1.0)
        .then_some(share)
        .ok_or("must be above 0 and below 1; write 0.98 or 98%".into())
}

pub fn within(text: &str, least: f64, most: f64) -> Result<f64, String> {
    let number =
        Some(parse_number(&without_commas(text))?).filter(|number| (least..=most).contains(number));
    number.ok_or_else(|| format!("must be between {least} and {most}"))
}

fn order_cost(line: &StockLine) -> Option<f64> {
    line.purchase_cost()?.try_into().ok()
}
