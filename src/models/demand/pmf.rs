//! The distribution of a count, and how well it foretold one.

use statrs::distribution::{Discrete, Poisson};

/// Element k is the chance of exactly k.
#[derive(Debug, Clone, PartialEq)]
pub struct Pmf(pub Vec<f64>);

impl Pmf {
    pub fn poisson(mean: f64) -> Self {
        let Ok(poisson) = Poisson::new(mean) else {
            return Self(vec![1.0]);
        };
        let most = (mean + 10.0 * mean.sqrt() + 10.0) as u64;
        Self((0..=most).map(|count| poisson.pmf(count)).collect())
    }

    /// This with chance `weight`, and otherwise `other`.
    pub fn mixed(&self, other: &Self, weight: f64) -> Self {
        let chance = |k| weight * self.exactly(k) + (1.0 - weight) * other.exactly(k);
        Self((0..self.0.len().max(other.0.len())).map(chance).collect())
    }

    pub fn mean(&self) -> f64 {
        self.0.iter().zip(0..).map(|(p, k)| p * f64::from(k)).sum()
    }

    /// P(X < count).
    pub fn below(&self, count: usize) -> f64 {
        self.cumulative().take(count).last().unwrap_or(0.0)
    }

    /// P(X > k) for each k that it may exceed. Summed from the top, so that small chances keep their digits.
    pub(crate) fn above(&self) -> impl Iterator<Item = f64> + use<> {
        let sums = self.0.iter().skip(1).rev().scan(0.0, |sum, chance| {
            *sum += chance;
            Some(*sum)
        });
        Vec::from_iter(sums).into_iter().rev()
    }

    /// The least count that is not exceeded with chance `share`.
    pub fn quantile(&self, share: f64) -> usize {
        let mut cumulative = self.cumulative().take(self.0.len());
        let reached = cumulative.position(|chance| chance >= share - 1e-9);
        reached.unwrap_or(self.0.len() - 1)
    }

    /// The continuous ranked probability score, Σ (F(k) − [k ≥ actual])². Lower is better, and for
    /// a forecast of one number it is the size of the miss.
    pub fn crps(&self, actual: usize) -> f64 {
        let misses = self.misses(actual).take(self.0.len().max(actual));
        misses.map(|miss| miss * miss).sum()
    }

    /// F(k) − [k ≥ actual], for each k without end.
    pub(super) fn misses(&self, actual: usize) -> impl Iterator<Item = f64> {
        let miss = move |(k, chance): (usize, f64)| chance - f64::from(k >= actual);
        self.cumulative().enumerate().map(miss)
    }

    fn exactly(&self, count: usize) -> f64 {
        self.0.get(count).copied().unwrap_or(0.0)
    }

    fn cumulative(&self) -> impl Iterator<Item = f64> {
        (0..).scan(0.0, |sum: &mut f64, count| {
            *sum += self.exactly(count);
            Some(sum.min(1.0))
        })
    }
}
