//! One transaction that alters records, with its audit entry and the jobs that must follow it.

use std::collections::BTreeSet;

use super::Result;
use crate::domain::account::Actor;
use crate::domain::fields::Problem;
use crate::domain::fleet::Component;
use crate::domain::{AircraftId, ComponentId, Date};
use crate::store::queue::{self, JobRequest};
use crate::store::{self, Connection, Pool, Transaction};

/// A removal's totals are a reading too, and so touch all else on its aircraft. That can wait.
const SIDE_EFFECT_DELAY_SECONDS: f64 = 60.0;

/// Dropped without [`commit`](Self::commit), it leaves no trace.
pub struct Change {
    pub today: Date,
    transaction: Transaction,
    altered: BTreeSet<ComponentId>,
    flown: BTreeSet<AircraftId>,
    read_in_passing: BTreeSet<AircraftId>,
    alters_causes: bool,
}

impl Change {
    pub async fn begin(pool: &Pool, actor: &Actor, reason: Option<&str>) -> Result<Self> {
        Self::within(pool.begin().await?, actor, reason).await
    }

    pub async fn within(
        mut transaction: Transaction,
        actor: &Actor,
        reason: Option<&str>,
    ) -> Result<Self> {
        store::audit::open(&mut transaction, actor, reason).await?;
        Ok(Self {
            today: actor.today,
            transaction,
            altered: BTreeSet::new(),
            flown: BTreeSet::new(),
            read_in_passing: BTreeSet::new(),
            alters_causes: false,
        })
    }

    pub fn db(&mut self) -> &mut Connection {
        &mut self.transaction
    }

    /// Waits for other changes to these component types to end, and has them refitted after this.
    pub async fn alter(&mut self, components: &[ComponentId]) -> Result<()> {
        let mut new = components.to_vec();
        new.retain(|&id| self.altered.insert(id));
        if !new.is_empty() {
            queue::lock_records(self.db(), &new).await?;
        }
        Ok(())
    }

    /// As [`alter`](Self::alter), for the component type of this name.
    pub async fn alter_named(&mut self, name: &str) -> Result<Component> {
        let component = store::fleet::component_named(self.db(), name).await?;
        let unknown = || Problem::invalid("component", format!("{name} is not a component type"));
        let component = component.ok_or_else(unknown)?;
        self.alter(&[component.id]).await?;
        Ok(component)
    }

    /// As [`alter`](Self::alter), for one component type, whose name it returns.
    pub async fn alter_one(&mut self, id: ComponentId) -> Result<String> {
        let component = store::fleet::component(self.db(), id).await?;
        self.alter(&[id]).await?;
        Ok(component.details.name)
    }

    /// Drops the refits of all other component types, which this change has deleted.
    pub fn refit_only(&mut self, remaining: &[ComponentId]) {
        self.altered.retain(|id| remaining.contains(id));
    }

    /// Has all that the aircraft carries refitted after this change.
    pub fn alter_flying(&mut self, aircraft: AircraftId) {
        self.flown.insert(aircraft);
    }

    pub fn note_reading(&mut self, aircraft: AircraftId) {
        self.read_in_passing.insert(aircraft);
    }

    pub fn alter_causes(&mut self) {
        self.alters_causes = true;
    }

    pub async fn commit(mut self, summary: &str) -> Result<()> {
        let db = &mut *self.transaction;
        store::audit::describe(db, summary).await?;
        let is_urgent = self.altered.len() <= 2;
        let refit = |id| JobRequest::refit(id, is_urgent);
        let refit_later = |id| JobRequest::refit_aircraft(id).after(SIDE_EFFECT_DELAY_SECONDS);
        let mut jobs = Vec::from_iter(self.altered.into_iter().map(refit));
        jobs.extend(self.flown.into_iter().map(JobRequest::refit_aircraft));
        jobs.extend(self.read_in_passing.into_iter().map(refit_later));
        jobs.extend(self.alters_causes.then_some(JobRequest::CATEGORISE_CAUSES));
        queue::ask(db, &jobs).await?;
        Ok(self.transaction.commit().await?)
    }
}
