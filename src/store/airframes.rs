//! What pairing rests on besides the events: changed meters, the units that hold others, and a type's only position.

use std::collections::HashMap;

use sqlx::FromRow;

use super::{Connection, Result, placements, query, readings};
use crate::domain::pairing::{Airframes, Nesting};
use crate::domain::position::Position;
use crate::domain::{AircraftId, AircraftTypeId, ComponentId, Date};

/// For each of these component types, on `only` some aircraft or on all. Units inside others move between
/// aircraft with no event of their own, so with any such type it is all. It returns which.
pub async fn with_hosts<'a>(
    db: &mut Connection,
    components: &[ComponentId],
    only: Option<&'a [AircraftId]>,
) -> Result<(HashMap<ComponentId, Airframes>, Option<&'a [AircraftId]>)> {
    let mut nestings = placements::nestings(db, components, &[]).await?;
    let only = only.filter(|_| nestings.values().all(Nesting::is_empty));
    let meters = readings::meter_changes(db, only).await?;
    let sql = "select * from (
             select a.id, only_position,
                 case when a.arrives_on is not null or a.id in (select aircraft_id from flying_plan) then listed else 0 end as to_come,
                 component_id
             from aircraft a join (
                 select type_id, component_id, count(*) as listed,
                     case when count(*) = 1 and bool_and(is_declared) then min(code) end as only_position
                 from positions where component_id = any($1) group by 1, 2) as p using (type_id)
             where a.id = any(coalesce($2, array(select id from aircraft)))) as each
         where only_position is not null or to_come > 0";
    let mut listed =
        query::by_component::<(AircraftId, Option<String>, i64)>(db, sql, (components, only))
            .await?;
    let airframes = |&component: &ComponentId| {
        let mut it = Airframes {
            nesting: nestings.remove(&component).unwrap_or_default(),
            ..Airframes::default()
        };
        for (&id, meters) in &meters {
            it.each.entry(id).or_default().meters = meters.clone();
        }
        for (id, only_position, to_come) in listed.take(component) {
            let airframe = it.each.entry(id).or_default();
            (airframe.only_position, airframe.positions_to_come) =
                (only_position, to_come as usize);
        }
        (component, it)
    };
    Ok((components.iter().map(airframes).collect(), only))
}

/// The same for one component type, with whether it had to be on all aircraft.
pub async fn of_component(
    db: &mut Connection,
    component: ComponentId,
    aircraft: &[AircraftId],
) -> Result<(Airframes, bool)> {
    let (mut each, only) = with_hosts(db, &[component], Some(aircraft)).await?;
    Ok((each.remove(&component).unwrap_or_default(), only.is_none()))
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
