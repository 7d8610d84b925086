//! What a forecast is asked to assume.

use serde::Serialize;

use crate::domain::AircraftId;
use crate::domain::fields::{Entry, Fields, Problem};
use crate::planning::records::FleetUsage;

/// How the future differs from the plan. The default is the plan itself.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Scenario {
    /// In percent. Below zero, less flying.
    pub more_flying: f64,
    /// They join at once with new units, and fly as those in service do.
    pub more_aircraft: u32,
    /// The type of the added aircraft. With none, they carry every component type.
    pub aircraft_type: Option<String>,
    /// Days added to each repair.
    pub slower_repair: u32,
}

impl Scenario {
    pub fn is_the_plan(&self) -> bool {
        (self.more_flying, self.more_aircraft, self.slower_repair) == (0.0, 0, 0)
    }

    /// How many times the planned flying is flown.
    pub fn flying(&self) -> f64 {
        1.0 + self.more_flying / 100.0
    }

    /// Whether the added aircraft are like this one.
    pub fn adds_like(&self, fleet: &FleetUsage, id: AircraftId) -> bool {
        let own = fleet.aircraft(id).type_name.as_deref().unwrap_or_default();
        let wanted = self.aircraft_type.as_deref();
        wanted.is_none_or(|wanted| wanted.to_lowercase() == own.to_lowercase())
    }

    pub fn check(&self, fleet: &FleetUsage) -> Result<(), Problem> {
        match &self.aircraft_type {
            Some(name) if !fleet.known().any(|id| self.adds_like(fleet, id)) => Err(
                Problem::invalid("aircraft_type", format!("the fleet has no {name}")),
            ),
            _ => Ok(()),
        }
    }
}

impl Entry for Scenario {
    fn take(fields: &mut Fields) -> Self {
        let mut whole = |name, most| fields.whole(name, 0..=most).unwrap_or(0).unsigned_abs();
        Self {
            more_aircraft: whole("more_aircraft", 500),
            slower_repair: whole("slower_repair", 3650),
            more_flying: fields.number("more_flying", -100.0..=400.0).unwrap_or(0.0),
            aircraft_type: fields.name("aircraft_type"),
        }
    }
}
