use super::*;
use crate::models::life::Curve;

fn renewal(draws: Vec<Weibull>, hard_limit: Option<f64>) -> Renewal {
    let boxed = |curve| Box::new(curve) as Box<dyn Curve>;
    Renewal {
        laws: vec![draws.into_iter().map(boxed).collect()],
        hard_limit,
        successor_ages: Vec::new(),
        dead_on_fit: 0.0,
    }
}

fn known(beta: f64, eta: f64, hard_limit: Option<f64>) -> Renewal {
    renewal(vec![Weibull::new(beta, eta); 400], hard_limit)
}

fn slot(age: f64) -> Slot {
    Slot {
        law: 0,
        age,
        age_is_known: true,
        seen: 0.0,
        pace: Pace::steady(10.0).into(),
        leaves: f64::INFINITY,
    }
}

fn assert_near(got: f64, want: f64, tolerance: f64) {
    assert!((got - want).abs() <= tolerance, "{got} is not {want}");
}

#[test]
fn random_failures_are_poisson_whatever_the_age() {
    let futures = known(1.0, 1000.0, None).simulate(&[slot(0.0), slot(5000.0)], 100.0, 500_000, 1);
    let counts = futures.between(0.0, 100.0);
    assert_near(counts.mean(), 2.0, 0.03);
    assert_near(counts.pmf().0[0], (-2.0_f64).exp(), 0.008);
    assert_near(counts.pmf().0.iter().sum(), 1.0, 1e-12);
}

#[test]
fn an_uncertain_rate_gives_the_negative_binomial() {
    // Gamma(4.5, 4000) over 2,000 more hours: P(0) = (4000/6000)^4.5.
    let draws = constant_rate_draws(4, 4000.0, 400);
    let counts = renewal(draws, None)
        .simulate(&[slot(0.0), slot(0.0)], 100.0, 500_000, 1)
        .between(0.0, 100.0);
    assert_near(counts.mean(), 2.25, 0.04);
    assert_near(counts.pmf().0[0], (2.0_f64 / 3.0).powf(4.5), 0.008);
}

#[test]
fn a_hard_limit_cuts_every_life_short() {
    let futures = known(3.0, 1e9, Some(1000.0)).simulate(&[slot(900.0)], 210.0, 500_000, 1);
    assert_eq!(futures.iter().next().unwrap(), [10.0, 110.0, 210.0]);
    assert_eq!(futures.between(10.0, 110.0).pmf().0, [0.0, 1.0]);
}

#[test]
fn a_unit_past_its_limit_needs_a_spare_at_once_even_on_the_ground() {
    let grounded = Slot {
        pace: Pace::steady(0.0).into(),
        ..slot(1200.0)
    };
    let futures = known(3.0, 1e9, Some(1000.0)).simulate(&[grounded], 30.0, 500_000, 1);
    assert_eq!(futures.between(0.0, 1.0).pmf().0, [0.0, 1.0]);
}

#[test]
fn successors_start_at_their_own_age() {
    let mut renewal = known(3.0, 1e9, Some(1000.0));
    renewal.successor_ages = vec![800.0];
    let futures = renewal.simulate(&[slot(900.0)], 55.0, 500_000, 1);
    assert_eq!(futures.iter().next().unwrap(), [10.0, 30.0, 50.0]);
}

#[test]
fn the_outlook_is_conditional_on_age() {
    // Median: (800/1000)² + ln 2 = (t/1000)². Chance in 300 h: 1 − exp(0.64 − 1.21).
    let outlook = known(2.0, 1000.0, None).outlook(&slot(800.0), 30.0, 1);
    assert_near(
        outlook.median,
        ((0.64 + 2_f64.ln()).sqrt() - 0.8) * 100.0,
        0.3,
    );
    assert_near(outlook.chance, 1.0 - (0.64_f64 - 1.21).exp(), 1e-12);
}

