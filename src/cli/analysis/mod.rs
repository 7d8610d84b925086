//! The commands that analyse a file alone.

mod compare;
mod fit;
mod lives;
mod series;

use std::path::Path;

use anyhow::Result;
use clap::Subcommand;

use super::output::Output;
use crate::files::{Kind, ReadOptions, Table};

#[derive(Subcommand)]
pub enum AnalysisCommand {
    /// Fit a life distribution, such as the Weibull, to a file of ages at failure or suspension
    Fit(fit::FitCommand),
    /// Compare neural networks with the Weibull and other life models, on lives left out of their training
    Compare(compare::CompareCommand),
    /// Forecast the next value of a series with neural networks, ARIMA and simple methods, and
    /// compare their errors
    Series(series::SeriesCommand),
}

impl AnalysisCommand {
    pub fn run(self, out: Output) -> Result<()> {
        match self {
            Self::Fit(fit) => fit.run(out),
            Self::Compare(compare) => compare.run(out),
            Self::Series(series) => series.run(out),
        }
    }
}

pub fn open(path: &Path, kind: Kind, reading: &ReadOptions) -> Result<Table> {
    let table = Table::open(path, &[kind], reading)?;
    for note in &table.notes {
        eprintln!("note: {note}");
    }
    Ok(table)
}
