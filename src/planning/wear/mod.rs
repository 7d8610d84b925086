//! What readings of wear say of a component type, and of each unit that is fitted.

mod history;
mod removals;
#[cfg(test)]
mod tests;
mod unit;

use std::collections::HashMap;

pub use history::{WearHistory, histories};
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use removals::{DRAWS, RemovalHabit};
use serde::{Deserialize, Serialize};
pub use unit::{MeasuredUnit, WearTrace};

use super::SEED;
use super::records::AgedRecords;
use crate::domain::measurement::WearScale;
use crate::domain::quantity::Clock;
use crate::models::life::{Competing, Curve, Weibull};
use crate::models::wear::{FirstWear, WearEstimate, WearModel, WearSeries};

/// The model is learnt from the latest units, up to this many readings.
const MOST_READINGS: usize = 3000;
/// Other causes are learnt from this many of the latest units.
const MOST_UNITS: usize = 1000;
/// How far a new unit's reading may be from the value that is stated, and from one that is inferred.
const START_DOUBT: [f64; 2] = [0.02, 0.2];

/// What a plan keeps of it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct WearSummary {
    pub scale: WearScale,
    pub clock: Clock,
    /// Missing where the readings show no steady wear toward the limit.
    pub model: Option<WearModel>,
    /// How worn units are when they come off for wear.
    pub removal_level: f64,
    /// The readings' share in a measured unit's forecast. Missing until a backtest has set it; they then have it all.
    pub weight: Option<f64>,
    pub measured_units: usize,
}

pub struct FleetWear<'a> {
    scale: WearScale,
    clock: Clock,
    /// Of the units that are fitted, by their place in the records.
    fitted: HashMap<usize, (WearHistory<'a>, Option<WearEstimate>)>,
    fit: Option<(WearModel, RemovalHabit)>,
    weight: Option<f64>,
}

impl<'a> FleetWear<'a> {
    /// None unless the type has readings and a wear limit.
    pub fn learn(records: &AgedRecords<'a>, weight: Option<f64>) -> Option<Self> {
        let (terms, readings) = (&records.details().wear, &records.raw.measurements);
        let scale = terms.scale(readings).filter(|_| !readings.is_empty())?;
        let all = histories(records, scale);
        let mut count = 0;
        let latest = all
            .iter()
            .rev()
            .filter(|it| it.is_measured())
            .map(|it| &it.series);
        let latest = Vec::from_iter(latest.take_while(|it| {
            count += it.points.len();
            count - it.points.len() < MOST_READINGS
        }));
        let model = WearModel::fit(&latest, START_DOUBT[usize::from(terms.new.is_none())]);

        let older = all.len().saturating_sub(MOST_UNITS);
        let all = all
            .into_iter()
            .enumerate()
            .filter(|(at, it)| *at >= older || it.is_fitted);
        let all = Vec::from_iter(all.map(|(_, it)| {
            let model = model.as_ref().filter(|_| it.is_measured());
            let estimate = model.map(|model| WearEstimate::new(model, &it.series));
            (it, estimate)
        }));
        let estimated = Vec::from_iter(all.iter().map(|it| (&it.0, it.1.as_ref())));
        let fit = model.map(|model| (model, RemovalHabit::learn(&model, &estimated)));
        let fitted = all.into_iter().filter(|it| it.0.is_fitted);
        Some(Self {
            scale,
            clock: records.clock,
            fitted: fitted.map(|it| (it.0.at, it)).collect(),
            fit,
            weight,
        })
    }

    /// The readings' share in a measured unit's forecast.
    pub fn weight(&self) -> f64 {
        self.fit
            .as_ref()
            .map_or(0.0, |_| self.weight.unwrap_or(1.0))
    }

    /// The unit at this place in the records, if it is fitted.
    pub fn unit(&self, at: usize) -> Option<MeasuredUnit<'_>> {
        let (history, estimate) = self.fitted.get(&at)?;
        Some(MeasuredUnit {
            fleet: self,
            history,
            estimate: estimate.as_ref(),
        })
    }

    pub fn summary(&self) -> WearSummary {
        WearSummary {
            scale: self.scale,
            clock: self.clock,
            model: self.fit.as_ref().map(|it| it.0),
            removal_level: self.fit.as_ref().map_or(1.0, |it| it.1.usual_level()),
            weight: self.weight,
            measured_units: self.fitted.values().filter(|it| it.0.is_measured()).count(),
        }
    }

    /// Equally likely life distributions of a new unit, for a fleet with too few removals to fit its own.
    pub fn life_draws(&self) -> Option<Vec<Box<dyn Curve>>> {
        let (model, habit) = self.fit.as_ref()?;
        let (unread, rng) = (unread(model), &mut Xoshiro256PlusPlus::seed_from_u64(SEED));
        let mut lives =
            Vec::from_iter((0..DRAWS).map(|_| unread.draw_age_at(habit.usual_level(), rng)));
        lives.sort_by(f64::total_cmp);
        // The Weibull with the same median, and the same ratio of its 90% to its 10% point.
        let [low, median, high] = [1, 5, 9].map(|tenths| lives[tenths * DRAWS / 10]);
        let beta = (0.1_f64.ln() / 0.9_f64.ln()).ln() / (high / low.max(median / 10.0)).ln();
        let wear = Weibull::new(beta, median / std::f64::consts::LN_2.powf(1.0 / beta));
        let with_wear = |&other: &Weibull| {
            Box::new(Competing {
                causes: vec![wear, other],
            }) as _
        };
        (median > 0.0).then(|| habit.other_causes.iter().map(with_wear).collect())
    }
}

/// Of a unit that has no reading.
fn unread(model: &WearModel) -> WearEstimate {
    let series = WearSeries {
        first: FirstWear::Usual,
        points: Vec::new(),
    };
    WearEstimate::new(model, &series)
}
