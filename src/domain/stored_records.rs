//! All that is on record of one component type, whatever its date.

use std::collections::HashMap;

use super::event::Events;
use super::fleet::Component;
use super::issue::Issue;
use super::ledger::Books;
use super::life::StoredModels;
use super::limit::Limit;
use super::measurement::StoredMeasurement;
use super::pairing::Airframes;
use super::part::Parts;
use super::policy::Policy;
use super::repair::Repair;
use super::station::Stations;
use super::undated_life::UndatedLife;
use super::unit_dates::DatesBySerial;
use super::{ComponentId, Date, RepairId};

/// Lists with dates are in order of date, and the others in order of entry.
#[derive(Clone)]
pub struct StoredRecords {
    pub component: Component,
    pub events: Events,
    pub airframes: Airframes,
    /// Those of the types that its units sit inside.
    pub parent_names: HashMap<ComponentId, String>,
    /// Of the types that sit inside its units.
    pub contents: Vec<StoredRecords>,
    pub undated: Vec<UndatedLife>,
    pub issues: Vec<Issue>,
    pub measurements: Vec<StoredMeasurement>,
    pub books: Books,
    /// Each day on which a planner answered the advice to count again, and until when that held.
    pub counts_checked: Vec<(Date, Date)>,
    pub policies: Vec<Policy>,
    pub limits: Vec<Limit>,
    pub unit_dates: DatesBySerial,
    pub parts: Parts,
    pub stations: Stations,
    pub repairs: Vec<(RepairId, Repair)>,
    /// Each day on which a life model was pinned, or unpinned.
    pub pins: Vec<(Date, Option<String>)>,
    /// With no pin.
    pub models: StoredModels,
}
