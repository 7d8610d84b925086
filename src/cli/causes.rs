//! `causes suggest` and `causes table`, which work on files alone.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Subcommand;
use serde_json::json;

use super::analysis::open;
use super::output::{Output, refuse, table};
use crate::domain::cause_table::{CauseTable, share};
use crate::domain::fields::Entry;
use crate::domain::quantity::percent;
use crate::files::{CountRow, Kind, ReadOptions, TextRow};
use crate::models::causes::{Example, Spellings};
use crate::planning::causes::{CauseGroups, best_category, categoriser};
use crate::wording::{left, right};

#[derive(Subcommand)]
pub enum CausesCommand {
    /// Suggest a category for each row of a file with a column `text`
    Suggest {
        file: PathBuf,
        /// Learn from this file's `text` and `category`, instead of using the standard categories
        #[arg(long, value_name = "FILE")]
        learn_from: Option<PathBuf>,
        /// Use this group of the standard categories, with the general ones: Tires, Brakes, Turbines
        /// or General [default: the one that a row's `component`, or else its text, names]
        #[arg(long, value_name = "NAME", value_parser = group, conflicts_with = "learn_from")]
        group: Option<String>,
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
                group,
                reading,
            } => suggest(
                &file,
                learn_from.as_deref(),
                group.as_deref(),
                &reading,
                out,
            ),
            Self::Table { file, reading } => tabulate(&file, &reading, out),
        }
    }
}

fn group(name: &str) -> Result<String, String> {
    CauseGroups::shipped().named(name).map(str::to_owned)
}

fn suggest(
    file: &Path,
    learn_from: Option<&Path>,
    chosen: Option<&str>,
    reading: &ReadOptions,
    out: Output,
) -> Result<()> {
    let rows: Vec<TextRow> = read(file, Kind::Texts, reading)?;
    let examples = learn_from.map(|path| examples(path, reading)).transpose()?;
    let categoriser = categoriser(examples.unwrap_or_default());
    let standard = CauseGroups::shipped();
    // Categories that were learnt from a file belong to no group.
    let group_of = |row: &TextRow| {
        let suited = || standard.suited_to(row.component.as_deref(), row.text.as_deref());
        learn_from.is_none().then(|| chosen.unwrap_or_else(suited))
    };
    let groups: Vec<_> = rows.iter().map(group_of).collect();
    let best = |(row, group): (&TextRow, &Option<&str>)| {
        let allowed = |category: &str| group.is_none_or(|it| standard.allows(it, category));
        best_category(&categoriser, row.text.as_deref(), allowed)
    };
    let best: Vec<_> = rows.iter().zip(&groups).map(best).collect();
    let list = best.iter().zip(&groups).map(|(it, group)| {
        json!({
            "category": it.category,
            "confidence": it.confidence,
            "doubtful": it.is_doubtful,
            "group": group,
        })
    });
    out.print(&json!({ "suggestions": Vec::from_iter(list) }), || {
        let lines = rows.iter().zip(&best).map(|(row, best)| {
            let text = row.text.as_deref().unwrap_or_default();
            let text = text
                .replace(char::is_whitespace, " ")
                .chars()
                .take(70)
                .collect();
            match &best.category {
                Some(category) => vec![category.clone(), percent(best.confidence), text],
                None => vec!["(none fits)".into(), String::new(), text],
            }
        });
        let headings = [left("Category"), right("Confidence"), left("Text")];
        table(&headings, lines)
    })
}

fn examples(path: &Path, reading: &ReadOptions) -> Result<Vec<Example>> {
    let rows: Vec<TextRow> = read(path, Kind::Texts, reading)?;
    let example = |row: TextRow| {
        let (text, category) = row.text.zip(row.category)?;
        Some(Example { text, category })
    };
    let examples: Vec<_> = rows.into_iter().filter_map(example).collect();
    let name = path.display();
    ensure!(
        !examples.is_empty(),
        "{name}: no row has both a text and a category"
    );
    Ok(examples)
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
            let pairs = by_aircraft.iter().zip(&counts.totals);
            let pairs = pairs.chain([(&total, &counts.total)]);
            let cells = pairs.map(|(&count, &of)| format!("{count} ({})", share(count, of)));
            [name.to_owned()].into_iter().chain(cells).collect()
        };
        let causes = counts.causes.iter();
        let lines = causes.map(|row| line(&row.cause, &row.counts, row.total));
        let all = line("All", &counts.totals, counts.total);
        table(&headings, lines.chain([all]))
    })
}

fn read<T: Entry>(path: &Path, kind: Kind, reading: &ReadOptions) -> Result<Vec<T>> {
    open(path, kind, reading)?.undated_entries().map_err(refuse)
}
