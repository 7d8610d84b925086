//! Where counted units lie, and whether they may be fitted.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::Date;
use super::fields::{Entry, Fields};
use super::station::Stations;
use super::unit_dates::expiry;
use super::words::words;

words! {
    /// "RP" is missing on purpose: to some it is repaired, and to others repairable.
    StockCondition {
        Serviceable = "serviceable" | "sv" | "svc" | "serv" | "s" | "new" | "ne" | "ns" | "fn" | "factory new" | "new surplus"
            | "oh" | "ohc" | "ovh" | "overhauled" | "repaired" | "inspected" | "insp" | "tested" | "modified" | "good" | "ok" | "available" | "usable" | "in stock" | "rfi",
        Unserviceable = "unserviceable" | "us" | "u/s" | "u" | "uns" | "unsvc" | "unserv" | "ar" | "as removed" | "repairable" | "core"
            | "awaiting repair" | "defective" | "faulty" | "damaged" | "expired" | "unusable" | "nrfi",
        Quarantined = "quarantined" | "quarantine" | "q" | "qu" | "quar" | "hold" | "on hold" | "blocked",
        Scrap = "scrap" | "scrapped" | "sc" | "scr" | "ber" | "condemned" | "beyond repair" | "beyond economic repair",
        InRepair = "in repair" | "at repair" | "under repair" | "out for repair" | "at vendor" | "in shop" | "at shop",
    }
}

/// What tells one line of a stock count from another of the same part number.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Lot {
    pub station: Option<String>,
    pub bin: Option<String>,
    pub batch: Option<String>,
    pub serial: Option<String>,
    pub condition: Option<StockCondition>,
    pub expires_on: Option<Date>,
}

/// So many units of one lot.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Holding {
    #[serde(flatten)]
    pub lot: Lot,
    pub quantity: i32,
}

impl Holding {
    /// Serviceable, and in the main store.
    pub fn plain(quantity: i32) -> Self {
        let lot = Lot::default();
        Self { lot, quantity }
    }

    pub fn is_serviceable(&self) -> bool {
        self.lot.condition() == StockCondition::Serviceable
    }

    /// With the main store under its name, as a count would have it.
    pub fn named(mut self, stations: &Stations) -> Self {
        self.lot.station = stations
            .name_of(self.lot.station.as_deref())
            .map(str::to_owned);
        self
    }

    /// An empty one for each station that has any of these.
    pub fn none_at_stations_of(holdings: &[Self]) -> Vec<Self> {
        let stations = BTreeSet::from_iter(holdings.iter().filter_map(|it| it.lot.station.clone()));
        stations.into_iter().map(Self::none_at).collect()
    }

    pub fn none_at(station: String) -> Self {
        let lot = Lot {
            station: Some(station),
            ..Lot::default()
        };
        Self { lot, quantity: 0 }
    }

    /// Added up for each station, bin and condition that has any.
    pub fn by_shelf(holdings: impl IntoIterator<Item = Self>) -> Vec<Self> {
        let mut sums = BTreeMap::<_, i32>::new();
        for Self { lot, quantity } in holdings {
            let shelf = Lot {
                condition: lot
                    .condition
                    .filter(|&it| it != StockCondition::Serviceable),
                station: lot.station,
                bin: lot.bin,
                ..Lot::default()
            };
            let sum = sums.entry(shelf).or_default();
            *sum = sum.saturating_add(quantity);
        }
        let sums = sums.into_iter().filter(|it| it.1 != 0);
        sums.map(|(lot, quantity)| Self { lot, quantity }).collect()
    }
}

impl Lot {
    pub fn condition(&self) -> StockCondition {
        self.condition.unwrap_or(StockCondition::Serviceable)
    }

    /// Whether it says no more than when its units expire.
    pub fn is_plain(&self) -> bool {
        let labels = [&self.station, &self.bin, &self.batch, &self.serial];
        labels.iter().all(|it| it.is_none()) && self.condition.is_none()
    }

    pub fn is_usable(&self, date: Date) -> bool {
        self.why_unusable(date).is_none()
    }

    /// A place that is no listed station is one in the main store, so it becomes part of the bin.
    pub fn place(&mut self, stations: &Stations) {
        if let Some(place) = self.station.take_if(|it| !stations.has(it)) {
            let bin = self.bin.take();
            self.bin = Some(bin.map_or(place.clone(), |bin| format!("{place} {bin}")));
        }
        self.station = stations.outstation(self.station.as_deref());
    }

    /// Why its units are no spares on this day, if they are not.
    pub fn why_unusable(&self, date: Date) -> Option<&'static str> {
        let has_expired = self.expires_on.is_some_and(|it| it < date);
        let condition = self
            .condition
            .filter(|&it| it != StockCondition::Serviceable);
        condition
            .map(StockCondition::as_str)
            .or(has_expired.then_some("expired"))
    }
}

impl Entry for Lot {
    fn take(fields: &mut Fields) -> Self {
        let mut label = |field| fields.name(field).map(|it| it.to_uppercase());
        let [station, bin, batch] = ["station", "bin", "batch"].map(&mut label);
        let by_place = [&station, &bin]
            .into_iter()
            .flatten()
            .find_map(|it| condition_of_place(it));
        Self {
            station,
            bin,
            batch,
            serial: fields.code("serial"),
            condition: fields
                .parsed("condition")
                .filter(|&it| it != StockCondition::Serviceable || by_place.is_none())
                .or(by_place),
            expires_on: expiry(fields),
        }
    }
}

/// Of a place such as "U/S RACK" or "QUARANTINE", in capitals.
fn condition_of_place(place: &str) -> Option<StockCondition> {
    place.split([' ', '-', '_']).find_map(|word| match word {
        "U/S" | "UNSERVICEABLE" | "UNSERV" => Some(StockCondition::Unserviceable),
        "QUARANTINE" | "QUAR" => Some(StockCondition::Quarantined),
        "SCRAP" => Some(StockCondition::Scrap),
        _ => None,
    })
}
