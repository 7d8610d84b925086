//! The results of a refit, as they are stored and shown.

use serde::{Deserialize, Serialize};

use super::fit::{Fit, Plot};
use super::ledger::Order;
use super::quantity::{Clock, grouped};
use super::reliability::PastMonth;
use super::stock::StockCount;
use super::words::{counted, words};
use super::{AircraftId, ComponentId, Date, days_between};

/// Below this many failures, every page says that the data are thin.
pub const THIN_DATA: u64 = 10;
/// "Soon", for due dates and the chance of removal.
pub const SOON_DAYS: f64 = 30.0;
/// An order is sized to last this long after it is needed.
pub const COVER_DAYS: f64 = 90.0;

words! {
    /// What a forecast is drawn from.
    Basis {
        /// A life distribution, and each unit's age.
        Life = "life",
        /// One rate for units of any age, where no life distribution can be fitted.
        ConstantRate = "constant rate",
    }
}

words! {
    /// Where a component with few removals takes its rate from.
    PooledFrom {
        Maker = "maker's mtbur",
        LikeComponents = "like components",
    }
}

/// A count's mean, and the range that holds it nine times in ten.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Spread {
    pub mean: f64,
    pub low: i64,
    pub high: i64,
}

impl Spread {
    /// "3 to 9".
    pub fn range(self) -> String {
        let [low, high] = [self.low, self.high].map(|count| grouped(count as f64, 0));
        if low == high {
            low
        } else {
            format!("{low} to {high}")
        }
    }
}

/// The removals of one component type that will need a spare.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Forecast {
    pub as_of: Date,
    pub until: Date,
    pub clock: Clock,
    pub basis: Basis,
    pub borrowed: Option<PooledFrom>,
    /// The share of the futures that follow `basis`. The rest follow the recent rate.
    pub age_weight: f64,
    /// The removals that the forecast was learnt from.
    pub removals: u64,
    pub fitted_units: usize,
    /// The limit that was applied, on `clock`.
    pub hard_limit: Option<f64>,
    /// The age at which the policy in force replaces units, on `clock`.
    pub policy_age: Option<f64>,
    /// Each assumption and fallback, as a sentence.
    pub notes: Vec<String>,
    #[serde(flatten)]
    pub total: Spread,
    /// Element k is the chance of exactly k removals over the horizon.
    pub pmf: Vec<f64>,
    pub months: Vec<Month>,
    pub stock_level: StockLevel,
    /// Missing where stock has never been counted.
    pub stock: Option<StockOutlook>,
}

impl Forecast {
    pub fn is_thin(&self) -> bool {
        self.removals < THIN_DATA
    }

    /// With no unit on record as fitted and no recent rate to follow, a forecast of none says
    /// nothing about demand.
    pub fn is_unknown(&self) -> bool {
        self.fitted_units == 0 && self.total.mean == 0.0
    }

    /// The day on which stock is at risk, if that is too soon for any order to help.
    pub fn at_risk_within(&self, lead_days: f64) -> Option<Date> {
        let stock = self.stock.as_ref()?;
        let is_late = stock.purchase.is_some_and(|it| it.is_late);
        let is_too_soon = |&date: &Date| is_late || days_between(self.as_of, date) < lead_days;
        stock.at_risk_from.filter(is_too_soon)
    }

    /// "42 removals", or "2 removals, constant rate: thin data".
    pub fn evidence(&self) -> String {
        let basis = match (self.borrowed, self.basis) {
            (Some(PooledFrom::Maker), _) => " and the maker's MTBUR",
            (Some(PooledFrom::LikeComponents), _) => " and like components",
            (None, Basis::ConstantRate) => ", constant rate",
            (None, Basis::Life) => "",
        };
        let warning = if self.is_thin() { ": thin data" } else { "" };
        format!("{}{basis}{warning}", counted(self.removals, "removal"))
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Month {
    pub month: Date,
    /// The days of the month that lie in the horizon.
    pub days: f64,
    #[serde(flatten)]
    pub removals: Spread,
    pub cumulative: Spread,
    /// Spares on the shelf at its end, if nothing more is ordered.
    pub stock: Option<Spread>,
    /// The chance of having been a spare short by its end.
    pub chance_short: Option<f64>,
}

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
    pub service_level: f64,
    /// The day on which the chance of having run out passes 1 − the service level.
    pub at_risk_from: Option<Date>,
    /// The day on which it passes a half.
    pub likely_out_on: Option<Date>,
    /// The further spares that would cover the whole horizon at the service level.
    pub shortfall: i64,
    pub purchase: Option<Purchase>,
    /// Element k is the chance of needing over k more spares in the [`COVER_DAYS`] after the
    /// lead time.
    pub chances_of_need: Vec<f64>,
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

impl DueUnit {
    pub fn age_in_words(&self) -> String {
        let bound = if self.age_is_known { "" } else { "at least " };
        format!("{bound}{}", self.clock.show(self.age))
    }

    /// "Overdue by 3.2 h".
    pub fn status_in_words(&self) -> String {
        match (self.status, self.driver) {
            (Status::Overdue, _) => {
                format!(
                    "Overdue by {}",
                    self.clock.show(-self.to_limit.unwrap_or(0.0))
                )
            }
            (Status::NoRecentRecord, _) => "No recent record".into(),
            (Status::DueSoon, Driver::HardLimit) => "Limit soon".into(),
            (Status::DueSoon, Driver::Policy) if self.remaining == Some(0.0) => {
                "Policy age reached".into()
            }
            (Status::DueSoon, Driver::Policy) => "Planned soon".into(),
            (Status::DueSoon, _) => "Expected soon".into(),
            (Status::Later, _) if !self.age_is_known => "Age unknown".into(),
            (Status::Later, _) => "In service".into(),
        }
    }
}

/// All that one refit finds for one component type.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    pub forecast: Forecast,
    pub fits: Vec<Fit>,
    pub plots: Vec<Plot>,
    /// Stored as rows of their own, to be sorted and paged.
    #[serde(skip)]
    pub units: Vec<DueUnit>,
    /// Stored as rows of their own, for the reliability report.
    #[serde(skip)]
    pub past: Vec<PastMonth>,
}
