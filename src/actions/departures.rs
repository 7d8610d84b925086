//! Aircraft that seem to have left the fleet, and a planner's answer for each.

use chrono::Days;

use super::Result;
use super::change::Change;
use super::planning::load_usage;
use crate::domain::account::Actor;
use crate::domain::fields::Problem;
use crate::domain::flying::SHORTEST_ABSENCE_DAYS;
use crate::domain::horizon::AsOf;
use crate::domain::words::words;
use crate::domain::{AircraftId, Date};
use crate::store::{self, Connection, Pool};

pub struct Departure {
    pub aircraft: AircraftId,
    pub registration: String,
    pub last_record: Date,
}

words! {
    DepartureAnswer {
        Retire = "retire",
        StillFlies = "still flies",
    }
}

/// By registration.
pub async fn list(db: &mut Connection, today: Date) -> Result<Vec<Departure>> {
    // Most fleets have none, and are spared the reading of every log.
    let long_ago = today - Days::new(SHORTEST_ABSENCE_DAYS as u64);
    if !store::departures::any_silent_since(db, long_ago).await? {
        return Ok(Vec::new());
    }
    let fleet = load_usage(db, AsOf::Today(today)).await?;
    let departure = |&aircraft: &AircraftId| {
        Some(Departure {
            aircraft,
            last_record: fleet.left_on(aircraft)?,
            registration: fleet.aircraft(aircraft).registration.clone(),
        })
    };
    Ok(fleet.ids.iter().filter_map(departure).collect())
}

pub async fn settle(
    pool: &Pool,
    actor: &Actor,
    id: AircraftId,
    answer: DepartureAnswer,
) -> Result<()> {
    let all = list(&mut *pool.acquire().await?, actor.today).await?;
    let mut change = Change::begin(pool, actor, None).await?;
    let db = change.db();
    let name = store::fleet::aircraft(db, id).await?.details.registration;
    let Some(Departure { last_record, .. }) = all.into_iter().find(|it| it.aircraft == id) else {
        let why = format!(
            "{name} has a new record, or someone has already answered whether it still flies"
        );
        return Err(Problem::of_form(why).into());
    };
    let summary = match answer {
        DepartureAnswer::Retire => {
            store::departures::retire(db, id, last_record).await?;
            format!("Retired {name} on {last_record}, the day of its last record")
        }
        DepartureAnswer::StillFlies => {
            store::departures::set_still_flying(db, id, actor.today).await?;
            format!("Confirmed that {name} still flies")
        }
    };
    change.alter_flying(id);
    change.commit(&summary).await
}
