//! Correcting installations and removals from their senders' rows.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::{ChangedRow, Import, SourcedRow};
use crate::actions::import::log_rows::IncomingRows;
use crate::actions::import::matching::{Arrival, Ending, Stated};
use crate::actions::{Error, Fate, Result, fitments, sources};
use crate::domain::event::{
    EventRef, Installation, InstallationRow, Named, Place, Recorded, Removal, RemovalType,
};
use crate::domain::fields::Problem;
use crate::domain::source::{ResentRow, RowText, SourcedKind};
use crate::domain::{ComponentId, EventId};
use crate::files::Kind;
use crate::store::{self, events};

/// What is left to do once a component type's other rows have been matched.
pub(in crate::actions::import) struct SourcedEvents<'a> {
    new: Vec<SourcedRow<'a>>,
    /// Corrected, and then left to be matched for the removal that they now give.
    ended: Vec<ChangedRow<'a>>,
    /// They contradict the records, but may not once the new rows are in.
    waiting: Vec<ChangedRow<'a>>,
}

/// What a row's correction has done.
#[derive(Default)]
struct Applied {
    /// Where its events were.
    left: BTreeSet<ComponentId>,
    /// Where they are, each with its position.
    places: Vec<(Place, Option<String>)>,
    /// The installations that have a `removed_on` for the first time.
    ended: Vec<Recorded<Installation>>,
}

