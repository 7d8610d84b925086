//! Importing the fleet, its readings, stock counts, lives, and any kind that has a keyed table.

use crate::domain::catalogue::{Listed, ListedKind};
use std::collections::{BTreeMap, HashMap, HashSet};

use super::{Fate, Import, Origin};
use crate::actions::planning::load_usage;
use crate::actions::{self, Result, keyed};
use crate::domain::AircraftId;
use crate::domain::event::{Reading, ReadingRow};
use crate::domain::fields::{Entry, FieldSource, Fields, Problem, is_blank};
use crate::domain::fleet::{AircraftDetails, ComponentDetails};
use crate::domain::flying::are_not_totals;
use crate::domain::horizon::AsOf;
use crate::domain::life::UndatedLife;
use crate::domain::position::PositionEntry;
use crate::domain::quantity::Clock;
use crate::domain::stock::StockRow;
use crate::files::{Kind, LifeRow};
use crate::store::{self, fleet};

type UsageRow<'a> = (Origin<'a>, (AircraftId, Reading));

impl<'a> Import<'a> {
    pub(super) async fn components(&mut self) -> Result<()> {
        let entries = self.entries::<ComponentDetails>(Kind::Components);
        let key = |it: &ComponentDetails| it.name.to_lowercase();
        let agree =
            |a: &ComponentDetails, b: &ComponentDetails| b.clone().or(a) == a.clone().or(b).or(a);
        for (origin, details) in self.consistent(entries, "component", key, agree) {
            let db = self.change.db();
            let known = fleet::component_named(db, &details.name).await?;
            let (id, known) = known.map(|it| (it.id, it.details)).unzip();
            // A heading's unit must not move the component's other figures to another clock.
            let own_clock = known.as_ref().and_then(|it| it.clock);
            let clocks = origin.row.implied_clock().zip(own_clock);
            if let Some((headed, own)) = clocks.filter(|(headed, own)| headed != own) {
                let why = format!(
                    "is {own} on record, but a heading here is in {headed}; give the figure in {own}, or change the clock in a column named clock"
                );
                self.refuse(origin, vec![Problem::conflict("clock", why)]);
                continue;
            }
            if let Some(problem) = known
                .as_ref()
                .and_then(|it| left_on_old_clock(it, &details))
            {
                self.refuse(origin, vec![problem]);
                continue;
            }
            let mut merged = known.iter().fold(details.clone(), ComponentDetails::or);
            if let Some((id, known)) = id.zip(known.as_ref())
                && self
                    .is_merged_name(
                        &details.name,
                        &known.name,
                        ListedKind::Component.with_id(id.0),
                    )
                    .await?
            {
                merged = known.clone().absorbing(&details);
            }
            fleet::save_component(self.change.db(), id, &merged).await?;
            self.count(origin, fate(known.as_ref(), &merged));
        }
        Ok(())
    }

    pub(super) async fn aircraft(&mut self) -> Result<()> {
        let entries = self.entries::<AircraftDetails>(Kind::Aircraft);
        let key = |it: &AircraftDetails| it.registration.clone();
        let agree = |a: &AircraftDetails, b: &AircraftDetails| a.clone().or(b) == b.clone().or(a);
        for (origin, details) in self.consistent(entries, "aircraft", key, agree) {
            let known = fleet::aircraft_named(self.change.db(), &details.registration).await?;
            let (id, known) = known.map(|it| (it.id, it.details)).unzip();
            if let Some((id, known)) = id.zip(known.as_ref())
                && self
                    .is_merged_name(
                        &details.registration,
                        &known.registration,
                        ListedKind::Aircraft.with_id(id.0),
                    )
                    .await?
            {
                self.count(origin, Fate::AlreadyThere);
                continue;
            }
            let merged = known.iter().fold(details, AircraftDetails::or);
            let fate = fate(known.as_ref(), &merged);
            if fate != Fate::AlreadyThere {
                actions::fleet::write_aircraft(&mut self.change, &mut self.catalogue, id, &merged)
                    .await?;
            }
            self.count(origin, fate);
        }
        Ok(())
    }

    /// A row about what has been merged away must not overwrite the one that stayed.
    async fn is_merged_name(&mut self, given: &str, present: &str, it: Listed) -> Result<bool> {
        let is_merged = given.to_lowercase() != present.to_lowercase()
            && store::names::was_merged_into(self.change.db(), given, it).await?;
        match is_merged {
            true => self.report.notes.push(format!(
                "{given} has been merged into {present}, which keeps its own details"
            )),
            false => self.catalogue.note_name(given, present),
        }
        Ok(is_merged)
    }

