use super::*;
use crate::planning::example::{Example, assert_near};

/// With η at 1,000 h, and β at the middle one of its bounds.
fn advice([low, value, high]: [f64; 3], failure_cost: Option<f64>) -> ReplacementAdvice {
    let example = Example::three_failures();
    let mut fit = example.planned(|it| it.into_plan()).0.fits.remove(0);
    let weibull = fit.weibull.as_mut().unwrap();
    weibull.beta = Bounded {
        value,
        low,
        high: Some(high).filter(|it| it.is_finite()),
    };
    weibull.eta = Bounded {
        value: 1000.0,
        low: 900.0,
        high: Some(1100.0),
    };
    let asked = ReplacementInputs {
        planned_cost: Some(1.0),
        failure_cost,
        reliability: None,
    };
    ReplacementAdvice::new(&fit, None, &example.details, &asked).unwrap()
}

/// At the best age T, the cost rate is (c_f − c_p)·h(T), and h(T) = 2T/η² where β is 2.
#[test]
fn a_unit_that_wears_is_replaced_where_its_hazard_meets_the_cost_rate() {
    let advice = advice([1.8, 2.0, 2.2], Some(5.0));
    let ReplacementVerdict::ReplaceAt(age, best) = advice.verdict() else {
        panic!("it wears")
    };
    assert_near(best.cost_rate, 4.0 * 2.0 * age / 1e6);
    assert_near(age_at_reliability(advice.problem, (-0.25_f64).exp()), 500.0);
    let Some(Robustness::OfReplacing(least, most)) = advice.robustness() else {
        panic!("its bounds are closed")
    };
    assert!(0.0 < least && least < best.saving && best.saving < most);
}

#[test]
fn each_reason_for_no_policy_is_told_apart() {
    let verdict = |beta, failure_cost| advice(beta, failure_cost).verdict();
    assert_eq!(
        verdict([0.5, 0.7, 0.9], Some(5.0)),
        ReplacementVerdict::DoesNotWear
    );
    assert_eq!(
        verdict([0.5, 0.9, 1.5], Some(5.0)),
        ReplacementVerdict::NoWearShown
    );
    assert_eq!(
        verdict([1.8, 2.0, 2.2], Some(1.1)),
        ReplacementVerdict::SavesTooLittle
    );
    assert_eq!(
        verdict([1.8, 2.0, 2.2], None),
        ReplacementVerdict::NeedsCosts
    );
    let open = advice([1.8, 2.0, f64::INFINITY], Some(5.0));
    assert_eq!(open.robustness(), Some(Robustness::OpenBounds));
}
