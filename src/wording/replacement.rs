//! Advice on when to replace.

use super::{InWords, chosen_percent, only_if};
use crate::domain::quantity::{grouped, percent};
use crate::domain::words::counted;
use crate::planning::THIN_DATA;
use crate::planning::replacement::{
    ReplacementAdvice, ReplacementVerdict, Robustness, age_at_reliability,
};

pub fn without_policy(advice: &ReplacementAdvice) -> &'static str {
    match advice.problem.hard_limit {
        Some(_) => "Run to failure or the hard limit",
        None => "Run to failure",
    }
}

impl InWords for ReplacementAdvice {
    fn in_words(&self) -> String {
        let why = match self.verdict() {
            ReplacementVerdict::ReplaceAt(age, advice) => {
                return format!(
                    "Replace at {}. That saves {}: the cost is {} instead of {} for each {} that a unit runs.",
                    self.clock.show(age),
                    percent(advice.saving),
                    grouped(1000.0 * advice.cost_rate, 0),
                    grouped(1000.0 * advice.cost_rate_without_policy, 0),
                    self.clock.show(1000.0),
                );
            }
            ReplacementVerdict::NeedsCosts => {
                return "To find the cheapest age for replacement, enter the cost of a planned change and the cost of a failure.".into();
            }
            ReplacementVerdict::DoesNotWear => {
                "This component does not wear out, so a new unit is no more reliable than an old unit."
            }
            ReplacementVerdict::NoWearShown => {
                "The records show no wear-out so far, but wear-out is still possible."
            }
            ReplacementVerdict::SavesTooLittle => "Replacing sooner would save almost nothing.",
        };
        format!("{}. {why}", without_policy(self))
    }
}

impl InWords for Robustness {
    fn in_words(&self) -> String {
        match *self {
            Self::OpenBounds => {
                "The range of the life estimate is open-ended, so this advice is uncertain.".into()
            }
            Self::OfReplacing(least, most) if least > 0.0 => format!(
                "This advice is right over the whole range of the life estimate, and saves {}% to {}%.",
                grouped(100.0 * least, 0),
                grouped(100.0 * most, 0)
            ),
            Self::OfReplacing(least, _) => format!(
                "This advice could be wrong. In the worst case within the range of the life estimate, \
                 replacing at this age saves nothing and costs {}% more.",
                grouped(100.0 * least.abs(), 0)
            ),
            Self::OfRunningOn(0.0) => {
                "This advice is right over the whole range of the life estimate.".into()
            }
            Self::OfRunningOn(most) => format!(
                "This advice could be wrong. At one end of the range of the life estimate, replacing \
                 at a fixed age would save {}%.",
                grouped(100.0 * most, 1)
            ),
        }
    }
}

pub fn reliability(advice: &ReplacementAdvice) -> String {
    let age = advice
        .clock
        .show(age_at_reliability(advice.problem, advice.reliability));
    format!(
        "Reliability falls to {} at {age}.",
        chosen_percent(advice.reliability)
    )
}

pub fn evidence(advice: &ReplacementAdvice) -> String {
    format!(
        "This advice is based on a Weibull with β {} ({}), from {}.{}",
        grouped(advice.fit.beta.value, 2),
        super::fit::range(advice.fit.beta, 2),
        counted(advice.failures, "failure"),
        only_if(
            advice.failures < THIN_DATA,
            " There are few removals so far."
        )
    )
}
