//! The mathematics, against figures worked by hand.

use onwing::models::demand::{Evidence, Futures, Pace, Pmf, Prior, RecentRate, Spell, Trial};
use onwing::models::reliability::{MeanTime, alert_level};
use onwing::models::spares::{Allocation, Level, Need, Shop, pipeline_days};

use crate::support::assert_near;

#[track_caller]
fn near(got: f64, want: f64, tolerance: f64) {
    assert_near(&got.into(), want, tolerance);
}

#[test]
fn four_spares_just_miss_95_percent_and_five_reach_it() {
    // 20 aircraft with 2 each at 3,000 h a year, an MTBUR of 5,000 h, and 30 days in the shop.
    let days = pipeline_days(
        Some(Shop {
            days: 30.0,
            scrap_rate: 0.0,
        }),
        90.0,
    );
    let demand = Pmf::poisson(20.0 * 2.0 * 3000.0 / 5000.0 * days / 365.0);
    near(demand.mean(), 1.9726, 5e-5);
    let level = Level::reaching(0.95, &demand);
    assert_eq!(level.spares, 5);
    near(level.protection, 0.9844, 5e-5);
    near(level.fill_rate, 0.9498, 5e-5);
    near(
        pipeline_days(
            Some(Shop {
                days: 30.0,
                scrap_rate: 0.25,
            }),
            90.0,
        ),
        45.0,
        1e-12,
    );
}

#[test]
fn a_budget_buys_the_most_shortage_prevented_for_its_cost() {
    let needs = [
        Need {
            unit_cost: 100.0,
            chances: &[0.9, 0.5],
        },
        Need {
            unit_cost: 10.0,
            chances: &[0.2, 0.01],
        },
    ];
    // In turn: 0.2/10, 0.9/100, 0.5/100 which is too dear by then, and 0.01/10.
    let allocation = Allocation::new(&needs, 150.0);
    assert_eq!(allocation.quantities, [1, 2]);
    assert_eq!(
        Vec::from_iter(allocation.curve.iter().map(|it| it.spent)),
        [0.0, 10.0, 110.0, 120.0]
    );
    near(allocation.outcome().expected_backorders, 0.5, 1e-12);
    near(allocation.outcome().service, 0.75, 1e-12);
}

#[test]
fn the_crps_of_a_sure_forecast_is_its_miss() {
    let two = Pmf(vec![0.0, 0.0, 1.0]);
    assert_eq!([0, 2, 7].map(|actual| two.crps(actual)), [2.0, 0.0, 5.0]);
    assert_eq!(Pmf(vec![0.5, 0.5]).crps(1), 0.25);
}

#[test]
fn weights_follow_the_better_model_as_evidence_grows() {
    let weight = |actual, quarters| {
        let trial = Trial {
            by_age: Pmf::poisson(10.0),
            by_rate: Pmf::poisson(20.0),
            actual,
        };
        Evidence::fleet_weight([Evidence::of(&vec![&trial; quarters])])
    };
    assert_eq!([weight(20, 0), weight(9, 8)], [1.0, 1.0]);
    assert!(weight(20, 40) < 0.1 && weight(20, 40) < weight(20, 1));
    assert_eq!(Evidence::default().component_weight(0.25), 0.25);
}

#[test]
fn the_recent_rate_follows_a_rise_and_is_wider_than_poisson() {
    let spell = |back: usize| Spell {
        removals: if back < 6 { 20.0 } else { 5.0 },
        flown: 300.0,
    };
    let rate = RecentRate::learn(&Vec::from_iter((0..24).map(spell)), 0.03);
    let counts = rate
        .simulate(&Pace::steady(10.0), 90.0, 3000, 1)
        .between(0.0, 90.0);
    near(counts.mean(), 900.0 * rate.mean(), 1.0);
    assert!((40.0..60.0).contains(&counts.mean()), "{}", counts.mean());
    assert!(counts.quantile(0.95) as usize > Pmf::poisson(counts.mean()).quantile(0.99));
}

#[test]
fn no_future_lags_behind_the_removals_that_limits_force() {
    let futures = Futures::new(vec![vec![], vec![5.0, 50.0, 60.0]]).at_least(&[10.0, 20.0]);
    assert_eq!(
        Vec::from_iter(futures.iter()),
        [&[10.0, 20.0][..], &[5.0, 20.0, 60.0]]
    );
}

#[test]
fn nothing_is_flown_in_a_month_on_the_ground() {
    let pace = Pace::new(10.0, [(10.0, 10.0), (40.0, 0.0)]);
    assert_eq!(
        [-1.0, 25.0, 45.0].map(|day| pace.flown_by(day)),
        [-10.0, 100.0, 150.0]
    );
    assert_eq!(
        [100.0, 110.0].map(|amount| pace.day_at(amount)),
        [10.0, 41.0]
    );
}

#[test]
fn peers_that_agree_count_for_more_than_peers_that_differ() {
    let alike = Prior::from_peers(&[(5.0, 1000.0); 6]);
    let unlike = Prior::from_peers(&[(0.0, 1000.0), (0.0, 1000.0), (1.0, 1000.0), (40.0, 1000.0)]);
    near(alike.rate(), 0.005, 1e-6);
    assert!(alike.removals == 2.0 && unlike.removals < 0.5);
}

#[test]
fn mean_times_have_chi_squared_bounds() {
    let none = MeanTime::new(0, 10_000.0);
    assert_eq!((none.value, none.high), (None, None));
    near(none.low, 10_000.0 / 10_f64.ln(), 0.5);
    // χ²(0.9, 12) is 18.549, and χ²(0.1, 10) is 4.865.
    let five = MeanTime::new(5, 10_000.0);
    near(five.low, 20_000.0 / 18.549, 0.5);
    near(five.high.unwrap(), 20_000.0 / 4.865, 0.5);
}

#[test]
fn an_alert_level_needs_six_periods() {
    let rates = [1.0, 3.0, 1.0, 3.0, 1.0, 3.0];
    near(
        alert_level(&rates, 2.0).unwrap(),
        2.0 + 2.0 * 1.2_f64.sqrt(),
        1e-12,
    );
    assert_eq!(alert_level(&rates[1..], 2.0), None);
}
