//! Which life model is used, why, and which groups of units differ.

use super::{InWords, only_if};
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
                "a fit needs {FEWEST_FAILURES} removals of known age, and there {}",
                ["are none", "is one", "are two"][*failures as usize]
            ),
            Self::NoTimeRun => "no unit has run for any time".into(),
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
                "Plans use a constant rate, and no life model: {}.",
                why.in_words()
            ),
        }
    }
}

impl InWords for ModelChoice {
    fn in_words(&self) -> String {
        let why = match &self.why {
            ChoiceReason::Pinned { on_few_removals } => {
                let caution = ", though on so few removals its ranges may run narrow";
                format!("a planner pinned it{}.", only_if(*on_few_removals, caution))
            }
            ChoiceReason::TooFewRemovals => {
                format!("trusting another model takes {FIRST_CONTEST} removals.")
            }
            ChoiceReason::NoChallenger => "neither the hazard network nor the lognormal predicted \
                unseen lives clearly better."
                .into(),
            ChoiceReason::Contest {
                account,
                also_won_ahead,
            } => {
                let also = " It also predicted the later removals better from the earlier ones.";
                format!("{account}{}", only_if(*also_won_ahead, also))
            }
            ChoiceReason::LostAhead(model) => format!(
                "the {model} did better on unseen lives, but not at predicting the later removals \
                 from the earlier ones."
            ),
            ChoiceReason::CannotFit(model, why) => {
                format!("the {model} was wanted, but cannot be fitted ({why}).")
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
            Self::Others => "The others".into(),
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
                    format!(": half are off by {own}, against {others}")
                });
                format!("{} {contrast} the others{figures}.", group.in_words())
            }
            Self::SmallGroupMerged => {
                "A group with too few removals for a fit is planned with the others.".into()
            }
            Self::BeyondChance {
                groups_tried,
                is_split,
            } => format!(
                "That is beyond chance, allowing for the {} tried, {}.",
                counted(groups_tried, "group"),
                match is_split {
                    true => "so plans use separate fits",
                    false => "but plans use one fit",
                }
            ),
            Self::Changeover(error) => format!(
                "The part numbers lately fitted are not the mix now flying. If that goes on, \
                 removals will in time run about {:.0}% {} the forecast.",
                100.0 * error.abs(),
                if *error > 0.0 { "above" } else { "below" }
            ),
        }
    }
}
