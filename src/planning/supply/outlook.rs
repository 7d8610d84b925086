//! What a projection of stock comes to, as it is stored.

use serde::{Deserialize, Serialize};

use super::need::SparesNeed;
use super::risk::ShortageRisk;
use super::stations::StationOutlook;
use super::steps::RemedyStep;
use super::surplus::Surplus;
use crate::domain::Date;
use crate::domain::ledger::Order;
use crate::domain::part::Part;
use crate::domain::stock::StockCount;

/// An order is sized to last this long after it is needed.
pub const COVER_DAYS: f64 = 90.0;

/// The spares to own, counting those in repair and on order, if each one used is made good at once.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct StockLevel {
    /// How long a used spare takes to be made good, on average.
    pub pipeline_days: f64,
    /// The removals expected in that time.
    pub pipeline_mean: f64,
    pub spares: usize,
    /// The chance that no removal is waiting.
    pub protection: f64,
    /// The chance that a removal finds a spare.
    pub fill_rate: f64,
}

/// The next order to place.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Purchase {
    pub quantity: i64,
    pub order_by: Date,
    /// Stock will be at risk before it arrives, even if it is ordered at once.
    pub is_late: bool,
    pub covers_until: Date,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct StockOutlook {
    pub lines: Vec<StockCount>,
    /// Those not yet received, the earliest due first.
    pub orders: Vec<Order>,
    /// On the shelf but out of date, and so left out of `lines`.
    #[serde(default)]
    pub expired: i32,
    pub service_level: f64,
    /// The day on which the chance of having run out passes 1 − the service level.
    pub at_risk_from: Option<Date>,
    /// The day on which it passes a half.
    pub likely_out_on: Option<Date>,
    /// The further spares that would cover the whole horizon at the service level.
    pub shortfall: i64,
    pub purchase: Option<Purchase>,
    #[serde(default)]
    pub part_to_buy: Option<Part>,
    /// The main store first. Empty for an operator with one store.
    #[serde(default)]
    pub stations: Vec<StationOutlook>,
    /// Element k is the chance of needing over k more spares in the [`COVER_DAYS`] after the
    /// lead time. For a rotable, it is how far one more than k lowers the expected backorders.
    pub chances_of_need: Vec<f64>,
    /// Missing in a plan that an earlier release stored.
    #[serde(default)]
    pub advice: Option<StockAdvice>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct StockAdvice {
    pub need: SparesNeed,
    /// The days within `need.until` on which fitted units reach a limit, where few come off for any other reason.
    pub limit_dates: Vec<Date>,
    pub risk: ShortageRisk,
    pub steps: Vec<RemedyStep>,
    pub surplus: Surplus,
    /// Element k is each station's level with k more spares. Empty unless it is a rotable at several stations.
    pub station_levels: Vec<Vec<usize>>,
    /// The share of the time for which one of the backorders in `chances_of_need` is waited for.
    pub waiting_share: f64,
    /// The units that the fleet carries or is to, and the fleet's aircraft.
    pub units: usize,
    pub aircraft: usize,
}

impl StockOutlook {
    pub fn on_hand(&self) -> i32 {
        self.lines.iter().map(|line| line.on_hand).sum()
    }

    pub fn in_repair(&self) -> i32 {
        self.lines.iter().map(|line| line.in_repair).sum()
    }

    pub fn on_order(&self) -> i32 {
        self.lines.iter().map(|line| line.on_order).sum()
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SupplyNote {
    /// In days.
    AssumedLeadTime(f64),
    /// The log has fitted this many more than the shelf held.
    Overdrawn(i32),
    /// This many with no part number are added to those with one.
    UnnamedPart(i32),
    /// This many on order are overdue or have no date, and are left out.
    UncertainOrders(i32),
    /// This many on the shelf have expired, and are left out.
    Expired(i32),
    /// This many expire within the horizon, the first on this day.
    Expiring(usize, Date),
    /// Spares of an older standard, which may replace only some of the fitted units.
    Superseded {
        part: String,
        on_hand: i32,
        fits: usize,
        fitted: usize,
    },
    /// So many have no part number of a known standard, and are taken to suit any.
    UnknownStandard { spares: i32, fitted: usize },
    /// The mean days from removal to the shelf, and the orders that tell it.
    LearntTurnaround(f64, usize),
    /// This many are late, and are expected as their vendors' records say.
    LateRepairs(usize),
    /// This many are later than their vendors' records can explain, and are left out.
    UncertainRepairs(usize),
    /// This many have long waited for a repair order, and are left out.
    NeverSent(usize),
    /// This many are cover only until they are due back.
    Borrowed(i32),
    /// This many that others owe are overdue or have no date, and are left out.
    UncertainLoans(i32),
    /// The costs of a spare and of a shortage have set the service level.
    LevelFromCosts {
        service_level: f64,
        is_assumed: bool,
    },
    /// The repair orders have this many more back, and not fitted since, than are on hand.
    Uncounted(i64),
}
