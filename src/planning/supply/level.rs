//! How many spares to own, and where to keep them.

use super::outlook::StockLevel;
use super::stations::station_demands;
use super::terms::SupplyTerms;
use crate::models::demand::Pmf;
use crate::models::spares::{StationDemand, StockCurve};
use crate::planning::demand::{DemandModel, DemandSimulation};

/// The stations' shares are only estimates, so a spare is not sent out for a smaller gain than this.
const LEEWAY: f64 = 0.01;

pub struct LevelPlan {
    /// The units that are away to be repaired or bought again, on any one day.
    pub pipeline: Pmf,
    /// The main store first. Empty for an operator with one store.
    pub stations: Vec<StationDemand>,
    pub curve: StockCurve,
    pub spares: usize,
    pipeline_days: f64,
}

impl LevelPlan {
    pub fn new(terms: &SupplyTerms, demand: &DemandModel, simulation: &DemandSimulation) -> Self {
        let pipeline_days = terms.pipeline_days();
        let (first, last) = terms.level_days(true);
        let lasting = terms.shop.and_then(|_| demand.lasting(simulation));
        let over = |days: f64| match terms.shop {
            Some(_) => lasting
                .as_ref()
                .unwrap_or(&simulation.futures)
                .before_any_day((first, last.min(simulation.reach)), days)
                .pmf(),
            None => simulation.futures.between(0.0, days).pmf(),
        };
        let (pipeline, stations) = (over(pipeline_days), station_demands(demand, over));
        let curve = StockCurve::new(&pipeline, &stations, LEEWAY);
        // With none at all, every removal waits, however seldom that is.
        let one_pays = terms
            .break_even
            .is_some_and(|it| curve.worth_holding(it.share) > 0);
        Self {
            spares: curve
                .worth_holding(1.0 - terms.service_level)
                .max(one_pays.into()),
            pipeline,
            stations,
            curve,
            pipeline_days,
        }
    }

    pub fn summary(&self) -> StockLevel {
        StockLevel {
            pipeline_days: self.pipeline_days,
            pipeline_mean: self.pipeline.mean(),
            spares: self.spares,
            protection: self.pipeline.below(self.spares + 1),
            fill_rate: self.pipeline.below(self.spares),
        }
    }
}
