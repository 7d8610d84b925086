//! What the first spares of a new type are worked out from.

use super::criticality::Criticality;
use super::fields::{Entry, Fields};
use super::quantity::Clock;
use super::station::Station;

#[derive(Debug, Clone)]
pub struct ProvisionedPart {
    pub component: String,
    pub unit_cost: f64,
    pub repair_days: f64,
    /// It stands in place of the maker's figure.
    pub demand_per_year: Option<f64>,
    /// In unit hours.
    pub maker_mtbur: Option<f64>,
    pub per_aircraft: Option<i32>,
    pub criticality: Option<Criticality>,
    pub currency: Option<String>,
}

impl Entry for ProvisionedPart {
    fn take(fields: &mut Fields) -> Self {
        let part = Self {
            component: fields.required("component", Fields::name),
            unit_cost: fields.required("unit_cost", |it, name| it.number(name, 0.01..=1e12)),
            repair_days: fields.required("repair_days", |it, name| it.number(name, 0.0..=3650.0)),
            demand_per_year: fields.number("demand_per_year", 0.0..=1e6),
            maker_mtbur: fields.number("maker_mtbur", 1.0..=1e10),
            per_aircraft: fields.whole("per_aircraft", 1..=10_000),
            criticality: fields.parsed("criticality"),
            currency: super::money::currency(fields, "currency"),
        };
        if part.maker_mtbur.is_some()
            && fields
                .parsed("clock")
                .is_some_and(|it: Clock| it != Clock::Hours)
        {
            fields.refuse("maker_mtbur", "must be in hours");
        }
        match (part.demand_per_year, part.maker_mtbur, part.per_aircraft) {
            (None, None, _) if !fields.is_refused("maker_mtbur") => fields.refuse(
                "demand_per_year",
                "is required, or else maker_mtbur and per_aircraft",
            ),
            (None, Some(_), None) => fields.refuse("per_aircraft", "is required with maker_mtbur"),
            _ => {}
        }
        part
    }
}

#[derive(Debug, Clone)]
pub struct StationShare {
    pub station: Station,
    /// Of all demand.
    pub share: f64,
}

impl Entry for StationShare {
    fn take(fields: &mut Fields) -> Self {
        Self {
            station: Station::take(fields),
            share: fields.required("share", Fields::fraction),
        }
    }
}