    pub(super) async fn positions(&mut self) -> Result<()> {
        for origin in self.origins(Kind::Positions) {
            if ["component", "position"]
                .iter()
                .all(|it| origin.row.value(it).is_none_or(is_blank))
            {
                self.bare_type(origin).await?;
                continue;
            }
            let Some(entry) = self.parse(origin, PositionEntry::take) else {
                continue;
            };
            let mut position =
                actions::fleet::position_of(&mut self.change, &mut self.catalogue, entry).await?;
            let db = self.change.db();
            let known = fleet::position_like(db, &position).await?;
            if let Some(known) = known.clone() {
                position.name = position.name.or(known.name);
                position.side = position.side.or(known.side);
            }
            fleet::save_position(db, &position).await?;
            self.count(origin, fate(known.as_ref(), &position));
        }
        self.catalogue.refresh();
        Ok(())
    }

    /// A row of the positions file with nothing but a type adds that type.
    async fn bare_type(&mut self, origin: Origin<'a>) -> Result<()> {
        if let Some(name) = self.parse(origin, |fields| fields.required("type", Fields::name)) {
            let is_new = fleet::type_named(self.change.db(), &name).await?.is_none();
            self.catalogue
                .type_named(self.change.db(), Some(&name))
                .await?;
            self.count(origin, Fate::added_if(is_new));
        }
        Ok(())
    }

    pub(super) async fn keyed(&mut self, kind: Kind) -> Result<()> {
        let table = keyed::table_of(kind)?;
        for origin in self.origins(kind) {
            if let Some(cells) = self.parse(origin, kind.declaration().read) {
                let saved = keyed::save(self.change.db(), &mut self.catalogue, &table, cells);
                let fate = match saved.await? {
                    Some(true) => Fate::Added,
                    Some(false) => Fate::Updated,
                    None => Fate::AlreadyThere,
                };
                self.count(origin, fate);
            }
        }
        Ok(())
    }

    pub(super) async fn usage(&mut self) -> Result<()> {
        let mut rows = Vec::new();
        for (origin, row) in self.entries::<ReadingRow>(Kind::Usage) {
            let aircraft = self.aircraft_named(&row.aircraft).await?;
            rows.push((origin, (aircraft, row.reading)));
        }
        let rows = self.only_totals(rows);
        let aircraft: HashSet<_> = rows.iter().map(|(_, (aircraft, _))| *aircraft).collect();
        let stored = store::readings::stored(self.change.db(), &Vec::from_iter(aircraft)).await?;
        let mut known: HashSet<_> = stored
            .iter()
            .map(|it| (it.aircraft_id, it.reading))
            .collect();
        let mut new = Vec::new();
        for (origin, reading) in rows {
            let is_new = known.insert(reading);
            self.count(origin, Fate::added_if(is_new));
            new.extend(is_new.then_some(reading));
        }
        Ok(store::readings::insert(self.change.db(), &new).await?)
    }

