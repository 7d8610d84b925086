//! Where some units are, without loading all the records of their component types.

use std::collections::HashMap;

use super::Result;
use crate::domain::event::Events;
use crate::domain::fleet::Component;
use crate::domain::repair::RepairCase;
use crate::domain::station::Stations;
use crate::domain::whereabouts::{Tour, UnitRecords, UnitState, Whereabouts};
use crate::domain::{AircraftId, ComponentId, Date, EventId};
use crate::planning::repairs::RepairRecords;
use crate::store::whereabouts::{SomeUnits, UnitChoice};
use crate::store::{self, Connection};

/// Of each component type that has any such unit.
pub async fn of_some(
    db: &mut Connection,
    choice: UnitChoice,
    as_of: Date,
) -> Result<Vec<RepairRecords>> {
    let components = store::fleet::components(db).await?;
    let ids = Vec::from_iter(components.iter().map(|it| it.id));
    let units = store::whereabouts::choose(db, &ids, choice, as_of).await?;
    let mut loaded = store::whereabouts::load(db, units, as_of).await?;
    if loaded.is_empty() {
        return Ok(Vec::new());
    }
    let map = StationMap::load(db).await?;
    let follow = |component: Component| {
        let (cases, whereabouts) = map.follow(loaded.remove(&component.id)?, as_of);
        Some(RepairRecords {
            component,
            cases,
            units: whereabouts.units,
        })
    };
    Ok(components.into_iter().filter_map(follow).collect())
}

/// The units that may be fitted today, with their serials, the latest to become so first.
pub async fn spares(
    db: &mut Connection,
    components: &[ComponentId],
    today: Date,
) -> Result<HashMap<ComponentId, Vec<(String, UnitState)>>> {
    let units = store::whereabouts::choose(db, components, UnitChoice::MayBeFitted, today).await?;
    let loaded = store::whereabouts::load(db, units, today).await?;
    let map = StationMap::load(db).await?;
    let placed = store::placements::latest(db, components).await?.into_iter();
    let placed = HashMap::<_, _>::from_iter(placed.map(|(id, serial, date)| ((id, serial), date)));
    let of_type = |(id, units): (ComponentId, SomeUnits)| {
        let dates = units.dates.clone();
        let is_in_date = |serial: &String| {
            dates
                .get(serial)
                .and_then(|it| it.expires_on)
                .is_none_or(|it| it >= today)
        };
        let mut spares = Vec::from_iter(map.follow(units, today).1.units);
        spares.retain(|(serial, state)| state.is_spare() && is_in_date(serial));
        // Fitments do not show a unit that has gone into a parent in the shop.
        spares.retain(|(serial, state)| {
            placed
                .get(&(id, serial.clone()))
                .is_none_or(|&it| Some(it) < state.since)
        });
        spares.sort_by_key(|it| std::cmp::Reverse(it.1.since));
        (id, spares)
    };
    Ok(loaded.into_iter().map(of_type).collect())
}

/// The state of a unit on the day of the entry that fits it, but for that entry.
pub async fn before_fitting(
    db: &mut Connection,
    component: ComponentId,
    serial: &str,
    entry: EventId,
    date: Date,
) -> Result<Option<UnitState>> {
    let mut loaded =
        store::whereabouts::load(db, vec![(component, serial.to_owned())], date).await?;
    let Some(mut unit) = loaded.remove(&component) else {
        return Ok(None);
    };
    unit.fitments
        .retain(|it| ![it.fitted_by, it.installation_id].contains(&Some(entry)));
    let (_, mut whereabouts) = StationMap::load(db).await?.follow(unit, date);
    Ok(whereabouts.units.remove(serial))
}

/// The stations, and the base of each aircraft.
struct StationMap {
    stations: Stations,
    bases: HashMap<AircraftId, String>,
}

impl StationMap {
    async fn load(db: &mut Connection) -> Result<Self> {
        let (stations, mut bases) = (store::stations::all(db).await?, HashMap::new());
        if !stations.is_empty() {
            let fleet = store::fleet::all_aircraft(db).await?.into_iter();
            bases.extend(fleet.filter_map(|it| Some((it.id, it.details.base?))));
        }
        Ok(Self { stations, bases })
    }

    /// Only the states can be relied on, since the journal lacks all other units.
    fn follow(&self, mut units: SomeUnits, as_of: Date) -> (Vec<RepairCase>, Whereabouts) {
        for it in units
            .fitments
            .iter_mut()
            .filter(|it| it.off_date > Some(as_of))
        {
            (it.off_date, it.removal_id) = (None, None);
        }
        let events = Events {
            removals: units.removals,
            ..Events::default()
        };
        let mut removals = events.up_to(as_of).removals;
        let cases = RepairCase::link(units.repairs, &units.fitments, &mut removals);
        let removals = HashMap::<_, _>::from_iter(removals.iter().map(|it| (it.id, &it.facts)));
        let tours = units.fitments.iter().map(|fitment| {
            let removal = fitment.removal_id.and_then(|id| removals.get(&id).copied());
            let base = self.bases.get(&fitment.aircraft_id).map(String::as_str);
            let station = self
                .stations
                .of_removal(removal.and_then(|it| it.station.as_deref()), base);
            Tour {
                fitment,
                removal,
                is_from_shelf: true,
                stations: [None, station],
            }
        });
        let whereabouts = Whereabouts::follow(&UnitRecords {
            tours: tours.collect(),
            repairs: &cases,
            books: &units.books,
            dates: &units.dates,
            parts: &Default::default(),
            stations: &self.stations,
            is_rotable: true,
            as_of,
        });
        (cases, whereabouts)
    }
}
