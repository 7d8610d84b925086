//! Replacement advice in words, a chart and tables.

use super::{fixed_grid, level};
use crate::actions::planning::policy::{across_bounds, across_ratios};
use crate::domain::fields::Fields;
use crate::domain::fit::{Fit, WeibullEstimate};
use crate::domain::fleet::ComponentDetails;
use crate::domain::plan::THIN_DATA;
use crate::domain::quantity::{Clock, grouped, percent};
use crate::domain::words::counted;
use crate::models::life::Curve;
use crate::models::replacement::{Advice, AgeReplacement};
use crate::web::charts::{Axis, Chart, STYLES};
use crate::web::widgets::{Grid, Item};

const USUAL_LEVELS: [f64; 5] = [0.99, 0.95, 0.9, 0.8, 0.5];

/// What the URL asks, where it differs from the component's own figures.
#[derive(Default)]
pub struct ReplacementInputs {
    reliability: Option<f64>,
    planned_cost: Option<f64>,
    failure_cost: Option<f64>,
}

pub struct ReplacementAdvice {
    fit: WeibullEstimate,
    clock: Clock,
    failures: u64,
    /// With a planned change at 1, where the costs are not known.
    problem: AgeReplacement,
    /// Missing where the costs are not known.
    pub advice: Option<Advice>,
    reliability: f64,
}

impl ReplacementInputs {
    pub fn take(fields: &mut Fields) -> Self {
        let reliability = fields.fraction("reliability");
        if matches!(reliability, Some(0.0 | 1.0)) {
            fields.refuse("reliability", "must be above 0 and below 1, such as 0.9");
        }
        Self {
            reliability,
            planned_cost: fields.number("planned_cost", 0.01..=1e12),
            failure_cost: fields.number("failure_cost", 0.01..=1e12),
        }
    }
}

impl ReplacementAdvice {
    pub fn new(
        fit: &Fit,
        hard_limit: Option<f64>,
        details: &ComponentDetails,
        asked: &ReplacementInputs,
    ) -> Result<Self, String> {
        let estimate = fit
            .weibull
            .ok_or_else(|| fit.refusal.clone().unwrap_or_default())?;
        let own = [details.planned_cost, details.failure_cost];
        let [planned, failure] = own.map(|cost| f64::try_from(cost?).ok().filter(|&it| it > 0.0));
        let costs = asked
            .planned_cost
            .or(planned)
            .zip(asked.failure_cost.or(failure));
        let (planned_cost, failure_cost) = costs.unwrap_or((1.0, 1.0));
        let problem = AgeReplacement {
            beta: estimate.beta.value,
            eta: estimate.eta.value,
            planned_cost,
            failure_cost,
            hard_limit,
        };
        Ok(Self {
            fit: estimate,
            clock: fit.clock,
            failures: fit.failures,
            problem,
            advice: costs.map(|_| problem.advice()),
            reliability: asked.reliability.unwrap_or(0.9),
        })
    }

