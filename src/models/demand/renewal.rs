//! Each position as a renewal process: its unit comes off, a successor goes on, and so on.

use std::sync::Arc;

use rand::Rng;
use rand_distr::Exp1;

use super::deadline::{Deadlines, NoDeadlines};
use super::runs::Runs;
use super::{Futures, Pace, steady};
use crate::models::life::Curve;

const MOST_FUTURES: usize = 10_000;
/// These are drawn first, only to learn how much work a future is.
const PILOT_FUTURES: usize = 8;
/// Bounds the work where a poor fit allows lives of no length.
const SHORTEST_LIFE_DAYS: f64 = 0.25;
/// The same for a limit. One cycle at the most that an aircraft flies in a day takes longer.
const SHORTEST_LIMIT_DAYS: f64 = 0.001;

/// A position with a unit in it.
#[derive(Debug, Clone)]
pub struct Slot {
    /// An index into [`Renewal::laws`].
    pub law: usize,
    pub age: f64,
    /// Otherwise `age` is a lower bound.
    pub age_is_known: bool,
    /// The day, zero or before, on which the unit was last known to be fitted, at `age`.
    pub seen: f64,
    /// How its age grows.
    pub pace: Arc<Pace>,
    /// The day on which the aircraft leaves the fleet, or infinity.
    pub leaves: f64,
}

/// How units of one component type come off and are replaced.
pub struct Renewal {
    /// For each group of like units, equally likely life distributions. One future takes the same
    /// draw for all its units, so an error in the fit does not average out over the fleet.
    pub laws: Vec<Vec<Box<dyn Curve>>>,
    pub hard_limit: Option<f64>,
    /// Ages that successors arrive with. With none, they are new.
    pub successor_ages: Vec<f64>,
    /// The chance that a successor comes straight off again.
    pub dead_on_fit: f64,
}

/// Which removals a simulation keeps. With the same seed, the futures are the same either way.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum KeptRemovals {
    All,
    /// And the slot of each.
    AllBySlot,
    /// Those that come before the hard limit and every deadline.
    Unforced,
}

impl Renewal {
    /// Whole rounds of the draws, as many as take about `effort` lives.
    pub fn simulate(&self, slots: &[Slot], days: f64, effort: usize, seed: u64) -> Futures {
        let draws = self.draws();
        let rounds = effort / (draws * self.work_in_a_future(slots, &NoDeadlines, days));
        let count = draws * rounds.clamp(1, MOST_FUTURES.div_ceil(draws));
        self.simulate_by(slots, &NoDeadlines, KeptRemovals::All, days, count, seed)
    }

    /// `count` futures, which weigh the draws as evenly as so many can.
    pub(crate) fn simulate_by(
        &self,
        slots: &[Slot],
        deadlines: &impl Deadlines,
        kept: KeptRemovals,
        days: f64,
        count: usize,
        seed: u64,
    ) -> Futures {
        match self
            .steady_rates(slots, days)
            .filter(|_| deadlines.is_empty())
        {
            Some(rates) => steady::futures(
                &rates,
                slots,
                days,
                count,
                seed,
                kept == KeptRemovals::AllBySlot,
            ),
            None => Runs::new(self, slots, deadlines, kept, days, seed).futures(count),
        }
    }

    /// The rate in each draw, if every unit fails at the same one whatever its age, and nothing else takes it off.
    fn steady_rates(&self, slots: &[Slot], days: f64) -> Option<Vec<f64>> {
        let ([curves], None, 0.0) = (&self.laws[..], self.hard_limit, self.dead_on_fit) else {
            return None;
        };
        let most_flown = slots
            .iter()
            .map(|it| it.pace.flown_by(days))
            .fold(0.0, f64::max);
        let is_bounded = |rate: &f64| rate * most_flown <= days / SHORTEST_LIFE_DAYS;
        curves
            .iter()
            .map(|it| it.constant_hazard().filter(is_bounded))
            .collect()
    }

