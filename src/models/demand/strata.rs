//! Random numbers that are spread evenly over the futures, so that fewer futures are needed.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// The fractions of the golden ratio, and of √2, √3, √7, √11, √13 and √17. Multiples of any one fill
/// the range evenly, and no two keep in step.
const TURNS: [u64; 7] = [
    0x9e37_79b9_7f4a_7c15,
    0x6a09_e667_f3bc_c908,
    0xbb67_ae85_84ca_a73b,
    0xa54f_f53a_5f1d_36f1,
    0x510e_527f_ade6_82d1,
    0x9b05_688c_2b3e_6c1f,
    0x1f83_d9ab_fb41_bd6b,
];

/// Within one future the numbers are independent and uniform. From one future to the next, each of
/// the first few moves on by its own turn, and so leaves no gap. The rest are simply random.
pub struct Strata {
    pub rng: Xoshiro256PlusPlus,
    starts: [u64; TURNS.len()],
    future: u64,
    used: usize,
}

impl Strata {
    pub fn new(seed: u64) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        Self {
            starts: rng.r#gen(),
            rng,
            future: 0,
            used: 0,
        }
    }

    pub fn begin(&mut self, future: usize) {
        (self.future, self.used) = (future as u64, 0);
    }

    /// From 0, and below 1. Ask first for what matters most.
    pub fn uniform(&mut self) -> f64 {
        let Some(turn) = TURNS.get(self.used) else {
            return self.rng.r#gen();
        };
        let point = self.starts[self.used].wrapping_add(self.future.wrapping_mul(*turn));
        self.used += 1;
        (point >> 11) as f64 / (1_u64 << 53) as f64
    }
}

/// The count at `share` of a distribution, given the chance of `first` and each next chance's ratio to the last.
pub fn count_at(share: f64, (first, chance): (u32, f64), ratio: impl Fn(f64) -> f64) -> u32 {
    let (mut count, mut chance, mut left) = (first, chance, share - chance);
    while left >= 0.0 && chance > 1e-18 {
        chance *= ratio(count.into());
        (count, left) = (count + 1, left - chance);
    }
    count
}

/// Each number below `count` once, in an order of which any first part is spread over them all.
pub fn scattered(count: usize) -> impl Iterator<Item = usize> {
    let size = count.next_power_of_two().max(2);
    let reversed = move |it: usize| it.reverse_bits() >> (usize::BITS - size.ilog2());
    (0..size).map(reversed).filter(move |&it| it < count)
}
