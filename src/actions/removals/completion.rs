//! Giving a fitted unit the figures without which its limits cannot be checked.

use super::corrections::{Correction, Grounds};
use crate::actions::catalogue::Catalogue;
use crate::actions::change::Change;
use crate::actions::{Acceptance, Result};
use crate::actions::{Gaps, unit_dates};
use crate::domain::EventId;
use crate::domain::account::Actor;
use crate::domain::event::{EventRef, PriorUse, Unit};
use crate::domain::fields::{Entry, Fields, Problem};
use crate::domain::unit_dates::UnitDates;
use crate::store::sent_forms::FormBasis;
use crate::store::{Pool, events, fitments};

const REASON: &str = "A figure was missing, so a limit could not be checked";

pub struct MissingFigures {
    /// The entry that fitted the unit.
    event: EventId,
    unit: Unit,
    prior_use: PriorUse,
    dates: UnitDates,
}

impl Entry for MissingFigures {
    fn take(fields: &mut Fields) -> Self {
        let mut dates = UnitDates::take(fields);
        Self {
            event: fields.required("event", |fields, name| fields.id(name)),
            unit: Unit {
                serial: fields.code("serial"),
                part: dates.part.take(),
            },
            prior_use: PriorUse::of_installation(fields),
            dates,
        }
    }
}

/// Corrects the entry that fitted the unit, and stores its dates.
pub async fn complete(pool: &Pool, actor: &Actor, figures: MissingFigures) -> Result<()> {
    let has_dates = figures.dates != UnitDates::default();
    if !has_dates && figures.prior_use == PriorUse::default() && figures.unit == Unit::default() {
        return Err(Problem::of_form("no figure was given").into());
    }
    let mut change = Change::begin(pool, actor, Some(REASON)).await?;
    let fitment = fitments::begun_by(change.db(), figures.event).await?;
    let gone = || Problem::of_form("that unit is no longer on record as fitted");
    let (event, fitment) = fitment
        .and_then(|it| Some((it.start_event()?, it)))
        .ok_or_else(gone)?;
    let mut it = Correction::lock(change, Catalogue::default(), event, None).await?;
    let mut new = it.old.entry.clone();
    new.facts.on = figures.unit.or(&new.on);
    new.facts.prior_use = figures.prior_use.or(new.prior_use);
    if has_dates {
        let serial = new.on.serial.as_ref().or(fitment.unit.serial.as_ref());
        let why = "is required, since dates belong to one unit";
        let serial = serial.ok_or_else(|| Problem::invalid("serial", why))?;
        it.change
            .rests_on(FormBasis::UnitDates(new.component_id))
            .await?;
        unit_dates::write(
            it.change.db(),
            new.component_id,
            serial,
            figures.dates,
            Gaps::AreKept,
        )
        .await?;
        if new == it.old.entry {
            let name = it.change.alter_one(new.component_id).await?;
            return it
                .change
                .commit(&format!("Set the dates of {name} {serial}"))
                .await;
        }
    }
    let db = it.change.db();
    match event {
        EventRef::Removal(_) => events::update_removal(db, &new).await?,
        EventRef::Installation(id) => {
            let installation = events::installation(db, id).await?.event.facts;
            events::update_installation(db, &new.with(installation.fitted_by(&new))).await?;
        }
    }
    // The unit is on the aircraft already, so the truth about it needs no second look.
    let grounds = Grounds {
        reason: REASON.into(),
        acceptance: Acceptance::All,
    };
    it.finish(&new, &[], &grounds).await.map(drop)
}
