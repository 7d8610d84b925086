//! Simulated lives whose true law is known.

use onwing::models::contest::{Contest, Settings};
use onwing::models::life::{Curve, Life, Lives, Weibull};
use onwing::models::neural::{Cohort, Covariates};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub type Random = Xoshiro256PlusPlus;

pub const WEAR_OUT: Weibull = weibull(2.5, 1000.0);
/// Three equally common populations.
pub const HUMPS: [Weibull; 3] = [
    weibull(6.0, 300.0),
    weibull(12.0, 1000.0),
    weibull(20.0, 1800.0),
];

/// How units are observed.
#[derive(Clone, Copy, Debug)]
pub enum Watch {
    ToFailure,
    Censored,
    /// Censored, and about half first seen part of the way through life.
    Truncated,
    /// Looked at every 200 hours.
    Inspected,
}

pub fn seeded(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

/// Lives from an even mixture of these populations.
pub fn simulate(
    populations: &[Weibull],
    units: usize,
    watch: Watch,
    rng: &mut Random,
) -> Vec<Life> {
    let observe = || {
        let age = populations[rng.gen_range(0..populations.len())].quantile(rng.r#gen());
        let (entry, watched) = match watch {
            Watch::ToFailure => (0.0, f64::INFINITY),
            Watch::Censored => (0.0, rng.gen_range(0.0..3000.0)),
            Watch::Truncated => (
                rng.gen_range(-900.0..900.0_f64).max(0.0),
                rng.gen_range(0.0..2000.0),
            ),
            Watch::Inspected => {
                let passed = (age / 200.0).floor() * 200.0;
                return Some(Life::between(passed, passed + 200.0));
            }
        };
        let life = match age <= entry + watched {
            true => Life::failed(age),
            false => Life::suspended(entry + watched),
        };
        (age > entry).then_some(life.entered_at(entry))
    };
    std::iter::repeat_with(observe)
        .flatten()
        .take(units)
        .collect()
}

pub fn cohort(lives: impl IntoIterator<Item = Life>) -> Cohort {
    Lives::new(lives).unwrap().into()
}

pub fn contest(cohort: &Cohort) -> Contest {
    Contest::run(cohort, Settings::default()).unwrap()
}

pub fn at(position: &str) -> Covariates {
    Covariates {
        position: Some(position.into()),
        ..Covariates::default()
    }
}

/// Units last for half as long on the left as on the right. Their aircraft makes no difference.
pub fn two_positions(each: usize, rng: &mut Random) -> Vec<(Life, Covariates)> {
    let mut rows = Vec::new();
    for (position, eta) in [("left", 500.0), ("right", 1000.0)] {
        for life in simulate(&[weibull(2.5, eta)], each, Watch::Censored, rng) {
            let aircraft = Some(rng.gen_range(0..8).to_string());
            rows.push((
                life,
                Covariates {
                    aircraft,
                    ..at(position)
                },
            ));
        }
    }
    rows
}

/// The 5%, 50% and 95% points of some figure over the draws.
pub fn spread(draws: &[Box<dyn Curve>], figure: impl Fn(&dyn Curve) -> f64) -> [f64; 3] {
    let mut figures: Vec<f64> = draws.iter().map(|draw| figure(draw.as_ref())).collect();
    figures.sort_by(f64::total_cmp);
    [0.05, 0.5, 0.95].map(|share| figures[(share * figures.len() as f64) as usize])
}

const fn weibull(beta: f64, eta: f64) -> Weibull {
    Weibull { beta, eta, t0: 0.0 }
}
