//! Importing what planners enter: stock movements, the flying plan and policies.

use std::collections::BTreeMap;

use super::{Fate, Import};
use crate::actions::planning::{flying_plan, load_usage, policy};
use crate::actions::{Result, stock};
use crate::domain::fields::FieldSource;
use crate::domain::flying_plan::PlanRow;
use crate::domain::horizon::AsOf;
use crate::domain::movement::{Movement, MovementKind, MovementRow};
use crate::domain::policy::PolicyRow;
use crate::files::Kind;
use crate::store;

impl Import<'_> {
    /// Equal rows are separate movements, so a second import matches them by count.
    pub(super) async fn movements(&mut self) -> Result<()> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        let is_full_export = self.is_full_export();
        for (origin, mut row) in self.entries::<MovementRow>(Kind::Movements) {
            let group = (origin.file, self.component_named(&row.component).await?);
            // A full export without the column is from a release whose receipts all did so.
            let is_released = is_full_export && origin.row.value("fills_any_order").is_none();
            row.movement.fills_any_order |=
                is_released && row.movement.kind == MovementKind::Receive;
            groups.entry(group).or_default().push((origin, row));
        }
        if groups.is_empty() {
            return Ok(());
        }
        let key = |it: &Movement| Movement {
            fills_any_order: false,
            ..it.clone()
        };
        let as_of = AsOf::Today(self.today);
        let fleet = load_usage(self.change.db(), as_of).await?;
        for ((_, component), mut rows) in groups {
            let mut unmatched = BTreeMap::<_, usize>::new();
            for known in store::stock::books(self.change.db(), component, as_of.last_day())
                .await?
                .movements
            {
                *unmatched.entry(key(&known.facts)).or_default() += 1;
            }
            rows.sort_by_key(|(_, row)| row.movement.date);
            rows.retain(
                |(origin, row)| match unmatched.get_mut(&key(&row.movement)) {
                    Some(left @ 1..) => {
                        *left -= 1;
                        self.count(*origin, Fate::AlreadyThere);
                        false
                    }
                    _ => true,
                },
            );
            let (origins, new): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
            let answers = stock::write_movements(&mut self.change, &fleet, component, &new).await?;
            for (origin, answer) in origins.iter().zip(answers) {
                if let Ok(Some(question)) = &answer {
                    self.note(*origin, question);
                }
                self.count_or_refuse(*origin, answer.map(|_| Fate::Added).map_err(Into::into))?;
            }
        }
        Ok(())
    }

    pub(super) async fn flying(&mut self) -> Result<()> {
        for (origin, row) in self.entries::<PlanRow>(Kind::Flying) {
            self.aircraft_named(&row.aircraft).await?;
            let is_new = flying_plan::write(&mut self.change, &row).await;
            self.count_or_refuse(origin, is_new.map(Fate::added_if))?;
        }
        Ok(())
    }

    pub(super) async fn policies(&mut self) -> Result<()> {
        for (origin, row) in self.entries::<PolicyRow>(Kind::Policies) {
            self.component_named(&row.component).await?;
            let is_new = policy::write(&mut self.change, &row).await;
            self.count_or_refuse(origin, is_new.map(Fate::added_if))?;
        }
        Ok(())
    }
}