    /// Refuses the rows of each aircraft whose figures rise and fall, as amounts flown do.
    fn only_totals(&mut self, mut rows: Vec<UsageRow<'a>>) -> Vec<UsageRow<'a>> {
        for clock in [Clock::Hours, Clock::Cycles] {
            let mut points = HashMap::<_, Vec<_>>::new();
            for (_, (aircraft, reading)) in &rows {
                let point = reading.totals.on(clock).map(|total| (reading.date, total));
                points.entry(*aircraft).or_default().extend(point);
            }
            points.retain(|_, points| are_not_totals(std::mem::take(points)));
            for (origin, _) in rows.extract_if(.., |(_, it)| points.contains_key(&it.0)) {
                let why = "rises and falls from row to row for this aircraft. Give the airframe's \
                    running totals, not what it flew in each period";
                self.refuse(origin, vec![Problem::invalid(clock.as_str(), why)]);
            }
        }
        rows
    }

    pub(super) async fn stock(&mut self) -> Result<()> {
        let entries = self.entries::<StockRow>(Kind::Stock);
        let key = |it: &StockRow| {
            let component = it.component.to_lowercase();
            (component, it.count.part.clone(), it.count.date)
        };
        let entries = self.consistent(entries, "on_hand", key, |a, b| a.count == b.count);
        if entries.is_empty() {
            return Ok(());
        }
        let fleet = load_usage(self.change.db(), AsOf::Today(self.today)).await?;
        let mut groups = BTreeMap::<_, BTreeMap<_, Vec<_>>>::new();
        for (origin, row) in entries {
            let lines = groups
                .entry(self.component_named(&row.component).await?)
                .or_default();
            lines
                .entry((row.count.date, row.count.part.clone()))
                .or_default()
                .push((origin, row));
        }
        for (component, lines) in groups {
            let rows = lines
                .values()
                .map(|rows| added_up(rows.iter().map(|(_, row)| row)));
            let are_new =
                actions::stock::write_counts(&mut self.change, &fleet, component, rows.collect())
                    .await?;
            for (rows, is_new) in lines.into_values().zip(are_new) {
                let mut names = HashSet::new();
                for (origin, row) in rows {
                    self.count(
                        origin,
                        Fate::added_if(is_new && names.insert(row.component.to_lowercase())),
                    );
                }
            }
        }
        Ok(())
    }

    /// Equal rows are separate lives, so a second import matches them by count.
    pub(super) async fn lives(&mut self) -> Result<()> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (origin, LifeRow { component, life }) in self.entries(Kind::Lives) {
            if life.count == 0 {
                // An inspection table lists its empty intervals too.
                self.options.progress.row_settled();
            } else if let Some(name) = component {
                let group = (self.component_named(&name).await?, origin.file);
                groups.entry(group).or_default().push((origin, life));
            } else {
                let why = "is required; add the column, or give --component";
                self.refuse(origin, vec![Problem::invalid("component", why)]);
            }
        }
        for ((component, _), rows) in groups {
            let key = |life: &UndatedLife| format!("{life:?}");
            let mut unmatched = HashMap::<_, usize>::new();
            for life in store::lives::of_component(self.change.db(), component).await? {
                *unmatched.entry(key(&life)).or_default() += 1;
            }
            let mut new = Vec::new();
            for (origin, life) in rows {
                let left = unmatched.entry(key(&life)).or_default();
                self.count(origin, Fate::added_if(*left == 0));
                new.extend((*left == 0).then_some(life));
                *left = left.saturating_sub(1);
            }
            store::lives::insert(self.change.db(), component, &new).await?;
        }
        Ok(())
    }

    /// Refuses each row that says something else of the same thing than an earlier row did.
    fn consistent<T: Clone, K: Ord>(
        &mut self,
        mut entries: Vec<(Origin<'a>, T)>,
        field: &'static str,
        key: impl Fn(&T) -> K,
        agree: impl Fn(&T, &T) -> bool,
    ) -> Vec<(Origin<'a>, T)> {
        let mut first_rows = BTreeMap::new();
        entries.retain(|(origin, entry)| {
            let (first, said) = first_rows
                .entry(key(entry))
                .or_insert((origin.row, entry.clone()));
            let is_consistent = agree(said, entry);
            if !is_consistent {
                let message = format!(
                    "is given other values in {}, line {}",
                    first.table.name, first.line
                );
                self.refuse(*origin, vec![Problem::conflict(field, message)]);
            }
            is_consistent
        });
        entries
    }
}

/// One day's rows for one part number. Under one name they repeat each other, and under names
/// that have been merged they are parts of one stock.
fn added_up<'a>(rows: impl Iterator<Item = &'a StockRow>) -> StockRow {
    let by_name = BTreeMap::from_iter(rows.map(|row| (row.component.to_lowercase(), row.clone())));
    let add = |sum: StockRow, row: StockRow| StockRow {
        count: sum.count.plus(&row.count),
        counts_repairs: sum.counts_repairs || row.counts_repairs,
        ..sum
    };
    by_name.into_values().reduce(add).expect("a line has a row")
}

/// A figure on record that the row does not give again, though it changes the clock.
fn left_on_old_clock(known: &ComponentDetails, row: &ComponentDetails) -> Option<Problem> {
    let (was, now) = known.clock.zip(row.clock).filter(|(was, now)| was != now)?;
    let mut figures = known.figures().into_iter().zip(row.figures());
    figures.find_map(|((field, figure), (_, given))| {
        let figure = was.show(figure.filter(|_| given.is_none())?);
        let why =
            format!("is {figure} on record, and this row changes the clock; give it in {now} too");
        Some(Problem::conflict(field, why))
    })
}

pub(super) fn fate<T: PartialEq>(known: Option<&T>, now: &T) -> Fate {
    match known {
        None => Fate::Added,
        Some(known) if known == now => Fate::AlreadyThere,
        Some(_) => Fate::Updated,
    }
}
