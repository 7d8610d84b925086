//! Spending a budget where it prevents the most shortage.

use super::portfolio::{Achieved, Portfolio, SparesClaim, StockGoal};

/// One component type's claim on the budget.
#[derive(Debug, Clone, Copy)]
pub struct Need<'a> {
    pub unit_cost: f64,
    /// Element k is the chance of needing more than k. It is also how far one more than k lowers
    /// the expected backorders.
    pub chances: &'a [f64],
}

/// Where things stand once some amount is spent.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub struct Outcome {
    pub spent: f64,
    pub expected_backorders: f64,
    /// The chance of not running short, averaged over the component types.
    pub service: f64,
}

#[derive(Debug, Clone)]
pub struct Allocation {
    /// How many to buy for each need.
    pub quantities: Vec<usize>,
    /// Before any purchase, and after each.
    pub curve: Vec<Outcome>,
}

impl Allocation {
    /// The least expected backorders that the budget can buy. The curve takes those spares in order
    /// of their gain for their cost.
    pub fn new(needs: &[Need], budget: f64) -> Self {
        let claims = needs
            .iter()
            .map(|it| SparesClaim::of_gains(it.unit_cost, it.chances));
        let portfolio = Portfolio(claims.collect());
        let mut quantities = vec![0; needs.len()];
        let best = portfolio
            .best_for(StockGoal::Budget(budget))
            .unwrap_or_default();
        let mut units = Vec::new();
        for (index, (need, quantity)) in needs.iter().zip(best).enumerate() {
            units.extend(
                need.chances[..quantity]
                    .iter()
                    .map(|it| (index, it / need.unit_cost)),
            );
        }
        units.sort_by(|a, b| b.1.total_cmp(&a.1));
        let outcome = |quantities: &[usize]| {
            let Achieved {
                spent,
                expected_backorders,
                service,
                ..
            } = portfolio.achieved(quantities);
            Outcome {
                spent,
                expected_backorders,
                service,
            }
        };
        let mut curve = vec![outcome(&quantities)];
        for (index, _) in units {
            quantities[index] += 1;
            curve.push(outcome(&quantities));
        }
        Self { quantities, curve }
    }

    pub fn outcome(&self) -> Outcome {
        self.curve[self.curve.len() - 1]
    }
}
