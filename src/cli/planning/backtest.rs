//! `backtest`.

use std::collections::BTreeMap;

use anyhow::{Result, bail};
use clap::Args;
use serde_json::json;

use super::AsOfFlag;
use crate::actions::planning::{self, stored};
use crate::cli::database::Database;
use crate::cli::output::{Output, maybe, table};
use crate::domain::quantity::{grouped, percent};
use crate::planning::THIN_DATA;
use crate::planning::backtest::{Backtest, FILLS, ForecastMethod, QUARTERS, QuarterTotals};
use crate::wording::backtest::equal_fill;
use crate::wording::{InWords, left, right};

const TERMS: &str = "\
Terms:
  Stock for N%  The mean stock that a method needed for a fill rate of N%. Lower is better
  Fill rate     The share of demands that are met from stock at once
  CRPS          Continuous ranked probability score: an error that judges both the forecast and
                its range. Lower is better
  Mean error    The mean difference between forecast and actual removals, ignoring its sign
  MTBUR         The usual method, based on the mean time between unscheduled removals";

#[derive(Args)]
#[command(after_help = TERMS)]
pub struct BacktestCommand {
    #[command(flatten)]
    as_of: AsOfFlag,
    /// How many quarters to replay, ending with the last whole month
    #[arg(long, default_value_t = QUARTERS, value_parser = clap::value_parser!(u32).range(1..=40))]
    quarters: u32,
}

impl BacktestCommand {
    pub async fn run(self, database: &Database, out: Output) -> Result<()> {
        let as_of = self.as_of.request(database.today)?.as_of;
        let backtest = planning::backtest(&database.pool, as_of, self.quarters).await?;
        if backtest.cases.is_empty() && backtest.consumables.is_none() {
            bail!(
                "there is nothing to replay yet. The test needs a component type with {THIN_DATA} \
                 removals on record and a whole quarter after them, or a consumable with a year of issues"
            );
        }
        if backtest.left_out > 0 {
            eprintln!(
                "note: the fleet is large, so {} component types were left out",
                backtest.left_out
            );
        }
        let (prices, currency) =
            stored::prices(&mut *database.pool.acquire().await?, as_of.day()).await?;
        let methods = ForecastMethod::ALL
            .into_iter()
            .filter(|_| !backtest.cases.is_empty());
        let by_fill = |figure: &dyn Fn(u8) -> Option<f64>| {
            json!(BTreeMap::from(FILLS.map(|it| (it, figure(it)))))
        };
        let method_json = |method| {
            let mut score = json!(backtest.score(method));
            score["stock_for_fill"] = by_fill(&|fill| backtest.units_for_fill(method, fill));
            score["value_for_fill"] =
                by_fill(&|fill| backtest.value_for_fill(method, fill, &prices));
            (method, score)
        };
        let result = json!({
            "methods": BTreeMap::from_iter(methods.clone().map(method_json)),
            "currency": currency,
            "consumables": backtest.consumables,
            "measurements": backtest.readings,
            "left_out": backtest.left_out,
            "cases": backtest.cases,
        });
        out.print(&result, || {
            let consumables = maybe(backtest.consumables.as_ref().map(InWords::in_words));
            if backtest.cases.is_empty() {
                return consumables;
            }
            let mut headings = vec![left("Method")];
            headings.extend(FILLS.map(|it| right(format!("Stock for {it}%"))));
            headings.extend([
                right("CRPS"),
                right("Mean error"),
                right("Stock was enough"),
            ]);
            let methods = table(&headings, methods.map(|it| method_row(&backtest, it)));
            let headings = [
                left("Quarter to"),
                right("Components"),
                right("Actual"),
                right("onwing"),
                right("MTBUR"),
                right("Last year"),
            ];
            let quarters = table(&headings, backtest.quarters().iter().map(quarter_row));
            let lead = maybe(equal_fill(&backtest, &prices, &currency).map(|it| it + "\n"));
            let readings =
                String::from_iter(backtest.readings.iter().map(|it| it.in_words() + "\n"));
            format!(
                "{lead}{}\n\n{methods}\n{quarters}\n{readings}{consumables}",
                backtest.in_words()
            )
        })
    }
}

fn method_row(backtest: &Backtest, method: ForecastMethod) -> Vec<String> {
    let (mut row, score) = (vec![method.in_words()], backtest.score(method));
    row.extend(FILLS.map(|fill| {
        backtest
            .units_for_fill(method, fill)
            .map_or("not reached".into(), |it| grouped(it, 1))
    }));
    row.extend([
        grouped(score.crps, 2),
        grouped(score.mean_absolute_error, 2),
        percent(score.stock_held),
    ]);
    row
}

fn quarter_row(quarter: &QuarterTotals) -> Vec<String> {
    let expected = |method| grouped(quarter.expected(method), 1);
    vec![
        quarter.until().to_string(),
        quarter.0.len().to_string(),
        quarter.actual().to_string(),
        expected(ForecastMethod::Blend),
        expected(ForecastMethod::MtburPoisson),
        expected(ForecastMethod::LastYear),
    ]
}
