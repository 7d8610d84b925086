//! Each station's share of the demand, the spares that it should hold, and what to send it.

use serde::{Deserialize, Serialize};

use super::level::LevelPlan;
use super::position::StockPosition;
use super::steps::Transfer;
use crate::domain::days_between;
use crate::domain::lot::StockCondition::Serviceable;
use crate::domain::quantity::Clock;
use crate::models::demand::Pmf;
use crate::models::spares::{StationDemand, share_of};
use crate::planning::demand::{DemandModel, DemandSimulation, Spread};

/// Demand is shared as the removals of this many days were,
const RECENT_DAYS: f64 = 730.0;
/// with this many more, shared as the fitted units are based.
const PRIOR_REMOVALS: f64 = 4.0;
/// How far ahead a station's chance of running out looks.
pub const STATION_DAYS: f64 = 30.0;
/// The main store sends nothing that it may need itself within this many days.
const RESERVE_DAYS: f64 = 7.0;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct StationOutlook {
    pub name: String,
    pub is_main: bool,
    /// Over the horizon.
    pub removals: Spread,
    pub on_hand: i32,
    /// Of those, the ones of an older standard that fewer than half of the fitted units can take.
    pub outdated: i32,
    /// On their way to it.
    pub in_transit: i32,
    /// That of the main store also counts the units in repair and on order.
    pub level: usize,
    /// That its removals outnumber its own spares within [`STATION_DAYS`], if it is sent no more.
    pub chance_short: f64,
    /// From the main store, or below zero, back to it.
    pub to_send: i32,
    /// The part number of which the sender has most, of those that are not outdated.
    pub part_to_send: Option<String>,
    #[serde(default)]
    pub transit_days: i32,
    /// The days of waiting for a spare in transit that `to_send` saves within [`STATION_DAYS`].
    #[serde(default)]
    pub days_saved: f64,
}

impl StationOutlook {
    /// The main store first. Empty for an operator with one store.
    pub fn of_each(
        position: &StockPosition,
        level: &LevelPlan,
        demand: &DemandModel,
        simulation: &DemandSimulation,
    ) -> Vec<Self> {
        let (stations, service_level) =
            (&demand.records.raw.stations, position.terms.service_level);
        if stations.is_empty() {
            return Vec::new();
        }
        let over = |days: f64| simulation.futures.between(0.0, days).pmf();
        let (horizon, soon) = (over(simulation.days), over(STATION_DAYS));
        let mut all = Vec::new();
        let levels = level.curve.levels(level.spares);
        for ((station, &StationDemand { share, .. }), held) in
            stations.all().iter().zip(&level.stations).zip(levels)
        {
            let outstation = stations.outstation(Some(&station.name));
            let own = share_of(&horizon, share);
            let mut it = Self {
                name: station.name.clone(),
                is_main: outstation.is_none(),
                removals: Spread {
                    mean: own.mean(),
                    low: own.quantile(0.05) as i64,
                    high: own.quantile(0.95) as i64,
                },
                on_hand: 0,
                outdated: 0,
                in_transit: 0,
                level: held,
                chance_short: 0.0,
                to_send: 0,
                part_to_send: None,
                transit_days: stations.transit_days(None, outstation.as_deref()),
                days_saved: 0.0,
            };
            it.count_stock(position, &outstation);
            it.chance_short = 1.0 - share_of(&soon, share).below(it.cover().max(0) as usize + 1);
            all.push(it);
        }
        let reserve =
            share_of(&over(RESERVE_DAYS), level.stations[0].share).quantile(service_level);
        plan_transfers(&mut all, reserve as i32);
        for (it, own) in all.iter_mut().zip(&level.stations) {
            let gains = share_of(&own.in_transit, own.share)
                .above()
                .skip(it.cover().max(0) as usize);
            it.days_saved = STATION_DAYS
                * gains
                    .take(it.to_send.max(0) as usize)
                    .fold(0.0, |sum, it| sum + it);
        }
        all
    }

