//! Equally likely futures, and counts across them.

use super::Pmf;

/// Each future is the days, in order, on which a removal needs a spare.
#[derive(Debug, Clone)]
pub struct Futures {
    days: Vec<Vec<f32>>,
    /// The slot of each removal, for as many of the first futures as tell.
    slots: Vec<Vec<u32>>,
}

impl Futures {
    /// Panics if there are none.
    pub fn new(futures: Vec<Vec<f32>>) -> Self {
        assert!(!futures.is_empty(), "a forecast needs at least one future");
        Self {
            days: futures,
            slots: Vec::new(),
        }
    }

    pub(super) fn with_slots(self, slots: Vec<Vec<u32>>) -> Self {
        Self { slots, ..self }
    }

    /// Empty where this future does not tell.
    pub(crate) fn slots_of(&self, future: usize) -> &[u32] {
        self.slots.get(future).map_or(&[], Vec::as_slice)
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[f32]> {
        self.days.iter().map(Vec::as_slice)
    }

    pub fn count(&self) -> usize {
        self.days.len()
    }

    /// With the last futures replaced by `others`, of which there must be no more.
    pub fn ending_with(mut self, others: Self) -> Self {
        self.days.truncate(self.count() - others.count());
        self.slots.truncate(self.count());
        self.and(others)
    }

    pub fn and(mut self, others: Self) -> Self {
        self.days.extend(others.days);
        self
    }

    /// With removals brought forward or added, so that no future lags behind `certain`.
    pub fn at_least(mut self, certain: &[f32]) -> Self {
        for future in self.days.iter_mut().filter(|_| !certain.is_empty()) {
            future.resize(future.len().max(certain.len()), f32::INFINITY);
            for (day, &latest) in future.iter_mut().zip(certain) {
                *day = day.min(latest);
            }
            *future = in_order(std::mem::take(future));
        }
        self
    }

    /// Removals after day `start`, up to and including day `end`. From day 0 it includes those
    /// that are due at once.
    pub fn between(&self, start: f64, end: f64) -> Counts {
        Counts::new(self.each_between(start, end))
    }

    /// The removals in the `days` before any one day from `first` to `last`. Each future is looked at on days of
    /// its own, so that none that comes on a certain date falls between the looks.
    pub(crate) fn before_any_day(&self, (first, last): (f64, f64), days: f64) -> Counts {
        const LOOKS: u32 = 12;
        const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;
        let mut counts = Vec::new();
        for (future, number) in self.iter().zip(0..) {
            let offset = (f64::from(number) * GOLDEN_RATIO + 0.5).fract();
            let ends = (0..LOOKS)
                .map(|look| first + (last - first) * (f64::from(look) + offset) / f64::from(LOOKS));
            counts.extend(ends.map(|end| count_by(future, end) - count_by(future, end - days)));
        }
        Counts::new(counts)
    }

    /// As [`between`](Self::between), in the order of the futures.
    pub(crate) fn each_between(&self, start: f64, end: f64) -> Vec<i64> {
        let before = |future| {
            if start > 0.0 {
                count_by(future, start)
            } else {
                0
            }
        };
        self.iter()
            .map(|future| count_by(future, end) - before(future))
            .collect()
    }
}

fn count_by(future: &[f32], day: f64) -> i64 {
    future.partition_point(|&at| at <= day as f32) as i64
}

/// Days are never negative, so their bits are in the same order, and quicker to compare.
pub(crate) fn in_order(mut days: Vec<f32>) -> Vec<f32> {
    days.sort_unstable_by_key(|day| day.abs().to_bits());
    days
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

    pub fn pmf(&self) -> Pmf {
        let at_most = |k: i64| self.0.partition_point(|&count| count <= k);
        let exactly = |k| (at_most(k) - at_most(k - 1)) as f64 / self.0.len() as f64;
        Pmf((0..=self.quantile(1.0)).map(exactly).collect())
    }
}
