//! Files, simulated lives and comparisons that the tests share.

use std::collections::HashMap;

use onwing::models::life::{Analysis, Curve, Life, Lives, Model, NoFit, Options, analyse};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub type Random = Xoshiro256PlusPlus;

pub fn seeded(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

pub fn lives(lives: impl IntoIterator<Item = Life>) -> Lives {
    Lives::new(lives).unwrap()
}

/// Reads a file of lives, given its path from the crate's root.
pub fn read(path: &str) -> Vec<Life> {
    let life = |row: HashMap<String, f64>| {
        let age = row.get("time").or(row.get("hours")).copied().unwrap();
        let or = |column, default| row.get(column).copied().unwrap_or(default);
        let life = if or("event", 1.0) == 1.0 {
            Life::failed(age)
        } else {
            Life::suspended(age)
        };
        life.entered_at(or("entry", 0.0))
            .times(or("count", 1.0) as u32)
    };
    let mut reader = csv::Reader::from_path(path).unwrap();
    reader.deserialize().map(|row| life(row.unwrap())).collect()
}

/// Options for a model, without the costly extras.
pub fn plain(model: Model) -> Options {
    Options {
        model,
        resamples: 200,
        test_fit: false,
        plots: false,
        ..Options::default()
    }
}

/// The same, with the test of fit.
pub fn tested(model: Model) -> Options {
    Options {
        test_fit: true,
        ..plain(model)
    }
}

pub fn fit(rows: &[Life], options: Options) -> Result<Analysis, NoFit> {
    analyse(&lives(rows.iter().copied()).into(), &options)
}

pub fn warns(analysis: &Analysis, words: &str) -> bool {
    analysis
        .warnings
        .iter()
        .any(|warning| warning.contains(words))
}

#[track_caller]
pub fn assert_weibull(analysis: &Analysis, beta: f64, eta: f64, tolerance: f64) {
    assert_close(analysis.beta.unwrap(), beta, tolerance);
    assert_close(analysis.eta.unwrap(), eta, tolerance);
}

/// Units that enter at ages up to `latest_entry`, each then watched for up to `longest_watch`.
pub fn simulate(
    truth: &dyn Curve,
    units: usize,
    latest_entry: f64,
    longest_watch: f64,
    rng: &mut Random,
) -> Vec<Life> {
    let one = |_| {
        let entry = latest_entry * rng.r#gen::<f64>();
        let last_seen = entry + longest_watch * rng.r#gen::<f64>();
        let age = truth
            .age_at_cumulative_hazard(truth.cumulative_hazard(entry) - rng.r#gen::<f64>().ln());
        let life = if age <= last_seen {
            Life::failed(age)
        } else {
            Life::suspended(last_seen)
        };
        life.entered_at(entry)
    };
    (0..units).map(one).collect()
}

/// Units watched from new until they fail.
pub fn complete(truth: &dyn Curve, units: usize, rng: &mut Random) -> Vec<Life> {
    simulate(truth, units, 0.0, f64::INFINITY, rng)
}

#[track_caller]
pub fn assert_close(got: f64, expected: f64, tolerance: f64) {
    assert!(
        (got - expected).abs() <= tolerance * expected.abs(),
        "{got} is not within {tolerance:e} of {expected}"
    );
}
