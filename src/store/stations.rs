//! The stations at which stock is kept.

use super::columns::from_row;
use super::{Connection, Result, query};
use crate::domain::station::{Station, Stations};

from_row!(Station, |row| { name, is_main, transit_days });

pub async fn all(db: &mut Connection) -> Result<Stations> {
    Ok(Stations::new(
        query::all(db, "select * from stations", ()).await?,
    ))
}

/// If it is the main store, no other is any longer.
pub async fn save(db: &mut Connection, station: &Station) -> Result<()> {
    let sql =
        "with others as (update stations set is_main = false where $2 and is_main and name <> $1)
         insert into stations (name, is_main, transit_days) values ($1, $2, $3)
         on conflict (name) do update set is_main = $2, transit_days = $3";
    query::run(
        db,
        sql,
        (&station.name, station.is_main, station.transit_days),
    )
    .await
}

/// Says whether there was one.
pub async fn delete(db: &mut Connection, name: &str) -> Result<bool> {
    Ok(query::count_changed(db, "delete from stations where name = $1", (name,)).await? > 0)
}
