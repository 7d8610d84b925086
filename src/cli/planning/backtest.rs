//! `backtest`.

use std::collections::BTreeMap;

use anyhow::{Result, bail};
use clap::Args;
use serde_json::json;

use super::AsOfFlag;
use crate::actions::planning;
use crate::cli::database::Database;
use crate::cli::output::{Output, table};
use crate::domain::quantity::{grouped, percent};
use crate::planning::THIN_DATA;
use crate::planning::backtest::{ForecastMethod, MethodScore, QUARTERS, QuarterTotals};
use crate::wording::{InWords, left, right};

#[derive(Args)]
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
        if backtest.cases.is_empty() {
            bail!(
                "there is nothing to replay yet: that needs a component type with {THIN_DATA} \
                 removals on record, and a whole quarter after them"
            );
        }
        if backtest.left_out > 0 {
            eprintln!(
                "note: the fleet is large, so {} component types were left out",
                backtest.left_out
            );
        }
        let scores =
            BTreeMap::from(ForecastMethod::ALL.map(|method| (method, backtest.score(method))));
        let result =
            json!({ "methods": scores, "left_out": backtest.left_out, "cases": backtest.cases });
        out.print(&result, || {
            let headings = [
                left("Method"),
                right("CRPS"),
                right("Mean miss"),
                right("Stock was enough"),
                right("Mean stock"),
            ];
            let methods = table(&headings, scores.iter().map(method_row));
            let headings = [
                left("Quarter to"),
                right("Components"),
                right("Actual"),
                right("onwing"),
                right("MTBUR"),
                right("Last year"),
            ];
            let quarters = table(&headings, backtest.quarters().iter().map(quarter_row));
            format!("{}\n\n{methods}\n{quarters}", backtest.in_words())
        })
    }
}

fn method_row((method, score): (&ForecastMethod, &MethodScore)) -> Vec<String> {
    vec![
        method.in_words(),
        grouped(score.crps, 2),
        grouped(score.mean_absolute_error, 2),
        percent(score.stock_held),
        grouped(score.mean_stock, 1),
    ]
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
