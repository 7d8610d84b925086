//! The commands that analyse a file alone.

use anyhow::Result;
use clap::Subcommand;

use super::output::Output;

#[derive(Subcommand)]
pub enum Command {}

impl Command {
    pub fn run(self, _: Output) -> Result<()> {
        match self {}
    }
}
