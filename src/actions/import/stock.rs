//! Importing stock counts. One store is planned for, so the lines of a part number are added up.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use super::{Fate, Import, Origin};
use crate::actions::planning::{load_records, load_usage};
use crate::actions::unit_dates::{self, Gaps};
use crate::actions::{self, Error, Result, compute};
use crate::domain::Date;
use crate::domain::catalogue::ListedKind::Component;
use crate::domain::fields::{FieldSource, Problem};
use crate::domain::horizon::AsOf;
use crate::domain::lot::Lot;
use crate::domain::stock::{StockCount, StockRow};
use crate::domain::unit_dates::UnitDates;
use crate::domain::words::counted;
use crate::files::Kind;
use crate::planning::records::DatedSpare;

impl<'a> Import<'a> {
    pub(super) async fn stock(&mut self) -> Result<()> {
        let entries = self.entries::<StockRow>(Kind::Stock);
        let entries = self
            .respelt(entries, Component, |it| &mut it.component)
            .await?;
        let entries = self.on_one_day(entries);
        let entries = Vec::from_iter(
            entries
                .into_iter()
                .map(|(origin, row)| (origin, (LineKey::of(origin, &row), row))),
        );
        let entries = self.consistent(
            entries,
            "on_hand",
            |it| it.0.clone(),
            |a, b| a.1.count == b.1.count,
        );
        if entries.is_empty() {
            return Ok(());
        }
        let fleet = load_usage(self.change.db(), AsOf::Today(self.today)).await?;
        let (mut seen, mut tallies) = (
            HashMap::<_, Origin>::new(),
            BTreeMap::<_, StockTally>::new(),
        );
        let mut groups = BTreeMap::<_, BTreeMap<_, Vec<(Origin, StockRow)>>>::new();
        let mut dated_units = Vec::new();
        for (origin, (key, row)) in entries {
            let tally = tallies.entry(origin.file).or_default();
            let first = *seen.entry(key).or_insert(origin);
            if first.row.table.name != origin.row.table.name
                && first.row.table.file_name() == origin.row.table.file_name()
            {
                let why = format!(
                    "repeats {}, line {}. If each sheet is a station, give --sheet-names station; or else choose one sheet",
                    first.row.table.name, first.row.line
                );
                self.refuse(origin, vec![Problem::conflict("on_hand", why)]);
                continue;
            } else if first.key() != origin.key() {
                tally.repeats += 1;
                self.count(origin, Fate::AlreadyThere);
                continue;
            }
            let component = self.component_named(&row.component).await?;
            let counts = groups.entry(component).or_default();
            let parts = counts
                .entry((row.count.date, row.count.part.clone()))
                .or_default();
            if let Some(problem) = parts
                .first()
                .and_then(|(_, first)| repeated_figure(first, &row))
            {
                self.refuse(origin, vec![problem]);
                continue;
            }
            let unit = row.lot.serial.clone().zip(row.lot.expires_on);
            if let Some((serial, expires_on)) =
                unit.filter(|_| row.count.on_hand + row.set_aside == 1)
            {
                let (part, expires_on) = (row.count.part.clone(), Some(expires_on));
                dated_units.push((
                    origin,
                    component,
                    serial,
                    UnitDates {
                        part,
                        expires_on,
                        ..UnitDates::default()
                    },
                ));
            }
            tally.add(&row, !parts.is_empty());
            parts.push((origin, row));
        }
        for (component, mut counts) in groups {
            let mut rows = Vec::from_iter(counts.values_mut().flatten().map(|it| &mut it.1));
            if rows.iter().any(|it| it.lot.serial.is_some()) {
                let records = load_records(self.change.db(), &fleet, component).await?;
                let fleet = Arc::clone(&fleet);
                let spares = compute(move || records.measure(&fleet).dated_spares()).await?;
                date_by_serial(&mut rows, &spares);
            }
            let sums = counts
                .values()
                .map(|rows| added_up(rows.iter().map(|(_, row)| row)));
            let are_new =
                actions::stock::write_counts(&mut self.change, &fleet, component, sums.collect())
                    .await?;
            for (rows, is_new) in counts.into_values().zip(are_new) {
                rows.into_iter()
                    .for_each(|(origin, _)| self.count(origin, Fate::added_if(is_new)));
            }
        }
        // So that the logging form can warn of them.
        for (origin, component, serial, dates) in dated_units {
            match unit_dates::write(self.change.db(), component, &serial, dates, Gaps::AreKept)
                .await
            {
                Err(Error::Refused(problems)) => {
                    let (name, line) = (&origin.row.table.name, origin.row.line);
                    let notes = problems.iter().map(|it| {
                        format!("{name}, line {line}: {serial} keeps its dates, since {it}")
                    });
                    self.report.notes.extend(notes);
                }
                other => drop(other?),
            }
        }
        for (file, tally) in tallies {
            let name = &self.tables[file].name;
            self.report
                .notes
                .extend(tally.notes().map(|note| format!("{name}: {note}")));
        }
        Ok(())
    }

