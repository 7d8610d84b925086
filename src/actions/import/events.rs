//! Importing installations and removals: match them with what is there, pair the result, and
//! put each contradiction down to a row.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::log_rows::IncomingRows;
use super::matching::Merge;
use super::placements::PlacedRow;
use super::{Import, Origin};
use crate::actions::{Fate, Result, assemblies};
use crate::domain::event::{EventRef, Events, Place, Recorded};
use crate::domain::fields::Problem;
use crate::domain::fitment::{Fitment, units_in_two_places};
use crate::domain::pairing::{Airframes, pair};
use crate::domain::words::counted;
use crate::domain::{AircraftId, ComponentId};
use crate::files::Kind;
use crate::store::{self, events, placements};

/// How many events the sound rows of a table stand for.
#[derive(Clone, Copy, Default)]
pub(super) struct LogTally {
    rows: usize,
    removals: usize,
    installations: usize,
}

impl<'a> Import<'a> {
    pub(super) async fn events(&mut self) -> Result<()> {
        let mut by_component = BTreeMap::<_, (IncomingRows, Vec<Origin>)>::new();
        let (on_aircraft, inner) = self.installation_rows().await?;
        for (component, units) in on_aircraft {
            by_component.entry(component).or_default().0.extend(units);
        }
        // A long log's rows are parsed again one component type at a time, rather than all held.
        for origin in self.origins(Kind::Removals) {
            let reader = self.log_readers[origin.file].clone();
            if let Some(entry) = self.parse(origin, |fields| reader.take(origin.row.line, fields)) {
                let event = self.catalogue.place(self.change.db(), entry).await?;
                let (_, removals) = by_component.entry(event.component_id).or_default();
                removals.push(origin);
            }
        }
        let registrations = store::fleet::registrations(self.change.db()).await?;
        // Units inside others go where their parents do, so those types wait, and then come outer first.
        let mut waiting = BTreeSet::from_iter(
            placements::tree(self.change.db(), false)
                .await?
                .links
                .iter()
                .map(|it| it.0),
        );
        for (_, row) in &inner {
            waiting.insert(self.component_named(&row.component).await?);
        }
        for (component, (mut rows, removals)) in
            Vec::from_iter(by_component.extract_if(.., |it, _| !waiting.contains(it)))
        {
            rows.extend(self.removal_rows(removals).await?);
            self.events_of(component, rows, Vec::new(), &registrations)
                .await?;
        }
        if let Some((origin, _)) = inner
            .iter()
            .find(|it| it.1.facts.installation.source_id.is_some())
        {
            self.note(*origin, assemblies::SOURCE_ID_IS_NOT_KEPT);
        }
        let mut placed = self.find_parents(inner).await?;
        let mut tree = placements::tree(self.change.db(), false).await?;
        tree.links
            .extend(placed.values().flatten().map(PlacedRow::link));
        let registrations = store::fleet::registrations(self.change.db()).await?;
        for component in tree.outer_first(&Vec::from_iter(waiting)) {
            let (mut rows, removals) = by_component.remove(&component).unwrap_or_default();
            rows.extend(self.removal_rows(removals).await?);
            let placed = placed.remove(&component).unwrap_or_default();
            self.events_of(component, rows, placed, &registrations)
                .await?;
        }
        self.note_tallies();
        Ok(())
    }

