//! Investigations, and what came of their actions.

use super::{rate, subject};
use crate::domain::reliability::Investigation;
use crate::models::reliability::Effect;
use crate::planning::reliability::{ActionCheck, FollowUp};
use crate::wording::{InWords, day};

pub fn title(it: &Investigation) -> String {
    let name = subject(&it.subject, true);
    it.serial
        .as_ref()
        .map_or(name.clone(), |serial| format!("{name}, serial {serial}"))
}

/// How far it has come, in a word or two.
pub fn progress(it: &FollowUp) -> &'static str {
    let facts = &it.investigation.facts;
    match it.check.as_ref().map(|it| it.effect) {
        Some(Effect::TooEarly) => "Too early to tell",
        Some(Effect::Worked) => "It worked",
        Some(Effect::Helped) => "It helped",
        Some(Effect::NotWorked) => "It has not worked",
        Some(Effect::FallMayBeChance) => "Better, but perhaps by chance",
        Some(Effect::NoClearChange) => "No clear change",
        None if it.investigation.off_again_on.is_some() => "Came off again",
        None if facts.done_on.is_some() => "Action done",
        None if facts.closed_on.is_some() => "Closed",
        None if facts.action.is_some() => "Action planned",
        None => "No action yet",
    }
}

impl InWords for FollowUp {
    fn in_words(&self) -> String {
        let facts = &self.investigation.facts;
        match (&self.check, self.investigation.off_again_on, facts.done_on) {
            (Some(check), ..) => check.in_words(),
            (_, Some(date), _) => format!("The unit came off again on {}, after the action.", day(date)),
            (_, _, Some(_)) if facts.serial.is_some() => "The unit has had no unscheduled removal since the action.".into(),
            (_, _, Some(_)) => "The effect of the action cannot be judged, because no flying is on record.".into(),
            _ if facts.closed_on.is_some() => "The investigation was closed with no action done.".into(),
            _ => "Once the action is done, enter its date. The months after that date are then compared with the months before.".into(),
        }
    }
}

impl InWords for ActionCheck {
    fn in_words(&self) -> String {
        let Some(after) = self.after else {
            return "Too early to tell: no whole month since the action is on record.".into();
        };
        let verdict = match self.effect {
            Effect::TooEarly => {
                "Too early to tell: the check needs three whole months after the action, or more if there are few removals."
            }
            Effect::Worked => {
                "The action worked: the removal rate has fallen by too much to be chance."
            }
            Effect::Helped => "The action helped, but the removal rate is still higher than usual.",
            Effect::NotWorked => {
                "The action has not worked: the removal rate is still higher than usual."
            }
            Effect::FallMayBeChance => {
                "The removal rate has fallen. But a rate often falls by itself after a bad period, so the action may not be the cause."
            }
            Effect::NoClearChange => {
                "A year after the action, the removal rate shows no clear change."
            }
        };
        let usual = self
            .usual
            .map(|it| format!(" The usual rate is {}.", rate(it.rate())));
        format!(
            "{verdict} The rate was {} at the time of the alert, and has been {} since the action.{}",
            rate(self.alert.rate()),
            rate(after.rate()),
            usual.unwrap_or_default()
        )
    }
}
