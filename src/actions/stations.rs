//! Listing the stations at which stock is kept.

use super::change::Change;
use super::{Acceptance, Error, Fate, Gaps, Result};
use crate::domain::account::Actor;
use crate::domain::station::Station;
use crate::store::{self, Connection, Pool};

pub async fn enter(pool: &Pool, actor: &Actor, station: Station, gaps: Gaps) -> Result<Fate> {
    let mut change = Change::begin(pool, actor, None).await?;
    change.alter_all().await?;
    let summary = format!("Set station {}", station.name);
    let fate = write(change.db(), station, gaps).await?;
    if fate != Fate::AlreadyThere {
        change.commit(&summary).await?;
    }
    Ok(fate)
}

pub async fn delete(pool: &Pool, actor: &Actor, name: &str, acceptance: &Acceptance) -> Result<()> {
    let mut change = Change::begin(pool, actor, None).await?;
    change.alter_all().await?;
    if !store::stations::delete(change.db(), name).await? {
        return Err(Error::NotFound);
    }
    acceptance.check_effects([format!(
        "the stock and the removals at {name} will count as the main store's"
    )])?;
    change.commit(&format!("Deleted station {name}")).await
}

pub(super) async fn write(db: &mut Connection, mut station: Station, gaps: Gaps) -> Result<Fate> {
    let stations = store::stations::all(db).await?;
    let known = stations.all().iter().find(|it| it.name == station.name);
    if let Some(known) = known.filter(|_| gaps == Gaps::AreKept) {
        station = station.or(known);
    }
    let fate = Fate::of(known, &station);
    if fate != Fate::AlreadyThere {
        store::stations::save(db, &station).await?;
    }
    Ok(fate)
}