    pub(super) async fn events_of(
        &mut self,
        component: ComponentId,
        mut rows: IncomingRows<'a>,
        mut placed: Vec<PlacedRow<'a>>,
        registrations: &HashMap<AircraftId, String>,
    ) -> Result<()> {
        let sourced = self.correct_events(&mut rows).await?;
        let aircraft: Vec<_> = registrations.keys().copied().collect();
        let stored = events::of_component(self.change.db(), component, &aircraft).await?;
        let former = self.former_versions(component, registrations).await?;
        let mut airframes = store::airframes::of_component(self.change.db(), component, &aircraft)
            .await?
            .0;
        let known = self
            .prepare_placements(component, &mut placed, &stored, &mut rows)
            .await?;
        let corrected = placements::former_versions(self.change.db(), component).await?;
        // Leaving out one bad row can expose another, so go round until none is left.
        let (merge, inner, fitments) = loop {
            let mut refused = HashSet::<_>::from_iter(placed.iter().map(|it| it.origin.key()));
            let inner = self.merge_placements(&known, &corrected, &mut placed);
            placed
                .iter()
                .for_each(|it| _ = refused.remove(&it.origin.key()));
            rows.retain(|(origin, _)| !refused.contains(&origin.key()));
            airframes.nesting = inner.nesting.clone();
            let merge = Merge::new(&stored, &former, rows.iter().map(|(_, row)| row));
            let author = |event: &EventRef| {
                let of_placement = || Some(rows.len() + inner.author(event.id())?);
                merge.authors.get(event).copied().or_else(of_placement)
            };
            let (fitments, refusals) = check(&merge, &airframes, registrations, author)?;
            if refusals.is_empty() {
                break (merge, inner, fitments);
            }
            // A row of several units is taken or refused as a whole.
            let origins = Vec::from_iter(
                rows.iter()
                    .map(|it| it.0)
                    .chain(placed.iter().map(|it| it.origin)),
            );
            for (index, problem) in BTreeMap::from_iter(refusals) {
                let origin = origins[index];
                if refused.insert(origin.key()) {
                    self.refuse(origin, vec![as_column(origin, problem)]);
                }
            }
            rows.retain(|(origin, _)| !refused.contains(&origin.key()));
            placed.retain(|it| !refused.contains(&it.origin.key()));
        };
        let mut of_placements = self.save_placements(&inner, &placed).await?;
        self.count_rows(&rows, &merge, &mut of_placements);
        for PlacedRow { origin, .. } in placed {
            self.log_tallies[origin.file].installations += 1;
            if let Some(fate) = of_placements.remove(&origin.key()) {
                self.log_tallies[origin.file].rows += 1;
                self.count(origin, fate);
            }
        }
        self.note_gaps(&merge, &fitments, &rows);

        let db = self.change.db();
        let mut altered = merge.events;
        let new = Events {
            installations: split_off_new(&mut altered.installations, &stored.installations),
            removals: split_off_new(&mut altered.removals, &stored.removals),
        };
        events::insert(db, component, &new).await?;
        for installation in &altered.installations {
            events::update_installation(db, installation).await?;
        }
        for removal in &altered.removals {
            events::update_removal(db, removal).await?;
        }
        store::fitments::replace(db, component, &aircraft, &fitments).await?;
        // Only for the rows' own events: one that a program sent may be in a mistyped position.
        let is_imported = |it: &&Fitment| {
            let events = [it.start_event(), it.removal_id.map(EventRef::Removal)];
            events
                .iter()
                .flatten()
                .any(|event| merge.authors.contains_key(event))
        };
        let used = fitments
            .iter()
            .filter(|it| it.inside.is_none())
            .filter(is_imported);
        let used = used.filter_map(|it| Some((it.aircraft_id, it.position.as_deref()?)));
        for (aircraft, code) in BTreeSet::from_iter(used) {
            self.catalogue
                .add_position(db, aircraft, component, code)
                .await?;
        }
        self.finish_corrections(sourced, &rows).await
    }

    /// A row that also gave a placement is taken out of `of_placements`.
    fn count_rows(
        &mut self,
        rows: &IncomingRows<'a>,
        merge: &Merge,
        of_placements: &mut HashMap<(usize, u64), Fate>,
    ) {
        let mut fates = merge.fates.iter();
        for units in rows.chunk_by(|a, b| a.0.key() == b.0.key()) {
            let (origin, fate) = (units[0].0, fates.by_ref().take(units.len()).max());
            let fate = fate.copied().max(of_placements.remove(&origin.key()));
            self.count(origin, fate.expect("each unit has a fate"));
            let tally = &mut self.log_tallies[origin.file];
            let installations = units
                .iter()
                .filter(|(_, it)| it.installation().is_some())
                .count();
            tally.rows += 1;
            tally.installations += installations;
            tally.removals += units.len() - installations;
        }
    }

    /// Says what a table gave, where that is not one event of its own kind for each row.
    fn note_tallies(&mut self) {
        for (file, tally) in self.report.files.iter().zip(&self.log_tallies) {
            let rows = tally.rows;
            let own = if file.kind == Kind::Removals {
                tally.removals
            } else {
                tally.installations
            };
            let events = [
                (tally.removals, "removal"),
                (tally.installations, "installation"),
            ];
            let events = Vec::from_iter(
                events
                    .iter()
                    .filter(|it| it.0 > 0)
                    .map(|it| counted(it.0, it.1)),
            );
            if !events.is_empty() && (own != rows || events.len() > 1) {
                let (rows, events) = (counted(rows, "row"), events.join(" and "));
                self.report
                    .notes
                    .push(format!("{}: read {rows} as {events}", file.file));
            }
        }
    }

