//! When each unit now fitted will come off.

use std::iter::zip;
use std::sync::LazyLock;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::renewal::invertible;
use super::{Renewal, Slot};
use crate::models::lanes::exp_all;

/// So many units are worked on together.
const BATCH: usize = 64;

/// A golden-ratio sequence spreads the chances evenly, and apart from the draws' order.
static EVEN_EXPONENTIALS: LazyLock<[f64; 1024]> = LazyLock::new(|| {
    std::array::from_fn(|index| {
        -((index as f64 + 0.5) * std::f64::consts::GOLDEN_RATIO)
            .fract()
            .ln()
    })
});

/// When the unit now in a slot will come off, in days from now.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Outlook {
    /// The 10%, 50% and 90% points, none of them after `limit`.
    pub earliest: f64,
    pub median: f64,
    pub latest: f64,
    pub limit: f64,
    /// The chance that it is off within the days asked about.
    pub chance: f64,
}

impl Renewal {
    pub fn outlook(&self, slot: &Slot, within_days: f64, seed: u64) -> Outlook {
        self.outlooks(&[slot], within_days, seed)[0]
    }

    /// One for each slot.
    pub(crate) fn outlooks(&self, slots: &[&Slot], within_days: f64, seed: u64) -> Vec<Outlook> {
        let kind = |&at: &usize| (slots[at].law, slots[at].age_is_known);
        let mut places = Vec::from_iter(0..slots.len());
        places.sort_by_key(kind);
        let mut outlooks = Vec::with_capacity(slots.len());
        for batch in places
            .chunk_by(|a, b| kind(a) == kind(b))
            .flat_map(|it| it.chunks(BATCH))
        {
            let alike = Vec::from_iter(batch.iter().map(|&at| slots[at]));
            if !alike[0].age_is_known {
                let each = alike
                    .iter()
                    .map(|it| self.outlook_from(it, self.lives_left(it, seed), within_days));
                outlooks.extend(zip(batch, each));
                continue;
            }
            let (lives, chances) = self.at_known_ages(&alike, within_days);
            let each = zip(&alike, zip(lives, chances));
            outlooks.extend(zip(
                batch,
                each.map(|(slot, (lives, chance))| self.summary(slot, lives, chance, within_days)),
            ));
        }
        outlooks.sort_by_key(|it| it.0);
        outlooks.into_iter().map(|it| it.1).collect()
    }

    /// Equally likely amounts of life left to the unit now fitted, one for each draw.
    pub(crate) fn lives_left(&self, slot: &Slot, seed: u64) -> Vec<f64> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let draws = zip(&self.laws[slot.law], EVEN_EXPONENTIALS.iter().cycle());
        Vec::from_iter(draws.map(|(curve, exponential)| {
            match slot.age_is_known {
                true => {
                    let fatal = curve.cumulative_hazard(slot.age) + exponential;
                    self.life_left(slot.age, curve.age_at_cumulative_hazard(invertible(fatal)))
                }
                false => {
                    self.life_left_at_unknown_age(&**curve, slot.age, &mut rng)
                        .0
                }
            }
        }))
    }

    /// Panics with no `lives_left`.
    pub(crate) fn outlook_from(
        &self,
        slot: &Slot,
        lives_left: Vec<f64>,
        within_days: f64,
    ) -> Outlook {
        let by = slot.last_of(within_days);
        let off = lives_left.iter().filter(|&&it| slot.day_after(it) <= by);
        let chance = off.count() as f64 / lives_left.len() as f64;
        self.summary(slot, lives_left, chance, within_days)
    }

    /// For each of some slots that follow one law, its [`lives_left`](Self::lives_left), and its chance of failing in time.
    fn at_known_ages(&self, slots: &[&Slot], within_days: f64) -> (Vec<Vec<f64>>, Vec<f64>) {
        let (curves, count) = (&self.laws[slots[0].law], slots.len());
        let later = slots.iter().map(|it| it.age_on(it.last_of(within_days)));
        let ages = Vec::from_iter(slots.iter().map(|it| it.age).chain(later));
        let mut lives = Vec::from_iter(slots.iter().map(|_| Vec::with_capacity(curves.len())));
        let (mut hazards, mut chances) = (ages.clone(), vec![0.0; count]);
        for (curve, exponential) in zip(curves, EVEN_EXPONENTIALS.iter().cycle()) {
            hazards.copy_from_slice(&ages);
            curve.to_cumulative_hazards(&mut hazards);
            let (fatal, lasting) = hazards.split_at_mut(count);
            for (now, later) in zip(&mut *fatal, &mut *lasting) {
                (*now, *later) = (invertible(*now + exponential), *now - *later);
            }
            curve.to_ages(fatal);
            exp_all(lasting);
            // `min` also turns the NaN of two infinite hazards into certain failure.
            zip(&mut chances, lasting).for_each(|(sum, lasts)| *sum += (1.0 - *lasts).min(1.0));
            for (lives, (&age, fails_at)) in zip(&mut lives, zip(&ages, fatal)) {
                lives.push(self.life_left(age, *fails_at));
            }
        }
        chances.iter_mut().for_each(|it| *it /= curves.len() as f64);
        (lives, chances)
    }

    fn summary(&self, slot: &Slot, lives_left: Vec<f64>, chance: f64, within_days: f64) -> Outlook {
        let limit = slot.day_after(self.limit() - slot.age);
        // No life is negative, so their bits are in the same order, and quicker to compare.
        let mut lives =
            Vec::from_iter(lives_left.into_iter().map(|it| it.max(0.0).abs().to_bits()));
        let [low, middle, high] =
            [0.1, 0.5, 0.9].map(|share| (share * lives.len() as f64) as usize);
        let median = *lives.select_nth_unstable(middle).1;
        let earliest = *lives[..=middle].select_nth_unstable(low).1;
        let latest = *lives[middle..].select_nth_unstable(high - middle).1;
        let day = |life: u64| slot.day_after(f64::from_bits(life)).min(limit);
        Outlook {
            earliest: day(earliest),
            median: day(median),
            latest: day(latest),
            limit,
            chance: if limit <= slot.last_of(within_days) {
                1.0
            } else {
                chance
            },
        }
    }
}
