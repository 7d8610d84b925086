use rand::{Rng, SeedableRng};
use rand_distr::{Gamma, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::state::WearState;
use super::*;

const KNOWN: WearModel = WearModel {
    rate: 0.001,
    rate_spread: 0.2,
    unevenness: 0.05,
    reading_error: 0.02,
    start: 0.0,
    start_spread: 0.01,
    part_worn: 0.02,
    stray: 0.02,
    units: 100,
};

fn series(points: impl IntoIterator<Item = (f64, f64)>) -> WearSeries {
    WearSeries {
        first: FirstWear::Usual,
        points: Vec::from_iter(
            points
                .into_iter()
                .map(|(age, worn)| WearPoint { age, worn }),
        ),
    }
}

/// Read at 50, 100 and so on.
fn on_a_line(rate: f64, readings: u32) -> WearSeries {
    series(
        (1..=readings)
            .map(|it| 50.0 * f64::from(it))
            .map(|age| (age, rate * age)),
    )
}

/// The 10%, 50% and 90% points of the age at the limit.
fn due(model: &WearModel, series: &WearSeries) -> [f64; 3] {
    let (estimate, rng) = (
        WearEstimate::new(model, series),
        &mut Xoshiro256PlusPlus::seed_from_u64(1),
    );
    let mut ages = Vec::from_iter((0..1000).map(|_| estimate.draw_age_at(1.0, rng)));
    ages.sort_by(f64::total_cmp);
    [ages[100], ages[500], ages[900]]
}

/// With lognormal rates and gamma steps, which the model only approximates. With it comes the age at the limit.
fn simulated(rng: &mut impl Rng) -> (WearSeries, f64) {
    let rate = KNOWN.rate * (KNOWN.rate_spread * rng.sample::<f64, _>(StandardNormal)).exp();
    let scale = KNOWN.unevenness.powi(2);
    let step = Gamma::new(5.0 * rate / scale, scale).unwrap();
    let (mut age, mut worn, mut points) = (0.0, 0.0, Vec::new());
    while worn < 1.0 {
        if age > 0.0 && age % 50.0 == 0.0 {
            let error = KNOWN.reading_error * rng.sample::<f64, _>(StandardNormal);
            points.push((
                age,
                if rng.gen_bool(0.02) {
                    rng.r#gen()
                } else {
                    worn + error
                },
            ));
        }
        (age, worn) = (age + 5.0, worn + rng.sample(step));
    }
    (series(points), age)
}

/// At age 100 the wear has variance 0.01² + 100²·0.0002² + 100·0.05²·0.001 = 0.00075, and its
/// covariance with the rate is 100·0.0002². A reading adds 0.02², which makes 0.00115.
#[test]
fn one_reading_updates_the_wear_and_the_rate_as_by_hand() {
    let before = WearState::first(&KNOWN, false, false).after(&KNOWN, 100.0);
    let (after, ln_density) = before.reading(&KNOWN, 0.123);
    let got = [after.worn, after.rate, after.worn_variance, ln_density];
    let want = [0.115, 0.00108, 0.000_260_87, 2.235_06];
    assert!(
        got.iter()
            .zip(want)
            .all(|(got, want)| (got / want - 1.0).abs() < 1e-4),
        "{got:?}"
    );
}

#[test]
fn a_fleet_gives_back_its_rate_its_spread_and_its_reading_error() {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(2);
    let fleet = Vec::from_iter((0..200).map(|_| simulated(rng).0));
    let model = WearModel::fit(&Vec::from_iter(&fleet), 0.02).unwrap();
    let each = [
        (model.rate, 0.00102, 0.05),
        (model.rate_spread, 0.2, 0.15),
        (model.reading_error, 0.02, 0.08),
        (model.unevenness, 0.05, 0.25),
        (model.stray, 0.02, 0.4),
    ];
    for (got, want, share) in each {
        assert!(
            (got / want - 1.0).abs() < share,
            "{got} is not {want} in {model:?}"
        );
    }
}

#[test]
fn the_range_holds_eight_times_in_ten_after_small_and_large_fleets() {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(3);
    for units in [4, 40] {
        let mut held = 0;
        for _ in 0..60 {
            let fleet = Vec::from_iter((0..units).map(|_| simulated(rng).0));
            let model = WearModel::fit(&Vec::from_iter(&fleet), 0.02).unwrap();
            for _ in 0..10 {
                let (mut unit, age) = simulated(rng);
                unit.points.truncate(rng.gen_range(1..unit.points.len()));
                let [earliest, _, latest] = due(&model, &unit);
                held += usize::from((earliest..=latest).contains(&age));
            }
        }
        assert!(
            (450..=520).contains(&held),
            "{held} of 600 after {units} units"
        );
    }
}

#[test]
fn no_one_reading_moves_the_date_far_wherever_it_is_and_whatever_it_says() {
    let sound = on_a_line(0.0012, 10);
    let [_, usual, _] = due(&KNOWN, &sound);
    for at in 0..10 {
        for worn in (-20..=150)
            .step_by(2)
            .map(|it| f64::from(it) / 100.0)
            .chain([-9.0, 9.0])
        {
            let mut unit = sound.clone();
            unit.points[at].worn = worn;
            let [_, median, _] = due(&KNOWN, &unit);
            assert!(
                (median / usual - 1.0).abs() < 0.07,
                "{worn} at {at} gives {median} for {usual}"
            );
        }
    }
}

#[test]
fn readings_that_agree_are_believed_however_unlike_the_fleet() {
    let near = |unit: &WearSeries, want: f64| {
        let [_, median, _] = due(&KNOWN, unit);
        assert!((median / want - 1.0).abs() < 0.06, "{median} is not {want}");
    };
    near(&on_a_line(0.003, 4), 333.0);
    let part_worn = series([50.0, 100.0, 150.0].map(|age| (age, 0.6 + 0.001 * age)));
    near(&part_worn, 400.0);

    let (mut changed, mut dragging) = (on_a_line(0.001, 16), on_a_line(0.001, 6));
    changed
        .points
        .extend(series([(850.0, 0.025), (900.0, 0.075)]).points);
    near(&changed, 1825.0);
    assert_eq!(
        WearEstimate::new(&KNOWN, &changed).oddity(16),
        Some(OddReading::Renewed)
    );
    dragging
        .points
        .extend(series([(350.0, 0.45), (400.0, 0.6), (450.0, 0.75)]).points);
    near(&dragging, 533.0);
}

#[test]
fn readings_that_show_no_wear_give_no_model() {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(4);
    let mut fleet_of = |worn: &dyn Fn(f64, f64) -> f64| {
        let mut unit = |_| {
            series(
                (1..12)
                    .map(|it| 50.0 * f64::from(it))
                    .map(|age| (age, worn(age, rng.r#gen()))),
            )
        };
        let fleet = Vec::from_iter((0..30).map(&mut unit));
        WearModel::fit(&Vec::from_iter(&fleet), 0.02)
    };
    assert_eq!(fleet_of(&|_, _| 0.0), None);
    assert_eq!(fleet_of(&|age, _| 0.5 - 0.001 * age), None);
    assert_eq!(fleet_of(&|_, luck| 0.02 * luck), None);
    assert_eq!(WearModel::fit(&[], 0.02), None);
}
