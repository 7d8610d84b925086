//! Equally likely futures, and counts across them.

/// Each future is the days, in order, on which a removal needs a spare.
#[derive(Debug, Clone)]
pub struct Futures(Vec<Vec<f32>>);

impl Futures {
    /// Panics if there are none.
    pub fn new(futures: Vec<Vec<f32>>) -> Self {
        assert!(!futures.is_empty(), "a forecast needs at least one future");
        Self(futures)
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[f32]> {
        self.0.iter().map(Vec::as_slice)
    }

    /// Removals after day `start`, up to and including day `end`. From day 0 it includes those
    /// that are due at once.
    pub fn between(&self, start: f64, end: f64) -> Counts {
        let by = |future: &[f32], day: f64| future.partition_point(|&at| at <= day as f32) as i64;
        let before = |future| if start > 0.0 { by(future, start) } else { 0 };
        Counts::new(
            self.iter()
                .map(|future| by(future, end) - before(future))
                .collect(),
        )
    }
}

/// One whole number for each future.
#[derive(Debug, Clone)]
pub struct Counts(Vec<i64>);

impl Counts {
    pub fn new(mut counts: Vec<i64>) -> Self {
        counts.sort_unstable();
        Self(counts)
    }

    pub fn mean(&self) -> f64 {
        self.0.iter().sum::<i64>() as f64 / self.0.len() as f64
    }

    /// The least count that is not exceeded in at least `share` of the futures.
    pub fn quantile(&self, share: f64) -> i64 {
        let needed = (share * self.0.len() as f64 - 1e-9).ceil() as usize;
        self.0[needed.clamp(1, self.0.len()) - 1]
    }

    /// Element k is the chance of exactly k.
    pub fn pmf(&self) -> Vec<f64> {
        let at_most = |k: i64| self.0.partition_point(|&count| count <= k);
        let exactly = |k| (at_most(k) - at_most(k - 1)) as f64 / self.0.len() as f64;
        (0..=self.quantile(1.0)).map(exactly).collect()
    }
}
