//! `series`: networks, ARIMA and baselines on the last values of a series.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Args;

use crate::cli::output::{Output, maybe, refuse, table};
use crate::domain::fields::{FieldSource, Problem};
use crate::domain::quantity::{grouped, parse_number};
use crate::domain::words::counted;
use crate::files::{Kind, ReadOptions, Row, SeriesRow, Table};
use crate::models::series::{SeriesComparison, SeriesOptions, compare};
use crate::wording::analysis::significant;
use crate::wording::series::model_name;
use crate::wording::{left, right};

const TERMS: &str = "\
Terms:
  AR          An autoregressive model, which forecasts from a weighted sum of past values
  ARIMA       An AR model that can also follow a trend and use its own past errors
  RMSE        Root mean square error: the typical size of a forecast error. Lower is better
  NRMSE       RMSE as a share of the typical size of the values
  Validation  A trial on the values before the test, which is used to choose the model";

#[derive(Args)]
#[command(after_help = TERMS)]
pub struct SeriesCommand {
    file: PathBuf,
    /// Leave the last N values out of training, and test each model on them
    #[arg(long, value_name = "N")]
    test: usize,
    /// How many past values the neural networks and the AR model use [default: chosen before the test]
    #[arg(long, value_name = "P")]
    lags: Option<usize>,
    /// The number of hidden units in each neural network [default: chosen before the test]
    #[arg(long, value_name = "H")]
    hidden: Option<usize>,
    /// Another column to forecast from. Its value in each row is used to forecast the next row
    #[arg(long, value_name = "COLUMN")]
    explanatory: Option<String>,
    /// The length of a known cycle, such as 12 for months [default: detected from the values]
    #[arg(long, value_name = "STEPS")]
    period: Option<usize>,
    #[command(flatten)]
    reading: ReadOptions,
}

impl SeriesCommand {
    pub fn run(self, out: Output) -> Result<()> {
        let table = super::open(&self.file, Kind::Series, &self.reading)?;
        let values: Vec<SeriesRow> = table.undated_entries().map_err(refuse)?;
        let values: Vec<_> = values.into_iter().map(|it| it.0).collect();
        let explanatory = self.explanatory.map(|name| column(&table, &name));
        let explanatory = explanatory.transpose()?;
        let options = SeriesOptions {
            test: self.test,
            lags: self.lags,
            hidden: self.hidden,
            period: self.period,
            seed: 0,
        };
        let comparison = compare(&values, explanatory.as_deref(), &options).context(table.name)?;
        out.print(&comparison, || for_people(&comparison))
    }
}

fn column(table: &Table, typed: &str) -> Result<Vec<f64>> {
    let name = typed.trim().to_lowercase().replace([' ', '-'], "_");
    let columns = table.columns.join(", ");
    ensure!(
        table.has(&name),
        "{}: has no column {typed}, only {columns}",
        table.name
    );
    let mut bad_rows = Vec::new();
    let number = |row: Row| {
        let refusal = |why| {
            let problem = Problem::invalid("explanatory", format!("in {name}, {why}"));
            row.refused(vec![problem])
        };
        let number = parse_number(row.value(&name).unwrap_or_default().trim());
        number.map_err(|why| bad_rows.push(refusal(why))).ok()
    };
    let numbers = table.rows().filter_map(number).collect();
    ensure!(bad_rows.is_empty(), refuse(bad_rows));
    Ok(numbers)
}

fn signed_percent(share: f64) -> String {
    let plus = if share >= 0.0 { "+" } else { "" };
    format!("{plus}{}%", grouped(100.0 * share, 1))
}

fn for_people(comparison: &SeriesComparison) -> String {
    let rows = comparison.models.iter().map(|(&model, it)| {
        let improvement = it.improvement_over_ar;
        vec![
            model_name(comparison, model),
            significant(it.validation_rmse, 3),
            significant(it.score.rmse, 3),
            maybe(it.score.nrmse.map(|it| significant(it, 3))),
            maybe(improvement.map(signed_percent)),
            it.description.clone(),
        ]
    });
    let headings = [
        left("Model"),
        right("Validation RMSE"),
        right("Test RMSE"),
        right("Test NRMSE"),
        right("Improvement over AR"),
        left("Settings"),
    ];
    format!(
        "The next value is forecast as {}, with a typical error of {}.\n\
         The model was chosen on the {} before the test, so another may score better on the last {}.\n\n{}",
        significant(comparison.next.value, 4),
        significant(comparison.next.typical_error, 2),
        counted(comparison.training_length, "value"),
        comparison.actual.len(),
        table(&headings, rows)
    )
}
