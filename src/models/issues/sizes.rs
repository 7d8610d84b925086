//! How many units a month with any issue takes.

use rand::Rng;
use rand::distributions::WeightedIndex;
use rand::seq::SliceRandom;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};

/// An issue counts this much of the one after it.
const DISCOUNT: f64 = 0.9;
/// The store's sizes count as this many of a part's own.
const STORE_WORTH: f64 = 3.0;
/// The variance of the logarithm of a size, for a part that has had few.
const USUAL_VARIANCE: f64 = 0.4;
/// An earlier size is blurred by this share of their spread.
const BLUR: f64 = 0.4;
const BANDS: usize = 8;
/// The store's sizes are those of this many months. A band needs some, and keeps an even sample.
const MONTHS: usize = 36;
const IN_A_BAND: (usize, usize) = (30, 400);
/// More in one month would be a mistake, and slow to simulate.
const LARGEST: f64 = 200_000.0;

/// For each band of usual size, how large issues were against their part's usual size until then.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct StoreSizes([Vec<f32>; BANDS]);

impl StoreSizes {
    pub fn learn(slow: &[&[u32]]) -> Self {
        let mut bands = Self::default().0;
        for history in slow {
            let mut usual = UsualSize::default();
            for (month, &size) in history.iter().enumerate().filter(|it| *it.1 > 0) {
                if usual.weight > 0.0 && month + MONTHS >= history.len() {
                    bands[usual.band()].push((f64::from(size) / usual.size()) as f32);
                }
                usual.add(size.into());
            }
        }
        Self(bands.map(|mut ratios| {
            ratios.sort_by(f32::total_cmp);
            let kept = if ratios.len() < IN_A_BAND.0 {
                0
            } else {
                ratios.len().min(IN_A_BAND.1)
            };
            Vec::from_iter((0..kept).map(|at| ratios[(2 * at + 1) * ratios.len() / (2 * kept)]))
        }))
    }
}

/// The discounted geometric mean.
#[derive(Default)]
struct UsualSize {
    logs: f64,
    weight: f64,
}

impl UsualSize {
    fn add(&mut self, size: f64) {
        (self.logs, self.weight) = (
            DISCOUNT * self.logs + size.ln(),
            DISCOUNT * self.weight + 1.0,
        );
    }

    fn size(&self) -> f64 {
        (self.logs / self.weight).exp()
    }

    fn band(&self) -> usize {
        ((2.0 * self.logs / self.weight - 1e-9).ceil() as usize).min(BANDS - 1)
    }
}

pub struct Sizes<'a> {
    own: Vec<f64>,
    recent: WeightedIndex<f64>,
    /// The spreads of the logarithm: of one size, and of the level of them all.
    blur: f64,
    doubt: f64,
    usual: f64,
    ratios: &'a [f32],
}

impl<'a> Sizes<'a> {
    pub fn of(history: &[u32], store: &'a StoreSizes) -> Self {
        let mut own = Vec::from_iter(
            history
                .iter()
                .filter(|&&it| it > 0)
                .map(|&it| f64::from(it)),
        );
        own.resize(own.len().max(1), 1.0);
        let (count, mut usual) = (own.len() as f64, UsualSize::default());
        own.iter().for_each(|&it| usual.add(it));
        let weights = (0..own.len() as i32)
            .rev()
            .map(|since| DISCOUNT.powi(since) / usual.weight);
        let mean = own.iter().map(|it| it.ln()).sum::<f64>() / count;
        let borrowed = (6.0 - count).max(0.0) / 2.0;
        let squares: f64 = own.iter().map(|it| (it.ln() - mean).powi(2)).sum();
        let variance = (squares + USUAL_VARIANCE * borrowed) / (count - 1.0 + borrowed);
        Self {
            doubt: (variance * weights.clone().map(|it| it * it).sum::<f64>()).sqrt(),
            recent: WeightedIndex::new(weights).expect("the latest size has a weight"),
            blur: BLUR * variance.sqrt(),
            usual: usual.size(),
            ratios: &store.0[usual.band()],
            own,
        }
    }

    /// How many times the earlier sizes those of one future are.
    pub fn level(&self, rng: &mut impl Rng) -> f64 {
        about_one(self.doubt, rng)
    }

    pub fn draw(&self, level: f64, is_like_store: bool, rng: &mut impl Rng) -> f64 {
        let is_borrowed =
            is_like_store && rng.gen_bool(STORE_WORTH / (STORE_WORTH + self.own.len() as f64));
        let size = match self.ratios.choose(rng).filter(|_| is_borrowed) {
            Some(&ratio) => self.usual * f64::from(ratio),
            None => self.own[rng.sample(&self.recent)] * level * about_one(self.blur, rng),
        };
        size.round().clamp(1.0, LARGEST)
    }
}

/// Lognormal, with a mean of 1.
fn about_one(spread: f64, rng: &mut impl Rng) -> f64 {
    (spread * rng.sample::<f64, _>(StandardNormal) - spread * spread / 2.0).exp()
}
