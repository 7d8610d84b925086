//! Entering a unit's own dates.

use super::change::Change;
use super::{Fate, Gaps, Result};
use crate::domain::ComponentId;
use crate::domain::account::Actor;
use crate::domain::unit_dates::{UnitDates, UnitRow};
use crate::store::sent_forms::FormBasis;
use crate::store::{self, Connection, Pool};

pub async fn enter(pool: &Pool, actor: &Actor, row: &UnitRow, gaps: Gaps) -> Result<Fate> {
    let mut change = Change::begin(pool, actor, None).await?;
    let component = change.alter_named(&row.component).await?;
    change.rests_on(FormBasis::UnitDates(component.id)).await?;
    let fate = write(
        change.db(),
        component.id,
        &row.serial,
        row.dates.clone(),
        gaps,
    )
    .await?;
    if fate != Fate::AlreadyThere {
        let summary = format!("Set the dates of {} {}", component.details.name, row.serial);
        change.commit(&summary).await?;
    }
    Ok(fate)
}

pub(super) async fn write(
    db: &mut Connection,
    component: ComponentId,
    serial: &str,
    mut dates: UnitDates,
    gaps: Gaps,
) -> Result<Fate> {
    let known = store::unit_dates::of_unit(db, component, serial).await?;
    if let Some(known) = known.as_ref().filter(|_| gaps == Gaps::AreKept) {
        dates = dates.or(&known.dates);
    }
    dates.check()?;
    let fate = Fate::of(known.as_ref().map(|it| &it.dates), &dates);
    if fate != Fate::AlreadyThere {
        store::unit_dates::save(db, known.map(|it| it.id), component, serial, &dates).await?;
    }
    Ok(fate)
}
