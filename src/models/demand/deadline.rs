//! Days by which units must come off, whatever their age in the life model.

use rand::Rng;

/// That of a unit now fitted, in days from now.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Deadline {
    pub known: f64,
    /// It has another, which may be on any day up to this one.
    pub at_latest: f64,
}

impl Deadline {
    pub const NONE: Self = Self {
        known: f64::INFINITY,
        at_latest: f64::INFINITY,
    };

    /// No future has it later than this.
    pub fn latest(self) -> f64 {
        self.known.min(self.at_latest)
    }

    pub(super) fn draw(self, rng: &mut impl Rng) -> f64 {
        match self.at_latest {
            0.0..f64::INFINITY => self.known.min(self.at_latest * rng.r#gen::<f64>()),
            _ => self.latest(),
        }
    }
}

/// Slots go by their place in the list that is simulated.
pub(crate) trait Deadlines {
    /// Whether there is none, and every unit goes by the life model.
    fn is_empty(&self) -> bool;

    fn of_fitted(&self, slot: usize) -> Deadline;

    /// Of a unit that goes on on `day`: a new one, or the one at this place in
    /// [`Renewal::successor_ages`](super::Renewal::successor_ages).
    fn of_successor(&self, slot: usize, successor: Option<usize>, day: f64) -> f64;

    /// Equally likely amounts of life left to the unit now fitted, where more is known of it than its
    /// age. They stand in for the life model.
    fn lives_left(&self, _slot: usize) -> &[f64] {
        &[]
    }
}

pub(super) struct NoDeadlines;

impl Deadlines for NoDeadlines {
    fn is_empty(&self) -> bool {
        true
    }

    fn of_fitted(&self, _: usize) -> Deadline {
        Deadline::NONE
    }

    fn of_successor(&self, _: usize, _: Option<usize>, _: f64) -> f64 {
        f64::INFINITY
    }
}
