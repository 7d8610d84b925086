//! Equally likely futures, and counts across them.

use super::Counts;

/// Up to so many, it is quicker to find the period of each removal than the removals of each period.
const FEW_REMOVALS: usize = 16;

/// Each future is the days, in order, on which a removal needs a spare.
#[derive(Debug, Clone)]
pub struct Futures {
    /// Those of one future after another.
    days: Vec<f32>,
    /// Where each future begins in `days`, and where the last one ends.
    edges: Vec<usize>,
    /// The slot of each removal, for as many of the first futures as tell.
    slots: Vec<u32>,
}

impl Futures {
    /// Panics if there are none.
    pub fn new(futures: Vec<Vec<f32>>) -> Self {
        assert!(!futures.is_empty(), "a forecast needs at least one future");
        let mut all = Self::none();
        futures.into_iter().for_each(|it| all.push(it));
        all
    }

    /// To be added to.
    pub(crate) fn none() -> Self {
        Self {
            days: Vec::new(),
            edges: vec![0],
            slots: Vec::new(),
        }
    }

    /// Adds a future, whose days are in order.
    pub(crate) fn push(&mut self, days: impl IntoIterator<Item = f32>) {
        self.days.extend(days);
        self.edges.push(self.days.len());
    }

    /// Adds a future, and leaves `days` empty for the next.
    pub(crate) fn push_unsorted(&mut self, days: &mut Vec<f32>) {
        sort_days(days);
        self.push(days.drain(..));
    }

    /// Adds a future from the day and the slot of each removal, in any order.
    pub(super) fn push_in_slots(
        &mut self,
        removals: impl Iterator<Item = (f64, usize)>,
        keeps_slots: bool,
    ) {
        let start = self.days.len();
        if keeps_slots {
            let mut removals = Vec::from_iter(removals);
            removals.sort_by(|a, b| a.0.total_cmp(&b.0));
            self.slots.extend(removals.iter().map(|it| it.1 as u32));
            self.push(removals.iter().map(|it| it.0 as f32));
        } else {
            self.push(removals.map(|it| it.0 as f32));
            sort_days(&mut self.days[start..]);
        }
    }

    /// Empty where this future does not tell.
    pub(crate) fn slots_of(&self, future: usize) -> &[u32] {
        self.slots
            .get(self.edges[future]..self.edges[future + 1])
            .unwrap_or_default()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[f32]> {
        self.edges
            .array_windows()
            .map(|&[from, to]| &self.days[from..to])
    }

    pub fn count(&self) -> usize {
        self.edges.len() - 1
    }

    /// With the last futures replaced by `others`, of which there must be no more.
    pub fn ending_with(mut self, others: Self) -> Self {
        self.edges.truncate(self.edges.len() - others.count());
        self.days.truncate(self.edges[self.count()]);
        self.slots.truncate(self.days.len());
        self.and(others)
    }

    pub fn and(mut self, others: Self) -> Self {
        self.edges
            .extend(others.edges[1..].iter().map(|it| it + self.days.len()));
        self.days.extend(others.days);
        self
    }

    /// With removals brought forward or added, so that no future lags behind `certain`.
    pub fn at_least(self, certain: &[f32]) -> Self {
        if certain.is_empty() {
            return self;
        }
        let (mut all, mut days) = (Self::none(), Vec::new());
        for future in self.iter() {
            days.extend(future);
            days.resize(days.len().max(certain.len()), f32::INFINITY);
            for (day, &latest) in days.iter_mut().zip(certain) {
                *day = day.min(latest);
            }
            all.push_unsorted(&mut days);
        }
        all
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
        let start = if start > 0.0 {
            start
        } else {
            f64::NEG_INFINITY
        };
        self.iter()
            .map(|it| count_by(it, end) - count_by(it, start))
            .collect()
    }

    /// The same for each of some periods that follow on from day 0, given by their `ends`.
    pub(crate) fn each_in_periods(&self, ends: &[f64]) -> Vec<Vec<i64>> {
        let ends = Vec::from_iter(ends.iter().map(|&it| it as f32));
        let mut counts = vec![vec![0; self.count()]; ends.len()];
        for (future, days) in self.iter().enumerate() {
            if days.len() <= FEW_REMOVALS {
                for day in days {
                    let period = ends.iter().filter(|&end| end < day).count();
                    counts
                        .get_mut(period)
                        .into_iter()
                        .for_each(|it| it[future] += 1);
                }
                continue;
            }
            let mut before = 0;
            for (counts, &end) in counts.iter_mut().zip(&ends) {
                let by_end = count_by(days, end.into());
                (counts[future], before) = (by_end - before, by_end);
            }
        }
        counts
    }
}

fn count_by(future: &[f32], day: f64) -> i64 {
    future.partition_point(|&at| at <= day as f32) as i64
}

/// Days are never negative, so their bits are in the same order, and quicker to compare.
pub(super) fn sort_days(days: &mut [f32]) {
    days.sort_unstable_by_key(|day| day.abs().to_bits());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn periods_hold_their_last_day_and_the_first_holds_day_zero() {
        let many = Vec::from_iter((0..50).map(|it| it as f32));
        let futures = Futures::new(vec![vec![0.0, 10.0, 10.5, 31.0], Vec::new(), many]);
        let (first, second) = (vec![2, 0, 11], vec![1, 0, 20]);
        assert_eq!(
            [
                futures.each_between(0.0, 10.0),
                futures.each_between(10.0, 30.0)
            ],
            [&first[..], &second]
        );
        assert_eq!(futures.each_in_periods(&[10.0, 30.0]), [first, second]);
    }
}
