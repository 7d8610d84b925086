//! A fitted unit and when it is due: a row of the schedule.

use serde::{Deserialize, Serialize};

use super::quantity::Clock;
use super::words::words;
use super::{AircraftId, ComponentId, Date};

/// "Soon", for due dates and the chance of removal.
pub const SOON_DAYS: f64 = 30.0;

words! {
    /// What sets a unit's due date.
    Driver {
        HardLimit = "hard limit",
        Policy = "policy",
        Wear = "expected life",
    }
}

words! {
    /// Only a limit can make a unit overdue: a forecast never does.
    Status {
        Overdue = "overdue",
        DueSoon = "due soon",
        Later = "later",
        /// The aircraft's records have stopped, so the unit may have come off since.
        NoRecentRecord = "no recent record",
    }
}

/// A fitted unit, and when it will come off.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct DueUnit {
    #[serde(skip)]
    pub aircraft_id: AircraftId,
    #[serde(skip)]
    pub component_id: ComponentId,
    pub aircraft: String,
    pub component: String,
    pub position: Option<String>,
    pub part: Option<String>,
    pub serial: Option<String>,
    pub installed_on: Date,
    pub clock: Clock,
    pub age: f64,
    /// Without it, `age` is only a lower bound, and `limit_on` an upper one.
    pub age_is_known: bool,
    /// Age over the hard limit, the policy's age or the median life, whichever is shortest.
    pub life_used: Option<f64>,
    /// The median life left to it, on `clock`, and no more than a limit or a policy allows.
    pub remaining: Option<f64>,
    pub chance_in_30_days: f64,
    /// That a spare is on the shelf in the week when it is due, if nothing more is ordered.
    /// Missing where stock is not counted, or that week is beyond the forecast.
    pub chance_of_spare: Option<f64>,
    /// The median date of removal, never after `limit_on`. Missing beyond 100 years.
    pub due_on: Option<Date>,
    /// It comes off between these two dates eight times in ten.
    pub earliest: Option<Date>,
    pub latest: Option<Date>,
    pub limit_on: Option<Date>,
    /// What is left before the hard limit, on `clock`. Negative once past it.
    pub to_limit: Option<f64>,
    pub driver: Driver,
    pub status: Status,
    pub thin_data: bool,
}
