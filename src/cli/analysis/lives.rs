//! A lives file, read on one clock.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;

use crate::cli::output::refuse;
use crate::domain::catalogue::ListedKind;
use crate::domain::fields::FieldSource;
use crate::domain::identity::{as_seen, with_one_spelling};
use crate::domain::position::plain_code;
use crate::domain::quantity::Clock;
use crate::domain::undated_life::UndatedLife;
use crate::files::{Kind, Mapping, ReadOptions, Row};
use crate::models::causes::{Spellings, name_key};
use crate::models::life::{Life, Recurrence};
use crate::planning::analysis::{
    checked_life, end_to_end, fails_after_its_end, first_clock, recurrence,
};
use crate::planning::lives::ObservedLife;

#[derive(Args)]
pub struct LivesFile {
    pub file: PathBuf,
    /// The column of ages: hours, cycles or days [default: time, or else the first of these]
    #[arg(long, value_name = "COLUMN")]
    time: Option<Clock>,
    /// Use only the rows with this value, such as base=D; may be repeated
    #[arg(long, value_name = "COLUMN=VALUE", value_parser = condition)]
    only: Vec<(String, String)>,
    /// Read each row of a unit as a separate life, in order, instead of as the unit's total age
    #[arg(long)]
    successive: bool,
    #[command(flatten)]
    reading: ReadOptions,
}

pub struct FileLives {
    /// None where the file names no unit of time.
    pub clock: Option<Clock>,
    pub observed: Vec<ObservedLife>,
    /// Each is a clause, as the engine's are.
    pub warnings: Vec<String>,
    units: BTreeMap<String, Vec<Life>>,
    are_successive: bool,
}

impl LivesFile {
    pub fn read(&self) -> Result<FileLives> {
        // A column that picks the rows has been seen, and needs no asking about.
        let mut reading = self.reading.clone();
        let unknown = self
            .only
            .iter()
            .filter(|(column, _)| !Kind::Lives.knows(column));
        reading.map.extend(unknown.map(|(column, _)| Mapping {
            theirs: column.clone(),
            ours: String::new(),
        }));
        let table = super::open(&self.file, Kind::Lives, &reading)?;
        for (column, _) in &self.only {
            ensure!(table.has(column), "{}: has no column {column}", table.name);
        }
        let entries = with_one_spelling(table.undated_entries().map_err(refuse)?);
        let mut rows: Vec<_> = table.rows().zip(entries).collect();
        rows.retain(|(row, entry)| entry.count > 0 && self.wants(row));
        unify(&mut rows, |it| &mut it.base);
        unify(&mut rows, |it| &mut it.unit);
        let clock = self
            .time
            .or_else(|| first_clock(rows.iter().map(|(_, life)| life)));

        let (mut observed, mut bad_rows) = (Vec::new(), Vec::new());
        let mut units = BTreeMap::<_, Vec<_>>::new();
        for (row, entry) in &rows {
            match checked_life(entry, clock) {
                Ok(it) => {
                    if let Some(unit) = &entry.unit {
                        units.entry(unit.clone()).or_default().push(it.life);
                    }
                    observed.push(it);
                }
                Err(problem) => bad_rows.push(row.refused(vec![problem])),
            }
        }
        ensure!(bad_rows.is_empty(), refuse(bad_rows));
        let components = rows.iter().filter_map(|(row, _)| row.value("component"));
        let components = components
            .filter(|it| !it.is_empty())
            .map(|it| key("component", it));
        let is_mixed = BTreeSet::from_iter(components).len() > 1;
        let mixed = "several components are fitted as one; choose one with --only component=NAME";
        Ok(FileLives {
            clock,
            observed,
            warnings: Vec::from_iter(is_mixed.then(|| mixed.to_owned())),
            units,
            are_successive: self.successive,
        })
    }

    fn wants(&self, row: &Row) -> bool {
        let mut conditions = self.only.iter();
        conditions
            .all(|(column, value)| key(column, row.value(column).unwrap_or_default()) == *value)
    }
}

impl FileLives {
    /// How failures accumulate, if some unit has several rows. Warns of what that means for a fit.
    pub fn recurrence(&mut self, confidence: f64) -> Option<Recurrence> {
        let units = std::mem::take(&mut self.units).into_values();
        if self.are_successive {
            return recurrence(units.map(|it| end_to_end(0.0, it)).collect(), confidence);
        }
        let units: Vec<_> = units.collect();
        if units.iter().any(|unit| fails_after_its_end(unit)) {
            self.warnings.push(
                "a unit has a failure at a greater age than its last suspension, so no trend is \
                 given; if each row is a separate life, add --successive"
                    .into(),
            );
            return None;
        }
        let recurrence = recurrence(units, confidence)?;
        self.warnings.push(
            "some units fail more than once, and their rows are read as total ages. These are not \
             independent lives, so use the trend and not the distribution; if each row is a separate \
             life, add --successive"
                .into(),
        );
        Some(recurrence)
    }
}

/// Gives each name in a column its commonest spelling.
fn unify(rows: &mut [(Row, UndatedLife)], column: fn(&mut UndatedLife) -> &mut Option<String>) {
    Spellings::unify(rows.iter_mut().filter_map(|(_, life)| {
        let count = life.count.unsigned_abs();
        Some((column(life).as_mut()?, count))
    }));
}

fn condition(text: &str) -> Result<(String, String), &'static str> {
    let (column, value) = text.split_once('=').ok_or("write it as COLUMN=VALUE")?;
    let column = column.trim().to_lowercase();
    let value = key(&column, value);
    Ok((column, value))
}

/// What all the spellings of a value in this column have in common.
fn key(column: &str, value: &str) -> String {
    match column {
        "aircraft" => ListedKind::Aircraft.key(value.trim()),
        "position" => ListedKind::Position.key(&plain_code(value)),
        _ => name_key(&as_seen(value)),
    }
}
