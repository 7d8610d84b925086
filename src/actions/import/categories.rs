//! Importing categories of cause, and the rows that say which have been merged or deleted.

use std::collections::HashMap;

use super::{Fate, Import, Origin};
use crate::actions::Result;
use crate::actions::causes::remove_category;
use crate::domain::CategoryId;
use crate::domain::catalogue::ListedKind;
use crate::domain::fields::Problem;
use crate::files::{CategoryEntry, Kind};
use crate::store::causes::{self, StoredCategory};
use crate::store::names;

impl Import<'_> {
    pub(super) async fn categories(&mut self) -> Result<()> {
        let entries = self.entries::<CategoryEntry>(Kind::Categories);
        let (gone, standing): (Vec<_>, Vec<_>) =
            entries.into_iter().partition(|(_, it)| it.is_gone());
        // What is replaced goes first, so that a renamed category keeps its place in the order.
        let mut unknown = Vec::new();
        for (origin, entry) in gone {
            match self.category_named(&entry.name).await? {
                Some(category) => self.replace_category(origin, category, &entry).await?,
                None => unknown.push((origin, entry)),
            }
        }
        self.save_categories(standing).await?;
        for (origin, entry) in unknown {
            let is_new = self.note_former_name(&entry).await?;
            self.count(origin, Fate::added_if(is_new));
        }
        Ok(())
    }

    async fn save_categories(&mut self, entries: Vec<(Origin<'_>, CategoryEntry)>) -> Result<()> {
        let stored = causes::categories(self.change.db()).await?.into_iter();
        let by_name =
            |it: StoredCategory| (it.name.to_lowercase(), (it.id, CategoryEntry::from(it)));
        let mut stored: HashMap<_, _> = stored.map(by_name).collect();
        for (origin, mut entry) in entries {
            let (id, known) = stored.remove(&entry.name.to_lowercase()).unzip();
            entry.fill_terms(known.as_ref());
            let id = causes::save_category(
                self.change.db(),
                id,
                &entry.group,
                &entry.name,
                &entry.terms,
            )
            .await?;
            self.count(origin, Fate::of(known.as_ref(), &entry));
            stored.insert(entry.name.to_lowercase(), (id, entry));
        }
        Ok(())
    }

    async fn replace_category(
        &mut self,
        origin: Origin<'_>,
        category: StoredCategory,
        entry: &CategoryEntry,
    ) -> Result<()> {
        let heir = match &entry.replaced_by {
            Some(name) => self
                .category_named(name)
                .await?
                .filter(|it| it.id != category.id),
            None => None,
        };
        let db = self.change.db();
        match (&entry.replaced_by, heir) {
            (Some(name), None) => {
                causes::save_category(
                    db,
                    Some(category.id),
                    &category.group,
                    name,
                    &category.terms,
                )
                .await?;
            }
            (None, _) if causes::uses(db, category.id).await?.0 > 0 => {
                let why = "people have put removals in this category; delete it on its own page";
                self.refuse(origin, vec![Problem::conflict("deleted", why)]);
                return Ok(());
            }
            (_, heir) => remove_category(&mut self.change, &category, heir.as_ref()).await?,
        }
        self.count(origin, Fate::Updated);
        Ok(())
    }

    /// Says whether that is news.
    async fn note_former_name(&mut self, entry: &CategoryEntry) -> Result<bool> {
        let (db, kind) = (self.change.db(), ListedKind::Category);
        let heir =
            names::current(db, kind, entry.replaced_by.as_deref().unwrap_or_default()).await?;
        match heir {
            Some(id) if names::find(db, kind, &entry.name).await? != heir => {
                names::hand_on(db, &entry.name, id, kind.with_id(id)).await?;
                Ok(true)
            }
            _ => Ok(false),
        }
    }

    async fn category_named(&mut self, name: &str) -> Result<Option<StoredCategory>> {
        match names::current(self.change.db(), ListedKind::Category, name).await? {
            Some(id) => Ok(Some(
                causes::category(self.change.db(), CategoryId(id)).await?,
            )),
            None => Ok(None),
        }
    }
}
