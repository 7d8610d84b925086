//! Wear that grows nearly in a line with age, at a rate that differs between units.
//!
//! Wear is 0 on a new unit and 1 at the limit. A unit's rate r is drawn once, from N(μ, τ²). In an
//! age t it wears by r·t, give or take an unevenness of variance q·t, and a reading adds an error of
//! variance σ². That is a Wiener process with random drift, which a Kalman filter follows exactly.

mod estimate;
mod fit;
mod state;
#[cfg(test)]
mod tests;

pub use estimate::{OddReading, WearEstimate};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct WearPoint {
    pub age: f64,
    pub worn: f64,
}

/// What is known of a unit's wear at age zero.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum FirstWear {
    /// It is as likely to be new as the fleet's units have been.
    Usual,
    /// It may well have been worn already.
    InDoubt,
}

/// One unit's readings, in order of age.
#[derive(Debug, Clone, PartialEq)]
pub struct WearSeries {
    pub first: FirstWear,
    pub points: Vec<WearPoint>,
}

/// How a fleet's units wear. All spreads are standard deviations.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct WearModel {
    /// μ, for each unit of age.
    pub rate: f64,
    /// τ/μ.
    pub rate_spread: f64,
    /// √(q/μ): how far wear wanders from a unit's own line in a whole life.
    pub unevenness: f64,
    /// σ.
    pub reading_error: f64,
    /// The wear of a new unit, which is near 0.
    pub start: f64,
    pub start_spread: f64,
    /// The shares of units that go on part worn, and of readings that are stray.
    pub part_worn: f64,
    pub stray: f64,
    /// How many it was learnt from.
    pub units: usize,
}

impl WearModel {
    /// The age at which a unit with the mean rate reaches the limit.
    pub fn life(&self) -> f64 {
        (1.0 - self.start) / self.rate
    }

    fn wander(&self) -> f64 {
        self.unevenness.powi(2) * self.rate
    }
}

/// The middle value, and the standard deviation that the median distance from it implies. Neither is
/// moved by a few wild values.
pub fn middle_and_spread(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    let middle = |mut values: Vec<f64>| {
        values.sort_by(f64::total_cmp);
        let upper = *values.get(values.len() / 2)?;
        Some(upper.midpoint(values[(values.len() - 1) / 2]))
    };
    let values = Vec::from_iter(values);
    let centre = middle(values.clone())?;
    let distance = middle(values.iter().map(|it| (it - centre).abs()).collect())?;
    Some((centre, 1.4826 * distance))
}
