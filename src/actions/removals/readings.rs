//! Entering and voiding airframe readings.

use super::warnings::{self, Acceptance};
use crate::actions::Result;
use crate::actions::change::Change;
use crate::domain::account::Actor;
use crate::domain::event::Reading;
use crate::domain::words::counted;
use crate::domain::{AircraftId, ReadingId};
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
    let mut warnings = Vec::new();
    for &(aircraft, reading) in &readings {
        let aircraft = store::fleet::aircraft(db, aircraft).await?;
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
    let aircraft = store::fleet::aircraft(change.db(), voided.aircraft_id).await?;
    change.alter_flying(aircraft.id);
    let summary = format!(
        "Voided the reading of {} on {}",
        aircraft.details.registration, voided.reading.date
    );
    change.commit(&summary).await?;
    Ok(aircraft.id)
}
