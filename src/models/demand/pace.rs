//! Flying still to come, as an amount that grows with the days.

/// What will have been flown by each day, counted from day 0.
#[derive(Debug, Clone, PartialEq)]
pub struct Pace {
    /// Days and the amounts flown by them, from (0, 0), with straight lines between.
    knots: Vec<(f64, f64)>,
    /// The daily rates before day 0, and after the last knot.
    before: f64,
    after: f64,
}

impl Pace {
    pub fn steady(per_day: f64) -> Self {
        Self::new(per_day, [])
    }

    /// Each spell is its last day and its daily rate, in order. Outside them the rate is `usual`.
    pub fn new(usual: f64, spells: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let mut knots = vec![(0.0, 0.0)];
        for (end, per_day) in spells {
            let (day, flown) = knots[knots.len() - 1];
            if end > day {
                knots.push((end, flown + (end - day) * per_day));
            }
        }
        Self {
            knots,
            before: usual,
            after: usual,
        }
    }

    /// Several aircraft together for `days`, each with the day on which it leaves.
    pub fn sum(aircraft: &[(&Self, f64)], days: f64) -> Self {
        let flown_by = |day: f64| {
            let each = aircraft.iter();
            each.map(|(pace, leaves)| pace.flown_by(day.min(leaves.max(0.0))))
                .sum()
        };
        let turns = aircraft
            .iter()
            .flat_map(|(pace, leaves)| pace.knots.iter().map(|it| it.0).chain([*leaves]));
        let mut turns = Vec::from_iter(
            turns
                .filter(|&it| 0.0 < it && it < days.ceil())
                .chain([0.0, days.ceil()]),
        );
        turns.sort_by(f64::total_cmp);
        turns.dedup();
        Self {
            knots: turns.into_iter().map(|day| (day, flown_by(day))).collect(),
            before: 0.0,
            after: 0.0,
        }
    }

    /// With all flying from day 0 on multiplied by `factor`.
    pub fn times(&self, factor: f64) -> Self {
        let knots = self.knots.iter();
        Self {
            knots: knots.map(|&(day, flown)| (day, flown * factor)).collect(),
            before: self.before,
            after: self.after * factor,
        }
    }

    #[inline]
    pub fn flown_by(&self, day: f64) -> f64 {
        if self.knots.len() == 1 && day > 0.0 {
            return day * self.after;
        }
        let next = self.knots.partition_point(|knot| knot.0 < day);
        let Some(&(from, flown)) = self.knots[..next].last() else {
            return day * self.before;
        };
        match self.knots.get(next) {
            Some(&(to, then)) => flown + (then - flown) * (day - from) / (to - from),
            None => flown + (day - from) * self.after,
        }
    }

    /// The first day by which `amount` will have been flown, or infinity.
    #[inline]
    pub fn day_at(&self, amount: f64) -> f64 {
        if self.knots.len() == 1 && amount > 0.0 {
            return amount / self.after;
        }
        let next = self.knots.partition_point(|knot| knot.1 < amount);
        let Some(&(from, flown)) = self.knots[..next].last() else {
            return if self.before > 0.0 {
                amount / self.before
            } else {
                0.0
            };
        };
        match self.knots.get(next) {
            Some(&(to, then)) => from + (to - from) * (amount - flown) / (then - flown),
            None => from + (amount - flown) / self.after,
        }
    }
}
