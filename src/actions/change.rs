//! One transaction that alters records, with its audit entry and the jobs that must follow it.

use std::collections::BTreeSet;
use std::time::Duration;

use super::{Error, Result, airframes, fitments, sent_form};
use crate::domain::account::{Actor, Channel};
use crate::domain::fields::Problem;
use crate::domain::fleet::Component;
use crate::domain::sent_form::SentForm;
use crate::domain::{AircraftId, ComponentId, Date};
use crate::store::queue::{self, JobRequest};
use crate::store::sent_forms::FormBasis;
use crate::store::{self, Connection, Pool, Transaction, records_lock};

/// A removal's totals are a reading too, and so touch all else on its aircraft. That can wait.
const SIDE_EFFECT_DELAY_SECONDS: f64 = 60.0;
const TRIES: usize = 6;
const PAUSE_BETWEEN_TRIES: Duration = Duration::from_millis(250);

/// Dropped without [`commit`](Self::commit), it leaves no trace.
pub struct Change {
    pub today: Date,
    transaction: Transaction,
    form: SentForm,
    altered: BTreeSet<ComponentId>,
    flown: BTreeSet<AircraftId>,
    read_in_passing: BTreeSet<AircraftId>,
    alters_causes: bool,
    /// Some of `altered` sit inside others, and so must follow them.
    alters_assemblies: bool,
    may_alter_airframes: bool,
}

impl Change {
    /// Waits for any import to end. A person or a program is soon told to try again instead, and
    /// holds no connection meanwhile.
    pub async fn begin(pool: &Pool, actor: &Actor, reason: Option<&str>) -> Result<Self> {
        for _ in 0..TRIES {
            let mut transaction = transaction(pool, actor).await?;
            if !is_waited_for(actor) {
                records_lock::share(&mut transaction).await?;
            } else if !records_lock::try_to_share(&mut transaction).await? {
                transaction.rollback().await?;
                tokio::time::sleep(PAUSE_BETWEEN_TRIES).await;
                continue;
            }
            return Self::within(transaction, actor, reason).await;
        }
        Err(Error::Busy)
    }

    /// For work that can reach any record: no other change runs beside it.
    pub async fn begin_alone(pool: &Pool, actor: &Actor, reason: Option<&str>) -> Result<Self> {
        let mut transaction = transaction(pool, actor).await?;
        records_lock::hold_alone(&mut transaction).await?;
        Self::within(transaction, actor, reason).await
    }

    /// For accounts and settings, which need not wait for an import.
    pub async fn begin_aside(pool: &Pool, actor: &Actor) -> Result<Self> {
        Self::within(transaction(pool, actor).await?, actor, None).await
    }

    async fn within(
        mut transaction: Transaction,
        actor: &Actor,
        reason: Option<&str>,
    ) -> Result<Self> {
        sent_form::claim(&mut transaction, &actor.form).await?;
        store::audit::open(&mut transaction, actor, reason).await?;
        Ok(Self {
            today: actor.today,
            transaction,
            form: actor.form.clone(),
            altered: BTreeSet::new(),
            flown: BTreeSet::new(),
            read_in_passing: BTreeSet::new(),
            alters_causes: false,
            alters_assemblies: false,
            may_alter_airframes: true,
        })
    }

    /// Refused if `basis` has changed since the form was opened. Take its lock first. What a change
    /// overwrites is checked unasked, when it commits.
    pub async fn rests_on(&mut self, basis: FormBasis<'_>) -> Result<()> {
        sent_form::check_basis(&mut self.transaction, &self.form, basis).await
    }

    pub fn db(&mut self) -> &mut Connection {
        &mut self.transaction
    }

    /// Waits for other changes to these component types to end, and has them refitted after this.
    pub async fn alter(&mut self, components: &[ComponentId]) -> Result<()> {
        let mut new = components.to_vec();
        new.retain(|&id| self.altered.insert(id));
        if !new.is_empty() {
            for (id, is_inner) in queue::lock_records(self.db(), &new).await? {
                self.altered.insert(id);
                self.alters_assemblies |= is_inner;
            }
        }
        Ok(())
    }

