//! `replacement`.

use crate::domain::typed_number::without_commas;
use anyhow::{Result, ensure};
use clap::Args;
use serde::Serialize;

use crate::cli::output::{Output, table};
use crate::domain::quantity::{grouped, parse_number, with_commas};
use crate::models::replacement::{Advice, AgeReplacement};
use crate::planning::replacement::{AtRatio, across_ratios, age_at_reliability};
use crate::wording::right;

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct ReplacementCommand {
    /// The Weibull shape β. Above 1, units wear out; at 1, they fail at random; below 1, they fail early
    #[arg(long, value_parser = positive)]
    beta: f64,
    /// The characteristic life η: the age by which 63% of units have failed
    #[arg(long, value_parser = positive)]
    eta: f64,
    /// The cost of a planned change
    #[arg(long, value_parser = positive)]
    planned_cost: f64,
    /// The whole cost of a change after a failure
    #[arg(long, value_parser = positive)]
    failure_cost: f64,
    /// A mandatory limit: the age at which every unit must come off
    #[arg(long, value_parser = positive)]
    hard_limit: Option<f64>,
    /// Also give the age at which reliability (the share of units that have not failed) falls to this value
    #[arg(long, default_value = "0.9", value_parser = share)]
    reliability: f64,
}

#[derive(Serialize)]
struct Answer {
    #[serde(flatten)]
    advice: Advice,
    reliability: f64,
    age_at_reliability: f64,
    cost_ratios: [AtRatio; 7],
}

impl ReplacementCommand {
    pub fn run(self, out: Output) -> Result<()> {
        let problem = AgeReplacement {
            beta: self.beta,
            eta: self.eta,
            planned_cost: self.planned_cost,
            failure_cost: self.failure_cost,
            hard_limit: self.hard_limit,
        };
        let answer = Answer {
            advice: problem.advice(),
            reliability: self.reliability,
            age_at_reliability: age_at_reliability(problem, self.reliability),
            cost_ratios: across_ratios(problem),
        };
        ensure!(
            answer.advice.cost_rate.is_normal(),
            "these figures are too extreme to give a cost"
        );
        out.print(&answer, || self.in_words(&answer))
    }

    fn in_words(&self, answer: &Answer) -> String {
        let advice = answer.advice;
        let no_policy = if self.hard_limit.is_some() {
            "Run to failure, or to the hard limit"
        } else {
            "Run to failure"
        };
        let saving = |share: f64| format!("{}%", grouped(100.0 * share, 1));
        let verdict = match advice.age {
            Some(age) => format!(
                "Replace at {}, which saves {}",
                digits(age),
                saving(advice.saving)
            ),
            None => no_policy.into(),
        };
        let ratios = answer.cost_ratios.iter().map(|it| {
            let age = it.age.map_or("never".into(), digits);
            vec![with_commas(it.ratio), age, saving(it.saving)]
        });
        let headings = ["Failure cost / planned cost", "Replace at", "Saving"].map(right);
        format!(
            "{verdict}. It costs {} for each unit of age.\nReliability falls to {} at {}.\n\n{}",
            digits(advice.cost_rate),
            with_commas(answer.reliability),
            digits(answer.age_at_reliability),
            table(&headings, ratios),
        )
    }
}

/// To four significant digits.
fn digits(number: f64) -> String {
    let decimals = (3.0 - number.log10().floor()).clamp(0.0, 15.0);
    grouped(number, decimals as usize)
}

fn positive(text: &str) -> Result<f64, String> {
    let number = Some(parse_number(&without_commas(text))?).filter(|&number| number > 0.0);
    number.ok_or_else(|| "must be above 0".into())
}

fn share(text: &str) -> Result<f64, String> {
    let number = Some(positive(text)?).filter(|&number| number < 1.0);
    number.ok_or_else(|| "must be below 1, such as 0.9".into())
}