    fn count_stock(&mut self, position: &StockPosition, station: &Option<String>) {
        let mut most = 0;
        for line in &position.shelf.lines {
            let here = line
                .holdings()
                .into_iter()
                .filter(|it| it.is_serviceable() && it.lot.station == *station);
            let on_hand: i32 = here.map(|it| it.quantity).sum();
            self.on_hand += on_hand;
            if position.standards.reach(&line.part) < 0.5 {
                self.outdated += on_hand.max(0);
            } else if on_hand > most {
                (most, self.part_to_send) = (on_hand, line.part.clone());
            }
        }
        let coming = position.ledger.in_transit.iter();
        let coming =
            coming.filter(|it| it.to_station == *station && it.route().1 == Some(Serviceable));
        self.in_transit = coming.map(|it| it.quantity).sum();
    }

    /// None if nothing is to be moved.
    pub fn transfer(&self, main: &str) -> Option<Transfer> {
        let [from, to] = if self.to_send > 0 {
            [main, &self.name]
        } else {
            [&self.name, main]
        }
        .map(String::from);
        let (part, quantity) = (self.part_to_send.clone(), self.to_send.abs());
        (quantity > 0).then_some(Transfer {
            from,
            to,
            part,
            quantity,
        })
    }

    /// The spares that it can count on.
    pub fn cover(&self) -> i32 {
        self.on_hand - self.outdated + self.in_transit
    }
}

/// The station that is likeliest to run out is served first. Where the main store cannot meet the
/// need, those that hold more than their level send the rest back.
fn plan_transfers(all: &mut [StationOutlook], reserve: i32) {
    let Some((main, others)) = all.split_first_mut() else {
        return;
    };
    let mut others = Vec::from_iter(others);
    others.sort_by(|a, b| b.chance_short.total_cmp(&a.chance_short));
    let (mut to_spare, mut lacking) = (
        main.on_hand - main.outdated - reserve,
        (reserve - main.cover()).max(0),
    );
    for it in &mut others {
        let need = (it.level as i32 - it.cover().max(0)).max(0);
        it.to_send = need.min(to_spare.max(0));
        if it.to_send > 0 {
            it.part_to_send.clone_from(&main.part_to_send);
        }
        (to_spare, lacking) = (to_spare - it.to_send, lacking + need - it.to_send);
    }
    lacking -= main.in_transit.min(lacking);
    for it in others.iter_mut().rev() {
        let back = (it.on_hand - it.outdated - it.level as i32).clamp(0, lacking);
        (it.to_send, lacking) = (it.to_send - back, lacking - back);
    }
}

/// In the order of the stations. `over` gives the fleet's demand in any number of days.
pub fn station_demands(demand: &DemandModel, over: impl Fn(f64) -> Pmf) -> Vec<StationDemand> {
    let stations = &demand.records.raw.stations;
    if stations.is_empty() {
        return Vec::new();
    }
    let each = stations
        .all()
        .iter()
        .zip(shares(demand))
        .map(|(station, share)| StationDemand {
            share,
            in_transit: match stations
                .transit_days(None, stations.outstation(Some(&station.name)).as_deref())
            {
                0 => Pmf(vec![1.0]),
                days => over(days.into()),
            },
        });
    each.collect()
}

fn shares(demand: &DemandModel) -> Vec<f64> {
    let (records, stations) = (demand.records, &demand.records.raw.stations);
    let index = |station: Option<&str>| {
        let name = stations.outstation(station);
        stations
            .all()
            .iter()
            .position(|it| Some(&it.name) == name.as_ref())
            .unwrap_or(0)
    };
    let base = |aircraft| records.fleet.aircraft(aircraft).base.as_deref();
    let is_recent = |date| (0.0..=RECENT_DAYS).contains(&days_between(date, records.fleet.as_of()));
    let mut weights = vec![0.0; stations.all().len()];
    weights[0] = f64::MIN_POSITIVE;
    for (aircraft, _) in demand.places.occupants() {
        weights[index(base(aircraft))] += PRIOR_REMOVALS / demand.places.slots.len() as f64;
    }
    for aged in records.on(Clock::Days) {
        if let Some(it) = aged
            .removal
            .filter(|it| it.takes_spare() && is_recent(it.date))
        {
            weights[index(it.station.as_deref().or(base(aged.fitment.aircraft_id)))] += 1.0;
        }
    }
    for it in records
        .raw
        .issues
        .iter()
        .filter(|it| records.raw.is_consumable() && is_recent(it.date))
    {
        weights[index(it.station.as_deref())] += f64::from(it.quantity.max(0));
    }
    let total: f64 = weights.iter().sum();
    weights.iter().map(|it| it / total).collect()
}
