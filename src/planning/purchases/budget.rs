//! The spares to buy for a budget, or for a fleet availability.

use rust_decimal::prelude::ToPrimitive;

use super::StockLine;
use crate::models::spares::{Achieved, FittedUnits, Portfolio, SparesClaim, StockGoal};

/// What to buy now, over all component types and stations.
pub struct Spending<'a> {
    pub goal: StockGoal,
    /// One for each component type that has a price, by name.
    pub lines: Vec<BasketLine<'a>>,
    pub before: Achieved,
    pub after: Achieved,
    /// What each budget would achieve, up to one that leaves next to no shortage.
    pub curve: Vec<Achieved>,
    /// Those that may run short, but have no cost in the home currency to weigh that against.
    pub unpriced: Vec<&'a str>,
    pub currency: Option<String>,
}

#[derive(Clone, Copy)]
pub struct BasketLine<'a> {
    pub line: &'a StockLine,
    pub quantity: i64,
}

impl BasketLine<'_> {
    /// Each station's name and level, once these are bought. None for a part that is not repaired.
    pub fn station_levels(&self) -> impl Iterator<Item = (&str, usize)> {
        let levels = self
            .line
            .advice()
            .and_then(|it| it.station_levels.get(self.quantity as usize));
        let names = self.line.stations().iter().map(|it| it.name.as_str());
        names.zip(levels.into_iter().flatten().copied())
    }
}

impl<'a> Spending<'a> {
    pub fn new(lines: impl IntoIterator<Item = &'a StockLine>, goal: StockGoal) -> Self {
        let mut lines = Vec::from_iter(lines);
        lines.sort_by_cached_key(|it| it.name().to_lowercase());
        let (mut priced, mut claims, mut unpriced) = (Vec::new(), Vec::new(), Vec::new());
        for line in lines {
            let Some(chances) = line.forecast.stock.as_ref().map(|it| &it.chances_of_need) else {
                continue;
            };
            match line.cost_of(1).and_then(|cost| cost.to_f64()) {
                Some(unit_cost) => {
                    priced.push(line);
                    claims.push(claim(line, unit_cost, chances));
                }
                None if chances.is_empty() => {}
                None => unpriced.push(line.name()),
            }
        }
        let portfolio = Portfolio(claims);
        let nothing = vec![0; priced.len()];
        let quantities = portfolio.best_for(goal).unwrap_or(nothing.clone());
        let basket_line = |(line, &quantity)| BasketLine {
            line,
            quantity: quantity as i64,
        };
        Self {
            goal,
            currency: priced.first().and_then(|it| it.rates.home.clone()),
            lines: priced
                .into_iter()
                .zip(&quantities)
                .map(basket_line)
                .collect(),
            before: portfolio.achieved(&nothing),
            after: portfolio.achieved(&quantities),
            curve: portfolio.curve(),
            unpriced,
        }
    }

    pub fn basket(&self) -> impl Iterator<Item = &BasketLine<'a>> {
        self.lines.iter().filter(|it| it.quantity > 0)
    }

    /// More money would buy nothing that is likely to be needed.
    pub fn buys_all(&self) -> bool {
        self.curve
            .last()
            .is_some_and(|it| it.spent <= self.after.spent)
    }
}

fn claim(line: &StockLine, unit_cost: f64, chances: &[f64]) -> SparesClaim {
    SparesClaim {
        weight: line.criticality().weight(),
        fitted: line
            .advice()
            .filter(|it| it.units > 0)
            .map(|it| FittedUnits {
                count: it.units as f64,
                aircraft: it.aircraft.max(1) as f64,
                waiting_share: it.waiting_share,
            }),
        ..SparesClaim::of_gains(unit_cost, chances)
    }
}
