//! Each position as a renewal process: its unit comes off, a successor goes on, and so on.

use std::sync::{Arc, LazyLock};

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_distr::Exp1;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::deadline::{Deadlines, NoDeadlines};
use super::futures::in_order;
use super::{Futures, Pace};
use crate::models::life::Curve;

const MOST_FUTURES: usize = 10_000;
/// These are drawn first, only to learn how much work a future is.
const PILOT_FUTURES: usize = 8;
/// Bounds the work where a poor fit allows lives of no length.
const SHORTEST_LIFE_DAYS: f64 = 0.25;
/// The same for a limit. One cycle at the most that an aircraft flies in a day takes longer.
const SHORTEST_LIMIT_DAYS: f64 = 0.001;

/// A golden-ratio sequence spreads the chances evenly, and apart from the draws' order.
static EVEN_EXPONENTIALS: LazyLock<[f64; 1024]> = LazyLock::new(|| {
    std::array::from_fn(|index| {
        -((index as f64 + 0.5) * std::f64::consts::GOLDEN_RATIO)
            .fract()
            .ln()
    })
});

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

/// Which removals a simulation keeps. With the same seed, the futures are the same either way.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum KeptRemovals {
    All,
    /// And the slot of each.
    AllBySlot,
    /// Those that come before the hard limit and every deadline.
    Unforced,
}

/// What all of a slot's futures under one draw have in common.
struct SlotStart<'a> {
    slot: &'a Slot,
    at: usize,
    curve: &'a dyn Curve,
    /// The last day that counts.
    ends: f64,
    /// The cumulative hazard at the unit's age now, and on that day unless its limit comes first.
    spent: f64,
    to_outlast: f64,
}

impl Renewal {
    /// Whole rounds of the draws, as many as take about `effort` lives.
    pub fn simulate(&self, slots: &[Slot], days: f64, effort: usize, seed: u64) -> Futures {
        self.simulate_by(slots, &NoDeadlines, KeptRemovals::All, days, effort, seed)
    }

    pub(crate) fn simulate_by(
        &self,
        slots: &[Slot],
        deadlines: &impl Deadlines,
        kept: KeptRemovals,
        days: f64,
        effort: usize,
        seed: u64,
    ) -> Futures {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let draws = self.laws.iter().map(Vec::len).max().unwrap_or(1);
        let mut futures_of = |draw: usize, count: usize| {
            let starts =
                Vec::from_iter((0..slots.len()).map(|at| self.start(slots, at, draw, days)));
            let mut future = || {
                let (mut removals, mut slots, mut lives) = (Vec::new(), Vec::new(), 0);
                for start in &starts {
                    lives += self.run(start, deadlines, kept, &mut rng, &mut removals);
                    if kept == KeptRemovals::AllBySlot {
                        slots.resize(removals.len(), start.at as u32);
                    }
                }
                let mut by_day = Vec::from_iter(removals.iter().zip(slots));
                by_day.sort_by(|a, b| a.0.total_cmp(b.0));
                let slots = Vec::from_iter(by_day.into_iter().map(|it| it.1));
                ((in_order(removals), slots), lives)
            };
            Vec::from_iter((0..count).map(|_| future()))
        };
        let pilot: usize = (0..PILOT_FUTURES)
            .map(|draw| futures_of(draw, 1)[0].1)
            .sum();
        let lives_in_a_round = draws * (1 + slots.len() + pilot / PILOT_FUTURES);
        let rounds = (effort / lives_in_a_round).clamp(1, MOST_FUTURES.div_ceil(draws));
        // In rounds, so that any first part of the futures still weighs the draws alike.
        let mut futures = vec![Default::default(); rounds * draws];
        for draw in 0..draws {
            for (round, (future, _)) in futures_of(draw, rounds).into_iter().enumerate() {
                futures[round * draws + draw] = future;
            }
        }
        let (days, slots) = futures.into_iter().unzip();
        Futures::new(days).with_slots(slots)
    }

    pub fn outlook(&self, slot: &Slot, within_days: f64, seed: u64) -> Outlook {
        let (curves, by) = (&self.laws[slot.law], within_days.min(slot.leaves).max(0.0));
        let drawn = self.outlook_from(slot, self.lives_left(slot, seed), within_days);
        if !slot.age_is_known || drawn.limit <= by {
            return drawn;
        }
        // `min` also turns the NaN of two infinite hazards into certain failure.
        let chances = curves.iter().map(|curve| {
            let spent = curve.cumulative_hazard(slot.age);
            (-(spent - curve.cumulative_hazard(slot.age_on(by))).exp_m1()).min(1.0)
        });
        Outlook {
            chance: chances.sum::<f64>() / curves.len() as f64,
            ..drawn
        }
    }

