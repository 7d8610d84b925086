//! `causes suggest` and `causes table`, which work on files alone.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Subcommand;
use serde_json::json;

use super::output::{Output, refuse, table};
use crate::domain::cause_table::{CauseTable, share};
use crate::domain::fields::Entry;
use crate::domain::quantity::percent;
use crate::files::{CountRow, Kind, ReadOptions, Table, TextRow};
use crate::models::causes::{Categoriser, Example, REVIEW_THRESHOLD, Spellings, shipped_taxonomy};
use crate::wording::{left, right};

#[derive(Subcommand)]
pub enum CausesCommand {
    /// Suggest a category for each row of a file with a column `text`
    Suggest {
        file: PathBuf,
        /// Learn from this file's `text` and `category`, instead of using the standard categories
        #[arg(long, value_name = "FILE")]
        learn_from: Option<PathBuf>,
        #[command(flatten)]
        reading: ReadOptions,
    },
    /// Count causes by aircraft, from columns `cause`, `aircraft` (or `letter`) and `count`
    Table {
        file: PathBuf,
        #[command(flatten)]
        reading: ReadOptions,
    },
}

impl CausesCommand {
    pub fn run(self, out: Output) -> Result<()> {
        match self {
            Self::Suggest {
                file,
                learn_from,
                reading,
            } => suggest(&file, learn_from.as_deref(), &reading, out),
            Self::Table { file, reading } => tabulate(&file, &reading, out),
        }
    }
}

fn suggest(
    file: &Path,
    learn_from: Option<&Path>,
    reading: &ReadOptions,
    out: Output,
) -> Result<()> {
    let rows: Vec<TextRow> = read(file, Kind::Texts, reading)?;
    let categoriser = match learn_from {
        Some(path) => {
            let example = |row: TextRow| {
                Some(Example {
                    text: row.text?,
                    category: row.category?,
                })
            };
            let mut examples: Vec<_> = read(path, Kind::Texts, reading)?
                .into_iter()
                .filter_map(example)
                .collect();
            ensure!(
                !examples.is_empty(),
                "{}: no row has both a text and a category",
                path.display()
            );
            Spellings::unify(examples.iter_mut().map(|it| (&mut it.category, 1)));
            Categoriser::new(&[], &examples)
        }
        None => {
            let categories: Vec<_> = shipped_taxonomy()
                .into_iter()
                .flat_map(|group| group.categories)
                .collect();
            Categoriser::new(&categories, &[])
        }
    };
    let best = |row: &TextRow| {
        categoriser
            .suggest(row.text.as_deref()?, |_| true)
            .into_iter()
            .next()
    };
    let best: Vec<_> = rows
        .iter()
        .map(best)
        .map(|it| it.map(|it| (it.category, it.confidence)).unzip())
        .collect();
    let list = best.iter().map(|(category, confidence)| {
        let confidence = confidence.unwrap_or(0.0);
        json!({ "category": category, "confidence": confidence, "doubtful": confidence < REVIEW_THRESHOLD })
    });
    out.print(&json!({ "suggestions": Vec::from_iter(list) }), || {
        let lines = rows.iter().zip(&best).map(|(row, (category, confidence))| {
            let text = row
                .text
                .as_deref()
                .unwrap_or_default()
                .replace(char::is_whitespace, " ");
            let category = category.as_deref().unwrap_or("(none fits)");
            vec![
                category.to_owned(),
                confidence.map(percent).unwrap_or_default(),
                text.chars().take(70).collect(),
            ]
        });
        table(
            &[left("Category"), right("Confidence"), left("Text")],
            lines,
        )
    })
}

fn tabulate(file: &Path, reading: &ReadOptions, out: Output) -> Result<()> {
    let mut rows: Vec<CountRow> = read(file, Kind::CauseCounts, reading)?;
    Spellings::unify(
        rows.iter_mut()
            .map(|it| (&mut it.cause, it.count.unsigned_abs())),
    );
    let counts = CauseTable::new(
        rows.iter()
            .map(|it| (&*it.cause, &*it.aircraft, it.count.into())),
    );
    out.print(&counts, || {
        let mut headings = vec![left("Cause")];
        headings.extend(counts.aircraft.iter().map(right).chain([right("All")]));
        let line = |name: &str, by_aircraft: &[i64], total: i64| {
            let pairs = by_aircraft
                .iter()
                .zip(&counts.totals)
                .chain([(&total, &counts.total)]);
            let cells = pairs.map(|(&count, &of)| format!("{count} ({})", share(count, of)));
            [name.to_owned()].into_iter().chain(cells).collect()
        };
        let lines = counts
            .causes
            .iter()
            .map(|row| line(&row.cause, &row.counts, row.total));
        table(
            &headings,
            lines.chain([line("All", &counts.totals, counts.total)]),
        )
    })
}

fn read<T: Entry>(path: &Path, kind: Kind, reading: &ReadOptions) -> Result<Vec<T>> {
    let table = Table::open(path, &[kind], reading)?;
    table
        .notes
        .iter()
        .for_each(|note| eprintln!("note: {note}"));
    table.undated_entries().map_err(refuse)
}
