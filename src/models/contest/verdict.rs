//! The rule that picks the winner, and the sentence that explains it.

use std::collections::BTreeMap;

use statrs::distribution::{ContinuousCDF, Normal};

use super::trial::{Performance, Scores};
use super::{Contender, FEWEST_FAILURES};

/// The greatest chance of leaving a true Weibull by luck, shared equally among the challengers.
const FALSE_ALARMS: f64 = 0.1;
/// Two near-identical curves can differ steadily by next to nothing. A gain must be at least this
/// share of the Weibull's score.
pub const LEAST_GAIN: f64 = 0.002;

pub struct Decision {
    pub chosen: Contender,
    pub reason: String,
    pub margin: f64,
}

pub fn decide(results: &BTreeMap<Contender, Performance>, failures: u64) -> Decision {
    let scores: BTreeMap<Contender, &Scores> = (results.iter())
        .filter_map(|(&entrant, result)| Some((entrant, result.held_out.as_ref()?)))
        .collect();
    let challengers = (results.len() - 1).max(1) as f64;
    let margin = Normal::standard().inverse_cdf(1.0 - FALSE_ALARMS / challengers);
    let (chosen, why) = if failures < FEWEST_FAILURES {
        let why = format!(
            "comparing models needs {FEWEST_FAILURES} failures, and the records have {failures}"
        );
        (Contender::WEIBULL, why)
    } else if scores.is_empty() {
        let why = "the failures are too similar to keep some back for testing another model";
        (Contender::WEIBULL, why.to_owned())
    } else {
        judge(&scores, margin)
    };
    Decision {
        chosen,
        reason: format!("The {chosen} is used: {why}."),
        margin,
    }
}

/// Of those that beat the Weibull, the simplest that is within a standard error of the best.
fn judge(scores: &BTreeMap<Contender, &Scores>, margin: f64) -> (Contender, String) {
    let gain = |one: Contender, over: Contender| scores[&one].gain_over(scores[&over]);
    let to_beat = scores[&Contender::WEIBULL].estimate().mean;
    let share = |entrant| gain(entrant, Contender::WEIBULL).mean / to_beat;
    let best_of = |field: &[Contender]| {
        (field.iter().copied()).max_by(|&one, &other| share(one).total_cmp(&share(other)))
    };
    let mut field: Vec<Contender> = scores.keys().copied().collect();
    field.retain(|&entrant| share(entrant) >= LEAST_GAIN);
    let Some(closest) = best_of(&field) else {
        let why = "no other model was noticeably better on lives kept back for testing";
        return (Contender::WEIBULL, why.to_owned());
    };
    field.retain(|&entrant| {
        let gain = gain(entrant, Contender::WEIBULL);
        gain.mean > margin * gain.standard_error
    });
    let Some(best) = best_of(&field) else {
        let percent = 100.0 * share(closest);
        let why = format!(
            "the {closest} had {percent:.1}% less error on lives kept back for testing, but that could be chance"
        );
        return (Contender::WEIBULL, why);
    };
    let keeps_up = |&entrant: &Contender| {
        let behind = gain(best, entrant);
        behind.mean <= behind.standard_error
    };
    let chosen = field.into_iter().find(keeps_up).unwrap_or(best);
    let why = format!(
        "it had {:.1}% less error than the Weibull on lives kept back for testing, which is too \
         much to be chance{}",
        100.0 * share(chosen),
        match chosen == best {
            true => String::new(),
            false => format!(", and the {best} was not clearly better than it"),
        }
    );
    (chosen, why)
}
