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
use crate::cli::output::{Output, table};
use crate::domain::quantity::{grouped, parse_number};
use crate::planning::demand::Scenario;
use crate::planning::purchases::{Spending, StockLine};
use crate::views::{SpreadView, StockLevelView, StockOutlookView};
use crate::wording::{InWords, left, money, right, sentences, supply};

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct SparesCommand {
    #[command(flatten)]
    as_of: AsOfFlag,
    /// Also find the best use of this much money
    #[arg(long, value_name = "AMOUNT", value_parser = |text: &str| within(text, 0.0, 1e12))]
    budget: Option<f64>,
    /// What if the fleet flew this much more, or with a minus, less?
    #[arg(long, value_name = "PERCENT", default_value = "0", value_parser = |text: &str| within(text, -100.0, 400.0))]
    more_flying: f64,
    /// What if this many new aircraft joined now?
    #[arg(long, value_name = "COUNT", default_value = "0", value_parser = value_parser!(u32).range(..=500))]
    more_aircraft: u32,
    /// The type of those aircraft; without it they carry every component type
    #[arg(long, value_name = "NAME")]
    aircraft_type: Option<String>,
    /// What if each repair took this much longer?
    #[arg(long, value_name = "DAYS", default_value = "0", value_parser = value_parser!(u32).range(..=3650))]
    slower_repair: u32,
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
        let Preview { as_of, lines, .. } = preview(database, request).await?;
        let spending = self.budget.map(|budget| Spending::new(&lines, budget));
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
                right("Level to hold"),
                right("On hand"),
                right("In repair"),
                right("On order"),
                left("At risk from"),
                left("Next order"),
                right(
                    total
                        .currency
                        .as_ref()
                        .map_or("Cost".into(), |it| format!("Cost, {it}")),
                ),
            ];
            format!(
                "Stock as of {as_of}\n\n{}\n{about_rates}{}{}{}",
                table(&headings, lines.iter().map(row)),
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

fn row(line: &StockLine) -> Vec<String> {
    let forecast = &line.forecast;
    let mut row = vec![
        line.component.details.name.clone(),
        grouped(forecast.total.mean, 1),
        forecast.stock_level.spares.to_string(),
    ];
    let Some(stock) = &forecast.stock else {
        row.extend(["", "", "", "not counted", "", ""].map(String::from));
        return row;
    };
    row.extend([stock.on_hand(), stock.in_repair(), stock.on_order()].map(|it| it.to_string()));
    let part = line
        .part_to_buy()
        .map(|it| format!(" of {}", it.number))
        .unwrap_or_default();
    let order = stock.purchase.map(|it| match it.is_late {
        true => format!("{}{part} now (late)", it.quantity),
        false => format!("{}{part} by {}", it.quantity, it.order_by),
    });
    let cost = order_cost(line).map(|cost| grouped(cost, 0));
    let at_risk = stock.at_risk_from.map(|date| date.to_string());
    row.extend([at_risk, order, cost].map(Option::unwrap_or_default));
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
    let basket = spending
        .basket
        .iter()
        .map(|(it, quantity)| (it.name(), quantity));
    json!({
        "buy": BTreeMap::from_iter(basket),
        "before": spending.before,
        "after": spending.after,
        "curve": spending.curve,
        "unpriced": spending.unpriced,
    })
}

fn spending_text(spending: &Spending) -> String {
    let basket = spending.basket.iter();
    let rows = basket.map(|(it, quantity)| vec![it.name().into(), quantity.to_string()]);
    let unpriced = match spending.unpriced.is_empty() {
        true => String::new(),
        false => format!(
            "Left out for want of a unit cost or its exchange rate: {}.\n",
            spending.unpriced.join(", ")
        ),
    };
    format!(
        "{}\n\n{}{unpriced}\n",
        spending.in_words(),
        table(&[left("Component"), right("Buy")], rows)
    )
}

fn within(text: &str, least: f64, most: f64) -> Result<f64, String> {
    let number =
        Some(parse_number(&without_commas(text))?).filter(|number| (least..=most).contains(number));
    number.ok_or_else(|| format!("must be between {least} and {most}"))
}

fn order_cost(line: &StockLine) -> Option<f64> {
    line.purchase_cost()?.try_into().ok()
}
