//! The units that will be bought and repaired, month by month.

use std::collections::BTreeMap;

use rust_decimal::prelude::ToPrimitive;
use serde::{Deserialize, Serialize};

use super::outlook::{COVER_DAYS, StockOutlook};
use super::terms::SupplyTerms;
use crate::domain::days_between;
use crate::domain::horizon::Period;
use crate::domain::repair::RepairCase;
use crate::planning::demand::DemandSimulation;

/// A repair is taken to cost as this many of the latest did.
const LATEST_REPAIRS: usize = 60;

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct UncertainAmount {
    pub mean: f64,
    pub variance: f64,
}

/// Purchases fall in the month of their order, and repairs in that of the removal.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Outlay {
    /// One for each month of the forecast, and then one for them all.
    pub bought: Vec<UncertainAmount>,
    /// The same. Empty unless it is a rotable.
    pub repaired: Vec<UncertainAmount>,
    /// The costs of the latest repairs, by currency.
    pub repair_costs: Vec<(Option<String>, Vec<f64>)>,
}

impl UncertainAmount {
    pub fn of(values: impl ExactSizeIterator<Item = f64> + Clone) -> Self {
        let count = values.len() as f64;
        let mean = values.clone().sum::<f64>() / count;
        Self {
            mean,
            variance: values.map(|it| (it - mean).powi(2)).sum::<f64>() / count,
        }
    }

    fn of_counts(counts: &[i64]) -> Self {
        let sums = counts.iter().fold((0, 0), |(sum, squares), &it| {
            (sum + i128::from(it), squares + i128::from(it).pow(2))
        });
        let count = counts.len() as i128;
        Self {
            mean: sums.0 as f64 / count as f64,
            variance: (count * sums.1 - sums.0 * sums.0) as f64 / (count * count) as f64,
        }
    }

    pub fn exactly(mean: f64) -> Self {
        Self {
            mean,
            variance: 0.0,
        }
    }

    /// The sum of this many independent amounts.
    pub fn times(self, each: Self) -> Self {
        Self {
            mean: self.mean * each.mean,
            variance: self.mean * each.variance + self.variance * each.mean.powi(2),
        }
    }
}

/// Of independent amounts.
impl std::ops::AddAssign for UncertainAmount {
    fn add_assign(&mut self, other: Self) {
        self.mean += other.mean;
        self.variance += other.variance;
    }
}

impl Outlay {
    pub fn new(
        terms: &SupplyTerms,
        stock: Option<&StockOutlook>,
        repairs: &[RepairCase],
        simulation: &DemandSimulation,
        by_month: &[Vec<i64>],
    ) -> Self {
        let removals = |from: f64, to: f64| {
            UncertainAmount::of_counts(&simulation.futures.each_between(from, to))
        };
        let in_periods = by_month.iter().map(|it| UncertainAmount::of_counts(it));
        let in_periods = Vec::from_iter(in_periods.chain([removals(0.0, simulation.days)]));
        let mut periods = simulation.months();
        periods.push(Period {
            month: simulation.as_of,
            start: 0.0,
            end: simulation.days,
        });
        let order = stock.and_then(|it| it.purchase);
        let order = order.map(|it| {
            (
                days_between(simulation.as_of, it.order_by).max(0.5),
                it.quantity as f64,
            )
        });
        let has_surplus = stock
            .and_then(|it| it.advice.as_ref())
            .is_some_and(|it| !it.surplus.to_sell.is_empty());
        let bought = |(it, &removed): (&Period, &UncertainAmount)| {
            let mut units = match (terms.shop, stock, order) {
                (Some(_), ..) if has_surplus => UncertainAmount::default(),
                (Some(shop), ..) => removed.times(UncertainAmount {
                    mean: shop.scrap_rate,
                    variance: shop.scrap_rate * (1.0 - shop.scrap_rate),
                }),
                (None, None, _) => removed,
                (None, Some(_), None) => UncertainAmount::default(),
                // Each later order comes as much later as the one before it lasts.
                (None, Some(_), Some((first, _))) => {
                    let lasts_until = |day: f64| {
                        first
                            + terms.lead_days
                            + COVER_DAYS * (1.0 + ((day - first) / COVER_DAYS).floor().max(0.0))
                    };
                    removals(lasts_until(it.start), lasts_until(it.end))
                }
            };
            if let Some((_, quantity)) =
                order.filter(|order| it.start < order.0 && order.0 <= it.end)
            {
                units += UncertainAmount::exactly(quantity);
            }
            units
        };
        let mut costs = BTreeMap::<_, Vec<_>>::new();
        for price in repairs
            .iter()
            .rev()
            .filter_map(|it| it.price())
            .take(LATEST_REPAIRS)
        {
            costs
                .entry(price.currency)
                .or_default()
                .extend(price.amount.to_f64());
        }
        Self {
            bought: periods.iter().zip(&in_periods).map(bought).collect(),
            repaired: terms.shop.map_or(Vec::new(), |_| in_periods.clone()),
            repair_costs: costs.into_iter().collect(),
        }
    }
}
