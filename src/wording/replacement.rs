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
                    "Replace at {}. That saves {}: {} against {} for each {} that a unit runs.",
                    self.clock.show(age),
                    percent(advice.saving),
                    grouped(1000.0 * advice.cost_rate, 0),
                    grouped(1000.0 * advice.cost_rate_without_policy, 0),
                    self.clock.show(1000.0),
                );
            }
            ReplacementVerdict::NeedsCosts => {
                return "Give the costs of a planned change and of a failure to find the cheapest age.".into();
            }
            ReplacementVerdict::DoesNotWear => "It does not wear out, so a new unit is no safer.",
            ReplacementVerdict::NoWearShown => {
                "The records show no wear-out so far, though they do not rule it out."
            }
            ReplacementVerdict::SavesTooLittle => "Replacing sooner would save next to nothing.",
        };
        format!("{}. {why}", without_policy(self))
    }
}

impl InWords for Robustness {
    fn in_words(&self) -> String {
        match *self {
            Self::OpenBounds => "The fit's bounds are open, so this advice is not sure.".into(),
            Self::OfReplacing(least, most) if least > 0.0 => format!(
                "This holds across the fit's bounds, where it saves {:.0}% to {:.0}%.",
                100.0 * least,
                100.0 * most
            ),
            Self::OfReplacing(least, _) => format!(
                "This does not hold across the fit's bounds: at their worst it saves nothing, and \
                 costs {:.0}% more.",
                100.0 * least.abs()
            ),
            Self::OfRunningOn(0.0) => "This holds across the fit's bounds.".into(),
            Self::OfRunningOn(most) => format!(
                "This does not hold across the fit's bounds: at their edge a policy would save \
                 {:.1}%.",
                100.0 * most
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
        "It rests on a Weibull with β {:.2} ({}), from {}{}.",
        advice.fit.beta.value,
        super::fit::range(advice.fit.beta, 2),
        counted(advice.failures, "failure"),
        only_if(advice.failures < THIN_DATA, ": thin data")
    )
}
