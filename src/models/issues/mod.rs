//! Demand that is mostly zeros, from monthly issues alone. Each future draws a chance of any issue in a
//! month, and then the size of each. A slow mover learns both from the whole store too.

mod chance;
mod sba;
mod sizes;
#[cfg(test)]
mod tests;

use chance::{OwnChance, StoreChances};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
pub use sba::sba_forecast;
use serde::{Deserialize, Serialize};
use sizes::{Sizes, StoreSizes};

use super::demand::Futures;

pub const MONTH_DAYS: f64 = 365.25 / 12.0;
/// About how many units a forecast draws, and in how many futures.
const EFFORT: f64 = 500_000.0;
const FUTURES: (usize, usize) = (200, 2000);

/// What all the parts of a store teach. The default has learnt nothing.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct StoreHabits {
    chances: Option<StoreChances>,
    sizes: StoreSizes,
}

impl StoreHabits {
    /// Each history is one part's issues by month, the oldest first.
    pub fn learn(histories: &[&[u32]]) -> Self {
        let mut slow = histories.to_vec();
        slow.retain(|it| is_slow_mover(it));
        Self {
            chances: StoreChances::learn(histories, &slow),
            sizes: StoreSizes::learn(&slow),
        }
    }
}

fn is_slow_mover(history: &[u32]) -> bool {
    history.iter().any(|&it| it > 0) && !OwnChance::of(history).is_fast
}

/// There must be a month of `history`. Use is `factor` times what it has been.
pub fn simulate_issues(
    history: &[u32],
    store: &StoreHabits,
    factor: f64,
    days: f64,
    seed: u64,
) -> Futures {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let (own, sizes) = (OwnChance::of(history), Sizes::of(history, &store.sizes));
    let like_store = store
        .chances
        .as_ref()
        .filter(|_| is_slow_mover(history))
        .map(|it| it.of(history));
    let months = (days / MONTH_DAYS).ceil();
    let usual = factor * months * history.iter().map(|&it| f64::from(it)).sum::<f64>()
        / history.len() as f64;
    let (mut futures, mut issues) = (Futures::none(), Vec::new());
    for _ in 0..((EFFORT / usual) as usize).clamp(FUTURES.0, FUTURES.1) {
        let from_store = like_store.filter(|it| rng.gen_bool(it.0));
        let chance = rng.sample(from_store.map_or(own.beta, |it| it.1));
        let level = sizes.level(&mut rng);
        for month in 0..months as u32 {
            if !rng.gen_bool(chance) {
                continue;
            }
            let size = factor * sizes.draw(level, from_store.is_some(), &mut rng);
            // A slow mover's units leave together, and a fast mover's all through the month.
            let (together, size) = (rng.r#gen::<f64>(), (size + rng.r#gen::<f64>()) as usize);
            issues.extend((0..size).map(|unit| {
                let share = if own.is_fast {
                    (unit as f64 + together) / size as f64
                } else {
                    together
                };
                ((f64::from(month) + share) * MONTH_DAYS) as f32
            }));
        }
        futures.push_unsorted(&mut issues);
    }
    futures
}
