//! Removals by month, set against stock.

use super::demand::DemandModel;
use super::notes::notes;
use super::supply::{
    StockProjection, {self},
};
use crate::domain::horizon::{
    Period, date_after, {self},
};
use crate::domain::plan::{Forecast, Month, Spread};
use crate::models::demand::{Counts, Futures};

/// One component type's futures over a horizon, and its stock in them.
pub struct DemandSimulation<'a> {
    pub demand: &'a DemandModel<'a>,
    /// Missing where stock has never been counted.
    pub shelf: Option<StockProjection<'a>>,
    futures: Futures,
    periods: Vec<Period>,
    days: f64,
}

impl<'a> DemandSimulation<'a> {
    pub fn new(demand: &'a DemandModel<'a>, days: f64) -> Self {
        let (study, fleet) = (demand.measured.study, demand.measured.fleet);
        let ledger = study.ledger(fleet);
        let reach = supply::reach(demand, &ledger, days);
        let futures = demand.futures(reach);
        let periods = horizon::months(fleet.as_of(), days);
        let ends: Vec<_> = periods
            .iter()
            .map(|period| period.end)
            .chain([reach])
            .collect();
        Self {
            demand,
            shelf: StockProjection::project(demand, &ledger, &futures, &ends),
            futures,
            periods,
            days,
        }
    }

    pub fn forecast(&self) -> Forecast {
        let (demand, measured) = (self.demand, self.demand.measured);
        let (as_of, total) = (measured.fleet.as_of(), self.futures.between(0.0, self.days));
        Forecast {
            as_of,
            until: date_after(as_of, self.days).unwrap_or(as_of),
            clock: measured.clock,
            basis: demand.law.basis,
            borrowed: demand.borrowed().map(|loan| loan.from),
            age_weight: demand.age_weight,
            removals: demand.law.removals,
            fitted_units: demand.places.fitments.len(),
            hard_limit: measured.hard_limit(),
            policy_age: measured.policy_age(),
            notes: notes(self),
            total: spread(&total),
            pmf: total.pmf().0,
            months: (0..self.periods.len())
                .map(|index| self.month(index))
                .collect(),
            stock_level: supply::level(demand, &self.futures),
            stock: self.shelf.as_ref().map(|it| it.outlook(self.days)),
        }
    }

    fn month(&self, index: usize) -> Month {
        let period = self.periods[index];
        let projection = self.shelf.as_ref().map(|it| &it.projection);
        Month {
            month: period.month,
            days: period.end - period.start,
            removals: spread(&self.futures.between(period.start, period.end)),
            cumulative: spread(&self.futures.between(0.0, period.end)),
            stock: projection.map(|it| spread(&it.balances[index])),
            chance_short: projection.map(|it| it.shortages.chance_by(period.end)),
        }
    }
}

fn spread(counts: &Counts) -> Spread {
    Spread {
        mean: counts.mean(),
        low: counts.quantile(0.05),
        high: counts.quantile(0.95),
    }
}
