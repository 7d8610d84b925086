//! The published figures, from the published tables.

use onwing::models::life::*;

use super::support::{assert_close, assert_weibull, fit, plain, read, warns};

const TIRE: &str = "data/published/dash8-tire-p5a.csv";
const BRAKE: &str = "data/published/b737-brake-b4.csv";
const TOTAL_TIME: &str = "data/published/c130-turbine-total-time.csv";
const SINCE_OVERHAUL: &str = "data/published/c130-turbine-since-overhaul.csv";

fn regression(method: Method, ranks: Ranks) -> Options {
    Options {
        method,
        ranks,
        ..plain(Model::Weibull)
    }
}

#[test]
fn tire_and_brake_with_t0_as_a_share_of_the_first_failure() {
    for (file, factor, t0, beta, eta, r_squared) in [
        (TIRE, 0.6, 34.2, 2.7604, 143.2873, 0.915),
        (BRAKE, 0.65, 336.7, 2.3762, 1116.167, 0.8445),
    ] {
        let options = Options {
            t0_factor: Some(factor),
            ..regression(Method::RegressionOnY, Ranks::Mean)
        };
        let analysis = fit(&read(file), options).unwrap();
        assert_close(analysis.t0.unwrap(), t0, 1e-12);
        assert_weibull(&analysis, beta, eta, 1e-4);
        assert_close(analysis.r_squared.unwrap(), r_squared, 1e-4);
    }
}

#[test]
fn the_worksheet_shows_the_working() {
    let options = Options {
        t0_factor: Some(0.6),
        ..regression(Method::RegressionOnY, Ranks::Mean)
    };
    let worksheet = fit(&read(TIRE), options).unwrap().worksheet.unwrap();
    let first = worksheet.rows[0];
    assert_eq!(
        (worksheet.rows.len(), first.age, first.rank),
        (27, 57.0, 1.0)
    );
    assert_close(first.x, 22.8_f64.ln(), 1e-12);
    assert_close(first.y, (28.0_f64 / 27.0).ln().ln(), 1e-12);
    let misses = worksheet
        .rows
        .iter()
        .map(|row| row.y - worksheet.intercept - worksheet.slope * row.x);
    assert!(misses.sum::<f64>().abs() < 1e-9);
}

#[test]
fn tire_and_brake_are_straightest_with_no_t0() {
    for file in [TIRE, BRAKE] {
        let options = Options {
            model: Model::Weibull3,
            ..regression(Method::RegressionOnY, Ranks::Mean)
        };
        let analysis = fit(&read(file), options).unwrap();
        assert_eq!(analysis.t0, Some(0.0));
        assert!(warns(&analysis, "best at t0 = 0"));
    }
}

#[test]
fn turbines_as_in_the_thesis() {
    for (file, beta, eta, r_squared, ks_distance) in [
        (TOTAL_TIME, 1.922759422, 7465.32048, 0.97879003, 0.09345708),
        (
            SINCE_OVERHAUL,
            1.641333694,
            2307.615007,
            0.982472411,
            0.07946009,
        ),
    ] {
        let analysis = fit(
            &read(file),
            regression(Method::RegressionOnY, Ranks::Benard),
        )
        .unwrap();
        assert_weibull(&analysis, beta, eta, 1e-6);
        assert_close(analysis.r_squared.unwrap(), r_squared, 1e-6);
        assert_close(analysis.ks_distance.unwrap(), ks_distance, 1e-6);
        assert_eq!(analysis.verdict, Verdict::WearOut);
    }
}

#[test]
fn turbines_as_in_windchill() {
    for (file, beta, eta) in [
        (TOTAL_TIME, 1.967766, 7417.277301),
        (SINCE_OVERHAUL, 1.673426, 2293.157439),
    ] {
        let analysis = fit(&read(file), regression(Method::RegressionOnX, Ranks::Exact)).unwrap();
        assert_weibull(&analysis, beta, eta, 1e-6);
    }
}

#[test]
fn total_time_is_no_weibull_though_the_thesis_accepts_it() {
    let total_time = fit(&read(TOTAL_TIME), Options::default()).unwrap();
    assert_weibull(&total_time, 2.266995, 7328.156, 1e-5);
    assert!(total_time.fit_p_value.unwrap() < 0.03);
    assert!(warns(&total_time, "do not follow this curve"));

    let since_overhaul = fit(&read(SINCE_OVERHAUL), Options::default()).unwrap();
    assert_weibull(&since_overhaul, 1.92904, 2255.888, 1e-5);
    assert!((0.02..0.12).contains(&since_overhaul.fit_p_value.unwrap()));
}
