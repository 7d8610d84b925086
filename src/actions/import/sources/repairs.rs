//! Entering repair orders, of which some may have been sent before.

use std::collections::HashSet;

use super::{Import, SourcedRow};
use crate::actions::import::Origin;
use crate::actions::repairs::RepairBook;
use crate::actions::{Fate, Result, sources};
use crate::domain::repair::RepairRow;
use crate::domain::source::SourcedKind;
use crate::domain::{ComponentId, RepairId};

impl<'a> Import<'a> {
    pub(in crate::actions::import) async fn repairs_of(
        &mut self,
        component: ComponentId,
        mut rows: Vec<(Origin<'a>, RepairRow)>,
    ) -> Result<()> {
        let name = self
            .catalogue
            .component(self.change.db(), component)
            .await?
            .details
            .name
            .clone();
        let mut book = RepairBook::open(self.change.db(), component).await?;
        let mut sourced = Vec::new();
        for (origin, row) in rows.iter_mut().filter(|it| it.1.repair.source_id.is_some()) {
            row.component.clone_from(&name);
            book.respell_vendor(&mut row.repair);
            sourced.push(SourcedRow {
                origin: *origin,
                kind: SourcedKind::Repairs,
                units: vec![sources::text_of(row)],
            });
        }
        let (mut new, changed) = self.sort_sourced(sourced).await?;
        for row in changed {
            let (id, resent) = &row.units[0];
            let fate = book
                .follow_source(self.change.db(), RepairId(*id), resent, self.today)
                .await;
            if let Some(fate) = self.unless_refused(row.origin, fate)? {
                self.count(row.origin, fate);
                self.remember_changed(&row, fate).await?;
            }
        }
        let is_new = HashSet::<_>::from_iter(new.iter().map(|it| it.origin.key()));
        rows.retain(|(origin, row)| {
            row.repair.source_id.is_none() || is_new.contains(&origin.key())
        });
        rows.sort_by_key(|it| it.1.repair.sent_on);
        let mut taken = HashSet::new();
        for (origin, row) in rows {
            let fate: Result<Fate> = book.admit(None, row.repair);
            taken.extend(fate.is_ok().then(|| origin.key()));
            self.count_or_refuse(origin, fate)?;
        }
        book.save(self.change.db()).await?;
        new.retain(|it| taken.contains(&it.origin.key()));
        self.remember_new(&new).await
    }
}
