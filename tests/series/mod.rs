//! The series models and the networks under them, without a database.

mod cause_study;
mod fairness;
mod known_series;
mod networks;
mod published;
mod refusals;

use onwing::models::series::SeriesOptions;
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

fn holding_back(test: usize) -> SeriesOptions {
    SeriesOptions {
        test,
        ..SeriesOptions::default()
    }
}

fn noise(count: usize, seed: u64) -> Vec<f64> {
    Xoshiro256PlusPlus::seed_from_u64(seed)
        .sample_iter(StandardNormal)
        .take(count)
        .collect()
}

/// A series in which each value follows from the last value and a standard normal shock.
fn simulate(count: usize, seed: u64, step: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    let mut last = 0.3;
    let advance = |shock| {
        last = step(last, shock);
        last
    };
    noise(count, seed).into_iter().map(advance).collect()
}

fn published_column(file: &str, column: usize) -> Vec<f64> {
    let path = format!("{}/data/published/{file}", env!("CARGO_MANIFEST_DIR"));
    let rows = csv::Reader::from_path(path).unwrap().into_records();
    rows.map(|row| row.unwrap()[column].parse().unwrap())
        .collect()
}