    /// Where each line of a part number has a day of its own, as in a rolling count, all of them
    /// stand, and are one count on the last of those days. Where any line comes again, each day is a count.
    fn on_one_day(
        &mut self,
        mut entries: Vec<(Origin<'a>, StockRow)>,
    ) -> Vec<(Origin<'a>, StockRow)> {
        let mut parts = BTreeMap::<_, Vec<_>>::new();
        for (origin, row) in &mut entries {
            parts
                .entry((
                    origin.file,
                    row.component.to_lowercase(),
                    row.count.part.clone(),
                ))
                .or_default()
                .push(row);
        }
        let mut redated = BTreeMap::<_, usize>::new();
        for ((file, ..), mut rows) in parts {
            let lots = HashSet::<_>::from_iter(rows.iter().map(|it| &it.lot));
            let dated_lots =
                HashSet::<_>::from_iter(rows.iter().map(|it| (&it.lot, it.count.date)));
            let last = rows
                .iter()
                .map(|it| it.count.date)
                .max()
                .filter(|_| lots.len() == dated_lots.len());
            for row in rows.iter_mut().filter(|it| last > Some(it.count.date)) {
                row.count.date = last.unwrap_or(row.count.date);
                *redated.entry(file).or_default() += 1;
            }
        }
        for (file, rows) in redated {
            let (name, rows) = (&self.tables[file].name, counted(rows, "earlier row"));
            self.report.notes.push(format!(
                "{name}: took {rows} as part of the last count of the same part number"
            ));
        }
        entries
    }
}

/// Reports often give a part number's whole figure on each of its lines.
fn repeated_figure(first: &StockRow, other: &StockRow) -> Option<Problem> {
    let is_line_of_its_own =
        first.component == other.component && first.set_aside + other.set_aside == 0;
    let figures = [
        ("on_order", first.count.on_order, other.count.on_order),
        ("in_repair", first.count.in_repair, other.count.in_repair),
    ];
    let (field, figure, _) = figures
        .into_iter()
        .find(|&(_, one, other)| is_line_of_its_own && one > 0 && one == other)?;
    let why = format!(
        "is {figure} on another line of this part number too, and may be the same units; give the whole figure on one line"
    );
    Some(Problem::conflict(field, why))
}

/// Rows that have the same key are one line, given twice.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct LineKey {
    component: String,
    part: Option<String>,
    date: Date,
    lot: Lot,
    /// In a list of single units, each row with no serial is a unit of its own.
    nameless_unit: Option<u64>,
}

impl LineKey {
    fn of(origin: Origin, row: &StockRow) -> Self {
        let is_nameless =
            row.lot.serial.is_none() && origin.row.value("serial").is_some_and(|it| !it.is_empty());
        // Beside one serial, a larger figure is the whole part number's.
        let mut lot = row.lot.clone();
        lot.serial.take_if(|it| {
            row.count.on_hand + row.set_aside > 1 && !it.contains([',', ';', '&', '/'])
        });
        Self {
            component: row.component.to_lowercase(),
            part: row.count.part.clone(),
            date: row.count.date,
            lot,
            nameless_unit: is_nameless.then_some(origin.row.line),
        }
    }
}

/// What became of a table's units, where that is worth saying.
#[derive(Default)]
struct StockTally {
    added_up: usize,
    names_stations: bool,
    repeats: usize,
    /// By the reason.
    set_aside: BTreeMap<&'static str, i64>,
}

impl StockTally {
    fn add(&mut self, row: &StockRow, joins_another: bool) {
        self.added_up += usize::from(joins_another);
        self.names_stations |= row.lot.station.is_some();
        if let Some(why) = row
            .lot
            .why_unusable(row.count.date)
            .filter(|_| row.set_aside > 0)
        {
            *self.set_aside.entry(why).or_default() += i64::from(row.set_aside);
        }
    }

    fn notes(self) -> impl Iterator<Item = String> {
        let set_aside = Vec::from_iter(
            self.set_aside
                .iter()
                .map(|(why, units)| format!("{units} {why}")),
        );
        [
            (self.added_up > 0).then(|| {
                format!("added {} to others of the same part number", counted(self.added_up, "row"))
            }),
            self.names_stations.then(|| "all stations count as one store, so a count of a part number must list them all".into()),
            (self.repeats > 0).then(|| {
                format!("took {} as repeats, and counted their units once; if they are other units, give each a bin or a serial", counted(self.repeats, "row"))
            }),
            (!set_aside.is_empty()).then(|| format!("did not count as on hand: {}", set_aside.join(", "))),
        ]
        .into_iter()
        .flatten()
    }
}

/// A plan takes a count with no dates to hold the freshest of the known spares. Where the count names
/// only some of them, that could be the wrong ones, so it keeps the dates of those that it names.
fn date_by_serial(rows: &mut [&mut StockRow], spares: &[DatedSpare]) {
    let names = |row: &StockRow, spare: &DatedSpare| row.lot.serial.as_ref() == Some(&spare.serial);
    if spares
        .iter()
        .all(|spare| rows.iter().any(|row| names(row, spare)))
    {
        return;
    }
    for row in rows {
        let spare = spares.iter().find(|spare| names(row, spare));
        if let Some(spare) =
            spare.filter(|_| row.count.on_hand == 1 && row.count.expiring.is_empty())
        {
            row.count.expiring.push((spare.expires_on, 1));
        }
    }
}

/// One day's lines of one part number, under any of the component's names.
fn added_up<'a>(rows: impl Iterator<Item = &'a StockRow>) -> StockRow {
    let add = |sum: StockRow, row: StockRow| StockRow {
        count: StockCount {
            issued_that_day: sum.count.issued_that_day.or(row.count.issued_that_day),
            ..sum.count.plus(&row.count)
        },
        counts_repairs: sum.counts_repairs || row.counts_repairs,
        ..sum
    };
    rows.cloned().reduce(add).expect("a count has a row")
}
