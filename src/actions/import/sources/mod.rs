//! Rows that have a source id. One whose id is on record corrects that record, and is not matched.

mod cancelled;
mod events;
mod repairs;

use std::collections::HashMap;

use super::{Import, Origin};
use crate::actions::{Fate, Result, sources};
use crate::domain::fields::{FieldSource, Problem};
use crate::domain::source::{
    ResentRow, RowText, SOURCE_ID, SourcedKind, id_of_unit, in_first_order,
};
use crate::store::sources::SourcedRecord;
use crate::store::{self, Connection};

/// What an import has learnt of source ids so far.
#[derive(Default)]
pub(super) struct SourceLog {
    /// The line on which each file first gave each id.
    first_lines: HashMap<(usize, SourcedKind, String), u64>,
    /// What the sender last said has changed, even if no record has.
    pub has_news: bool,
}

/// A row, with one text for each of its units.
#[derive(Clone)]
struct SourcedRow<'a> {
    origin: Origin<'a>,
    kind: SourcedKind,
    units: Vec<RowText>,
}

/// A row that the sender has changed, with the id of each unit's record.
#[derive(Clone)]
struct ChangedRow<'a> {
    origin: Origin<'a>,
    kind: SourcedKind,
    units: Vec<(i64, ResentRow)>,
    /// It is in one of our exports, though its sender writes other files. So a person has edited it.
    is_by_hand: bool,
}

impl SourcedRow<'_> {
    fn source_id(&self) -> &str {
        self.units[0].get(SOURCE_ID)
    }
}

impl<'a> Import<'a> {
    /// Parts the rows into those whose ids are new, and those that have changed. It counts or refuses the rest.
    async fn sort_sourced(
        &mut self,
        rows: Vec<SourcedRow<'a>>,
    ) -> Result<(Vec<SourcedRow<'a>>, Vec<ChangedRow<'a>>)> {
        let rows = self.one_for_each_id(rows);
        let mut known = on_record(self.change.db(), &rows).await?;
        let (mut new, mut changed) = (Vec::new(), Vec::new());
        for mut row in rows {
            let (origin, kind) = (row.origin, row.kind);
            let ids = (0..=row.units.len()).map(|unit| (kind, id_of_unit(row.source_id(), unit)));
            let mut records = Vec::from_iter(ids.map_while(|it| known.remove(&it)));
            if records.get(row.units.len()).is_some_and(|it| it.voided) {
                records.pop();
            }
            if records.is_empty() {
                new.push(row);
                continue;
            } else if records.len() != row.units.len() {
                let why = "has changed since this source_id was first sent. To lower the quantity, \
                    void a unit's entry in onwing. To raise it, send the extra unit in a new row";
                self.refuse(origin, vec![Problem::conflict("quantity", why)]);
                continue;
            }
            in_first_order(&mut row.units, records.iter().map(|it| &it.sent));
            let mut units = Vec::new();
            for (record, now) in records.iter().zip(row.units) {
                match sources::resent(record, now, &origin.row) {
                    resent if !resent.is_changed() => {}
                    _ if record.voided => self.note(origin, sources::was_voided()),
                    resent => units.push((record.id, resent)),
                }
            }
            match units.is_empty() {
                true => self.count(origin, Fate::AlreadyThere),
                false => changed.push(ChangedRow {
                    origin,
                    kind,
                    units,
                    is_by_hand: origin.row.is_exported() && !records[0].in_our_layout,
                }),
            }
        }
        Ok((new, changed))
    }

    /// A file may give an id to one row only. Of several files, the last one holds.
    fn one_for_each_id(&mut self, rows: Vec<SourcedRow<'a>>) -> Vec<SourcedRow<'a>> {
        let (mut kept, mut places) = (Vec::<SourcedRow>::new(), HashMap::new());
        for row in rows {
            let (origin, id) = (row.origin, row.source_id().to_owned());
            let first = self
                .sources
                .first_lines
                .entry((origin.file, row.kind, id.clone()));
            let first = *first.or_insert(origin.row.line);
            let at = *places.entry((row.kind, id)).or_insert(kept.len());
            match kept.get_mut(at) {
                Some(earlier) if earlier.units == row.units => {
                    self.count(origin, Fate::AlreadyThere)
                }
                earlier if first != origin.row.line => {
                    if earlier.is_none() {
                        places.remove(&(row.kind, row.source_id().to_owned()));
                    }
                    let why =
                        format!("is also used on line {first}, but each row needs its own id");
                    self.refuse(origin, vec![Problem::conflict(SOURCE_ID, why)]);
                }
                Some(earlier) => {
                    self.count(std::mem::replace(earlier, row).origin, Fate::AlreadyThere)
                }
                None => kept.push(row),
            }
        }
        kept
    }

    async fn remember_new(&mut self, rows: &[SourcedRow<'a>]) -> Result<()> {
        for &kind in SourcedKind::ALL {
            for is_ours in [false, true] {
                let own = rows
                    .iter()
                    .filter(|it| it.kind == kind && it.origin.row.is_exported() == is_ours);
                let texts = Vec::from_iter(own.flat_map(|it| &it.units));
                store::sources::remember(self.change.db(), kind, &texts, is_ours).await?;
            }
        }
        Ok(())
    }

    /// Our own export repeats what was corrected here. That is not the sender's word, or its next
    /// file would take those corrections back.
    async fn remember_changed(&mut self, row: &ChangedRow<'a>, fate: Fate) -> Result<()> {
        let is_ours = row.origin.row.is_exported();
        if row.is_by_hand || (fate == Fate::AlreadyThere && is_ours) {
            return Ok(());
        }
        self.sources.has_news = true;
        let texts = Vec::from_iter(row.units.iter().map(|it| &it.1.now));
        Ok(store::sources::remember(self.change.db(), row.kind, &texts, is_ours).await?)
    }
}

/// The record of each unit, and of the one after each row's last.
async fn on_record(
    db: &mut Connection,
    rows: &[SourcedRow<'_>],
) -> Result<HashMap<(SourcedKind, String), SourcedRecord>> {
    let mut known = HashMap::new();
    for &kind in SourcedKind::ALL {
        let mut ids = Vec::new();
        for row in rows.iter().filter(|it| it.kind == kind) {
            ids.extend((0..=row.units.len()).map(|unit| id_of_unit(row.source_id(), unit)));
        }
        let ids = Vec::from_iter(ids.iter().map(String::as_str));
        let found = sources::find(db, kind, &ids).await?;
        known.extend(
            found
                .into_iter()
                .map(|it| ((kind, it.source_id.clone()), it)),
        );
    }
    Ok(known)
}
