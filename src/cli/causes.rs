//! `causes suggest` and `causes table`, which work on files alone.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::builder::NonEmptyStringValueParser;
use clap::{Args, Subcommand};
use serde_json::json;

use super::analysis::open;
use super::output::{Output, refuse, table};
use crate::actions::causes::SentenceModel;
use crate::domain::cause_table::{CauseTable, share};
use crate::domain::fields::Entry;
use crate::domain::quantity::percent;
use crate::files::{CountRow, Kind, ReadOptions, TextRow};
use crate::models::causes::{Categoriser, Example, MeaningTrial, Spellings, shipped_taxonomy};
use crate::planning::causes::{BestCategory, CauseGroups, CauseSorter, group_for_text};
use crate::wording::{InWords, left, right};

#[derive(Subcommand)]
pub enum CausesCommand {
    /// Suggest a category for each row of a file with a column `text`
    Suggest(SuggestOptions),
    /// Count causes by aircraft, from columns `cause`, `aircraft` (or `letter`) and `count`
    Table {
        file: PathBuf,
        #[command(flatten)]
        reading: ReadOptions,
    },
}

#[derive(Args)]
pub struct SuggestOptions {
    file: PathBuf,
    /// Learn from this file's `text` and `category`, instead of using the standard categories
    #[arg(long, value_name = "FILE")]
    learn_from: Option<PathBuf>,
    /// Use this group of the standard categories, such as Tires or Hydraulics, with the general ones
    /// [default: chosen from each row's `ata` or `component`, or else from its text]
    #[arg(long, value_name = "NAME", value_parser = group, conflicts_with = "learn_from")]
    group: Option<String>,
    /// Also use a sentence-embedding model, which compares texts by meaning. Give its name on
    /// Hugging Face's hub, or a folder. The model is used if it does better on examples left out of
    /// training (cross-validation). With too few examples, it only offers an uncertain category for
    /// rows whose words match no category
    #[arg(long, value_name = "NAME_OR_FOLDER", value_parser = NonEmptyStringValueParser::new())]
    model: Option<String>,
    #[command(flatten)]
    reading: ReadOptions,
}

impl CausesCommand {
    pub fn run(self, out: Output) -> Result<()> {
        match self {
            Self::Suggest(options) => options.run(out),
            Self::Table { file, reading } => tabulate(&file, &reading, out),
        }
    }
}

fn group(name: &str) -> Result<String, String> {
    CauseGroups::shipped().named(name).map(str::to_owned)
}

impl SuggestOptions {
    fn run(self, out: Output) -> Result<()> {
        let rows: Vec<TextRow> = read(&self.file, Kind::Texts, &self.reading)?;
        let texts = Vec::from_iter(rows.iter().map(|it| it.text.clone().unwrap_or_default()));
        let examples = self
            .learn_from
            .as_ref()
            .map(|it| examples(it, &self.reading));
        let examples = examples.transpose()?.unwrap_or_default();
        // Categories that were learnt from a file belong to no group.
        let group_of = |(row, text): (&TextRow, &String)| {
            let suited = || group_for_text(row.component.as_deref(), row.ata.as_deref(), text);
            let is_standard = self.learn_from.is_none();
            is_standard.then(|| self.group.clone().unwrap_or_else(suited))
        };
        let groups = Vec::from_iter(rows.iter().zip(&texts).map(group_of));
        let standard = CauseGroups::shipped();
        let choices = BTreeSet::from_iter(groups.iter().flatten()).into_iter();
        let choices = BTreeMap::from_iter(choices.map(|it| (it, standard.choices(it))));
        let shipped = shipped_taxonomy()
            .into_iter()
            .filter(|_| examples.is_empty());
        let mut categories = Vec::from_iter(shipped.flat_map(|it| it.categories));
        let words = Categoriser::new(&categories, &examples);
        // The model need not read the terms of groups that no row is in.
        categories.retain(|it| choices.values().any(|open| open.contains(it.name.as_str())));

        let model = self.model.as_deref().map(|name| {
            let (model, trial) = (
                SentenceModel::open(name)?,
                MeaningTrial::new(&categories, &examples),
            );
            let mut meanings = model.meanings(trial.texts())?;
            let finding = trial.run(&meanings, |_, _| true);
            eprintln!("{name}: {}", finding.in_words());
            let mut unread = finding.texts_for(&texts);
            unread.retain(|it| !meanings.contains_key(it));
            meanings.extend(model.meanings(unread)?);
            anyhow::Ok((finding, meanings))
        });
        let model = model.transpose()?;
        let sorter = CauseSorter { words, model };
        let best = Vec::from_iter(texts.iter().zip(&groups).map(|(text, group)| {
            let open = group.as_ref().map(|it| &choices[it]);
            sorter.best(text, |name| open.is_none_or(|it| it.contains(name)))
        }));
        let list = best.iter().zip(&groups).map(|(it, group)| {
            json!({
                "category": it.category,
                "confidence": it.confidence,
                "doubtful": it.is_doubtful,
                "group": group,
            })
        });
        let model = sorter.model.as_ref().map(|(finding, _)| {
            json!({ "name": self.model, "used": finding.is_gain(), "cross_validation": finding.scores() })
        });
        let result = json!({ "suggestions": Vec::from_iter(list), "model": model });
        out.print(&result, || suggestions_table(&texts, &best))
    }
}

fn suggestions_table(texts: &[String], best: &[BestCategory]) -> String {
    let lines = texts.iter().zip(best).map(|(text, best)| {
        let text = text.replace(char::is_whitespace, " ");
        let text = text.chars().take(70).collect();
        match &best.category {
            Some(category) => vec![category.clone(), percent(best.confidence), text],
            None => vec!["(none fits)".into(), String::new(), text],
        }
    });
    table(
        &[left("Category"), right("Confidence"), left("Text")],
        lines,
    )
}

fn examples(path: &Path, reading: &ReadOptions) -> Result<Vec<Example>> {
    let rows: Vec<TextRow> = read(path, Kind::Texts, reading)?;
    let example = |row: TextRow| {
        let (text, category) = row.text.zip(row.category)?;
        Some(Example { text, category })
    };
    let mut examples: Vec<_> = rows.into_iter().filter_map(example).collect();
    let name = path.display();
    ensure!(
        !examples.is_empty(),
        "{name}: no row has both a text and a category"
    );
    Spellings::unify(examples.iter_mut().map(|it| (&mut it.category, 1)));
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
