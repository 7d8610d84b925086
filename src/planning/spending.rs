//! Money over all component types: next year's budget, and what surplus stock is worth.

use std::collections::BTreeMap;

use rust_decimal::Decimal;
use rust_decimal::prelude::{FromPrimitive, ToPrimitive};
use statrs::distribution::{ContinuousCDF, Gamma};

use super::purchases::StockLine;
use super::supply::UncertainAmount;
use crate::domain::Date;
use crate::domain::money::Money;
use crate::domain::part::Part;

/// In the home currency.
#[derive(Debug, Clone, Copy, Default)]
pub struct Spend {
    pub purchases: UncertainAmount,
    pub repairs: UncertainAmount,
}

#[derive(Default)]
pub struct YearBudget<'a> {
    pub total: Spend,
    pub months: BTreeMap<Date, Spend>,
    /// Each ATA chapter's year, and its months. Types with no chapter come first.
    pub chapters: BTreeMap<Option<String>, (Spend, BTreeMap<Date, Spend>)>,
    /// Those whose purchases are left out for want of a price, and whose repairs are.
    pub unpriced: [Vec<&'a str>; 2],
    pub currency: Option<String>,
}

impl Spend {
    pub fn mean(self) -> f64 {
        self.purchases.mean + self.repairs.mean
    }

    /// That holds it nine times in ten, by the gamma distribution with its mean and variance.
    pub fn range(self) -> [f64; 2] {
        let (mean, variance) = (self.mean(), self.purchases.variance + self.repairs.variance);
        let gamma = Gamma::new(mean * mean / variance, 1.0)
            .ok()
            .filter(|_| variance > 1e-6 * mean * mean);
        [0.05, 0.95].map(|share| gamma.map_or(mean, |it| it.inverse_cdf(share) * variance / mean))
    }
}

impl std::ops::AddAssign for Spend {
    fn add_assign(&mut self, other: Self) {
        self.purchases += other.purchases;
        self.repairs += other.repairs;
    }
}

impl<'a> YearBudget<'a> {
    pub fn new(lines: &'a [StockLine]) -> Self {
        let mut budget = Self {
            currency: lines.first().and_then(|it| it.rates.home.clone()),
            ..Self::default()
        };
        for line in lines {
            let (forecast, outlay) = (&line.forecast, &line.forecast.outlay);
            let price = line
                .cost_of(1)
                .and_then(|it| it.to_f64())
                .map(UncertainAmount::exactly);
            let sides = [
                (&outlay.bought, price),
                (&outlay.repaired, repair_cost(line)),
            ];
            for ((units, each), unpriced) in sides.iter().zip(&mut budget.unpriced) {
                unpriced.extend(
                    (each.is_none() && units.iter().any(|it| it.mean > 0.0)).then(|| line.name()),
                );
            }
            let spend = |at: usize| {
                let [purchases, repairs] = sides.map(|(units, each)| {
                    units
                        .get(at)
                        .zip(each)
                        .map(|(units, each)| units.times(each))
                        .unwrap_or_default()
                });
                Spend { purchases, repairs }
            };
            let year = spend(forecast.months.len());
            if year.mean() == 0.0 {
                continue;
            }
            let (chapter, months) = budget
                .chapters
                .entry(line.component.details.chapter())
                .or_default();
            for (at, it) in forecast.months.iter().enumerate() {
                *budget.months.entry(it.month).or_default() += spend(at);
                *months.entry(it.month).or_default() += spend(at);
            }
            *chapter += year;
            budget.total += year;
        }
        budget
    }

    /// Each chapter's months.
    pub fn lines(&self) -> impl Iterator<Item = (&Option<String>, Date, Spend)> {
        self.chapters.iter().flat_map(|(chapter, own)| {
            own.1
                .iter()
                .map(move |(&month, &spend)| (chapter, month, spend))
        })
    }
}

fn repair_cost(line: &StockLine) -> Option<UncertainAmount> {
    let mut costs = Vec::new();
    for (currency, amounts) in &line.forecast.outlay.repair_costs {
        let at_home = |&amount: &f64| {
            line.rates
                .at_home(&Money::of(Decimal::from_f64(amount), currency.as_ref())?)?
                .to_f64()
        };
        costs.extend(amounts.iter().filter_map(at_home));
    }
    (!costs.is_empty()).then(|| UncertainAmount::of(costs.into_iter()))
}

pub struct SurplusLine<'a> {
    pub line: &'a StockLine,
    pub part: Option<&'a Part>,
    pub quantity: i64,
    pub to_keep: i64,
    /// At the price of new ones, in the home currency.
    pub value: Option<Decimal>,
}

/// The most valuable first. Nothing is to be sold of a type whose demand is unknown.
pub fn surplus(lines: &[StockLine]) -> Vec<SurplusLine<'_>> {
    let mut all = Vec::new();
    for line in lines.iter().filter(|it| !it.forecast.is_unknown()) {
        for surplus in line.advice().iter().map(|it| &it.surplus) {
            all.extend(surplus.to_sell.iter().map(|(part, quantity)| {
                let price = line.component.details.price_of(part.as_ref());
                SurplusLine {
                    line,
                    part: part.as_ref(),
                    quantity: *quantity,
                    to_keep: surplus.to_keep,
                    value: price.and_then(|it| line.rates.at_home(&it.times(*quantity))),
                }
            }));
        }
    }
    all.sort_by_key(|it| std::cmp::Reverse(it.value));
    all
}
