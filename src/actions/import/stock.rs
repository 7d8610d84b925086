//! Importing stock counts. One day's lines of a part number are one count.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use super::{Fate, Import, Origin};
use crate::actions::planning::{load_records, load_usage};
use crate::actions::{Error, Result, compute, counts};
use crate::actions::{Gaps, unit_dates};
use crate::domain::ComponentId;
use crate::domain::Date;
use crate::domain::catalogue::ListedKind::Component;
use crate::domain::fields::{FieldSource, Problem};
use crate::domain::horizon::AsOf;
use crate::domain::ledger::Ledger;
use crate::domain::lot::Lot;
use crate::domain::part::Parts;
use crate::domain::station::Stations;
use crate::domain::stock::{StockCount, StockRow};
use crate::domain::unit_dates::UnitDates;
use crate::domain::words::counted;
use crate::files::Kind;
use crate::planning::records::{DatedSpare, FleetUsage};
use crate::store;

/// One component type's rows, by day and part number.
type CountLines<'a> = BTreeMap<(Date, Option<String>), Vec<(Origin<'a>, StockRow)>>;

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
        let stations = store::stations::all(self.change.db()).await?;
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

    async fn counts_of(
        &mut self,
        component: ComponentId,
        mut lines: CountLines<'a>,
        fleet: &Arc<FleetUsage>,
    ) -> Result<()> {
        let (records, own_fleet) = (
            load_records(self.change.db(), fleet, component).await?,
            Arc::clone(fleet),
        );
        let mut rows = Vec::from_iter(lines.values_mut().flatten().map(|it| &mut it.1));
        let names_serials = rows.iter().any(|it| it.lot.serial.is_some());
        let (records, balances, spares) = compute(move || {
            let whereabouts = records.whereabouts(&own_fleet);
            let spares =
                names_serials.then(|| records.measure(&own_fleet).dated_spares(&whereabouts));
            (
                records,
                Ledger::new(&whereabouts.journal).balances(),
                spares,
            )
        })
        .await?;
        date_by_serial(&mut rows, &spares.unwrap_or_default());
        // A full export says just what was on record, and a file with both kinds of line means both.
        let parts = BTreeSet::from_iter(lines.keys().map(|it| it.1.clone()));
        let is_literal = self.is_full_export() || (parts.contains(&None) && parts.len() > 1);
        let daily = records.books.daily_counts(&records.stations).into_iter();
        let daily = BTreeMap::from_iter(daily.map(|it| ((it.date, it.part.clone()), it)));
        let (mut admitted, mut sums) = (Vec::new(), Vec::new());
        for rows in lines.into_values() {
            let mut sum =
                StockRow::added_up(rows.iter().map(|it| &it.1)).expect("a count has a row");
            match part_meant(&sum, &balances, &records.parts, &parts) {
                _ if is_literal => {}
                Ok(part) => sum.part = part,
                Err(problem) => {
                    rows.into_iter()
                        .for_each(|it| self.refuse(it.0, vec![problem.clone()]));
                    continue;
                }
            }
            // Today's shelf may have been counted again, unless this is a copy of the records.
            let is_settled = sum.date < self.today || self.is_full_export();
            let placed = sum.placed(&records.stations);
            let known = daily
                .get(&(sum.date, sum.part.clone()))
                .filter(|_| is_settled);
            if known.is_some_and(|it| placed.repeats(&it.placed(&records.stations))) {
                rows.into_iter()
                    .for_each(|it| self.count(it.0, Fate::AlreadyThere));
                continue;
            }
            admitted.push(rows);
            sums.push(sum);
        }
        let first = sums.first().filter(|it| {
            !is_literal
                && records
                    .books
                    .counts
                    .iter()
                    .all(|known| known.facts.date <= it.date)
        });
        if let Some(replaced) = first.and_then(|it| counts::unnamed_replaced_by(it, &balances)) {
            self.note(
                admitted[0][0].0,
                format!(
                    "replaces the {} on hand that had no part number",
                    balances[0].on_hand
                ),
            );
            sums.push(replaced);
        }
        let are_new = counts::write(&mut self.change, fleet, component, &sums).await?;
        for (rows, is_new) in admitted.into_iter().zip(are_new) {
            rows.into_iter()
                .for_each(|(origin, _)| self.count(origin, Fate::added_if(is_new)));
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

/// `beside` has the part numbers that the import counts.
fn part_meant(
    count: &StockCount,
    balances: &[StockCount],
    listed: &Parts,
    beside: &BTreeSet<Option<String>>,
) -> Result<Option<String>, Problem> {
    let Some(part) = &count.part else {
        return counts::only_part(balances);
    };
    let slip = counts::slip(count, balances).filter(|&it| !beside.contains(&Some(it.to_owned())));
    match slip.filter(|_| listed.get(part).is_none()) {
        Some(meant) => Err(Problem::conflict(
            "part",
            format!(
                "{part} is not on record, and looks like {meant}. If it is another part number, import it as one first"
            ),
        )),
        None => Ok(count.part.clone()),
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
                format!("places that are not in the list of stations ({places}) count as one store, the main one, so a count of a part number must list them all")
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
            row.lot.expires_on = Some(spare.expires_on).filter(|&it| it >= row.count.date);
        }
    }
}
