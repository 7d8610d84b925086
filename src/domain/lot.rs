//! Where counted units lie, and whether they may be fitted.

use super::Date;
use super::fields::{Entry, Fields};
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
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lot {
    pub station: Option<String>,
    pub bin: Option<String>,
    pub batch: Option<String>,
    pub serial: Option<String>,
    pub condition: Option<StockCondition>,
    pub expires_on: Option<Date>,
}

impl Lot {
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
