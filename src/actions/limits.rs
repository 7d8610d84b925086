//! Entering and voiding limits.

use super::change::Change;
use super::{Acceptance, Fate, Result};
use crate::domain::account::Actor;
use crate::domain::fields::Problem;
use crate::domain::fleet::{Component, ComponentDetails};
use crate::domain::limit::{Limit, LimitKey, LimitRow, Limits};
use crate::domain::quantity::Clock;
use crate::domain::{ComponentId, Date, LimitId};
use crate::store::sent_forms::FormBasis;
use crate::store::{self, Connection, Pool};
use crate::wording::{day, limit as words};

/// All that is on record of one component type's limits.
pub struct EnteredLimits {
    pub details: ComponentDetails,
    /// The clock of its hard limit.
    pub clock: Clock,
    pub entries: Vec<Limit>,
}

impl EnteredLimits {
    pub async fn load(db: &mut Connection, component: &Component) -> Result<Self> {
        let details = component.details.clone();
        let clock = match details.clock {
            Some(clock) => Some(clock),
            None => store::plans::clock(db, component.id).await?,
        };
        Ok(Self {
            details,
            clock: clock.unwrap_or(Clock::Hours),
            entries: store::limits::standing(db, component.id).await?,
        })
    }

    pub fn limits(&self) -> Limits {
        Limits::new(&self.details, self.clock, &self.entries)
    }

    pub fn main_key(&self) -> LimitKey {
        LimitKey::of_type(&self.details, self.clock)
    }

    /// The figure that is in force on the type's own clock.
    pub fn hard_limit(&self, today: Date) -> Option<f64> {
        Some(self.limits().in_force(&self.main_key(), today)?.nominal())
    }

    pub(super) fn has_entry_for(&self, key: &LimitKey) -> bool {
        let mut binding = self.entries.iter().filter(|it| it.replaced_on.is_none());
        binding.any(|it| it.key(self.details.age_from()) == *key)
    }
}

/// Returns what became of the row, and what is odd about it.
pub async fn enter(
    pool: &Pool,
    actor: &Actor,
    row: &LimitRow,
    acceptance: &Acceptance,
) -> Result<(Fate, Vec<Problem>)> {
    let mut change = Change::begin(pool, actor, None).await?;
    let component = change.alter_named(&row.component).await?;
    change.rests_on(FormBasis::Limits(component.id)).await?;
    let mut warnings = Vec::from_iter(unknown_part(change.db(), component.id, &row.limit).await?);
    warnings.extend(without_effect(change.db(), &component, &row.limit, actor.today).await?);
    let fate = write(&mut change, &component, &row.limit).await?;
    if fate != Fate::AlreadyThere {
        acceptance.check(&warnings)?;
        let entry = words::entry(&row.limit, component.details.age_from());
        change
            .commit(&format!(
                "Set a limit of {}: {entry}",
                component.details.name
            ))
            .await?;
    }
    Ok((fate, warnings))
}

pub async fn void(
    pool: &Pool,
    actor: &Actor,
    component: ComponentId,
    id: LimitId,
    reason: &str,
) -> Result<()> {
    let mut change = Change::begin(pool, actor, Some(reason)).await?;
    let name = change.alter_one(component).await?;
    change.rests_on(FormBasis::Limits(component)).await?;
    let voided = store::limits::void(change.db(), component, id).await?;
    let voided = voided.ok_or_else(|| Problem::conflict("entry", "has been voided already"))?;
    let origin = store::fleet::component(change.db(), component)
        .await?
        .details
        .age_from();
    change
        .commit(&format!(
            "Voided a limit of {name}: {}",
            words::entry(&voided, origin)
        ))
        .await
}

/// An entry for the same limit and date is corrected, and any other is added.
pub(super) async fn write(
    change: &mut Change,
    component: &Component,
    limit: &Limit,
) -> Result<Fate> {
    let (id, origin) = (component.id, component.details.age_from());
    let before = EnteredLimits::load(change.db(), component).await?.limits();
    let stored = store::limits::stored(change.db(), id).await?;
    let subject = |it: &Limit| {
        (
            it.key(origin),
            it.date,
            it.replaced_on.map(|date| (date, it.interval)),
        )
    };
    let known = stored
        .iter()
        .rfind(|it| !it.voided && subject(&it.limit) == subject(limit));
    if known.is_some_and(|it| it.limit.interval == limit.interval) {
        return Ok(Fate::AlreadyThere);
    }
    store::limits::save(change.db(), known.map(|it| it.id), id, limit).await?;
    keep_replaced(change, component, &before).await?;
    Ok(known.map_or(Fate::Added, |_| Fate::Updated))
}

/// Keeps each figure with no date that has changed since `before`, so that the removals which were
/// made for it do not come to count as failures.
pub(super) async fn keep_replaced(
    change: &mut Change,
    component: &Component,
    before: &Limits,
) -> Result<()> {
    let (today, db) = (change.today, change.db());
    let now = EnteredLimits::load(db, component).await?.limits();
    for (key, history) in before.iter() {
        let was = history
            .undated()
            .filter(|&was| now.of(key).and_then(|it| it.undated()) != Some(was));
        if was.is_some() && store::limits::has_removals(db, component.id).await? {
            let replaced = Limit {
                replaced_on: Some(today),
                ..key.limit(was)
            };
            store::limits::save(db, None, component.id, &replaced).await?;
        }
    }
    Ok(())
}

/// A mistyped part number would bind nothing.
pub(super) async fn unknown_part(
    db: &mut Connection,
    id: ComponentId,
    limit: &Limit,
) -> Result<Option<Problem>> {
    let Some(part) = &limit.part else {
        return Ok(None);
    };
    let known = store::parts::of_component(db, id).await?;
    let why = format!(
        "{part} is not on record for this component type, so the limit does not apply to any \
            unit yet"
    );
    Ok(known
        .get(part)
        .is_none()
        .then(|| Problem::invalid("part", why)))
}

/// Why an entry that is about to be made would change nothing, if so.
pub(super) async fn without_effect(
    db: &mut Connection,
    component: &Component,
    limit: &Limit,
    today: Date,
) -> Result<Option<Problem>> {
    let limits = EnteredLimits::load(db, component).await?.limits();
    let (key, from) = (
        limit.key(component.details.age_from()),
        limit.date.unwrap_or(today),
    );
    let of_type = LimitKey {
        part: None,
        ..key.clone()
    };
    let for_all = limits
        .in_force(&of_type, from.max(today))
        .filter(|_| key.part.is_some());
    let dated = limits.of(&key).and_then(|it| it.changed_by(today));
    let why = match (limit.interval, for_all, dated) {
        _ if limit.replaced_on.is_some() => return Ok(None),
        (None, ..) if limits.of(&key).is_none() => {
            format!(
                "is empty, but there is no limit {} to lift",
                words::subject(&key)
            )
        }
        (Some(own), Some(all), _) if own.nominal() > all.nominal() => format!(
            "is above the {} for all units, which is still mandatory. To raise it for one part number, lift \
             that limit, and give each part number its own",
            all.show(key.clock)
        ),
        (_, _, Some(date)) if limit.date.is_none() => {
            format!(
                "has no date, so the figure that is in force from {} still applies",
                day(date)
            )
        }
        _ => return Ok(None),
    };
    Ok(Some(Problem::invalid("limit", why)))
}
