//! Entering and voiding airframe readings.

use super::warnings;
use crate::actions::change::Change;
use crate::actions::{Acceptance, Result};
use crate::domain::account::Actor;
use crate::domain::fields::Problem;
use crate::domain::reading::Reading;
use crate::domain::words::counted;
use crate::domain::{AircraftId, ReadingId};
use crate::store::sent_forms::FormBasis;
use crate::store::{self, Pool};

/// Records those of these readings that are not already there, and returns how many.
pub async fn record(
    pool: &Pool,
    actor: &Actor,
    mut readings: Vec<(AircraftId, Reading)>,
    acceptance: &Acceptance,
) -> Result<usize> {
    let mut change = Change::begin(pool, actor, None).await?;
    let db = change.db();
    store::server::lock(db, "onwing readings").await?;
    let aircraft: Vec<_> = readings.iter().map(|(aircraft, _)| *aircraft).collect();
    let stored = store::readings::stored(db, &aircraft).await?;
    let standing = stored.iter().filter(|it| !it.voided);
    let known = Vec::from_iter(standing.map(|it| (it.aircraft_id, it.reading)));
    readings.retain(|new| !known.contains(new));
    if readings.is_empty() {
        return Ok(0);
    }
    change.rests_on(FormBasis::Readings(&aircraft)).await?;
    let (db, mut warnings) = (change.db(), Vec::new());
    for &(id, reading) in &readings {
        let aircraft = store::fleet::aircraft(db, id).await?;
        let that_day = store::readings::records(db, id, Some(reading.date), reading.date).await?;
        let that_day = Vec::from_iter(that_day.into_iter().map(|(_, it)| it));
        let name = &aircraft.details.registration;
        warnings.extend(warnings::about_second_reading(name, reading, &that_day));
        warnings.extend(
            warnings::about_readings(db, &aircraft, reading.date, reading.totals, actor.today)
                .await?,
        );
    }
    acceptance.check(&warnings)?;
    store::readings::insert(db, &readings).await?;
    for &(aircraft, _) in &readings {
        change.alter_flying(aircraft);
    }
    change
        .commit(&format!("Entered {}", counted(readings.len(), "reading")))
        .await?;
    Ok(readings.len())
}

pub async fn void(pool: &Pool, actor: &Actor, id: ReadingId, reason: &str) -> Result<AircraftId> {
    let mut change = Change::begin(pool, actor, Some(reason)).await?;
    let voided = store::readings::void(change.db(), id).await?;
    let voided = voided.ok_or_else(|| Problem::conflict("reading", "has been voided already"))?;
    let aircraft = store::fleet::aircraft(change.db(), voided.aircraft_id).await?;
    change.alter_flying(aircraft.id);
    let summary = format!(
        "Voided the reading of {} on {}",
        aircraft.details.registration, voided.reading.date
    );
    change.commit(&summary).await?;
    Ok(aircraft.id)
}
