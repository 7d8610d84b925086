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

/// Records those of these readings that are not already there, and returns how many, with the warnings.
pub async fn record(
    pool: &Pool,
    actor: &Actor,
    mut readings: Vec<(AircraftId, Reading)>,
    acceptance: &Acceptance,
) -> Result<(usize, Vec<Problem>)> {
    let mut change = Change::begin(pool, actor, None).await?;
    let db = change.db();
    store::server::lock(db, "onwing readings").await?;
    let aircraft: Vec<_> = readings.iter().map(|(aircraft, _)| *aircraft).collect();
    let stored = store::readings::stored(db, &aircraft).await?;
    let standing = stored.iter().filter(|it| !it.voided);
    let known = Vec::from_iter(standing.map(|it| (it.aircraft_id, it.reading)));
    readings.retain(|&(id, new)| !new.repeats(|it| known.contains(&(id, it))));
    if readings.is_empty() {
        return Ok((0, Vec::new()));
    }
    change.rests_on(FormBasis::Readings(&aircraft)).await?;
    let (db, mut warnings, mut new_meters) = (change.db(), Vec::new(), Vec::new());
    for &(id, reading) in &readings {
        let aircraft = store::fleet::aircraft(db, id).await?;
        warnings.extend(warnings::about_second_reading(db, &aircraft, reading).await?);
        warnings.extend(warnings::about_readings(db, &aircraft, reading, actor.today).await?);
        if reading.meter_changed {
            new_meters.push(aircraft.details.registration);
        }
    }
    acceptance.check(&warnings)?;
    store::readings::insert(db, &readings).await?;
    for &(aircraft, _) in &readings {
        change.alter_flying(aircraft);
    }
    let mut summary = format!("Entered {}", counted(readings.len(), "reading"));
    if !new_meters.is_empty() {
        summary += &format!(", with a changed meter on {}", new_meters.join(", "));
    }
    change.commit(&summary).await?;
    Ok((readings.len(), warnings))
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
