//! `import`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, bail};
use clap::Args;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::{Target, stored_kind};
use crate::actions::import::{
    FileReading, FirstRows, ImportOptions, ImportReport, Memory, PageChoice, Progress, import,
};
use crate::cli::database::Database;
use crate::cli::output::{Output, list_bad_rows, table};
use crate::domain::account::Channel;
use crate::domain::words::counted;
use crate::files::{Cell, Kind, Page, ReadOptions, SHEET_COLUMNS};
use crate::wording::{left, right};

const REDRAW_AFTER: Duration = Duration::from_millis(100);

#[derive(Args)]
pub struct ImportCommand {
    /// CSV files, workbooks or a full export, in any order. Each table's kind is read from its header
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Check everything and show the first rows as they would be stored, but write nothing
    #[arg(long)]
    dry_run: bool,
    /// Import the good rows even if some are bad
    #[arg(long)]
    skip_bad_rows: bool,
    /// Write the refused rows with their reasons to this .csv, .xlsx or .zip file
    #[arg(long, value_name = "FILE", value_parser = Target::parse)]
    bad_rows: Option<Target>,
    /// Read every table as this kind, whatever its header suggests
    #[arg(long, value_parser = stored_kind)]
    kind: Option<Kind>,
    /// The component type to use for rows that have none
    #[arg(long, value_name = "NAME")]
    component: Option<String>,
    /// The aircraft to use for a table that has no aircraft column
    #[arg(long, value_name = "REGISTRATION")]
    aircraft: Option<String>,
    /// Use the name of each sheet or file as the value of this column in all its rows
    #[arg(long, value_name = "COLUMN", value_parser = SHEET_COLUMNS, conflicts_with = "aircraft")]
    sheet_names: Option<String>,
    #[command(flatten)]
    reading: ReadOptions,
}

impl ImportCommand {
    pub async fn run(self, database: &Database, out: Output) -> Result<()> {
        let memory = Memory::load(&mut *database.pool.acquire().await?).await?;
        let FileReading { sightings, tables } = self.read(&memory)?;
        let options = ImportOptions {
            dry_run: self.dry_run,
            skip_bad_rows: self.skip_bad_rows,
            sightings,
            ..ImportOptions::default()
        };
        let bar = tokio::spawn(draw(options.progress.clone()));
        let actor = database.operator(Channel::Import);
        let report = import(&database.pool, &actor, &tables, &options).await;
        bar.abort();
        drop(bar.await);
        let report = report?;
        for note in &report.notes {
            eprintln!("note: {note}");
        }
        list_bad_rows(&report.bad_rows);
        let is_refused = !report.bad_rows.is_empty() && !self.skip_bad_rows;
        if out.json || !is_refused {
            out.print(&report, || describe(&report))?;
        }
        if let Some(target) = self.bad_rows.filter(|_| !report.bad_rows.is_empty()) {
            target.write(&report.refused_rows(&tables))?;
        }
        if is_refused {
            let bad_rows = counted(report.bad_rows.len(), "bad row");
            bail!(
                "nothing was imported, because of {bad_rows}; correct the file, or give --skip-bad-rows"
            );
        }
        Ok(())
    }

    fn read(&self, memory: &Memory) -> Result<FileReading> {
        let options = ReadOptions {
            kind: self.kind,
            component: self.component.clone(),
            aircraft: self.aircraft.clone(),
            sheet_names: self.sheet_names.clone(),
            ..self.reading.clone()
        };
        let mut reading = FileReading::default();
        for path in &self.files {
            let pages = Page::open(path, &options)?;
            let has_several = pages.len() > 1;
            reading.add(pages, memory, |_| PageChoice {
                options: options.clone(),
                is_skipped: None,
            });
            match reading.error() {
                Some(error) if has_several => {
                    bail!("{error}. --sheet reads only the sheets that it names")
                }
                Some(error) => bail!(error),
                None => {}
            }
        }
        let layouts = reading.sightings.iter().flat_map(|it| &it.layout);
        let columns = Vec::from_iter(layouts.flat_map(|it| &it.columns));
        for mapping in &options.map {
            if !columns.iter().any(|it| mapping.is_for(&it.heading)) {
                let column = &mapping.theirs;
                eprintln!("note: no file has the column {column} that --map names");
            }
        }
        Ok(reading)
    }
}

/// Drawn only on a terminal, and cleared when the task is dropped.
async fn draw(progress: Progress) -> Result<()> {
    let style = ProgressStyle::with_template("Importing {wide_bar} {pos}% {elapsed}")?;
    let bar = ProgressBar::new(100)
        .with_style(style)
        .with_finish(ProgressFinish::AndClear);
    loop {
        tokio::time::sleep(REDRAW_AFTER).await;
        bar.set_position(progress.percent().into());
    }
}

fn describe(report: &ImportReport) -> String {
    let rows = report.files.iter().map(|it| {
        let counts = [it.added, it.updated, it.already_there, it.refused];
        let mut row = vec![it.file.clone(), it.kind.to_string()];
        row.extend(counts.map(|count| count.to_string()));
        row
    });
    let headings = [
        left("File"),
        left("Kind"),
        right("Added"),
        right("Updated"),
        right("Already there"),
        right("Refused"),
    ];
    let mut text = table(&headings, rows);
    for created in report.created_in_words() {
        text += &format!("Created {created}\n");
    }
    match report.id {
        Some(id) => text + &format!("`onwing imports undo {id}` undoes this import."),
        None if report.written => text,
        None => {
            text + &String::from_iter(report.previews.iter().map(first_rows))
                + "This was a dry run: nothing was written."
        }
    }
}

fn first_rows(FirstRows { file, kind, sheet }: &FirstRows) -> String {
    let headings = Vec::from_iter(sheet.columns.iter().map(left));
    let on_one_line = |cell: &Cell| {
        cell.to_string()
            .replace(char::is_control, " ")
            .chars()
            .take(40)
            .collect()
    };
    let rows = sheet
        .rows
        .iter()
        .map(|row| row.iter().map(on_one_line).collect());
    format!(
        "\nThe first {kind} of {file}:\n{}\n",
        table(&headings, rows)
    )
}
