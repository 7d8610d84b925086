//! The best use of a budget.

use rust_decimal::prelude::ToPrimitive;

use super::StockLine;
use crate::models::spares::{Allocation, Need, Outcome};

/// The most points that a curve of cost against service keeps.
const CURVE_POINTS: usize = 200;

/// What to buy now for the lead time and the cover after it, with no more than a budget.
pub struct Spending<'a> {
    /// Each component type to buy, and how many.
    pub basket: Vec<(&'a StockLine, i64)>,
    pub before: Outcome,
    pub after: Outcome,
    /// What each budget would achieve, up to one that leaves next to no shortage.
    pub curve: Vec<Outcome>,
    /// Those that may run short, but have no cost in the home currency to weigh that against.
    pub unpriced: Vec<&'a str>,
    pub currency: Option<String>,
}

impl<'a> Spending<'a> {
    pub fn new(lines: impl IntoIterator<Item = &'a StockLine>, budget: f64) -> Self {
        let (mut priced, mut needs, mut unpriced) = (Vec::new(), Vec::new(), Vec::new());
        for line in lines {
            let (component, forecast) = (&line.component, &line.forecast);
            let Some(chances) = forecast.stock.as_ref().map(|it| &it.chances_of_need) else {
                continue;
            };
            match line.cost_of(1).and_then(|cost| cost.to_f64()) {
                Some(unit_cost) => {
                    priced.push(line);
                    needs.push(Need { unit_cost, chances });
                }
                None if chances.is_empty() => {}
                None => unpriced.push(component.details.name.as_str()),
            }
        }
        let (within, unbounded) = (
            Allocation::new(&needs, budget),
            Allocation::new(&needs, f64::INFINITY),
        );
        let step = unbounded.curve.len().div_ceil(CURVE_POINTS);
        let mut curve = Vec::from_iter(unbounded.curve.iter().rev().step_by(step).copied());
        curve.push(unbounded.curve[0]);
        curve.dedup();
        curve.reverse();
        let quantities = within.quantities.iter().map(|&quantity| quantity as i64);
        Self {
            currency: priced.first().and_then(|it| it.rates.home.clone()),
            basket: priced
                .into_iter()
                .zip(quantities)
                .filter(|it| it.1 > 0)
                .collect(),
            before: within.curve[0],
            after: within.outcome(),
            curve,
            unpriced,
        }
    }
}
