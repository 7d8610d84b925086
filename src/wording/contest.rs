//! The contest and the papers' networks in words.

use super::heading::Heading;
use super::{left, right};
use crate::domain::quantity::grouped;
use crate::domain::words::counted;
use crate::models::contest::{Contender, Contest, Entrant};
use crate::models::neural::Study;

/// The headings of the table of models.
pub fn standings() -> [Heading; 5] {
    [
        left("Model"),
        right("In-sample MAPE, %"),
        right("In-sample score"),
        right("Held-out score"),
        right("Gain on the Weibull"),
    ]
}

pub fn entrant(contest: &Contest<Contender>, entrant: Contender) -> String {
    let mut name = entrant.to_string();
    name[..1].make_ascii_uppercase();
    if entrant == Contender::Entrant(Entrant::Backprop) {
        name += &format!(" {}", contest.settings.network);
    }
    if entrant == contest.chosen {
        name += " (chosen)";
    }
    name
}

/// "+1.2% ± 0.8": the share of the Weibull's held-out error saved, and its standard error.
pub fn gain(contest: &Contest<Contender>, entrant: Contender) -> Option<String> {
    let own = Some(&contest.models[&entrant]).filter(|_| entrant != Contender::WEIBULL)?;
    let percent = 100.0 / contest.models[&Contender::WEIBULL].held_out_score?;
    let (gain, error) = (own.gain? * percent, own.gain_standard_error? * percent);
    let plus = if gain >= 0.05 { "+" } else { "" };
    Some(format!("{plus}{}% ± {error:.1}", grouped(gain, 1)))
}

pub fn contested(contest: &Contest<Contender>) -> String {
    let sample = match (contest.failures_scored as u64) < contest.failures {
        true => format!(
            ", sampled down to {}",
            counted(contest.failures_scored, "failure")
        ),
        false => String::new(),
    };
    format!(
        "From {} and {}{sample}.",
        counted(contest.failures, "failure"),
        counted(contest.suspensions, "suspension")
    )
}

pub fn absentees(contest: &Contest<Contender>) -> impl Iterator<Item = String> {
    let left_out = contest.left_out.iter();
    left_out.map(|(entrant, why)| format!("The {entrant} is left out: {why}."))
}

pub fn scoring(contest: &Contest<Contender>) -> [String; 3] {
    [
        "In-sample errors are on the lives that a model learnt from, and flatter a network.".into(),
        "Scores are integrated Brier scores, lower for better; the held-out one is on unseen lives."
            .into(),
        format!(
            "To replace the Weibull, a gain must be {:.1} times its standard error (±).",
            contest.margin
        ),
    ]
}

pub fn validation(study: &Study) -> [String; 2] {
    [
        format!(
            "Trained on 70% of the points, the {} network errs by {:.2}% on those and {:.2}% on the rest.",
            study.architecture, study.validation.training_mape, study.validation.held_back_mape
        ),
        "As in the papers, lives are ranked before they are split, so this tests no forecast."
            .into(),
    ]
}
