//! `export`.

use anyhow::{Result, bail};
use clap::Args;

use super::{Target, stored_kind};
use crate::actions::export;
use crate::cli::database::Database;
use crate::files::whole_file;
use crate::files::{Format, Kind, template};

#[derive(Args)]
pub struct ExportCommand {
    /// A kind of record, such as removals or usage; or `all`, for a full export that can be
    /// imported into an empty database
    #[arg(value_name = "KIND", value_parser = wanted)]
    kinds: &'static [Kind],
    /// Write this .csv, .xlsx or .zip file, instead of CSV on standard output
    #[arg(long, short, value_name = "FILE", value_parser = Target::parse, required_if_eq("kinds", "all"))]
    output: Option<Target>,
    /// Write an empty workbook to fill in, instead of the records
    #[arg(long, requires = "output")]
    template: bool,
}

impl ExportCommand {
    pub async fn run(self, database: &Database) -> Result<()> {
        match (self.template, self.kinds, &self.output) {
            (false, ..) => {}
            (_, &[kind], Some(Target(path, Format::Xlsx))) => {
                return whole_file::write(path, &template(kind)?);
            }
            _ => bail!("a template holds one kind of record, and its name must end in .xlsx"),
        }
        let sheets = export::sheets(&database.pool, self.kinds, database.today).await?;
        match (self.output, &sheets[..]) {
            (Some(target), _) => target.write(&sheets),
            (None, [(_, sheet)]) => Ok(sheet.write_csv(std::io::stdout().lock())?),
            (None, _) => bail!("give --output a name that ends in .xlsx or .zip"),
        }
    }
}

fn wanted(text: &str) -> Result<&'static [Kind], String> {
    if text == "all" {
        return Ok(Kind::STORED);
    }
    let kind = stored_kind(text).map_err(|why| format!("{why}; or all"))?;
    Ok(std::slice::from_ref(&Kind::STORED[kind as usize]))
}
