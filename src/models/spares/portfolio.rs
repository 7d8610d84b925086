//! Spares of many component types together: the best for a budget, the cheapest for an
//! availability, and the curve of one against the other.

use serde::Serialize;

use super::knapsack::{Choice, best_within, hull_steps};

/// The most points that a curve keeps.
const CURVE_POINTS: usize = 200;

/// What spares of one component type can do.
#[derive(Debug, Clone)]
pub struct SparesClaim {
    pub unit_cost: f64,
    /// Element k is the expected backorders with k more spares.
    pub backorders: Vec<f64>,
    /// How much one of its backorders matters, beside one that grounds an aircraft.
    pub weight: f64,
    pub fitted: Option<FittedUnits>,
}

#[derive(Debug, Clone, Copy)]
pub struct FittedUnits {
    pub count: f64,
    pub aircraft: f64,
    /// The share of the time for which a backorder is waited for.
    pub waiting_share: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum StockGoal {
    Budget(f64),
    /// The share of aircraft that wait for no part.
    Availability(f64),
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Achieved {
    pub spent: f64,
    pub expected_backorders: f64,
    /// The chance of not running short, averaged over the component types.
    pub service: f64,
    /// Missing where the aircraft are not known.
    pub availability: Option<f64>,
}

pub struct Portfolio(pub Vec<SparesClaim>);

impl SparesClaim {
    /// Element k of `gains` is how far one more than k spares lowers the expected backorders.
    pub fn of_gains(unit_cost: f64, gains: &[f64]) -> Self {
        let mut backorders = vec![0.0; gains.len() + 1];
        for (k, gain) in gains.iter().enumerate().rev() {
            backorders[k] = backorders[k + 1] + gain;
        }
        Self {
            unit_cost,
            backorders,
            weight: 1.0,
            fitted: None,
        }
    }

    /// −ln of (1 − backorders/units)^(units on each aircraft).
    fn downtime(&self, spares: usize) -> f64 {
        self.fitted.map_or(0.0, |it| {
            let holes = self.weight * it.waiting_share * self.backorders[spares] / it.count;
            -(1.0 - holes).max(1e-12).ln() * it.count / it.aircraft
        })
    }

    fn risk(&self, spares: usize) -> f64 {
        self.backorders
            .get(spares + 1)
            .map_or(0.0, |less| self.backorders[spares] - less)
    }
}

impl Portfolio {
    /// How many to buy for each claim. None for an availability that no spares can reach.
    pub fn best_for(&self, goal: StockGoal) -> Option<Vec<usize>> {
        let share = match goal {
            StockGoal::Budget(budget) => return best_within(&self.menus_by_cost(), budget),
            StockGoal::Availability(share) => share,
        };
        let menu = |claim: &SparesClaim| {
            Vec::from_iter((0..claim.backorders.len()).rev().map(|spares| Choice {
                takes: claim.downtime(spares),
                loses: claim.unit_cost * spares as f64,
            }))
        };
        let chosen = best_within(&Vec::from_iter(self.0.iter().map(menu)), -share.ln())?;
        Some(Vec::from_iter(
            self.0
                .iter()
                .zip(chosen)
                .map(|(claim, at)| claim.backorders.len() - 1 - at),
        ))
    }

    pub fn achieved(&self, quantities: &[usize]) -> Achieved {
        let sum = |of: fn(&SparesClaim, usize) -> f64| {
            let each = self.0.iter().zip(quantities);
            each.fold(0.0, |sum, (claim, &spares)| sum + of(claim, spares))
        };
        Achieved {
            spent: sum(|it, spares| it.unit_cost * spares as f64),
            expected_backorders: sum(|it, spares| it.backorders[spares]),
            service: 1.0 - sum(SparesClaim::risk) / self.0.len().max(1) as f64,
            availability: self
                .0
                .iter()
                .any(|it| it.fitted.is_some())
                .then(|| (-sum(SparesClaim::downtime)).exp()),
        }
    }

    /// From no purchase, to one that leaves next to no shortage.
    pub fn curve(&self) -> Vec<Achieved> {
        let (mut quantities, steps) = hull_steps(&self.menus_by_cost());
        let mut curve = vec![self.achieved(&quantities)];
        for steps in steps.chunks(steps.len().div_ceil(CURVE_POINTS).max(1)) {
            steps.iter().for_each(|it| quantities[it.menu] = it.to);
            curve.push(self.achieved(&quantities));
        }
        curve
    }

    fn menus_by_cost(&self) -> Vec<Vec<Choice>> {
        let menu = |claim: &SparesClaim| {
            Vec::from_iter(
                claim
                    .backorders
                    .iter()
                    .enumerate()
                    .map(|(spares, backorders)| Choice {
                        takes: claim.unit_cost * spares as f64,
                        loses: claim.weight * backorders,
                    }),
            )
        };
        self.0.iter().map(menu).collect()
    }
}