    /// Equally likely amounts of life left to the unit now fitted, one for each draw.
    pub(crate) fn lives_left(&self, slot: &Slot, seed: u64) -> Vec<f64> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let draws = self.laws[slot.law]
            .iter()
            .zip(EVEN_EXPONENTIALS.iter().cycle());
        Vec::from_iter(draws.map(|(curve, exponential)| {
            match slot.age_is_known {
                true => self.life_left(
                    &**curve,
                    slot.age,
                    curve.cumulative_hazard(slot.age) + exponential,
                ),
                false => {
                    self.life_left_at_unknown_age(&**curve, slot.age, &mut rng)
                        .0
                }
            }
        }))
    }

    /// Panics with no `lives_left`.
    pub(crate) fn outlook_from(
        &self,
        slot: &Slot,
        mut lives_left: Vec<f64>,
        within_days: f64,
    ) -> Outlook {
        let limit = slot.day_after(self.limit() - slot.age);
        let (by, count) = (
            within_days.min(slot.leaves).max(0.0),
            lives_left.len() as f64,
        );
        let off = lives_left
            .iter()
            .filter(|&&it| slot.day_after(it) <= by)
            .count();
        let mut point = |share: f64| {
            let rank = (share * count) as usize;
            let (_, &mut left, _) = lives_left.select_nth_unstable_by(rank, f64::total_cmp);
            slot.day_after(left).min(limit)
        };
        Outlook {
            earliest: point(0.1),
            median: point(0.5),
            latest: point(0.9),
            limit,
            chance: if limit <= by { 1.0 } else { off as f64 / count },
        }
    }

    fn start<'a>(&'a self, slots: &'a [Slot], at: usize, draw: usize, days: f64) -> SlotStart<'a> {
        let slot = &slots[at];
        let curves = &self.laws[slot.law];
        let curve = curves[draw % curves.len()].as_ref();
        let ends = days.min(slot.leaves) + 1e-6;
        let last_age = slot.age_on(ends);
        SlotStart {
            slot,
            at,
            curve,
            ends,
            spent: curve.cumulative_hazard(slot.age),
            to_outlast: match last_age < self.limit() {
                true => curve.cumulative_hazard(last_age),
                false => f64::INFINITY,
            },
        }
    }

    /// Adds one future's removals from a slot, and says how many there were of any kind.
    fn run(
        &self,
        start: &SlotStart,
        deadlines: &impl Deadlines,
        kept: KeptRemovals,
        rng: &mut impl Rng,
        removals: &mut Vec<f32>,
    ) -> usize {
        let SlotStart {
            slot, at, curve, ..
        } = *start;
        let mut deadline = deadlines.of_fitted(at).draw(rng);
        let (first, mut last_age) = if let Some(left) = deadlines.lives_left(at).choose(rng) {
            let left = left.min(self.limit() - slot.age).max(0.0);
            (left, slot.age + left)
        } else if slot.age_is_known {
            let fatal = start.spent + rng.sample::<f64, _>(Exp1);
            if fatal > start.to_outlast && deadline > start.ends {
                return 0;
            }
            let left = self.life_left(curve, slot.age, fatal);
            (left, slot.age + left)
        } else {
            self.life_left_at_unknown_age(curve, slot.age, rng)
        };
        let (mut day, mut count) = (slot.day_after(first).min(deadline).max(slot.seen), 0);
        while day <= start.ends {
            let is_forced = day >= deadline || last_age >= self.limit() * (1.0 - 1e-12);
            count += usize::from(day >= 0.0);
            if day >= 0.0 && !(is_forced && kept == KeptRemovals::Unforced) {
                removals.push(day as f32);
            }
            if self.dead_on_fit == 0.0 || !rng.gen_bool(self.dead_on_fit.min(0.9)) {
                let (successor, age) = self.successor(rng);
                let spent = successor.map_or(0.0, |_| curve.cumulative_hazard(age));
                let life = self.life_left(curve, age, spent + rng.sample::<f64, _>(Exp1));
                (deadline, last_age) = (deadlines.of_successor(at, successor, day), age + life);
                day = self.next_day(slot, day, life, deadline);
            } else {
                (deadline, last_age) = (f64::INFINITY, 0.0);
            }
        }
        count
    }

    /// Its place in `successor_ages` unless it is new, and its age.
    pub(super) fn successor(&self, rng: &mut impl Rng) -> (Option<usize>, f64) {
        let count = self.successor_ages.len() as u32;
        let at = (count > 0).then(|| rng.gen_range(0..count) as usize);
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

    /// A unit of age a fails once H reaches `fatal`: a standard exponential amount above H(a).
    fn life_left(&self, curve: &dyn Curve, age: f64, fatal: f64) -> f64 {
        let fails_at = if fatal.is_finite() {
            curve.age_at_cumulative_hazard(fatal)
        } else {
            age
        };
        (fails_at.min(self.limit()) - age).max(0.0)
    }

    /// A unit met at a random moment is more likely to be in a long life than a short one, and is
    /// anywhere in it. So lay several lives end to end, and pick a point. With what is left comes
    /// the age at which that life ends.
    fn life_left_at_unknown_age(
        &self,
        curve: &dyn Curve,
        at_least: f64,
        rng: &mut impl Rng,
    ) -> (f64, f64) {
        let spent = curve.cumulative_hazard(at_least);
        let lives: [f64; 12] = std::array::from_fn(|_| {
            self.life_left(curve, at_least, spent + rng.sample::<f64, _>(Exp1))
        });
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

impl Slot {
    /// The age of the unit now fitted, if it is still there on `day`.
    pub fn age_on(&self, day: f64) -> f64 {
        self.age + self.pace.flown_by(day) - self.pace.flown_by(self.seen)
    }

    /// The day on which the unit will have aged by `amount`.
    pub fn day_after(&self, amount: f64) -> f64 {
        self.pace.day_at(self.pace.flown_by(self.seen) + amount)
    }
}
