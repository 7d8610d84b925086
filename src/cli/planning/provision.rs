//! `provision`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use clap::{ArgGroup, Args, value_parser};
use serde_json::json;

use super::spares::{GoalFlags, within};
use crate::cli::analysis::open;
use crate::cli::output::{Output, refuse, table};
use crate::domain::fields::Entry;
use crate::domain::quantity::grouped;
use crate::files::{Kind, ReadOptions};
use crate::planning::provision::{ProvisionLine, ProvisionQuestion};
use crate::wording::{InWords, left, right};

const TERMS: &str = "\
Terms:
  maker_mtbur   The maker's figure for the mean time between unscheduled removals (MTBUR), in
                hours
  Availability  The share of aircraft that are not waiting for a part";

#[derive(Args)]
#[command(after_help = TERMS)]
#[command(group(ArgGroup::new("goal").required(true).args(["budget", "availability"])))]
pub struct ProvisionCommand {
    /// A file with the columns component, unit_cost and repair_days, and either demand_per_year, or
    /// maker_mtbur and per_aircraft
    file: PathBuf,
    /// A file with the columns station and share, and optionally main and transit_days
    #[arg(long, value_name = "FILE")]
    stations: Option<PathBuf>,
    #[command(flatten)]
    goal: GoalFlags,
    /// How many aircraft there will be
    #[arg(long, value_name = "COUNT", value_parser = value_parser!(u32).range(1..=100_000))]
    aircraft: Option<u32>,
    /// The hours that each aircraft will fly in a year
    #[arg(long, value_name = "HOURS", value_parser = |text: &str| within(text, 1.0, 8784.0))]
    hours_per_year: Option<f64>,
    #[command(flatten)]
    reading: ReadOptions,
}

impl ProvisionCommand {
    pub fn run(self, out: Output) -> Result<()> {
        let reading = ReadOptions {
            decimal: self.reading.decimal,
            ..ReadOptions::default()
        };
        let stations = self
            .stations
            .map(|it| rows(&it, Kind::StationShares, &reading));
        let question = ProvisionQuestion {
            parts: rows(&self.file, Kind::Provisioning, &self.reading)?,
            stations: stations.transpose()?.unwrap_or_default(),
            aircraft: self.aircraft,
            hours_per_year: self.hours_per_year,
            goal: self.goal.goal().expect("one of the two flags is required"),
        };
        let provision = question.answer().map_err(|it| match it.field {
            "components" => anyhow!("{}: {}", self.file.display(), it.message),
            flag => anyhow!("--{}: {}", flag.replace('_', "-"), it.message),
        })?;
        let component = |it: &ProvisionLine| {
            json!({
                "spares": it.spares,
                "cost": it.cost(),
                "demand_per_year": it.demand_per_year,
                "expected_backorders": it.expected_backorders,
                "stations": BTreeMap::from_iter(provision.stations.iter().zip(&it.levels)),
            })
        };
        let result = json!({
            "cost": provision.achieved.spent,
            "currency": provision.currency,
            "expected_backorders": provision.achieved.expected_backorders,
            "availability": provision.achieved.availability,
            "components": BTreeMap::from_iter(provision.lines.iter().map(|it| (&it.part.component, component(it)))),
            "curve": provision.curve,
        });
        out.print(&result, || {
            let mut headings = vec![
                left("Component"),
                right("Removals a year"),
                right("Spares"),
                right("Cost"),
                right("Backorders"),
            ];
            headings.extend(provision.stations.iter().map(right));
            let row = |it: &ProvisionLine| {
                let figures = [
                    grouped(it.demand_per_year, 1),
                    it.spares.to_string(),
                    grouped(it.cost(), 0),
                    grouped(it.expected_backorders, 3),
                ];
                let levels = it
                    .levels
                    .iter()
                    .take(provision.stations.len())
                    .map(usize::to_string);
                [it.part.component.clone()]
                    .into_iter()
                    .chain(figures)
                    .chain(levels)
                    .collect()
            };
            format!(
                "{}\n\n{}",
                provision.in_words(),
                table(&headings, provision.lines.iter().map(row))
            )
        })
    }
}

fn rows<T: Entry>(path: &Path, kind: Kind, reading: &ReadOptions) -> Result<Vec<T>> {
    open(path, kind, reading)?.undated_entries().map_err(refuse)
}
