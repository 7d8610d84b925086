//! A lives file, read on one clock.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;

use crate::cli::output::refuse;
use crate::domain::fields::{FieldSource, Problem};
use crate::domain::life::UndatedLife;
use crate::domain::quantity::Clock;
use crate::files::{Kind, ReadOptions, Row};
use crate::models::causes::{Spellings, name_key};
use crate::models::life::{Life, Recurrence};
use crate::planning::analysis::{end_to_end, recurrence};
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
    /// A unit's rows are its successive lives, in order, and not its total ages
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
        let table = super::open(&self.file, Kind::Lives, &self.reading)?;
        for (column, _) in &self.only {
            ensure!(table.has(column), "{}: has no column {column}", table.name);
        }
        let entries: Vec<UndatedLife> = table.undated_entries().map_err(refuse)?;
        let mut rows: Vec<_> = table
            .rows()
            .zip(entries)
            .filter(|(row, entry)| entry.count > 0 && self.wants(row))
            .collect();
        unify(&mut rows, |it| &mut it.base);
        unify(&mut rows, |it| &mut it.unit);
        let clock = self.time.or_else(|| first_clock(&rows));

        let (mut observed, mut bad_rows) = (Vec::new(), Vec::new());
        let mut units = BTreeMap::<_, Vec<_>>::new();
        for (row, entry) in &rows {
            match checked(entry, clock) {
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
        let components = components.filter(|it| !it.is_empty()).map(name_key);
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
        conditions.all(|(column, value)| name_key(row.value(column).unwrap_or_default()) == *value)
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
                "a unit fails at a greater age than it is last suspended at, so no trend is given; \
                 if its rows are successive lives, add --successive"
                    .into(),
            );
            return None;
        }
        let recurrence = recurrence(units, confidence)?;
        self.warnings.push(
            "units fail more than once and their rows are taken as total ages, which are not \
             independent lives, so go by the trend and not the distribution; if the rows are \
             successive lives, add --successive"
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

fn fails_after_its_end(unit: &[Life]) -> bool {
    let suspensions = unit.iter().filter(|life| life.failed_by().is_none());
    let end = suspensions.map(Life::age).reduce(f64::max);
    end.is_some_and(|end| unit.iter().any(|life| life.age() > end))
}

/// One clock for the whole file, so that a gap in one column is never filled from another.
fn first_clock(rows: &[(Row, UndatedLife)]) -> Option<Clock> {
    let any = |age: fn(&UndatedLife) -> Option<f64>| rows.iter().any(|(_, it)| age(it).is_some());
    let columns = [
        (None, any(|it| it.time)),
        (Some(Clock::Hours), any(|it| it.hours)),
        (Some(Clock::Cycles), any(|it| it.cycles)),
        (Some(Clock::Days), any(|it| it.days)),
    ];
    columns.into_iter().find(|(_, is_used)| *is_used)?.0
}

fn checked(row: &UndatedLife, clock: Option<Clock>) -> Result<ObservedLife, Problem> {
    let (column, age) = match clock {
        None => ("time", row.time.or(row.lower)),
        Some(Clock::Hours) => ("hours", row.lower.or(row.hours)),
        Some(Clock::Cycles) => ("cycles", row.lower.or(row.cycles)),
        Some(Clock::Days) => ("days", row.lower.or(row.days)),
    };
    let missing = "is empty; fill it in, or choose another column with --time";
    let age = age.ok_or_else(|| Problem::invalid(column, missing))?;
    if row.entry.is_some_and(|entry| entry > 0.0) && Some(age) != row.first_age() {
        let message = format!("is on the row's first clock, so cannot be used with {column}");
        return Err(Problem::invalid("entry", message));
    }
    let observed = ObservedLife::of_row(row, age);
    let verdict = observed.life.check();
    verdict.map_err(|why| Problem::invalid(column, why.to_string()))?;
    Ok(observed)
}

fn condition(text: &str) -> Result<(String, String), &'static str> {
    let (column, value) = text.split_once('=').ok_or("write it as COLUMN=VALUE")?;
    Ok((column.trim().to_lowercase(), name_key(value)))
}