    /// Under the present names of their aircraft and positions, as the rows are.
    async fn former_versions(
        &mut self,
        component: ComponentId,
        registrations: &HashMap<AircraftId, String>,
    ) -> Result<Events> {
        let db = self.change.db();
        let mut former = events::former_versions(db, component).await?;
        let merged = store::names::merged_aircraft(db).await?;
        let installations = former
            .installations
            .iter_mut()
            .map(|it| (&mut it.aircraft_id, &mut it.facts.position));
        let removals = former
            .removals
            .iter_mut()
            .map(|it| (&mut it.aircraft_id, &mut it.facts.position));
        for (aircraft, position) in Vec::from_iter(installations.chain(removals)) {
            *aircraft = merged.get(aircraft).copied().unwrap_or(*aircraft);
            if registrations.contains_key(aircraft) {
                let place = Place {
                    component,
                    aircraft: *aircraft,
                };
                self.catalogue.use_present_code(db, place, position).await?;
            }
        }
        Ok(former)
    }

    /// Says which rows take off another unit than the one on record in their position.
    fn note_gaps(&mut self, merge: &Merge, fitments: &[Fitment], rows: &IncomingRows) {
        let after_lost = fitments.windows(2).filter(|pair| pair[0].is_lost);
        let found_by = after_lost
            .filter_map(|pair| merge.authors.get(&EventRef::Removal(pair[1].removal_id?)));
        let found_by: Vec<_> = found_by.map(|&index| rows[index].0.row).collect();
        if let Some(first) = found_by.first() {
            self.report.notes.push(format!(
                "{}, line {}: serial_off is not the unit on record in that position ({} in all). \
                 A removal may be missing; those lives are left out of the life estimates until that removal is entered",
                first.table.name,
                first.line,
                counted(found_by.len(), "such row"),
            ));
        }
    }
}

/// The fitments that the merged events give, and the rows that must be refused, by index.
fn check(
    merge: &Merge,
    airframes: &Airframes,
    registrations: &HashMap<AircraftId, String>,
    author: impl Fn(&EventRef) -> Option<usize>,
) -> Result<(Vec<Fitment>, HashMap<usize, Problem>)> {
    let mut pairing = pair(&merge.events, airframes);
    let mut refusals = merge.refusals.clone();
    // A clash in a position upsets the fitments around it, so units are checked once none is left.
    if pairing.conflicts.is_empty() {
        pairing.conflicts = units_in_two_places(&pairing.fitments, |id| registrations[&id].clone());
    }
    for conflict in &pairing.conflicts {
        let mut parties = conflict.parties.iter();
        if let Some((index, problem)) = parties.find_map(|(event, why)| Some((author(event)?, why)))
        {
            refusals.entry(index).or_insert_with(|| problem.clone());
        }
    }
    match pairing.conflicts.first() {
        Some(conflict) if refusals.is_empty() => Err(conflict.parties[0].1.clone().into()),
        _ => Ok((pairing.fitments, refusals)),
    }
}

/// Problems are worded for removals. An installation's row calls some fields by other names.
fn as_column(origin: Origin, problem: Problem) -> Problem {
    let field = match (origin.row.table.kind, problem.field) {
        (Kind::Installations, "date") => "removed_on",
        (Kind::Installations, "serial_off") => "serial",
        (Kind::Removals, "installed_on") => "date",
        (_, field) => field,
    };
    Problem { field, ..problem }
}

/// Returns the events that are new, and leaves those that differ from what is stored.
fn split_off_new<T: Eq + std::hash::Hash>(
    merged: &mut Vec<Recorded<T>>,
    stored: &[Recorded<T>],
) -> Vec<Recorded<T>> {
    let new = merged.split_off(stored.len());
    let unchanged: HashSet<_> = stored.iter().map(|it| (it.id, &it.facts)).collect();
    merged.retain(|it| !unchanged.contains(&(it.id, &it.facts)));
    new
}
