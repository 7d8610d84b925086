//! Importing installations and removals: match them with what is there, pair the result, and
//! put each contradiction down to a row.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::matching::{Arrival, Ending, Incoming, Merge, Stated};
use super::{Import, Origin};
use crate::actions::Result;
use crate::domain::event::{EventRef, Events, InstallationRow, Named, Place, Recorded, Removal};
use crate::domain::fields::{Entry, Problem};
use crate::domain::fitment::{Fitment, units_in_two_places};
use crate::domain::pairing::{Airframes, pair};
use crate::domain::words::counted;
use crate::domain::{AircraftId, ComponentId, Date};
use crate::files::Kind;
use crate::store::{self, events};

type IncomingRows<'a> = Vec<(Origin<'a>, Incoming)>;

impl<'a> Import<'a> {
    pub(super) async fn events(&mut self) -> Result<()> {
        let mut by_component = BTreeMap::<_, (IncomingRows, Vec<Origin>)>::new();
        for (component, row) in self.installation_rows().await? {
            by_component.entry(component).or_default().0.push(row);
        }
        // A long log's rows are parsed again one component type at a time, rather than all held.
        for origin in self.origins(Kind::Removals) {
            if let Some(entry) = self.parse(origin, Named::<Removal>::take) {
                let event = self.catalogue.place(self.change.db(), entry).await?;
                let (_, removals) = by_component.entry(event.component_id).or_default();
                removals.push(origin);
            }
        }
        let registrations = store::fleet::registrations(self.change.db()).await?;
        for (component, (mut rows, removals)) in by_component {
            rows.extend(self.removal_rows(removals).await?);
            self.events_of(component, rows, &registrations).await?;
        }
        Ok(())
    }

    async fn installation_rows(&mut self) -> Result<Vec<(ComponentId, (Origin<'a>, Incoming))>> {
        let mut entries = self.entries::<Named<InstallationRow>>(Kind::Installations);
        self.date_times_on_wing(&mut entries);
        let ids = events::new_ids(self.change.db(), 2 * entries.len()).await?;
        let mut rows = Vec::new();
        for ((origin, entry), ids) in entries.into_iter().zip(ids.chunks(2)) {
            let db = self.change.db();
            let placed = self.catalogue.place(db, entry).await?;
            let mut event = Recorded {
                id: ids[0],
                aircraft_id: placed.aircraft_id,
                component_id: placed.component_id,
                facts: placed.facts.installation,
            };
            let place = event.place();
            let position = &mut event.facts.position;
            let resolved = self.catalogue.resolve_position(db, place, position).await;
            if self.unless_refused(origin, resolved)?.is_some() {
                let ending = placed.facts.removed_on.map(|date| Ending {
                    id: ids[1],
                    date,
                    kind: placed.facts.kind,
                    cause: placed.facts.cause,
                });
                let incoming = Incoming::new(origin, Arrival::Installation(event, ending));
                rows.push((place.component, (origin, incoming)));
            }
        }
        Ok(rows)
    }

    async fn removal_rows(&mut self, origins: Vec<Origin<'a>>) -> Result<IncomingRows<'a>> {
        let ids = events::new_ids(self.change.db(), origins.len()).await?;
        let mut rows = Vec::new();
        for (origin, id) in origins.into_iter().zip(ids) {
            let entry: Named<Removal> = origin.row.entry(self.today)?;
            let db = self.change.db();
            let mut event = self.catalogue.place(db, entry).await?;
            event.id = id;
            let place = event.place();
            self.catalogue
                .resolve_category(db, place.component, &mut event.facts.category)
                .await?;
            let position = &mut event.facts.position;
            let resolved = self.catalogue.resolve_position(db, place, position).await;
            if self.unless_refused(origin, resolved)?.is_some() {
                let arrival = Arrival::Removal(event, Stated::by(&origin.row));
                rows.push((origin, Incoming::new(origin, arrival)));
            }
        }
        Ok(rows)
    }

    /// The time on wing of a fitted unit was true on some day that files seldom give. A history
    /// was exported about when its events stop; a list of fitted units alone is taken as today's.
    fn date_times_on_wing(&mut self, entries: &mut [(Origin, Named<InstallationRow>)]) {
        for file in entries.chunk_by_mut(|a, b| a.0.file == b.0.file) {
            let last_removal = file.iter().filter_map(|(_, it)| it.facts.removed_on).max();
            let installed = file.iter().map(|(_, it)| it.facts.installation.date);
            let exported_on = installed.fold(last_removal.unwrap_or(self.today), Date::max);
            let mut dated = 0;
            for (_, entry) in file
                .iter_mut()
                .filter(|(_, it)| it.facts.removed_on.is_none())
            {
                let installation = &mut entry.facts.installation;
                if !installation.on_wing.is_empty() && installation.on_wing_date.is_none() {
                    installation.on_wing_date = Some(exported_on);
                    dated += 1;
                }
            }
            if dated > 0 {
                self.report.notes.push(format!(
                    "{}: took the time on wing of {} as of {exported_on}; a column on_wing_date sets another day",
                    file[0].0.row.table.name,
                    counted(dated, "fitted unit"),
                ));
            }
        }
    }

    async fn events_of(
        &mut self,
        component: ComponentId,
        mut rows: IncomingRows<'a>,
        registrations: &HashMap<AircraftId, String>,
    ) -> Result<()> {
        let aircraft: Vec<_> = registrations.keys().copied().collect();
        let stored = events::of_component(self.change.db(), component, &aircraft).await?;
        let former = self.former_versions(component, registrations).await?;
        let airframes =
            store::airframes::of_component(self.change.db(), component, &aircraft).await?;
        // Leaving out one bad row can expose another, so go round until none is left.
        let (merge, fitments) = loop {
            let merge = Merge::new(&stored, &former, rows.iter().map(|(_, row)| row));
            let (fitments, refusals) = check(&merge, &airframes, registrations)?;
            if refusals.is_empty() {
                break (merge, fitments);
            }
            let kept = std::mem::take(&mut rows).into_iter().enumerate();
            for (index, (origin, row)) in kept {
                match refusals.get(&index) {
                    Some(problem) => self.refuse(origin, vec![as_column(origin, problem.clone())]),
                    None => rows.push((origin, row)),
                }
            }
        };
        for ((origin, _), fate) in rows.iter().zip(&merge.fates) {
            self.count(*origin, *fate);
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
        let used = fitments.iter().filter(is_imported);
        let used = used.filter_map(|it| Some((it.aircraft_id, it.position.as_deref()?)));
        for (aircraft, code) in BTreeSet::from_iter(used) {
            self.catalogue
                .add_position(db, aircraft, component, code)
                .await?;
        }
        Ok(())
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
                 A removal may be missing; those lives are left out of fits until it is entered",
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
) -> Result<(Vec<Fitment>, HashMap<usize, Problem>)> {
    let mut pairing = pair(&merge.events, airframes);
    let mut refusals = merge.refusals.clone();
    // A clash in a position upsets the fitments around it, so units are checked once none is left.
    if pairing.conflicts.is_empty() {
        pairing.conflicts = units_in_two_places(&pairing.fitments, |id| registrations[&id].clone());
    }
    for conflict in &pairing.conflicts {
        let mut parties = conflict.parties.iter();
        if let Some((&index, problem)) =
            parties.find_map(|(event, why)| Some((merge.authors.get(event)?, why)))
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
