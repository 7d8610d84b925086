//! Importing lives that have no dates.

use std::collections::{BTreeMap, HashMap};

use super::{Fate, Import};
use crate::actions::Result;
use crate::domain::fields::Problem;
use crate::domain::undated_life::UndatedLife;
use crate::files::{Kind, LifeRow};
use crate::store;

impl Import<'_> {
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
}
