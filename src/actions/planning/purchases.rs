//! The purchase list, and the best use of a budget.

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;

use crate::domain::fleet::Component;
use crate::domain::plan::{Forecast, Purchase};
use crate::domain::quantity::{grouped, percent};
use crate::models::spares::{Allocation, Need, Outcome};

/// The most points that a curve of cost against service keeps.
const CURVE_POINTS: usize = 200;

/// A component type, and its forecast.
pub type ForecastLine<'a> = (&'a Component, &'a Forecast);

pub fn purchase(forecast: &Forecast) -> Option<Purchase> {
    forecast.stock.as_ref()?.purchase
}

pub fn cost(component: &Component, quantity: i64) -> Option<Decimal> {
    Some(component.details.unit_cost? * Decimal::from(quantity))
}

/// What to buy now for the lead time and the cover after it, with no more than a budget.
pub struct Spending<'a> {
    /// Each component type to buy, and how many.
    pub basket: Vec<(&'a Component, i64)>,
    pub before: Outcome,
    pub after: Outcome,
    /// What each budget would achieve, up to one that leaves next to no shortage.
    pub curve: Vec<Outcome>,
    /// Those that may run short, but have no cost to weigh that against.
    pub unpriced: Vec<&'a str>,
}

impl<'a> Spending<'a> {
    pub fn new(lines: impl IntoIterator<Item = ForecastLine<'a>>, budget: f64) -> Self {
        let (mut priced, mut needs, mut unpriced) = (Vec::new(), Vec::new(), Vec::new());
        for (component, forecast) in lines {
            let Some(chances) = forecast.stock.as_ref().map(|it| &it.chances_of_need) else {
                continue;
            };
            match component.details.unit_cost.and_then(|cost| cost.to_f64()) {
                Some(unit_cost) => {
                    priced.push(component);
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
        let mut curve: Vec<_> = unbounded
            .curve
            .iter()
            .rev()
            .step_by(step)
            .copied()
            .collect();
        curve.push(unbounded.curve[0]);
        curve.dedup();
        curve.reverse();
        let quantities = within.quantities.iter().map(|&quantity| quantity as i64);
        Self {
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

    pub fn in_words(&self) -> String {
        format!(
            "Spending {} takes the spares expected to be short from {} to {}, and the average \
             chance of not running short from {} to {}.",
            grouped(self.after.spent, 0),
            grouped(self.before.expected_backorders, 1),
            grouped(self.after.expected_backorders, 1),
            estimated_percent(self.before.service),
            estimated_percent(self.after.service),
        )
    }
}

/// A simulation in which something never, or always, happened does not make that certain.
pub fn estimated_percent(chance: f64) -> String {
    percent(chance.clamp(0.001, 0.999))
}
