//! How many futures a simulation draws.

/// One for each draw of a life model.
const FEWEST_FUTURES: usize = 400;
/// They are stratified, so these give a rare part's count as exactly as 10,000 random ones would.
const USUAL_FUTURES: usize = 1200;
const MOST_FUTURES: usize = 10_000;
/// A level of stock rests on at least this many futures in which it runs out.
const FUTURES_IN_THE_TAIL: f64 = 24.0;

#[derive(Debug, Clone, Copy)]
pub struct Effort {
    /// About how many lives are drawn in all. A busy part needs fewer futures, as each averages more lives.
    lives: usize,
    most_futures: usize,
}

impl Effort {
    /// For one past quarter among many.
    pub const REPLAY: Self = Self {
        lives: 40_000,
        most_futures: USUAL_FUTURES,
    };
    /// For one component type, when two sets of futures are to be compared.
    pub const REVIEW: Self = Self {
        lives: 300_000,
        most_futures: MOST_FUTURES,
    };

    /// The surer the stock must be, the more futures it takes to find the rare ones that exceed it.
    pub fn for_service_level(level: f64) -> Self {
        let needed = (FUTURES_IN_THE_TAIL / (1.0 - level)).round() as usize;
        let most_futures = needed.clamp(USUAL_FUTURES, MOST_FUTURES);
        Self {
            lives: 100 * most_futures,
            most_futures,
        }
    }

    /// In whole rounds of the draws.
    pub(super) fn futures(self, lives_in_each: usize) -> usize {
        let count = (self.lives / lives_in_each).clamp(FEWEST_FUTURES, self.most_futures);
        count - count % FEWEST_FUTURES
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_high_service_level_takes_more_futures_and_a_busy_part_fewer() {
        let futures = |(level, lives)| Effort::for_service_level(level).futures(lives);
        let cases = [
            (0.95, 5),
            (0.99, 5),
            (0.9999, 5),
            (1.0, 5),
            (0.95, 900),
            (0.999, 900),
        ];
        assert_eq!(cases.map(futures), [1200, 2400, 10_000, 10_000, 400, 800]);
    }
}
