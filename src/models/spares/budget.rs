//! Spending a budget where it prevents the most shortage.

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
    /// Buys the largest fall in expected backorders for its cost first, passing over what the
    /// budget can no longer afford.
    pub fn new(needs: &[Need], budget: f64) -> Self {
        let units = needs.iter().enumerate().flat_map(|(index, need)| {
            let value = move |chance: &f64| (index, chance / need.unit_cost);
            need.chances.iter().map(value)
        });
        let mut units: Vec<_> = units.collect();
        units.sort_by(|a, b| b.1.total_cmp(&a.1));

        let risk = |need: &Need, bought: usize| need.chances.get(bought).copied().unwrap_or(0.0);
        let share = (needs.len().max(1) as f64).recip();
        let mut now = Outcome {
            spent: 0.0,
            expected_backorders: needs.iter().flat_map(|need| need.chances).sum(),
            service: 1.0 - share * needs.iter().map(|need| risk(need, 0)).sum::<f64>(),
        };
        let (mut quantities, mut curve) = (vec![0; needs.len()], vec![now]);
        for (index, _) in units {
            let (need, bought) = (&needs[index], &mut quantities[index]);
            if now.spent + need.unit_cost > budget + 1e-6 {
                continue;
            }
            now.spent += need.unit_cost;
            now.expected_backorders = (now.expected_backorders - risk(need, *bought)).max(0.0);
            now.service += share * (risk(need, *bought) - risk(need, *bought + 1));
            *bought += 1;
            curve.push(now);
        }
        Self { quantities, curve }
    }

    pub fn outcome(&self) -> Outcome {
        self.curve[self.curve.len() - 1]
    }
}
