//! Importing what planners enter: stock movements, the flying plan and policies.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::{Fate, Import, Origin};
use crate::actions::planning::{flying_plan, load_usage, policy};
use crate::actions::{Result, stock};
use crate::domain::flying_plan::PlanRow;
use crate::domain::horizon::AsOf;
use crate::domain::policy::PolicyRow;
use crate::domain::stock::MovementRow;
use crate::files::Kind;
use crate::store;

impl Import<'_> {
    /// Equal rows are separate movements, so a second import matches them by count.
    pub(super) async fn movements(&mut self) -> Result<()> {
        let mut rows = self.entries::<MovementRow>(Kind::Movements);
        if rows.is_empty() {
            return Ok(());
        }
        rows.sort_by_key(|(origin, row)| (origin.file, row.movement.date));
        let as_of = AsOf::Today(self.today);
        let fleet = load_usage(self.change.db(), as_of).await?;
        let mut unmatched = HashMap::new();
        for (origin, row) in rows {
            let component = self.component_named(&row.component).await?;
            let known = match unmatched.entry((origin.file, component)) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    let books = store::stock::books(self.change.db(), component, as_of.last_day());
                    new.insert(books.await?.movements)
                }
            };
            if let Some(at) = known.iter().position(|it| it.facts == row.movement) {
                known.swap_remove(at);
                self.count(origin, Fate::AlreadyThere);
                continue;
            }
            let written = stock::write_movement(&mut self.change, &fleet, &row).await;
            self.count_or_refuse(origin, written.map(|()| true))?;
        }
        Ok(())
    }

    pub(super) async fn flying(&mut self) -> Result<()> {
        for (origin, row) in self.entries::<PlanRow>(Kind::Flying) {
            self.aircraft_named(&row.aircraft).await?;
            let is_new = flying_plan::write(&mut self.change, &row).await;
            self.count_or_refuse(origin, is_new)?;
        }
        Ok(())
    }

    pub(super) async fn policies(&mut self) -> Result<()> {
        for (origin, row) in self.entries::<PolicyRow>(Kind::Policies) {
            self.component_named(&row.component).await?;
            let is_new = policy::write(&mut self.change, &row).await;
            self.count_or_refuse(origin, is_new)?;
        }
        Ok(())
    }

    fn count_or_refuse(&mut self, origin: Origin, is_new: Result<bool>) -> Result<()> {
        if let Some(is_new) = self.unless_refused(origin, is_new)? {
            self.count(origin, Fate::added_if(is_new));
        }
        Ok(())
    }
}
