//! What pairing rests on besides the events: changed meters, the units that hold others, and a type's only position.

use sqlx::FromRow;

use super::{Connection, Result, placements, query, readings};
use crate::domain::pairing::Airframes;
use crate::domain::position::Position;
use crate::domain::{AircraftId, AircraftTypeId, ComponentId, Date};

pub async fn of_component(
    db: &mut Connection,
    component: ComponentId,
    aircraft: &[AircraftId],
) -> Result<Airframes> {
    let mut airframes = Airframes {
        nesting: placements::nesting(db, component, &[]).await?,
        ..Airframes::default()
    };
    for (id, meters) in readings::meter_changes(db, aircraft).await? {
        airframes.each.entry(id).or_default().meters = meters;
    }
    let sql = "select * from (
             select a.id, case when count(*) = 1 and bool_and(is_declared) then min(code) end as only_position,
                 case when a.arrives_on is not null or exists (select from flying_plan where aircraft_id = a.id)
                     then count(*) else 0 end as to_come
             from aircraft a join positions p using (type_id)
             where p.component_id = $1 and a.id = any($2) group by a.id) as listed
         where only_position is not null or to_come > 0";
    let listed: Vec<(AircraftId, Option<String>, i64)> =
        query::all(db, sql, (component, aircraft)).await?;
    for (id, only_position, to_come) in listed {
        let airframe = airframes.each.entry(id).or_default();
        (airframe.only_position, airframe.positions_to_come) = (only_position, to_come as usize);
    }
    Ok(airframes)
}

/// A condition on a position `p`: only the log has shown it, and declaring it would place events.
macro_rules! awaits_declaring {
    () => {
        "case when p.is_declared or exists (select from positions other
                 where (other.type_id, other.component_id) = (p.type_id, p.component_id) and other.id <> p.id)
             then false else is_logged(p.type_id, p.component_id, null) end"
    };
}

/// Notes that a person has listed this position, and says whether that is news. One that the log
/// has shown already is left alone where it would change nothing.
pub async fn declare(db: &mut Connection, it: &Position) -> Result<bool> {
    let sql = concat!(
        "insert into positions as p (type_id, component_id, code, name, side, is_declared)
         values ($1, $2, $3, $4, $5, true)
         on conflict (type_id, component_id, code) do update set is_declared = true where ",
        awaits_declaring!()
    );
    let values = (it.type_id, it.component_id, &it.code, &it.name, it.side);
    Ok(query::count_changed(db, sql, values).await? > 0)
}

/// The types with one position of a component type, where the log alone has shown it and also has
/// events with no position.
pub async fn undeclared(db: &mut Connection) -> Result<Vec<(AircraftTypeId, ComponentId)>> {
    let sql = concat!(
        "select type_id, component_id from positions p where ",
        awaits_declaring!()
    );
    query::all(db, sql, ()).await
}

/// Something that the open change has done, which may alter how an aircraft's events pair.
#[derive(FromRow)]
pub struct Unsettled {
    pub aircraft_id: AircraftId,
    /// Empty for all that it carries.
    pub component_id: Option<ComponentId>,
    /// The day of a changed meter that no longer stands.
    pub withdrawn_on: Option<Date>,
}

pub async fn unsettled(db: &mut Connection) -> Result<Vec<Unsettled>> {
    query::all(db, include_str!("unsettled.sql"), ()).await
}
