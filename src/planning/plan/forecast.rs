//! Removals by month set against stock, as they are stored.

use serde::{Deserialize, Serialize};

use crate::domain::Date;
use crate::domain::quantity::Clock;
use crate::planning::demand::{DemandNote, PooledFrom, Spread};
use crate::planning::life_model::Basis;
use crate::planning::supply::{Outlay, StockLevel, StockOutlook, SupplyNote};
use crate::planning::{OrSentence, THIN_DATA};

/// The removals of one component type that will need a spare.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Forecast {
    pub as_of: Date,
    pub until: Date,
    pub clock: Clock,
    pub basis: Basis,
    #[serde(rename = "borrowed")]
    pub pooled_from: Option<PooledFrom>,
    /// The share of the futures that follow `basis`. The rest follow the recent rate.
    pub age_weight: f64,
    /// The removals that the forecast was learnt from.
    pub removals: u64,
    pub fitted_units: usize,
    /// The limit that was applied, on `clock`.
    pub hard_limit: Option<f64>,
    /// The age at which the policy in force replaces units, on `clock`.
    pub policy_age: Option<f64>,
    /// Each assumption and fallback.
    pub notes: Vec<OrSentence<ForecastNote>>,
    #[serde(flatten)]
    pub total: Spread,
    /// Element k is the chance of exactly k removals over the horizon.
    pub pmf: Vec<f64>,
    pub months: Vec<Month>,
    pub stock_level: StockLevel,
    /// Missing where stock has never been counted.
    pub stock: Option<StockOutlook>,
    #[serde(default)]
    pub outlay: Outlay,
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

    pub fn demand_notes(&self) -> impl Iterator<Item = &DemandNote> {
        self.notes.iter().filter_map(|it| match it {
            OrSentence::Note(ForecastNote::Demand(note)) => Some(note),
            _ => None,
        })
    }

    /// The notes that tell how it was worked out, or else those about the records.
    pub fn notes_on(&self, method: bool) -> impl Iterator<Item = &OrSentence<ForecastNote>> {
        use DemandNote::{Blend, ConstantRate, LifeFromWear, LifeModel, Pooled, Wear};
        self.notes.iter().filter(move |it| {
            let OrSentence::Note(ForecastNote::Demand(note)) = it else {
                return !method;
            };
            method
                == matches!(
                    note,
                    LifeModel(..)
                        | ConstantRate { .. }
                        | Pooled { .. }
                        | Blend { .. }
                        | Wear(..)
                        | LifeFromWear(_)
                )
        })
    }

    pub fn is_of_consumable(&self) -> bool {
        self.basis == Basis::Issues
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

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ForecastNote {
    Demand(DemandNote),
    Supply(SupplyNote),
}