    fn no_policy(&self) -> &'static str {
        match self.problem.hard_limit {
            Some(_) => "Run to failure or the hard limit",
            None => "Run to failure",
        }
    }

    pub fn verdict(&self) -> String {
        let no_policy = self.no_policy();
        match self.advice {
            Some(Advice {
                age: Some(age),
                saving,
                cost_rate,
                cost_rate_without_policy,
            }) => format!(
                "Replace at {}. That saves {}: {} against {} for each {} that a unit runs.",
                self.clock.show(age),
                percent(saving),
                grouped(1000.0 * cost_rate, 0),
                grouped(1000.0 * cost_rate_without_policy, 0),
                self.clock.show(1000.0),
            ),
            _ if self.fit.beta.high.is_some_and(|high| high <= 1.0) => {
                format!("{no_policy}. It does not wear out, so a new unit is no safer.")
            }
            _ if self.problem.beta <= 1.0 => format!(
                "{no_policy}. The records show no wear-out so far, though they do not rule it out."
            ),
            Some(_) => format!("{no_policy}. Replacing sooner would save next to nothing."),
            None => "Give the costs of a planned change and of a failure to find the cheapest age."
                .into(),
        }
    }

    /// Whether the advice survives at each corner of the 95% bounds on β and η.
    pub fn robustness(&self) -> Option<String> {
        let advice = self.advice?;
        let Some(corners) = across_bounds(self.problem, &self.fit) else {
            return Some("The fit's bounds are open, so this advice is not sure.".into());
        };
        let savings = corners.map(|it| advice.age.map_or(it.advice().saving, |age| it.saving(age)));
        let least = 100.0 * savings.into_iter().fold(f64::MAX, f64::min);
        let most = 100.0 * savings.into_iter().fold(f64::MIN, f64::max);
        Some(match advice.age {
            Some(_) if least > 0.0 => format!(
                "This holds across the fit's bounds, where it saves {least:.0}% to {most:.0}%."
            ),
            Some(_) => format!(
                "This does not hold across the fit's bounds: at their worst it saves nothing, and costs {:.0}% more.",
                least.abs()
            ),
            None if most == 0.0 => "This holds across the fit's bounds.".into(),
            None => format!(
                "This does not hold across the fit's bounds: at their edge a policy would save {most:.1}%."
            ),
        })
    }

    pub fn evidence(&self) -> String {
        let warning = if self.failures < THIN_DATA {
            ": thin data"
        } else {
            ""
        };
        let beta = self.fit.beta;
        let failures = counted(self.failures, "failure");
        format!(
            "It rests on a Weibull with β {:.2} ({}), from {failures}{warning}.",
            beta.value,
            beta.range(2)
        )
    }

    pub fn cost_curve(&self) -> Option<Chart> {
        let (advice, problem) = (self.advice?, self.problem);
        let oldest = problem
            .hard_limit
            .unwrap_or(f64::MAX)
            .min(problem.life().quantile(0.99));
        let ceiling = 2000.0 * advice.cost_rate_without_policy;
        let ages = (1..=200).map(|step| oldest * f64::from(step) / 200.0);
        let points = ages.map(|age| (age, 1000.0 * problem.cost_rate(age)));
        let x = Axis::linear(format!("Age at replacement, {}", self.clock), [0.0, oldest]);
        let y = Axis::linear(
            format!("Cost for each {}", self.clock.show(1000.0)),
            [0.0, ceiling],
        );
        let chart = Chart::new("Cost against the age at replacement", x, y)
            .line(
                "With a policy",
                STYLES[0],
                points.filter(|it| it.1 <= ceiling),
            )
            .level(self.no_policy(), 1000.0 * advice.cost_rate_without_policy);
        Some(match advice.age {
            Some(age) => chart.dots("Cheapest", STYLES[0], [(age, 1000.0 * advice.cost_rate)]),
            None => chart,
        })
    }

    pub fn ratios(&self) -> Grid {
        let rows = across_ratios(self.problem).map(|it| {
            vec![
                Item::text(format!("{} planned changes", it.ratio)),
                it.age.map_or(Item::text("Never"), age_item),
                Item::chance(it.saving),
            ]
        });
        let age = format!(">Replace at, {}", self.clock);
        fixed_grid(&["If a failure costs", &age, ">Saving"], rows)
    }

    fn age_at(&self, reliability: f64) -> f64 {
        self.problem.life().quantile(1.0 - reliability)
    }

    pub fn reliability_in_words(&self) -> String {
        let age = self.clock.show(self.age_at(self.reliability));
        format!("Reliability falls to {} at {age}.", level(self.reliability))
    }

    pub fn levels(&self) -> Grid {
        let row = |reliability: f64| {
            let age = self.age_at(reliability);
            let is_past_limit = self.problem.hard_limit.is_some_and(|limit| age > limit);
            let note = is_past_limit.then(|| "past the hard limit".to_owned());
            vec![Item::text(level(reliability)), age_item(age).note(note)]
        };
        let age = format!(">Reached at, {}", self.clock);
        fixed_grid(&["Reliability", &age], USUAL_LEVELS.map(row))
    }
}

fn age_item(age: f64) -> Item {
    Item::number(age, usize::from(age < 100.0))
}
