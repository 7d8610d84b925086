//! A fit in words.

use crate::actions::analysis::wording;
use crate::domain::fit::{Bounded, Fit, WeibullEstimate};
use crate::domain::plan::THIN_DATA;
use crate::domain::quantity::Clock;
use crate::domain::words::counted;
use crate::models::life::{Verdict, rejects_fit};
use crate::web::format::capitalised;

pub fn pattern(fit: &Fit) -> &'static str {
    fit.weibull
        .map_or("No fit yet", |WeibullEstimate { beta, .. }| {
            let verdict = Verdict::from_bounds((beta.low, beta.high).into());
            wording::pattern(match fit.warnings.iter().any(|it| rejects_fit(it)) {
                true => verdict.despite_poor_fit(),
                false => verdict,
            })
        })
}

/// "One in ten is gone by 730 h (640 to 800), and half by 1,020 h (950 to 1,100)."
pub fn summary(fit: &Fit) -> String {
    match (&fit.weibull, &fit.refusal) {
        (Some(it), _) => format!(
            "One in ten is gone by {}, and half by {}.",
            age(it.b10, fit.clock),
            age(it.median, fit.clock)
        ),
        (None, refusal) => format!("{}.", capitalised(refusal.as_deref().unwrap_or_default())),
    }
}

pub fn evidence(fit: &Fit) -> String {
    let mut text = format!(
        "Rests on {} and {}, in {} since {}.",
        counted(fit.failures, "failure"),
        counted(fit.suspensions, "suspension"),
        fit.clock,
        fit.age_from
    );
    if fit.failures < THIN_DATA {
        text += " That is thin data: expect the figures to move.";
    }
    text
}

/// What was set aside or assumed, one sentence for each kind.
pub fn caveats(fit: &Fit) -> Vec<String> {
    let left_out = fit
        .left_out
        .iter()
        .map(|(why, count)| format!("{} left out: {}.", counted(count, "stay"), why.reason()));
    // A fit's own warnings tell of these.
    let dead_on_fit = fit.weibull.map_or(fit.dead_on_fit, |_| 0);
    let others = [
        (dead_on_fit, "failed on fitting, and counted apart"),
        (fit.undated, "taken from a lives file, with no dates"),
        (
            fit.estimated,
            "worked out from dates and a daily rate, for want of readings",
        ),
    ];
    let others = others.into_iter().filter(|(count, _)| *count > 0);
    left_out
        .chain(others.map(|(count, what)| format!("{} {what}.", counted(count, "life"))))
        .collect()
}

/// Ages under 10 need a decimal to say anything.
pub fn decimals(age: f64) -> usize {
    usize::from(age < 10.0)
}

fn age(age: Bounded, clock: Clock) -> String {
    let decimals = decimals(age.value);
    let value = crate::domain::quantity::grouped(age.value, decimals);
    format!("{value} {} ({})", clock.unit(), age.range(decimals))
}