    /// About how many lives it takes.
    pub(crate) fn work_in_a_future(
        &self,
        slots: &[Slot],
        deadlines: &impl Deadlines,
        days: f64,
    ) -> usize {
        let pilot =
            Runs::new(self, slots, deadlines, KeptRemovals::All, days, 0).pilot(PILOT_FUTURES);
        1 + slots.len() + pilot.iter().map(<[f32]>::len).sum::<usize>() / PILOT_FUTURES
    }

    pub(super) fn draws(&self) -> usize {
        self.laws.iter().map(Vec::len).max().unwrap_or(1)
    }

    /// Its place in `successor_ages` unless it is new, and its age.
    pub(super) fn successor(&self, rng: &mut impl Rng) -> (Option<usize>, f64) {
        let count = self.successor_ages.len() as u64;
        let at = (count > 0).then(|| ((u64::from(rng.next_u32()) * count) >> 32) as usize);
        (at, at.map_or(0.0, |at| self.successor_ages[at]))
    }

    /// The day on which a life that begins on `day` ends. No life is stretched past a limit.
    pub(super) fn next_day(&self, slot: &Slot, day: f64, life: f64, deadline: f64) -> f64 {
        let after = |amount| slot.pace.day_at(slot.pace.flown_by(day) + amount);
        let end = match (after(life), day + SHORTEST_LIFE_DAYS) {
            (end, earliest) if end >= earliest => end,
            (_, earliest) => earliest.min(after(self.limit())),
        };
        end.min(deadline).max(day + SHORTEST_LIMIT_DAYS)
    }

    pub(super) fn limit(&self) -> f64 {
        self.hard_limit.unwrap_or(f64::INFINITY)
    }

    /// To a unit of this `age` that `fails_at` another, unless the limit comes first.
    pub(super) fn life_left(&self, age: f64, fails_at: f64) -> f64 {
        (fails_at.min(self.limit()) - age).max(0.0)
    }

    /// A unit met at a random moment is more likely to be in a long life than a short one, and is
    /// anywhere in it. So lay several lives end to end, and pick a point. With what is left comes
    /// the age at which that life ends.
    pub(super) fn life_left_at_unknown_age(
        &self,
        curve: &dyn Curve,
        at_least: f64,
        rng: &mut impl Rng,
    ) -> (f64, f64) {
        let spent = curve.cumulative_hazard(at_least);
        let mut ends: [f64; 12] = std::array::from_fn(|_| fatal_hazard(spent, rng));
        curve.to_ages(&mut ends);
        let lives = ends.map(|it| self.life_left(at_least, it));
        let mut point = lives.iter().sum::<f64>() * rng.r#gen::<f64>();
        for life in lives {
            if point <= life {
                return (point, at_least + life);
            }
            point -= life;
        }
        (0.0, at_least)
    }
}

/// A unit of age a fails once H is a standard exponential amount above H(a), which it has `spent`.
pub(super) fn fatal_hazard(spent: f64, rng: &mut impl Rng) -> f64 {
    invertible(spent + rng.sample::<f64, _>(Exp1))
}

/// A unit whose hazard has overflowed has no life left, and nor has one that was to fail at the very start.
pub(super) fn invertible(fatal: f64) -> f64 {
    if fatal.is_finite() { fatal } else { 0.0 }
}

impl Slot {
    /// The age of the unit now fitted, if it is still there on `day`.
    pub fn age_on(&self, day: f64) -> f64 {
        self.age + self.pace.flown_by(day) - self.pace.flown_by(self.seen)
    }

    /// The day on which the unit will have aged by `amount`.
    pub fn day_after(&self, amount: f64) -> f64 {
        self.pace.day_at(self.pace.flown_by(self.seen) + amount)
    }

    /// The last of the next `days` on which it is in the fleet.
    pub(super) fn last_of(&self, days: f64) -> f64 {
        days.min(self.leaves).max(0.0)
    }
}