impl<'a> Import<'a> {
    /// Takes the rows whose source ids are on record out of `rows`, and makes their changes.
    pub(in crate::actions::import) async fn correct_events(
        &mut self,
        rows: &mut IncomingRows<'a>,
    ) -> Result<SourcedEvents<'a>> {
        let mut sourced = Vec::new();
        for units in Vec::from_iter(rows.chunk_by(|a, b| a.0.key() == b.0.key())) {
            if let Some((kind, _)) = units[0].1.arrival.source_id() {
                let mut texts = Vec::new();
                for (_, unit) in units {
                    texts.push(self.text_of(&unit.arrival).await?);
                }
                sourced.push(SourcedRow {
                    origin: units[0].0,
                    kind,
                    units: texts,
                });
            }
        }
        let (new, changed) = self.sort_sourced(sourced).await?;
        let (done, refused) = self.apply(changed).await?;
        let (mut ended, mut corrected) = (Vec::new(), HashMap::new());
        for (row, applied) in done {
            if applied.ended.is_empty() {
                self.settle(&row, &applied).await?;
            } else {
                corrected.extend(
                    applied
                        .ended
                        .into_iter()
                        .map(|it| (it.source_id.clone(), it)),
                );
                ended.push(row);
            }
        }
        let is_new = HashSet::<_>::from_iter(new.iter().map(|it| it.origin.key()));
        let is_ended = HashSet::<_>::from_iter(ended.iter().map(|it| it.origin.key()));
        rows.retain_mut(|(origin, row)| match &mut row.arrival {
            Arrival::Installation(it, _) if is_ended.contains(&origin.key()) => corrected
                .remove(&it.source_id)
                .map(|now| *it = now)
                .is_some(),
            other => other.source_id().is_none() || is_new.contains(&origin.key()),
        });
        let waiting = refused.into_iter().map(|it| it.0).collect();
        Ok(SourcedEvents {
            new,
            ended,
            waiting,
        })
    }

    /// `rows` are those that were matched, and not refused.
    pub(in crate::actions::import) async fn finish_corrections(
        &mut self,
        mut it: SourcedEvents<'a>,
        rows: &IncomingRows<'a>,
    ) -> Result<()> {
        let sourced = rows.iter().filter(|it| it.1.arrival.source_id().is_some());
        let taken = HashSet::<_>::from_iter(sourced.map(|it| it.0.key()));
        it.new.retain(|it| taken.contains(&it.origin.key()));
        it.ended.retain(|it| taken.contains(&it.origin.key()));
        self.remember_new(&it.new).await?;
        for row in &it.ended {
            self.remember_changed(row, Fate::Updated).await?;
        }
        let (done, refused) = self.apply(it.waiting).await?;
        for (row, applied) in done {
            if applied.ended.is_empty() {
                self.settle(&row, &applied).await?;
            } else {
                let why = "could not be saved at the same time as the row's other changes. Those \
                    changes are saved. Send the row again";
                self.sources.has_news = true;
                self.refuse(row.origin, vec![Problem::conflict("removed_on", why)]);
            }
        }
        for (row, problems) in refused {
            self.refuse(row.origin, problems);
        }
        Ok(())
    }

    async fn settle(&mut self, row: &ChangedRow<'a>, applied: &Applied) -> Result<()> {
        for (place, position) in &applied.places {
            if let Some(code) = position {
                self.catalogue
                    .add_position(self.change.db(), place.aircraft, place.component, code)
                    .await?;
            }
        }
        let fate = if applied.places.is_empty() {
            Fate::AlreadyThere
        } else {
            Fate::Updated
        };
        self.count(row.origin, fate);
        self.remember_changed(row, fate).await
    }

    /// All at once if they can be, since two units may have changed places. Otherwise by halves, to find the rows at fault.
    async fn apply(
        &mut self,
        rows: Vec<ChangedRow<'a>>,
    ) -> Result<(
        Vec<(ChangedRow<'a>, Applied)>,
        Vec<(ChangedRow<'a>, Vec<Problem>)>,
    )> {
        let (mut batches, mut done, mut refused) = (vec![rows], Vec::new(), Vec::new());
        while let Some(mut batch) = batches.pop().filter(|it| !it.is_empty()) {
            store::begin_attempt(self.change.db()).await?;
            let outcome = self.write_batch(&batch).await;
            store::end_attempt(self.change.db(), outcome.is_ok()).await?;
            match outcome {
                Ok(applied) => done.extend(batch.into_iter().zip(applied)),
                Err((Some(at), Error::Refused(problems))) => {
                    refused.push((batch.remove(at), problems));
                    batches.extend((!batch.is_empty()).then_some(batch));
                }
                Err((None, Error::Refused(problems))) if batch.len() == 1 => {
                    refused.push((batch.remove(0), problems))
                }
                Err((None, Error::Refused(_))) => {
                    batches.extend([batch.split_off(batch.len() / 2), batch])
                }
                Err((_, error)) => return Err(error),
            }
        }
        Ok((done, refused))
    }

    /// An error comes with the row at fault, where that is known.
    async fn write_batch(
        &mut self,
        rows: &[ChangedRow<'a>],
    ) -> Result<Vec<Applied>, (Option<usize>, Error)> {
        let mut all = Vec::new();
        for (at, row) in rows.iter().enumerate() {
            let mut applied = Applied::default();
            for (id, unit) in &row.units {
                let written = match row.kind {
                    SourcedKind::Removals => {
                        self.correct_removal(EventId(*id), unit, &mut applied).await
                    }
                    _ => {
                        self.correct_installation(EventId(*id), unit, &mut applied)
                            .await
                    }
                };
                written.map_err(|error| (Some(at), error))?;
            }
            all.push(applied);
        }
        self.pair_again(&all).await.map_err(|error| (None, error))?;
        Ok(all)
    }

    /// The component types that events have left go first, to free those events' fitments.
    async fn pair_again(&mut self, all: &[Applied]) -> Result<()> {
        let left = BTreeSet::from_iter(all.iter().flat_map(|it| &it.left).copied());
        let places = Vec::from_iter(all.iter().flat_map(|it| &it.places).map(|it| it.0));
        let now = BTreeSet::from_iter(places.iter().map(|it| it.component));
        places
            .iter()
            .for_each(|it| self.change.note_reading(it.aircraft));
        for components in [left, now] {
            let components = Vec::from_iter(components);
            if !components.is_empty() {
                self.change.alter(&components).await?;
                fitments::rebuild_all(self.change.db(), &components, fitments::contradiction)
                    .await?;
            }
        }
        Ok(())
    }

    async fn correct_removal(
        &mut self,
        id: EventId,
        row: &ResentRow,
        applied: &mut Applied,
    ) -> Result<()> {
        let old = events::removal(self.change.db(), id).await?.event;
        let record = self.text_of_event(EventRef::Removal(id)).await?;
        let Some(entry) =
            sources::changed::<Named<Removal>>(Kind::Removals, row, &record, self.today)?
        else {
            return Ok(());
        };
        let db = self.change.db();
        let mut new = self.catalogue.place(db, entry).await?;
        (new.id, new.facts.ends) = (id, old.ends);
        if old.ends.is_some() && new.place() != old.place() {
            let why = "this removal was entered together with its installation; correct the \
                installation instead";
            return Err(Problem::conflict("aircraft", why).into());
        }
        events::update_removal(db, &new).await?;
        store::causes::forget_suggestions(db, &[id]).await?;
        applied.note(old.place(), new.place(), &new.position);
        Ok(())
    }

    async fn correct_installation(
        &mut self,
        id: EventId,
        row: &ResentRow,
        applied: &mut Applied,
    ) -> Result<()> {
        let old = events::installation(self.change.db(), id).await?.event;
        let ending = events::ending(self.change.db(), &old).await?;
        let record = self.text_of_event(EventRef::Installation(id)).await?;
        let Some(entry) = sources::changed::<Named<InstallationRow>>(
            Kind::Installations,
            row,
            &record,
            self.today,
        )?
        else {
            return Ok(());
        };
        let db = self.change.db();
        let placed = self.catalogue.place(db, entry).await?;
        let new = Recorded {
            id,
            ..placed.with(placed.installation.clone())
        };
        events::update_installation(db, &new).await?;
        applied.note(old.place(), new.place(), &new.position);
        match (ending, placed.removed_on) {
            (None, None) => {}
            (None, Some(_)) => applied.ended.push(new),
            (Some(ending), None) if ending.says_more_than_end_of(&old) => {
                let why = "is now empty, but that removal has other details on record besides its \
                    date. If the removal did not happen, void it in onwing";
                return Err(Problem::conflict("removed_on", why).into());
            }
            (Some(ending), None) => events::void(db, EventRef::Removal(ending.id)).await?,
            (Some(ending), Some(date)) => {
                let facts = Removal {
                    date,
                    position: if old.position == new.position {
                        ending.position.clone()
                    } else {
                        new.position.clone()
                    },
                    off: if old.unit == new.unit {
                        ending.off.clone()
                    } else {
                        new.unit.clone()
                    },
                    kind: placed.kind.unwrap_or(RemovalType::Unscheduled),
                    cause: placed.cause.clone(),
                    ..ending.facts
                };
                events::update_removal(
                    db,
                    &Recorded {
                        id: ending.id,
                        ..new.with(facts)
                    },
                )
                .await?;
                store::causes::forget_suggestions(db, &[ending.id]).await?;
            }
        }
        Ok(())
    }

    async fn text_of(&mut self, arrival: &Arrival) -> Result<RowText> {
        let (db, catalogue) = (self.change.db(), &mut self.catalogue);
        Ok(match arrival {
            Arrival::Removal(it, _) => sources::text_of(&sources::named(db, catalogue, it).await?),
            Arrival::Installation(it, ending) => {
                let row = InstallationRow {
                    kind: ending.as_ref().and_then(|it| it.kind),
                    cause: ending.as_ref().and_then(|it| it.cause.clone()),
                    ..it.row(ending.as_ref().map(|it| it.date))
                };
                sources::text_of_installation(&sources::named(db, catalogue, &it.with(row)).await?)
            }
        })
    }

    pub(super) async fn text_of_event(&mut self, event: EventRef) -> Result<RowText> {
        let db = self.change.db();
        let arrival = match event {
            EventRef::Removal(id) => {
                Arrival::Removal(events::removal(db, id).await?.event, Stated::default())
            }
            EventRef::Installation(id) => {
                let installation = events::installation(db, id).await?.event;
                let ending = events::ending(db, &installation).await?;
                let ending = ending.map(|it| Ending {
                    id: it.id,
                    date: it.date,
                    kind: Some(it.kind),
                    cause: it.facts.cause,
                });
                Arrival::Installation(installation, ending)
            }
        };
        self.text_of(&arrival).await
    }
}

impl Applied {
    fn note(&mut self, old: Place, new: Place, position: &Option<String>) {
        self.left
            .extend((old.component != new.component).then_some(old.component));
        self.places.push((new, position.clone()));
    }
}
