//! The places where stock is kept, and how far apart they are.

use super::fields::{Entry, Fields, Problem};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Station {
    pub name: String,
    pub is_main: Option<bool>,
    /// From the main store.
    pub transit_days: Option<i32>,
}

impl Station {
    /// This station, with the gaps filled from `known`.
    pub fn or(self, known: &Self) -> Self {
        Self {
            name: self.name,
            is_main: self.is_main.or(known.is_main),
            transit_days: self.transit_days.or(known.transit_days),
        }
    }
}

impl Entry for Station {
    fn take(fields: &mut Fields) -> Self {
        Self {
            name: fields.required("station", station),
            is_main: fields.yes_or_no("main"),
            transit_days: fields.whole("transit_days", 0..=365),
        }
    }
}

/// In capitals, so that every record spells it alike.
pub fn station(fields: &mut Fields, field: &'static str) -> Option<String> {
    fields.name(field).map(|it| it.to_uppercase())
}

/// The main store first, and then the others by name. Empty for an operator with one store.
///
/// Where stock is worked out, the main store has no name. So it also holds whatever names no
/// station, or one that is not listed.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Stations(Vec<Station>);

impl Stations {
    /// Unless one is marked, the main store is the one with the shortest transit.
    pub fn new(mut stations: Vec<Station>) -> Self {
        stations.sort_by(|a, b| a.name.cmp(&b.name));
        let rank = |it: &Station| (std::cmp::Reverse(it.is_main == Some(true)), it.transit_days);
        if let Some(main) = (0..stations.len()).min_by_key(|&at| rank(&stations[at])) {
            stations[..=main].rotate_right(1);
        }
        Self(stations)
    }

    pub fn all(&self) -> &[Station] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has(&self, name: &str) -> bool {
        self.named(name).is_some()
    }

    pub fn refuse_unlisted(&self, field: &'static str, name: &str) -> Option<Problem> {
        let why = || format!("{name} is not in the list of stations. Add it there first");
        (!self.has(name)).then(|| Problem::invalid(field, why()))
    }

    /// The listed name of a station other than the main store.
    pub fn outstation(&self, name: Option<&str>) -> Option<String> {
        let station = self.named(name?)?;
        (*station != self.0[0]).then(|| station.name.clone())
    }

    /// Where a removal draws its spare: at its own station, or else at its aircraft's base.
    pub fn of_removal(&self, station: Option<&str>, base: Option<&str>) -> Option<String> {
        self.outstation(station.or(base))
    }

    /// Of an outstation, or with none, of the main store.
    pub fn name_of<'a>(&'a self, outstation: Option<&'a str>) -> Option<&'a str> {
        outstation.or(self.0.first().map(|it| it.name.as_str()))
    }

    /// Every journey goes by way of the main store. A station with no figure is a day from it.
    pub fn transit_days(&self, from: Option<&str>, to: Option<&str>) -> i32 {
        let leg = |name: Option<&str>| Some(self.named(name?)?.transit_days.unwrap_or(1));
        leg(from).unwrap_or(0) + leg(to).unwrap_or(0)
    }

    fn named(&self, name: &str) -> Option<&Station> {
        let name = name.to_uppercase();
        self.0.iter().find(|it| it.name == name)
    }
}
