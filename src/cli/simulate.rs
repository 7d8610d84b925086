//! `simulate`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Args;
use serde_json::json;

use super::output::Output;
use crate::actions::simulate::{Size, simulate, tutorial};
use crate::domain::Date;

const MOST_ROWS: usize = 100_000_000;

#[derive(Args)]
#[command(
    after_help = "Examples:\n  onwing simulate example --tutorial\n  onwing simulate large --aircraft 500 --components 1000 --units 250000 --removals 1000000"
)]
pub struct SimulateCommand {
    /// The folder to write the files in
    folder: PathBuf,
    /// Write the three small files of the tutorial
    #[arg(long, conflicts_with_all = ["aircraft", "components", "units", "removals", "seed"])]
    tutorial: bool,
    /// How many aircraft
    #[arg(long, default_value = "10")]
    aircraft: NonZeroUsize,
    /// How many component types
    #[arg(long, default_value = "20")]
    components: NonZeroUsize,
    /// How many units are fitted at one time, over the whole fleet
    #[arg(long, default_value = "400")]
    units: NonZeroUsize,
    /// About how many removals, over five years
    #[arg(long, default_value = "2000")]
    removals: NonZeroUsize,
    /// Another seed gives another fleet of the same size
    #[arg(long, default_value = "1")]
    seed: u64,
}

impl SimulateCommand {
    pub fn run(self, today: Date, out: Output) -> Result<()> {
        let counts =
            [self.aircraft, self.components, self.units, self.removals].map(NonZeroUsize::get);
        ensure!(
            counts.iter().all(|&count| count <= MOST_ROWS),
            "no count may be over {MOST_ROWS}"
        );
        let [aircraft, components, units, removals] = counts;
        let size = Size {
            aircraft,
            components,
            units,
            removals,
        };
        let folder = self.folder.display();
        let written = match self.tutorial {
            true => tutorial(today, &self.folder),
            false => simulate(size, self.seed, today, &self.folder),
        };
        let removals = written.with_context(|| format!("cannot write new files in {folder}"))?;
        out.print(&json!({ "removals": removals }), || {
            format!("Wrote a simulated fleet with {removals} removals. To load it: onwing import {folder}/*.csv")
        })
    }
}
