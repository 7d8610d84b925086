//! Importing limits, and units' own dates.

use super::Import;
use crate::actions::limits::{self, EnteredLimits};
use crate::actions::{Fate, Result};
use crate::actions::{Gaps, unit_dates};
use crate::domain::ComponentId;
use crate::domain::fields::Problem;
use crate::domain::limit::{Limit, LimitRow};
use crate::domain::unit_dates::UnitRow;
use crate::files::Kind;
use crate::store;
use crate::wording::limit as words;

impl Import<'_> {
    pub(super) async fn limits(&mut self) -> Result<()> {
        let mut entries = Vec::new();
        for (origin, row) in self.entries::<LimitRow>(Kind::Limits) {
            let id = self.component_named(&row.component).await?;
            let component = store::fleet::component(self.change.db(), id).await?;
            entries.push((origin, (component, row.limit)));
        }
        // A figure is stored before the row that lifts it, whatever their order in the file.
        entries.sort_by_key(|(_, (_, limit))| limit.date);
        let is_exported = self.is_full_export();
        let entries = self.consistent(
            entries,
            "limit",
            |(component, it)| {
                (
                    component.id,
                    it.key(component.details.age_from()),
                    it.date,
                    it.replaced_on,
                )
            },
            |a, b| is_exported || a.1.replaced_on.is_some() || a.1.interval == b.1.interval,
        );
        for (origin, (component, limit)) in entries {
            if self.was_voided(component.id, &limit).await? {
                self.count(origin, Fate::AlreadyThere);
                continue;
            }
            let (db, age_from) = (self.change.db(), component.details.age_from());
            let mut notes = Vec::from_iter(limits::unknown_part(db, component.id, &limit).await?);
            notes.extend(limits::without_effect(db, &component, &limit, self.today).await?);
            let key = limit.key(age_from);
            if limit.interval.is_none()
                && EnteredLimits::load(db, &component)
                    .await?
                    .limits()
                    .of(&key)
                    .is_some()
            {
                let why = format!(
                    "is empty, so the limit of {} {} is lifted",
                    component.details.name,
                    words::subject(&key)
                );
                notes.push(Problem::invalid("limit", why));
            }
            let fate = limits::write(&mut self.change, &component, &limit).await?;
            let (name, line) = (&origin.row.table.name, origin.row.line);
            let notes = notes
                .iter()
                .filter(|_| fate != Fate::AlreadyThere && !is_exported);
            self.report
                .notes
                .extend(notes.map(|it| format!("{name}, line {line}: {it}")));
            self.count(origin, fate);
        }
        Ok(())
    }

    async fn was_voided(&mut self, component: ComponentId, limit: &Limit) -> Result<bool> {
        let stored = store::limits::stored(self.change.db(), component).await?;
        Ok(stored.iter().any(|it| it.voided && it.limit == *limit))
    }

    pub(super) async fn units(&mut self) -> Result<()> {
        let mut entries = Vec::new();
        for (origin, row) in self.entries::<UnitRow>(Kind::Units) {
            entries.push((origin, (self.component_named(&row.component).await?, row)));
        }
        let entries = self.consistent(
            entries,
            "serial",
            |(component, row)| (*component, row.serial.clone()),
            |(_, a), (_, b)| a.dates.clone().or(&b.dates) == b.dates.clone().or(&a.dates),
        );
        for (origin, (component, row)) in entries {
            let db = self.change.db();
            let fate =
                unit_dates::write(db, component, &row.serial, row.dates, Gaps::AreKept).await;
            if let Some(fate) = self.unless_refused(origin, fate)? {
                self.count(origin, fate);
            }
        }
        Ok(())
    }
}
