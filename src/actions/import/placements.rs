//! Importing the installations of units inside others.

use std::collections::{BTreeMap, HashMap};

use super::log_rows::IncomingRows;
use super::matching::{Arrival, Incoming, Stated};
use super::{Import, Origin};
use crate::actions::{Fate, Result, assemblies};
use crate::domain::assembly::Placement;
use crate::domain::event::{Events, InstallationRow, Named, Recorded, Removal, RemovalType};
use crate::domain::pairing::Nesting;
use crate::domain::words::counted;
use crate::domain::{ComponentId, EventId};
use crate::store::{self, placements};

pub(super) type InnerRows<'a> = Vec<(Origin<'a>, Named<InstallationRow>)>;

/// A row whose parent has been found.
pub(super) struct PlacedRow<'a> {
    pub origin: Origin<'a>,
    placement: Placement,
    /// The removal that its `removed_on` stands for, with an id.
    removal: Option<(EventId, Removal)>,
}

/// What is on record, with some rows merged in.
pub(super) struct MergedPlacements {
    pub nesting: Nesting,
    /// For each row, the place of its placement, and what the row did to it.
    fates: Vec<Option<(usize, Fate)>>,
}

impl PlacedRow<'_> {
    /// Its type, and its parent's.
    pub fn link(&self) -> (ComponentId, ComponentId) {
        (self.placement.component_id, self.placement.parent.component)
    }
}

impl MergedPlacements {
    /// The row that added or altered a placement.
    pub fn author(&self, id: EventId) -> Option<usize> {
        self.fates.iter().position(|it| {
            it.is_some_and(|(at, fate)| {
                fate != Fate::AlreadyThere && self.nesting.placements[at].id == id
            })
        })
    }
}

impl<'a> Import<'a> {
    /// Finds each row's parent, which may be a unit of another of these rows.
    pub(super) async fn find_parents(
        &mut self,
        rows: InnerRows<'a>,
    ) -> Result<BTreeMap<ComponentId, Vec<PlacedRow<'a>>>> {
        let by_component = self.by_component(rows, |it| &it.component).await?;
        for (&component, rows) in &by_component {
            let serials = rows
                .iter()
                .filter_map(|it| it.1.facts.installation.unit.serial.as_deref());
            store::fleet::register(self.change.db(), component, &[], &Vec::from_iter(serials))
                .await?;
            self.change.alter_assemblies();
        }
        let mut placed = BTreeMap::<_, Vec<_>>::new();
        for (component, rows) in by_component {
            let ids = store::events::new_ids(self.change.db(), 2 * rows.len()).await?;
            for (
                (
                    origin,
                    Named {
                        aircraft, facts, ..
                    },
                ),
                ids,
            ) in rows.into_iter().zip(ids.chunks(2))
            {
                let aircraft = match aircraft.is_empty() {
                    true => None,
                    false => Some(self.aircraft_named(&aircraft).await?),
                };
                let placement =
                    assemblies::placement(self.change.db(), (ids[0], component, aircraft), &facts)
                        .await;
                let Some(placement) = self.unless_refused(origin, placement)? else {
                    continue;
                };
                let removal = facts.removed_on.map(|date| Removal {
                    kind: facts.kind.unwrap_or(RemovalType::Unscheduled),
                    cause: facts.cause,
                    ..assemblies::taking_out(&facts.installation.unit, Removal::on(date))
                });
                let removal = removal.map(|it| (ids[1], it));
                placed.entry(component).or_default().push(PlacedRow {
                    origin,
                    placement,
                    removal,
                });
            }
        }
        self.catalogue.refresh();
        Ok(placed)
    }

    /// What is on record of the type's placements, once its parents' events are in. Each `removed_on`
    /// becomes a removal from the aircraft that the parent was last on, and is added to `removals`.
    pub(super) async fn prepare_placements(
        &mut self,
        component: ComponentId,
        rows: &mut [PlacedRow<'a>],
        stored: &Events,
        removals: &mut IncomingRows<'a>,
    ) -> Result<Nesting> {
        let parents = Vec::from_iter(rows.iter().map(|it| it.placement.parent.component));
        let nesting = placements::nesting(self.change.db(), component, &parents).await?;
        for PlacedRow {
            origin,
            placement,
            removal,
        } in rows
        {
            let Some((id, facts)) = removal.take() else {
                continue;
            };
            let Some(aircraft_id) = nesting.last_aircraft(&placement.parent, facts.date) else {
                continue;
            };
            placement.removed_on = None;
            let is_it = |it: &&Recorded<Removal>| {
                (it.date, &it.off.serial) == (facts.date, &facts.off.serial)
            };
            let aircraft_id = stored
                .removals
                .iter()
                .find(is_it)
                .map_or(aircraft_id, |it| it.aircraft_id);
            let removal = Recorded {
                id,
                aircraft_id,
                component_id: component,
                facts,
            };
            removals.push((
                *origin,
                Incoming::new(*origin, Arrival::Removal(removal, Stated::by(&origin.row))),
            ));
        }
        Ok(nesting)
    }

    /// Refuses, and drops, the rows that differ from a placement on record. One that repeats a `former`
    /// version is already there, so an old file undoes no correction.
    pub(super) fn merge_placements(
        &mut self,
        known: &Nesting,
        former: &[Placement],
        rows: &mut Vec<PlacedRow<'a>>,
    ) -> MergedPlacements {
        let (mut nesting, mut fates) = (known.clone(), Vec::new());
        rows.retain(
            |PlacedRow {
                 origin, placement, ..
             }| {
                let is_former = former
                    .iter()
                    .any(|it| it.key() == placement.key() && it.with(placement).as_ref() == Ok(it));
                let admitted = (!is_former)
                    .then(|| assemblies::admit(&mut nesting.placements, placement.clone()));
                let admitted = admitted
                    .transpose()
                    .map_err(|problem| self.refuse(*origin, vec![problem]));
                admitted.map(|it| fates.push(it)).is_ok()
            },
        );
        MergedPlacements { nesting, fates }
    }

    /// Returns each row's fate, by its file and line.
    pub(super) async fn save_placements(
        &mut self,
        merged: &MergedPlacements,
        rows: &[PlacedRow<'a>],
    ) -> Result<HashMap<(usize, u64), Fate>> {
        let (mut of_rows, mut of_placements, mut doubts) =
            (HashMap::new(), BTreeMap::new(), Vec::new());
        for (row, fate) in rows.iter().zip(&merged.fates) {
            let own = of_rows
                .entry(row.origin.key())
                .or_insert(Fate::AlreadyThere);
            let Some((at, fate)) = fate.filter(|it| it.1 != Fate::AlreadyThere) else {
                continue;
            };
            *own = fate.max(*own);
            of_placements.entry(at).or_insert(fate);
            doubts.extend(
                assemblies::about_parent(&merged.nesting, &row.placement)
                    .map(|it| (row.origin, it)),
            );
        }
        for (at, fate) in of_placements {
            assemblies::save(self.change.db(), &merged.nesting.placements[at], fate).await?;
        }
        if let Some((origin, problem)) = doubts.first() {
            self.note(
                *origin,
                format_args!(
                    "{} ({} in all)",
                    problem.message,
                    counted(doubts.len(), "such row")
                ),
            );
        }
        Ok(of_rows)
    }
}