#[test]
fn no_outlook_reaches_past_the_limit() {
    let outlook = known(2.0, 5000.0, Some(1000.0)).outlook(&slot(800.0), 30.0, 1);
    assert_eq!(
        (outlook.latest, outlook.limit, outlook.chance),
        (20.0, 20.0, 1.0)
    );
}

#[test]
fn a_unit_of_unknown_age_comes_off_at_the_long_run_rate() {
    let unknown = Slot {
        age_is_known: false,
        ..slot(0.0)
    };
    let counts = known(4.0, 1000.0, None)
        .simulate(&[unknown], 30.0, 500_000, 1)
        .between(0.0, 30.0);
    assert_near(
        counts.mean(),
        300.0 / Weibull::new(4.0, 1000.0).mean(),
        0.015,
    );
}

/// 10,000 random futures would miss a chance of a half by 0.005, one time in three.
#[test]
fn few_futures_give_a_rare_parts_count_closely_by_its_closed_form_or_by_strata() {
    // Gamma(3.5, 120,000) over 20 slots that each fly 2,000 hours: a negative binomial with p = 3/4.
    let slots = vec![slot(500.0); 20];
    // A limit that is never reached changes nothing, but rules out the closed form.
    for (limit, tolerance) in [(None, 0.001), (Some(1e9), 0.008)] {
        let renewal = renewal(constant_rate_draws(3, 120_000.0, 400), limit);
        for seed in 0..5 {
            let futures = renewal.simulate_by(
                &slots,
                &deadline::NoDeadlines,
                KeptRemovals::All,
                200.0,
                1200,
                seed,
            );
            let (pmf, mut exact, mut reached) =
                (futures.between(0.0, 200.0).pmf(), 0.75_f64.powf(3.5), 0.0);
            for count in 0..6 {
                reached += exact;
                assert_near(pmf.below(count + 1), reached, tolerance);
                exact *= (3.5 + count as f64) / (count as f64 + 1.0) / 4.0;
            }
            assert_near(futures.between(0.0, 50.0).mean(), 3.5 / 12.0, 0.015);
        }
    }
}

#[test]
fn a_constant_rate_follows_each_slots_flying_at_any_size() {
    let late = Slot {
        pace: Pace::new(10.0, [(50.0, 0.0)]).into(),
        ..slot(0.0)
    };
    let leaving = Slot {
        leaves: 20.0,
        ..slot(0.0)
    };
    let slots = [vec![late; 100], vec![leaving; 50]].concat();
    let futures = known(1.0, 50.0, None).simulate(&slots, 100.0, 1, 1);
    assert_near(futures.between(0.0, 20.0).mean(), 200.0, 2.0);
    assert_eq!(futures.between(20.0, 50.0).mean(), 0.0);
    let all = futures.between(0.0, 100.0);
    assert_near(all.mean(), 1200.0, 0.05);
    assert_eq!([0.05, 0.95].map(|it| all.quantile(it)), [1143, 1257]);
}

#[test]
fn units_worked_on_together_have_the_outlooks_that_each_has_alone() {
    let mut renewal = known(2.0, 1000.0, Some(1500.0));
    renewal.laws.extend(known(0.8, 400.0, None).laws);
    let slots = Vec::from_iter((0..150).map(|at| Slot {
        law: at % 2,
        age_is_known: at % 7 > 0,
        ..slot(11.0 * at as f64)
    }));
    let together = renewal.outlooks(&Vec::from_iter(&slots), 30.0, 1);
    for (slot, together) in slots.iter().zip(together) {
        let alone = renewal.outlook_from(slot, renewal.lives_left(slot, 1), 30.0);
        assert_near(together.earliest, alone.earliest, 1e-9);
        assert_near(together.median, alone.median, 1e-9);
        assert_near(together.latest, alone.latest, 1e-9);
        assert_near(together.chance, alone.chance, 0.01);
    }
}