    pub async fn alter_all(&mut self) -> Result<()> {
        let components = store::fleet::components(self.db()).await?;
        self.alter(&Vec::from_iter(components.iter().map(|it| it.id)))
            .await
    }

    pub async fn component_named(&mut self, name: &str) -> Result<Component> {
        let component = store::fleet::component_named(self.db(), name).await?;
        let unknown = || Problem::invalid("component", format!("{name} is not a component type"));
        Ok(component.ok_or_else(unknown)?)
    }

    /// As [`alter`](Self::alter), for the component type of this name.
    pub async fn alter_named(&mut self, name: &str) -> Result<Component> {
        let component = self.component_named(name).await?;
        self.alter(&[component.id]).await?;
        Ok(component)
    }

    /// As [`alter`](Self::alter), for one component type, whose name it returns.
    pub async fn alter_one(&mut self, id: ComponentId) -> Result<String> {
        let component = store::fleet::component(self.db(), id).await?;
        self.alter(&[id]).await?;
        Ok(component.details.name)
    }

    /// Drops the refits of component types that this change has deleted.
    pub async fn forget_deleted(&mut self) -> Result<()> {
        let remaining = store::fleet::components(self.db()).await?;
        let remaining = BTreeSet::from_iter(remaining.iter().map(|it| it.id));
        self.altered.retain(|id| remaining.contains(id));
        Ok(())
    }

    /// Has all that the aircraft carries refitted after this change.
    pub fn alter_flying(&mut self, aircraft: AircraftId) {
        self.flown.insert(aircraft);
    }

    pub fn note_reading(&mut self, aircraft: AircraftId) {
        self.read_in_passing.insert(aircraft);
    }

    /// For the first unit of a type to go inside another.
    pub fn alter_assemblies(&mut self) {
        self.alters_assemblies = true;
    }

    /// It has written no reading, aircraft or position, so there is no need to look for what those would unsettle.
    pub fn leaves_airframes(&mut self) {
        self.may_alter_airframes = false;
    }

    pub fn alter_causes(&mut self) {
        self.alters_causes = true;
    }

    pub async fn commit(mut self, summary: &str) -> Result<()> {
        self.rests_on(FormBasis::Overwritten).await?;
        if self.may_alter_airframes {
            let unsettled = airframes::unsettled(self.db()).await?;
            self.alter(&Vec::from_iter(unsettled.keys().copied()))
                .await?;
            airframes::pair_again(self.db(), &unsettled).await?;
        }
        let db = &mut *self.transaction;
        if self.alters_assemblies {
            fitments::follow_parents(db, &self.altered).await?;
        }
        let is_urgent = self.altered.len() <= 2;
        let refit = |id| JobRequest::refit(id, is_urgent);
        let refit_later = |id| JobRequest::refit_aircraft(id).after(SIDE_EFFECT_DELAY_SECONDS);
        let mut jobs = Vec::from_iter(self.altered.into_iter().map(refit));
        jobs.extend(self.flown.into_iter().map(JobRequest::refit_aircraft));
        jobs.extend(self.read_in_passing.into_iter().map(refit_later));
        jobs.extend(self.alters_causes.then_some(JobRequest::CATEGORISE_CAUSES));
        store::audit::close(db, summary, &jobs).await?;
        Ok(self.transaction.commit().await?)
    }
}

fn is_waited_for(actor: &Actor) -> bool {
    matches!(actor.channel, Channel::Form | Channel::Api)
}

async fn transaction(pool: &Pool, actor: &Actor) -> Result<Transaction> {
    Ok(match is_waited_for(actor) {
        true => records_lock::begin_impatient(pool).await?,
        false => pool.begin().await?,
    })
}
