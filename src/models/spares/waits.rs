//! How long removals wait for a spare, future by future.

/// For each future, the day on which each removal that found no spare came, and the day on which it
/// got one, or infinity. In order.
#[derive(Debug, Clone, Default)]
pub struct Waits(Vec<Vec<(f32, f32)>>);

impl Waits {
    /// From one future's balance now and after each change. The longest waiting is served first.
    pub(super) fn add(&mut self, opening: i64, steps: &[(f64, i64)]) {
        let (mut waits, mut served) = (Vec::new(), 0);
        for &(day, balance) in [(0.0, opening)].iter().chain(steps) {
            if balance >= 0 && served == waits.len() {
                continue;
            }
            let (day, waiting) = (day.max(0.0) as f32, (-balance).max(0) as usize);
            waits.resize(waits.len().max(served + waiting), (day, f32::INFINITY));
            let now_served = waits.len() - waiting;
            waits[served..now_served]
                .iter_mut()
                .for_each(|it| it.1 = day);
            served = now_served;
        }
        self.0.push(waits);
    }

    /// The expected sum, up to day `until`, of the days that each waits beyond `allowed`.
    pub fn days_beyond(&self, allowed: f64, until: f64) -> f64 {
        let each = self.0.iter().flat_map(|it| beyond(it, allowed, until));
        each.fold(0.0, |sum, (from, to)| sum + to - from) / self.0.len() as f64
    }

    /// That any has waited longer than `allowed` by day `until`.
    pub fn chance_beyond(&self, allowed: f64, until: f64) -> f64 {
        let futures = self
            .0
            .iter()
            .filter(|it| beyond(it, allowed, until).next().is_some());
        futures.count() as f64 / self.0.len() as f64
    }

    /// How many, at the end of `day`, more likely than not have waited longer than `allowed`.
    pub fn likely_beyond(&self, allowed: f64, day: f64) -> usize {
        let count = |waits: &Vec<(f32, f32)>| {
            let overdue = waits.partition_point(|it| f64::from(it.0) + allowed <= day);
            overdue.saturating_sub(waits.partition_point(|it| f64::from(it.1) <= day))
        };
        let mut counts = Vec::from_iter(self.0.iter().map(count));
        let middle = (counts.len() - 1) / 2;
        *counts.select_nth_unstable(middle).1
    }
}

fn beyond(waits: &[(f32, f32)], allowed: f64, until: f64) -> impl Iterator<Item = (f64, f64)> {
    let spans = waits
        .iter()
        .map(move |it| (f64::from(it.0) + allowed, f64::from(it.1).min(until)));
    spans
        .take_while(move |it| it.0 < until)
        .filter(|it| it.0 < it.1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_days_past_the_allowance_count() {
        let mut waits = Waits::default();
        // One waits from day 0 to 12, and one from day 10 on.
        waits.add(-1, &[(10.0, -2), (12.0, -1)]);
        assert_eq!(
            [0.0, 10.0, 25.0].map(|it| waits.days_beyond(it, 30.0)),
            [32.0, 12.0, 0.0]
        );
        assert_eq!(
            [11.0, 15.0, 20.0].map(|it| waits.likely_beyond(10.0, it)),
            [1, 0, 1]
        );
        waits.add(3, &[(5.0, 2)]);
        assert_eq!(
            [10.0, 25.0].map(|it| waits.chance_beyond(it, 30.0)),
            [0.5, 0.0]
        );
    }
}
