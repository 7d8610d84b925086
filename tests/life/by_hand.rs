//! Cases small enough to solve on paper.

use std::f64::consts::LN_2;

use onwing::models::life::*;

use super::support::{assert_close, lives};

/// With failures at 1 and e², the likelihood equation is β·tanh β = 1.
#[test]
fn two_failures() {
    let fit =
        WeibullFit::maximum_likelihood(&lives([2.0_f64.exp(), 1.0].map(Life::failed))).unwrap();
    let Weibull { beta, eta, .. } = fit.curve();
    assert_close(beta * beta.tanh(), 1.0, 1e-10);
    assert_close(eta.powf(beta), (1.0 + (2.0 * beta).exp()) / 2.0, 1e-10);
    let expected = 2.0 * (beta / beta.cosh()).ln() - 4.0;
    assert_close(fit.log_likelihood(), expected, 1e-10);

    // The profile is 2·ln(β / cosh β) − 4, whose curvature at the peak is −2.
    let fisher = fit.beta_bounds(Confidence::Fisher(0.95));
    assert_close(
        fisher.upper,
        beta * (1.959_964 / 2.0_f64.sqrt() / beta).exp(),
        1e-6,
    );
    let ratio = fit.beta_bounds(Confidence::Likelihood(0.95));
    for bound in [ratio.lower, ratio.upper] {
        assert_close(
            expected - (2.0 * (bound / bound.cosh()).ln() - 4.0),
            3.841_459 / 2.0,
            1e-6,
        );
    }
}

/// Half have failed by 10 and three quarters by 20: H doubles with age, so β = 1.
#[test]
fn two_inspections() {
    let lives = lives([
        Life::between(10.0, 20.0),
        Life::between(20.0, f64::INFINITY),
        Life::between(0.0, 10.0).times(2),
    ]);
    let curve = WeibullFit::maximum_likelihood(&lives).unwrap().curve();
    assert_close(curve.beta, 1.0, 1e-9);
    assert_close(curve.eta, 10.0 / LN_2, 1e-9);
    let estimate = KaplanMeier::new(&lives, 0.95);
    assert_close(estimate.reliability(10.0), 0.5, 1e-9);
    assert_close(estimate.reliability(20.0), 0.25, 1e-9);
}

/// The failure in (0, 2] is shared as the two known ones are, so each age takes 1.5 of the 4.
#[test]
fn overlapping_intervals_are_shared_out() {
    let lives = lives([
        Life::failed(1.0),
        Life::failed(2.0),
        Life::between(0.0, 2.0),
        Life::suspended(3.0),
    ]);
    let estimate = KaplanMeier::new(&lives, 0.95);
    assert_close(estimate.reliability(1.0), 2.5 / 4.0, 1e-7);
    assert_close(estimate.reliability(2.0), 1.0 / 4.0, 1e-7);
}

#[test]
fn johnson_ranks_put_failures_first_at_a_tie() {
    let lives = lives([
        Life::failed(30.0),
        Life::suspended(10.0),
        Life::suspended(40.0),
        Life::failed(10.0),
    ]);
    let positions = plotting_positions(&lives, Ranks::Mean);
    assert_close(positions[0].probability, 1.0 / 5.0, 1e-12);
    assert_close(positions[1].rank, 1.0 + (5.0 - 1.0) / 3.0, 1e-12);
    let exact = plotting_positions(&lives, Ranks::Exact);
    assert_close(exact[0].probability, 1.0 - 0.5_f64.powf(0.25), 1e-10);
}

#[test]
fn a_late_entrant_is_at_risk_only_after_its_entry() {
    let lives = lives([
        Life::failed(8.0).entered_at(5.0),
        Life::suspended(9.0).times(2),
        Life::failed(5.0),
    ]);
    let steps = KaplanMeier::new(&lives, 0.95).steps;
    assert_eq!([steps[0].at_risk, steps[1].at_risk], [3.0, 3.0]);
    assert_close(steps[1].reliability, 4.0 / 9.0, 1e-12);
    // Greenwood's sum is 1/6 + 1/6.
    let power = (1.959_964 * (1.0_f64 / 3.0).sqrt() / 2.25_f64.ln()).exp();
    assert_close(
        steps[1].bounds.unwrap().lower,
        (4.0_f64 / 9.0).powf(power),
        1e-6,
    );
    assert_eq!(lives.exposure(), 26.0);
}
