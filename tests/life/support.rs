//! Simulated lives and comparisons that the tests share.

use onwing::models::life::{Curve, Life, Lives};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub type Random = Xoshiro256PlusPlus;

pub fn seeded(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

pub fn lives(lives: impl IntoIterator<Item = Life>) -> Lives {
    Lives::new(lives).unwrap()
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

#[track_caller]
pub fn assert_close(got: f64, expected: f64, tolerance: f64) {
    assert!(
        (got - expected).abs() <= tolerance * expected.abs(),
        "{got} is not within {tolerance:e} of {expected}"
    );
}
