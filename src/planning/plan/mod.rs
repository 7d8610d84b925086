//! One component type's plan: a single pass through the stages before this one.

mod forecast;
#[cfg(test)]
mod tests;

pub use forecast::{Forecast, ForecastNote, Month};
use serde::{Deserialize, Serialize};

use super::demand::{DemandModel, DemandSimulation, Effort, FleetPriors, Scenario, Spread};
use super::life_model::{Fit, LearntModels, LifeModel, Plot};
use super::records::AgedRecords;
use super::repairs::VendorLife;
use super::supply::{LevelPlan, Outlay, StockProjection, SupplyTerms};
use super::wear::{FleetWear, WearSummary};
use super::{life_model, reliability, schedule, stored};
use crate::domain::due::DueUnit;
use crate::domain::horizon::date_after;
use crate::domain::ledger::Ledger;
use crate::domain::reliability::ComponentHistory;
use crate::models::demand::Counts;

/// All that one refit finds for one component type.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    pub forecast: Forecast,
    pub fits: Vec<Fit>,
    pub plots: Vec<Plot>,
    #[serde(default)]
    pub vendor_lives: Vec<VendorLife>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub wear: Option<WearSummary>,
    /// Set where both it and its priors were made from this edition of the records.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub edition: Option<String>,
    /// Stored as rows of their own, to be sorted and paged.
    #[serde(skip)]
    pub units: Vec<DueUnit>,
    /// Stored as rows of their own, for the reliability report.
    #[serde(skip)]
    pub past: ComponentHistory,
}

/// The stages up to stock, from which each part of a plan is read.
pub struct Planner<'a> {
    demand: DemandModel<'a>,
    simulation: DemandSimulation,
    terms: SupplyTerms,
    level: LevelPlan,
    /// Missing where stock has never been counted.
    stock: Option<StockProjection>,
}

impl<'a> Planner<'a> {
    /// For a horizon of `days`.
    pub fn new(
        records: &'a AgedRecords<'a>,
        priors: &FleetPriors,
        scenario: &Scenario,
        days: f64,
    ) -> Self {
        let model = LifeModel::learn(records);
        let demand = DemandModel::learn(records, model, priors, scenario);
        let terms = SupplyTerms::new(records, priors, scenario.slower_repair);
        let whereabouts = records.whereabouts();
        let ledger = Ledger::new(&whereabouts.journal);
        let effort = Effort::for_service_level(terms.service_level);
        let simulation = demand.simulate(days, terms.reach(&ledger, days), effort);
        let level = LevelPlan::new(&terms, &demand, &simulation);
        let stock =
            StockProjection::new(&terms, &level, &whereabouts, &ledger, &demand, &simulation);
        Self {
            demand,
            simulation,
            terms,
            level,
            stock,
        }
    }

    /// With what is worth keeping for the next refit.
    pub fn into_plan(self) -> (Plan, LearntModels) {
        let (fits, plots) = life_model::fit_all(self.demand.records, &self.demand.model);
        let plan = Plan {
            forecast: self.forecast(),
            units: self.due_units(),
            past: reliability::history(self.demand.records, &self.demand.model.split),
            vendor_lives: VendorLife::of_each(self.demand.records),
            wear: self.demand.wear.as_ref().map(FleetWear::summary),
            edition: None,
            fits,
            plots,
        };
        (plan, self.demand.model.learnt)
    }

    pub fn due_units(&self) -> Vec<DueUnit> {
        schedule::due_units(&self.demand, self.stock.as_ref().map(|it| &it.projection))
    }

    pub fn forecast(&self) -> Forecast {
        let Self {
            demand, simulation, ..
        } = self;
        let (records, as_of, days) = (demand.records, simulation.as_of, simulation.days);
        let total = simulation.futures.between(0.0, days);
        let of_demand = demand.notes().into_iter().map(ForecastNote::Demand);
        let of_supply = self.stock.iter().flat_map(|it| it.notes.clone());
        let by_month = simulation.by_month();
        let stock = self.stock.as_ref().map(|it| &it.outlook);
        Forecast {
            as_of,
            until: date_after(as_of, days).unwrap_or(as_of),
            clock: records.clock,
            basis: demand.model.basis,
            pooled_from: demand.pooled().map(|it| it.source.kind()),
            age_weight: demand.age_weight,
            removals: demand.evidence(),
            fitted_units: demand.places.units.len(),
            hard_limit: records.hard_limit(),
            policy_age: records.policy_age(),
            notes: stored(of_demand.chain(of_supply.map(ForecastNote::Supply))),
            total: Spread::from(&total),
            pmf: total.pmf().0,
            months: self.months(&by_month),
            stock_level: self.level.summary(),
            outlay: Outlay::new(
                &self.terms,
                stock,
                &records.raw.repairs.cases,
                simulation,
                &by_month,
            ),
            stock: stock.cloned(),
        }
    }

    fn months(&self, by_month: &[Vec<i64>]) -> Vec<Month> {
        let projection = self.stock.as_ref().map(|it| &it.projection);
        let (mut months, mut so_far) = (Vec::new(), vec![0; self.simulation.futures.count()]);
        for (at, (period, removals)) in self
            .simulation
            .months()
            .into_iter()
            .zip(by_month)
            .enumerate()
        {
            so_far
                .iter_mut()
                .zip(removals)
                .for_each(|(sum, it)| *sum += it);
            months.push(Month {
                month: period.month,
                days: period.end - period.start,
                removals: Spread::from(&Counts::of(removals)),
                cumulative: Spread::from(&Counts::of(&so_far)),
                stock: projection.map(|it| Spread::from(&it.balances[at])),
                chance_short: projection.map(|it| it.shortages.chance_by(period.end)),
            });
        }
        months
    }
}
