//! Units that fail at a constant rate, with no limit to stop them. Their count has a closed form.

use rand::Rng;
use statrs::function::gamma::ln_gamma;

use super::strata::{Strata, scattered};
use super::{Futures, Slot};

/// A Poisson count is worked out this many standard deviations either side of its mean.
const REACH: f64 = 7.0;

/// The count is Poisson at each of the equally likely `rates`. The futures take it at even steps of
/// its chance, and each removal then falls anywhere in the flying.
pub fn futures(
    rates: &[f64],
    slots: &[Slot],
    days: f64,
    count: usize,
    seed: u64,
    keeps_slots: bool,
) -> Futures {
    let flown = Vec::from_iter(slots.iter().map(|it| it.pace.flown_by(it.last_of(days))));
    let ends = Vec::from_iter(flown.iter().scan(0.0, |sum, it| {
        *sum += it;
        Some(*sum)
    }));
    let total = ends.last().copied().unwrap_or(0.0);
    let cumulative = mixed_poisson(rates.iter().map(|it| it * total));

    let (mut strata, mut futures, mut removals) = (Strata::new(seed), Futures::none(), Vec::new());
    for future in scattered(count) {
        strata.begin(future);
        let share = (future as f64 + 0.5) / count as f64;
        for _ in 0..cumulative.partition_point(|&it| it < share) {
            let point = total * (1.0 - strata.rng.r#gen::<f64>());
            let slot = ends.partition_point(|&end| end < point);
            removals.push((
                slots[slot]
                    .pace
                    .day_at(flown[slot] * (1.0 - strata.uniform())),
                slot,
            ));
        }
        futures.push_in_slots(removals.drain(..), keeps_slots);
    }
    futures
}

/// The chance of each count or fewer.
fn mixed_poisson(means: impl ExactSizeIterator<Item = f64>) -> Vec<f64> {
    let (weight, mut chances) = (1.0 / means.len() as f64, vec![0.0]);
    for mean in means {
        let spread = REACH * (mean.sqrt() + 1.0);
        let (least, most) = ((mean - spread) as usize, (mean + spread) as usize);
        let ln_chance = match least as f64 {
            0.0 => -mean,
            least => least * mean.ln() - mean - ln_gamma(least + 1.0),
        };
        let mut chance = weight * ln_chance.exp();
        chances.resize(chances.len().max(most + 1), 0.0);
        for (sum, next) in chances[least..=most].iter_mut().zip(least + 1..) {
            *sum += chance;
            chance *= mean / next as f64;
        }
    }
    for at in 1..chances.len() {
        chances[at] += chances[at - 1];
    }
    chances
}
