//! `formats`.

use anyhow::Result;
use clap::Args;
use serde_json::json;

use super::database::Database;
use super::output::Output;
use crate::actions::display::set_formats;
use crate::domain::account::Channel;
use crate::formats::{DateFormat, Formats, NumberFormat};

#[derive(Args)]
#[command(after_help = "Example:\n  onwing formats --dates dd.mm.yyyy --numbers \"1 234,5\"")]
pub struct FormatsCommand {
    /// "d mmm yyyy", "mmm d, yyyy", yyyy-mm-dd, dd/mm/yyyy, mm/dd/yyyy or dd.mm.yyyy
    #[arg(long, value_name = "FORMAT", value_parser = DateFormat::named)]
    dates: Option<DateFormat>,
    /// "1,234.5", "1 234.5" or "1 234,5"
    #[arg(long, value_name = "FORMAT", value_parser = NumberFormat::named)]
    numbers: Option<NumberFormat>,
}

impl FormatsCommand {
    pub async fn run(self, database: &Database, out: Output) -> Result<()> {
        let before = Formats::in_use();
        let formats = Formats {
            dates: self.dates.unwrap_or(before.dates),
            numbers: self.numbers.unwrap_or(before.numbers),
        };
        if formats != before {
            set_formats(
                &database.pool,
                &database.operator(Channel::Command),
                formats,
            )
            .await?;
        }
        let (dates, numbers) = (formats.dates.name, formats.numbers.name);
        out.print(&json!({ "dates": dates, "numbers": numbers }), || {
            let today = formats.dates.write(database.today);
            format!("Dates are written as {today}, and numbers as {numbers}.")
        })
    }
}
