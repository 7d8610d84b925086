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
    Some(format!(
        "{plus}{}% ± {}",
        grouped(gain, 1),
        grouped(error, 1)
    ))
}

pub fn contested(contest: &Contest<Contender>) -> String {
    let sample = match (contest.failures_scored as u64) < contest.failures {
        true => format!(
            ". The scores use a sample of {}",
            counted(contest.failures_scored, "failure")
        ),
        false => String::new(),
    };
    format!(
        "Based on {} and {}{sample}.",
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
        "In-sample errors are measured on the lives that a model was trained on, so they make a network look better than it is.".into(),
        "Scores are integrated Brier scores, and lower is better. The held-out score is measured on lives that the model was not trained on."
            .into(),
        format!(
            "To replace the Weibull, a model's gain must be more than {} times its standard error (±).",
            grouped(contest.margin, 1)
        ),
    ]
}

pub fn validation(study: &Study) -> [String; 2] {
    [
        format!(
            "The {} network was trained on 70% of the points. Its error is {}% on those points, and {}% on the rest.",
            study.architecture,
            grouped(study.validation.training_mape, 2),
            grouped(study.validation.held_back_mape, 2)
        ),
        "As in the published papers, the lives are ranked before they are split. So these errors do not show how well the network forecasts."
            .into(),
    ]
}
