//! Voiding the records whose rows the sender has marked as void.

use super::Import;
use crate::actions::{Error, Result, fitments, sources};
use crate::domain::event::EventRef;
use crate::domain::fields::Problem;
use crate::domain::repair::RepairRow;
use crate::domain::source::{RowText, SENT_AS_VOID, SourcedKind, id_of_unit};
use crate::domain::{EventId, RepairId};
use crate::files::{BadRow, CancelledRow, VOID};
use crate::store::sources::SourcedRecord;
use crate::store::{self, events};

impl Import<'_> {
    /// Voids what it can before the other rows, since one of those may take a voided record's place.
    pub(in crate::actions::import) async fn void_cancelled_early(&mut self) -> Result<()> {
        self.void_what_can_be().await.map(drop)
    }

    /// The other rows may have added such a record, or have made room for voiding one.
    pub(in crate::actions::import) async fn void_cancelled_at_last(&mut self) -> Result<()> {
        for (file, bad_row) in self.void_what_can_be().await? {
            self.report.files[file].refused += 1;
            self.report.files[file].conflicting += 1;
            self.report.bad_rows.push(bad_row);
        }
        Ok(())
    }

    /// One voiding can make room for another, so it goes round. Returns the rest, each with its file.
    async fn void_what_can_be(&mut self) -> Result<Vec<(usize, BadRow)>> {
        let tables = self.tables.iter().enumerate();
        let mut waiting = Vec::from_iter(
            tables.flat_map(|(file, it)| it.cancelled().iter().map(move |row| (file, row))),
        );
        loop {
            let (rows, mut refused) = (std::mem::take(&mut waiting), Vec::new());
            for &(file, row) in &rows {
                store::begin_attempt(self.change.db()).await?;
                let outcome = self.void_row(file, row).await;
                store::end_attempt(self.change.db(), outcome.is_ok()).await?;
                let (name, line) = (self.tables[file].name.clone(), row.line);
                match outcome {
                    Ok(false) => {}
                    Ok(true) => {
                        self.report.files[file].updated += 1;
                        self.report.notes.push(format!(
                            "{name}, line {line}: voided the record with the source_id {}",
                            row.source_id
                        ));
                    }
                    Err(Error::Refused(problems)) => {
                        waiting.push((file, row));
                        refused.push((
                            file,
                            BadRow {
                                file: name,
                                line,
                                problems,
                            },
                        ));
                    }
                    Err(error) => return Err(error),
                }
            }
            if waiting.len() == rows.len() {
                return Ok(refused);
            }
        }
    }

    /// Says whether any of its units was still standing.
    async fn void_row(&mut self, file: usize, row: &CancelledRow) -> Result<bool> {
        let Ok(mut kind) = self.tables[file].kind.as_str().parse::<SourcedKind>() else {
            return Ok(false);
        };
        // A log with actions also gives installations.
        if row.has_action
            && sources::find_one(self.change.db(), kind, Some(&row.source_id))
                .await?
                .is_none()
        {
            kind = SourcedKind::Installations;
        }
        let (mut unit, mut has_voided) = (0, false);
        while let Some(mut record) = sources::find_one(
            self.change.db(),
            kind,
            Some(&id_of_unit(&row.source_id, unit)),
        )
        .await?
        {
            if !record.voided {
                self.void_record(kind, &record).await?;
                record.sent.set(SENT_AS_VOID, "yes");
                sources::remember(self.change.db(), kind, &record.sent).await?;
                has_voided = true;
            }
            unit += 1;
        }
        Ok(has_voided)
    }

    async fn void_record(&mut self, kind: SourcedKind, record: &SourcedRecord) -> Result<()> {
        let (db, id, mut sent) = (self.change.db(), EventId(record.id), record.sent.clone());
        let (event, component) = match kind {
            SourcedKind::Removals => (
                EventRef::Removal(id),
                events::removal(db, id).await?.event.component_id,
            ),
            SourcedKind::Installations => {
                let installation = events::installation(db, id).await?.event;
                match events::ending(db, &installation).await? {
                    Some(ending) if !ending.says_more_than_end_of(&installation) => {}
                    // Someone else has reported that removal too, so it stands by itself from now on.
                    other => {
                        if let Some(mut ending) = other {
                            ending.facts.ends = None;
                            events::update_removal(db, &ending).await?;
                        }
                        ["removed_on", "type", "cause"]
                            .iter()
                            .for_each(|it| sent.set(it, ""));
                    }
                }
                (EventRef::Installation(id), installation.component_id)
            }
            SourcedKind::Repairs => {
                let stored = store::repairs::one(db, RepairId(record.id)).await?;
                let component = self
                    .catalogue
                    .component(db, stored.component_id)
                    .await?
                    .details
                    .name
                    .clone();
                refuse_if_corrected(
                    &sources::text_of(&RepairRow {
                        component,
                        repair: stored.repair,
                    }),
                    &sent,
                )?;
                return Ok(store::repairs::void(db, stored.id).await?);
            }
        };
        refuse_if_corrected(&self.text_of_event(event).await?, &sent)?;
        events::void(self.change.db(), event).await?;
        fitments::rebuild_all(self.change.db(), &[component], fitments::contradiction).await
    }
}

fn refuse_if_corrected(record: &RowText, sent: &RowText) -> Result<(), Problem> {
    let why = "cancels a record that someone has corrected or added to in onwing. If the event did \
        not happen, void it in onwing";
    record
        .is_as(sent)
        .then_some(())
        .ok_or_else(|| Problem::conflict(VOID, why))
}
