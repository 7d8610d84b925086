//! A fit in words.

use super::{InWords, capitalised, estimated_percent};
use crate::domain::life::LeftOut;
use crate::domain::quantity::{Clock, grouped};
use crate::domain::words::counted;
use crate::models::life::Warning;
use crate::planning::life_model::{Bounded, Fit};

pub fn pattern(fit: &Fit, first: &Fit) -> &'static str {
    fit.verdict(first)
        .map_or("No life estimate yet", super::analysis::pattern)
}

/// "10% of units fail by 730 h (640 to 800), and half fail by 1,020 h (950 to 1,100)."
pub fn summary(fit: &Fit) -> String {
    match &fit.weibull {
        Some(it) => format!(
            "10% of units fail by {}, and half fail by {}.",
            age(it.b10, fit.clock),
            age(it.median, fit.clock)
        ),
        None => format!("{}.", capitalised(refusal(fit))),
    }
}

pub fn evidence(fit: &Fit) -> String {
    let mut text = format!(
        "Based on {} and {}. Ages are in {} since {}.",
        counted(fit.failures, "failure"),
        counted(fit.suspensions, "suspension"),
        fit.clock,
        fit.age_from
    );
    if fit.is_thin() {
        text += " There are few removals so far, so expect these figures to change.";
    }
    text
}

/// What was set aside or assumed, one sentence for each kind.
pub fn caveats(fit: &Fit) -> Vec<String> {
    let dropped = fit.left_out.iter().map(|(why, count)| {
        format!(
            "{} left out: {}.",
            counted(count, "installation"),
            left_out(*why)
        )
    });
    // A fit's own warnings tell of these.
    let dead_on_fit = fit.weibull.map_or(fit.dead_on_fit, |_| 0);
    let others = [
        (
            dead_on_fit,
            "ended in failure at installation (counted separately)",
        ),
        (fit.undated, "imported from a file of lives, with no dates"),
        (
            fit.estimated,
            "estimated from dates and a daily rate, because no hours or cycles were recorded",
        ),
    ];
    let others = others.into_iter().filter(|(count, _)| *count > 0);
    dropped
        .chain(others.map(|(count, what)| format!("{} {what}.", counted(count, "life"))))
        .collect()
}

/// Two, or as many more as it takes to show on which side of 1 each bound lies.
pub fn shape_decimals(beta: Bounded) -> usize {
    let hides_side = |decimals: usize, bound: f64| {
        bound != 1.0 && format!("{bound:.decimals$}").parse() == Ok(1.0)
    };
    let shows = |&decimals: &usize| {
        ![Some(beta.low), beta.high]
            .into_iter()
            .flatten()
            .any(|it| hides_side(decimals, it))
    };
    (2..6).find(shows).unwrap_or(6)
}

/// Ages under 10 need a decimal to say anything.
pub fn decimals(age: f64) -> usize {
    usize::from(age < 10.0)
}

/// To three figures, since its bounds are rarely within 1% of it.
fn age(age: Bounded, clock: Clock) -> String {
    let rounded = |it: f64| format!("{it:.2e}").parse().unwrap_or(it);
    let age = Bounded {
        value: rounded(age.value),
        low: rounded(age.low),
        high: age.high.map(rounded),
    };
    let decimals = decimals(age.value);
    let value = grouped(age.value, decimals);
    format!("{value} {} ({})", clock.unit(), range(age, decimals))
}

pub fn refusal(fit: &Fit) -> String {
    fit.refusal
        .as_ref()
        .map_or(String::new(), InWords::in_words)
}

/// "640 to 800".
pub fn range(number: Bounded, decimals: usize) -> String {
    between(number.low, number.high, decimals)
}

pub fn between(low: f64, high: Option<f64>, decimals: usize) -> String {
    let low = grouped(low, decimals);
    match high {
        Some(high) => format!("{low} to {}", grouped(high, decimals)),
        None => format!("{low} or more"),
    }
}

/// How an age at removal compares with a fit.
pub fn against_usual(fit: Option<&Fit>, age: f64, clock: Clock) -> String {
    let Some((weibull, failures)) = fit.and_then(|it| Some((it.weibull?, it.failures))) else {
        return "There are too few failures yet to say what is usual.".into();
    };
    format!(
        "The usual (median) life is {}, and {} of units fail at a lower age than this unit reached. This is based on {}.",
        clock.show(weibull.median.value),
        estimated_percent(weibull.share_failed_by(age)),
        counted(failures, "failure"),
    )
}

pub fn left_out(why: LeftOut) -> &'static str {
    match why {
        LeftOut::InstallationUnrecorded => "its installation is not on record",
        LeftOut::RemovalUnrecorded => "its removal is not on record",
        LeftOut::FlyingUnrecorded => "its aircraft's flying is not on record",
        LeftOut::AgeUnknown => "its age when it was fitted is unknown",
    }
}

/// The statistics word their own warnings, which are part of what `onwing::models` offers.
impl InWords for Warning {
    fn in_words(&self) -> String {
        self.to_string()
    }
}
