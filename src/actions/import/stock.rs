//! Reading the lines of a stock file. One day's lines of a part number are one count.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::counts::CountLines;
use super::{Fate, Import, Origin};
use crate::actions::planning::load_usage;
use crate::actions::{Error, Result};
use crate::actions::{Gaps, unit_dates};
use crate::domain::Date;
use crate::domain::catalogue::ListedKind::Component;
use crate::domain::fields::{FieldSource, Problem};
use crate::domain::horizon::AsOf;
use crate::domain::lot::Lot;
use crate::domain::station::Stations;
use crate::domain::stock::StockRow;
use crate::domain::unit_dates::UnitDates;
use crate::domain::words::counted;
use crate::files::Kind;
use crate::store;

impl<'a> Import<'a> {
    pub(super) async fn stock(&mut self) -> Result<()> {
        let entries = self.entries::<StockRow>(Kind::Stock);
        let entries = self
            .respelt(entries, Component, |it| &mut it.component)
            .await?;
        let stations = store::stations::all(self.change.db()).await?;
        let entries = self.on_one_day(entries, &stations);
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
        let (mut serials, is_full_export) = (HashMap::new(), self.is_full_export());
        let mut groups = BTreeMap::<_, CountLines>::new();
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
            let unit = row
                .lot
                .serial
                .clone()
                .filter(|_| row.count.on_hand + row.set_aside == 1);
            let key = |serial| (component, row.count.date, row.count.part.clone(), serial);
            let other = unit
                .clone()
                .and_then(|it| serials.insert(key(it), origin.row.line));
            let twice = other
                .map(|line| Problem::conflict("serial", format!("is counted on line {line} too")));
            if let Some(problem) = twice
                .or(unknown_station(&row, &stations))
                .filter(|_| !is_full_export)
            {
                self.refuse(origin, vec![problem]);
                continue;
            }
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
            if let Some((serial, expires_on)) = unit.zip(row.lot.expires_on) {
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
            tally.add(&row, !parts.is_empty(), &stations);
            parts.push((origin, row));
        }
        for (component, lines) in groups {
            self.counts_of(component, lines, &fleet).await?;
        }
        // So that the logging form can warn of them.
        for (origin, component, serial, dates) in dated_units {
            match unit_dates::write(self.change.db(), component, &serial, dates, Gaps::AreKept)
                .await
            {
                Err(Error::Refused(problems)) => {
                    for problem in problems {
                        self.note(origin, format!("{serial} keeps its dates, since {problem}"));
                    }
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

    /// Where each line of a part number at a station has a day of its own, as in a rolling count, all of them
    /// stand, and are one count on the last of those days. Where any line comes again, each day is a count.
    fn on_one_day(
        &mut self,
        mut entries: Vec<(Origin<'a>, StockRow)>,
        stations: &Stations,
    ) -> Vec<(Origin<'a>, StockRow)> {
        if self.is_full_export() {
            return entries;
        }
        let mut parts = BTreeMap::<_, Vec<_>>::new();
        for (origin, row) in &mut entries {
            parts
                .entry((
                    origin.file,
                    row.component.to_lowercase(),
                    row.count.part.clone(),
                    stations.outstation(row.lot.station.as_deref()),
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

/// A place such as "U/S rack" gives a condition, and is no station.
fn unknown_station(row: &StockRow, stations: &Stations) -> Option<Problem> {
    let name = row
        .lot
        .station
        .as_deref()
        .filter(|_| !stations.is_empty() && row.set_aside == 0);
    let mut problem = stations.refuse_unlisted("station", name?)?;
    problem.message += ", or if this column holds bins, map it to bin";
    Some(problem)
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
    /// The places that are not in the list of stations.
    unlisted: BTreeSet<String>,
    repeats: usize,
    /// By the reason.
    set_aside: BTreeMap<&'static str, i64>,
}

impl StockTally {
    fn add(&mut self, row: &StockRow, joins_another: bool, stations: &Stations) {
        let unlisted = row.lot.station.clone().filter(|it| !stations.has(it));
        self.added_up += usize::from(joins_another && unlisted == row.lot.station);
        self.unlisted.extend(unlisted);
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
            (!self.unlisted.is_empty()).then(|| {
                let places = Vec::from_iter(self.unlisted.into_iter().take(6)).join(", ");
                format!("places that are not in the list of stations ({places}) are all treated as \
                    the main store, so a count of a part number must include all these places")
            }),
            (self.repeats > 0).then(|| {
                format!("took {} as repeats, and counted their units once; if they are other units, give each a bin or a serial", counted(self.repeats, "row"))
            }),
            (!set_aside.is_empty()).then(|| format!("did not count as on hand: {}", set_aside.join(", "))),
        ]
        .into_iter()
        .flatten()
    }
}
