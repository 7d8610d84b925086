//! Which life model is used, why, and which groups of units differ.

use super::{InWords, only_if};
use crate::domain::quantity::grouped;
use crate::domain::words::counted;
use crate::planning::life_model::{
    ChoiceReason, FIRST_CONTEST, GroupName, ModelChoice, ModelNote, SplitNote,
};
use crate::planning::lives::{FEWEST_FAILURES, Objection};

impl InWords for Objection {
    fn in_words(&self) -> String {
        match self {
            Self::Untraced(removals) => format!(
                "{} name no position or serial, so it is not known how long each unit lasted",
                counted(removals, "removal")
            ),
            Self::TooFewFailures(failures) => format!(
                "a life estimate needs {FEWEST_FAILURES} removals of known age, and there {}",
                ["are none", "is one", "are two"][*failures as usize]
            ),
            Self::NoTimeRun => "no unit has any time in service".into(),
            Self::NoFit(why) => why.to_string(),
        }
    }
}

impl InWords for ModelNote {
    fn in_words(&self) -> String {
        match self {
            Self::AllUnits(choice) => format!("Plans use {}", choice.in_words()),
            Self::Group(name, choice) => {
                format!("{} are planned with {}", name.in_words(), choice.in_words())
            }
            Self::ConstantRate(why) => format!(
                "Plans use a constant removal rate instead of a life model, because {}.",
                why.in_words()
            ),
        }
    }
}

impl InWords for ModelChoice {
    fn in_words(&self) -> String {
        let why = match &self.why {
            ChoiceReason::Pinned { on_few_removals } => {
                let caution = ". With so few removals, its ranges may be too narrow";
                format!(
                    "a planner chose this model by hand{}.",
                    only_if(*on_few_removals, caution)
                )
            }
            ChoiceReason::TooFewRemovals => {
                format!("other models are tried only after {FIRST_CONTEST} removals.")
            }
            ChoiceReason::NoChallenger => {
                "no other model that was tried predicted unit lives clearly better.".into()
            }
            ChoiceReason::Contest {
                account,
                also_won_ahead,
            } => {
                let also = " This model was also better at predicting later removals from earlier removals.";
                format!("{account}{}", only_if(*also_won_ahead, also))
            }
            ChoiceReason::LostAhead(model) => format!(
                "the {model} did better on lives kept back for testing, but was not better at \
                 predicting later removals from earlier removals."
            ),
            ChoiceReason::CannotFit(model, why) => {
                format!(
                    "the {model} was chosen, but cannot be estimated from these records ({why})."
                )
            }
        };
        format!("the {}: {why}", self.model)
    }
}

impl InWords for GroupName {
    fn in_words(&self) -> String {
        match self {
            Self::With(factor, levels) => {
                super::analysis::units_with(*factor, &levels.join(" or "))
            }
            Self::Others => "The other units".into(),
        }
    }
}

impl InWords for SplitNote {
    fn in_words(&self) -> String {
        match self {
            Self::Differs {
                group,
                contrast,
                medians,
                clock,
            } => {
                let figures = medians.map_or(String::new(), |(own, others)| {
                    let [own, others] = [own, others].map(|age| clock.show(age));
                    format!(": half are removed by {own}, compared with {others} for the others")
                });
                format!("{} {contrast} the others{figures}.", group.in_words())
            }
            Self::SmallGroupMerged => {
                "A group that has too few removals for its own life estimate is planned together with the other units.".into()
            }
            Self::BeyondChance {
                groups_tried,
                is_split,
            } => format!(
                "This difference is too large to be chance, even with {} compared. {}.",
                counted(groups_tried, "group"),
                match is_split {
                    true => "Plans therefore use separate life estimates",
                    false => "Plans still use one life estimate for all units",
                }
            ),
            Self::Changeover(error) => format!(
                "The mix of part numbers fitted recently differs from the mix now on the aircraft. \
                 If that continues, removals will eventually be about {}% {} the forecast.",
                grouped(100.0 * error.abs(), 0),
                if *error > 0.0 { "above" } else { "below" }
            ),
        }
    }
}
