//! Each position as a renewal process: its unit comes off, a successor goes on, and so on.

use std::sync::Arc;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_distr::Exp1;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Futures, Pace};
use crate::models::life::Curve;

const MOST_FUTURES: usize = 10_000;
/// Bounds the work where a poor fit allows lives of no length.
const SHORTEST_LIFE_DAYS: f64 = 0.25;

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

/// When the unit now in a slot will come off, in days from now.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Outlook {
    /// The 10%, 50% and 90% points, none of them after `limit`.
    pub earliest: f64,
    pub median: f64,
    pub latest: f64,
    pub limit: f64,
    /// The chance that it is off within the days asked about.
    pub chance: f64,
}

impl Renewal {
    /// Futures are added until about `effort` lives have been drawn.
    pub fn simulate(&self, slots: &[Slot], days: f64, effort: usize, seed: u64) -> Futures {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let draws = self.laws.iter().map(Vec::len).max().unwrap_or(1);
        let mut futures = Vec::new();
        let mut lives_drawn = 0;
        // Whole rounds keep the draws equally weighted.
        while futures.is_empty() || (futures.len() < MOST_FUTURES && lives_drawn < effort) {
            for draw in 0..draws {
                let mut removals = Vec::new();
                for slot in slots {
                    lives_drawn += self.run(slot, draw, days, &mut rng, &mut removals);
                }
                removals.sort_unstable_by(f32::total_cmp);
                futures.push(removals);
            }
        }
        Futures::new(futures)
    }

    /// The days, in order, on which the hard limit would take units off if none failed first.
    /// Failures only bring removals forward, so no future can lag behind these.
    pub fn certain_removals(&self, slots: &[Slot], days: f64) -> Vec<f32> {
        let of_slot = |slot: &Slot| {
            let first = slot.day_after(self.limit() - slot.age).max(slot.seen);
            let next = |&day: &f64| Some(slot.next_day(day, self.limit()));
            let all = std::iter::successors(Some(first), next);
            let within = all.take_while(|&day| day <= days.min(slot.leaves) + 1e-6);
            Vec::from_iter(within.filter(|&day| day >= 0.0).map(|day| day as f32))
        };
        let mut removals: Vec<_> = slots.iter().flat_map(of_slot).collect();
        removals.sort_unstable_by(f32::total_cmp);
        removals
    }

    pub fn outlook(&self, slot: &Slot, within_days: f64, seed: u64) -> Outlook {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let curves = &self.laws[slot.law];
        let limit = slot.day_after(self.limit() - slot.age);
        // A golden-ratio sequence spreads the chances evenly, and apart from the draws' order.
        let evenly = |index: usize| ((index as f64 + 0.5) * std::f64::consts::GOLDEN_RATIO).fract();
        let day_off = |(index, curve): (usize, &dyn Curve)| {
            let left = match slot.age_is_known {
                true => self.life_left(curve, slot.age, -evenly(index).ln()),
                false => self.life_left_at_unknown_age(curve, slot.age, &mut rng),
            };
            slot.day_after(left).min(limit)
        };
        let curves = || curves.iter().map(Box::as_ref);
        let mut days: Vec<f64> = curves().enumerate().map(day_off).collect();
        days.sort_unstable_by(f64::total_cmp);
        let point = |share: f64| days[(share * days.len() as f64) as usize];

        let by = within_days.min(slot.leaves).max(0.0);
        let chance = if limit <= by {
            1.0
        } else if slot.age_is_known {
            let then = slot.age_on(by);
            let hazard = |curve: &dyn Curve| {
                curve.cumulative_hazard(then) - curve.cumulative_hazard(slot.age)
            };
            // `min` also turns the NaN of two infinite hazards into certain failure.
            let chances = curves().map(|curve| (-(-hazard(curve)).exp_m1()).min(1.0));
            chances.sum::<f64>() / days.len() as f64
        } else {
            days.partition_point(|&day| day <= by) as f64 / days.len() as f64
        };
        Outlook {
            earliest: point(0.1),
            median: point(0.5),
            latest: point(0.9),
            limit,
            chance,
        }
    }

    /// Adds one future's removals from `slot`, and returns how many lives that took.
    fn run(
        &self,
        slot: &Slot,
        draw: usize,
        days: f64,
        rng: &mut impl Rng,
        removals: &mut Vec<f32>,
    ) -> usize {
        let curves = &self.laws[slot.law];
        let curve = curves[draw % curves.len()].as_ref();
        let first = match slot.age_is_known {
            true => self.life_left(curve, slot.age, rng.sample(Exp1)),
            false => self.life_left_at_unknown_age(curve, slot.age, rng),
        };
        let mut day = slot.day_after(first).max(slot.seen);
        let mut lives = 1;
        while day <= days.min(slot.leaves) + 1e-6 {
            if day >= 0.0 {
                removals.push(day as f32);
            }
            if !rng.gen_bool(self.dead_on_fit.min(0.9)) {
                let age = self.successor_ages.choose(rng).copied().unwrap_or(0.0);
                let life = self.life_left(curve, age, rng.sample(Exp1));
                day = slot.next_day(day, life);
            }
            lives += 1;
        }
        lives
    }

    fn limit(&self) -> f64 {
        self.hard_limit.unwrap_or(f64::INFINITY)
    }

    /// A unit of age a fails once H has risen by a standard exponential amount above H(a).
    fn life_left(&self, curve: &dyn Curve, age: f64, exponential: f64) -> f64 {
        let hazard = curve.cumulative_hazard(age) + exponential;
        let fails_at = if hazard.is_finite() {
            curve.age_at_cumulative_hazard(hazard)
        } else {
            age
        };
        (fails_at.min(self.limit()) - age).max(0.0)
    }

    /// A unit met at a random moment is more likely to be in a long life than a short one, and is
    /// anywhere in it. So lay several lives end to end, and pick a point.
    fn life_left_at_unknown_age(
        &self,
        curve: &dyn Curve,
        at_least: f64,
        rng: &mut impl Rng,
    ) -> f64 {
        let lives: [f64; 12] =
            std::array::from_fn(|_| self.life_left(curve, at_least, rng.sample(Exp1)));
        let mut point = lives.iter().sum::<f64>() * rng.r#gen::<f64>();
        for life in lives {
            if point <= life {
                return point;
            }
            point -= life;
        }
        0.0
    }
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

    /// The day on which a life that begins on `day` ends.
    fn next_day(&self, day: f64, life: f64) -> f64 {
        let end = self.pace.day_at(self.pace.flown_by(day) + life);
        end.max(day + SHORTEST_LIFE_DAYS)
    }
}
