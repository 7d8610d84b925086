//! Running the slots of a [`Renewal`] through one future after another.
//!
//! Lives are found a generation at a time, since a curve inverts many hazards much quicker than one.

use std::iter::zip;
use std::mem::take;

use rand::Rng;
use rand::seq::SliceRandom;

use super::deadline::{Deadline, Deadlines};
use super::renewal::{KeptRemovals, fatal_hazard};
use super::strata::{Strata, count_at, scattered};
use super::{Futures, Renewal, Slot};
use crate::models::life::Curve;

/// Slots share one count of failures until their hazards add up to this. With more, it is no gain.
const MOST_SHARED_HAZARD: f64 = 20.0;
/// Draws are put in order by the hazard of this many slots.
const SLOTS_RANKED_BY: usize = 2;

pub struct Runs<'a, D> {
    renewal: &'a Renewal,
    slots: &'a [Slot],
    deadlines: &'a D,
    kept: KeptRemovals,
    days: f64,
    strata: Strata,
    /// One for each law.
    groups: Vec<SlotGroup<'a>>,
    /// For each slot, whether only a failure at a known age can take its unit off in time.
    is_plain: Vec<bool>,
    starts: DrawStarts,
    /// The day and the slot of each in this future.
    removals: Vec<(f64, usize)>,
}

/// The slots that follow one law.
struct SlotGroup<'a> {
    slots: Vec<usize>,
    /// Each slot's age now and on its last day, and then the ages of successors.
    ages: Vec<f64>,
    curve: &'a dyn Curve,
    /// The cumulative hazard at each of `ages`.
    hazards: Vec<f64>,
    waiting: Generation,
    /// Empty. It is kept for its memory.
    spare: Generation,
}

/// Units whose ends are still to be found, and the cumulative hazard at which each fails.
#[derive(Default)]
struct Generation {
    units: Vec<OpenLife>,
    fatal: Vec<f64>,
}

#[derive(Clone, Copy)]
struct OpenLife {
    slot: usize,
    age: f64,
    deadline: f64,
    /// None for the unit now fitted.
    fitted_on: Option<f64>,
}

/// What all the futures under one draw have in common.
#[derive(Default)]
struct DrawStarts {
    /// Slots whose spans of hazard are laid end to end, for failures to fall on at random.
    shared: Vec<SlotStart>,
    /// Where each of those spans ends.
    span_ends: Vec<f64>,
    chance_of_none: f64,
    apart: Vec<SlotStart>,
    /// The failures of one future, each with its place in `shared`.
    hits: Vec<(usize, f64)>,
}

/// A slot, with the cumulative hazard at its unit's age now, and at its age on the last day.
#[derive(Clone, Copy)]
struct SlotStart {
    slot: usize,
    spent: f64,
    to_outlast: f64,
}

impl<'a, D: Deadlines> Runs<'a, D> {
    pub fn new(
        renewal: &'a Renewal,
        slots: &'a [Slot],
        deadlines: &'a D,
        kept: KeptRemovals,
        days: f64,
        seed: u64,
    ) -> Self {
        let group = |(law, curves): (usize, &'a Vec<Box<dyn Curve>>)| {
            let own = Vec::from_iter((0..slots.len()).filter(|&at| slots[at].law == law));
            let spans = own.iter().flat_map(|&at| age_span(&slots[at], days));
            let successors = renewal.successor_ages.iter().filter(|_| !own.is_empty());
            SlotGroup {
                ages: spans.chain(successors.copied()).collect(),
                slots: own,
                curve: curves[0].as_ref(),
                hazards: Vec::new(),
                waiting: Generation::default(),
                spare: Generation::default(),
            }
        };
        let is_plain = |(at, slot): (usize, &Slot)| {
            let Deadline { known, at_latest } = deadlines.of_fitted(at);
            let has_no_limit =
                age_span(slot, days)[1] < renewal.limit() && known > last_day(slot, days);
            slot.age_is_known
                && has_no_limit
                && at_latest == f64::INFINITY
                && deadlines.lives_left(at).is_empty()
        };
        Self {
            groups: renewal.laws.iter().enumerate().map(group).collect(),
            is_plain: slots.iter().enumerate().map(is_plain).collect(),
            strata: Strata::new(seed),
            starts: DrawStarts::default(),
            removals: Vec::new(),
            renewal,
            slots,
            deadlines,
            kept,
            days,
        }
    }

    /// The futures are numbered from the gentlest draw to the harshest, so that the strata are even
    /// over the draws too. They are run in another order, so that any first part of them is a fair sample.
    pub fn futures(self, count: usize) -> Futures {
        let ranked = self.ranked_draws();
        self.futures_of(&ranked, count)
    }

    /// A few futures, which are quicker to start and less even.
    pub fn pilot(self, count: usize) -> Futures {
        let draws = Vec::from_iter(0..self.renewal.draws());
        self.futures_of(&draws, count)
    }

    fn futures_of(mut self, ranked: &[usize], count: usize) -> Futures {
        let mut futures = Futures::none();
        let first_of = |rank: usize| (rank * count + ranked.len() / 2) / ranked.len();
        for rank in scattered(ranked.len()).filter(|&it| first_of(it) < first_of(it + 1)) {
            self.take_draw(ranked[rank]);
            for future in first_of(rank)..first_of(rank + 1) {
                self.run(future);
                futures.push_in_slots(
                    self.removals.drain(..),
                    self.kept == KeptRemovals::AllBySlot,
                );
            }
        }
        futures
    }

    fn ranked_draws(&self) -> Vec<usize> {
        let sample = self
            .slots
            .iter()
            .step_by(self.slots.len().div_ceil(SLOTS_RANKED_BY).max(1));
        let spans =
            Vec::from_iter(sample.map(|it| (&self.renewal.laws[it.law], age_span(it, self.days))));
        let hazard = |draw: usize| {
            let each = spans.iter().map(|(curves, span)| {
                let mut hazards = *span;
                curves[draw % curves.len()].to_cumulative_hazards(&mut hazards);
                hazards[1] - hazards[0]
            });
            (each.sum::<f64>(), draw)
        };
        let mut draws = Vec::from_iter((0..self.renewal.draws()).map(hazard));
        draws.sort_by(|a, b| a.0.total_cmp(&b.0));
        draws.into_iter().map(|it| it.1).collect()
    }

    fn take_draw(&mut self, draw: usize) {
        let (starts, mut total) = (&mut self.starts, 0.0);
        starts.shared.clear();
        starts.span_ends.clear();
        starts.apart.clear();
        for (group, curves) in zip(&mut self.groups, &self.renewal.laws) {
            group.curve = curves[draw % curves.len()].as_ref();
            group.hazards.clone_from(&group.ages);
            group.curve.to_cumulative_hazards(&mut group.hazards);
            for (&slot, &[spent, to_outlast]) in zip(&group.slots, group.hazards.as_chunks().0) {
                let (start, span) = (
                    SlotStart {
                        slot,
                        spent,
                        to_outlast,
                    },
                    to_outlast - spent,
                );
                if self.is_plain[slot] && span >= 0.0 && total + span < MOST_SHARED_HAZARD {
                    total += span;
                    starts.shared.push(start);
                    starts.span_ends.push(total);
                } else {
                    starts.apart.push(start);
                }
            }
        }
        starts.chance_of_none = (-total).exp();
    }

    fn run(&mut self, future: usize) {
        self.strata.begin(future);
        self.fail_shared();
        for at in 0..self.starts.apart.len() {
            self.begin(self.starts.apart[at]);
        }
        for law in 0..self.groups.len() {
            while !self.groups[law].waiting.units.is_empty() {
                self.end_generation(law);
            }
        }
    }

    /// A Poisson number of failures fall on the spans, and each unit fails at the first on its own.
    fn fail_shared(&mut self) {
        let (starts, strata) = (&mut self.starts, &mut self.strata);
        let total = starts.span_ends.last().copied().unwrap_or(0.0);
        let count = count_at(strata.uniform(), (0, starts.chance_of_none), |last| {
            total / (last + 1.0)
        });
        starts.hits.clear();
        for _ in 0..count {
            let (within, point) = (strata.uniform(), total * strata.rng.r#gen::<f64>());
            let at = starts.span_ends.partition_point(|&end| end <= point);
            starts.hits.push((at.min(starts.shared.len() - 1), within));
        }
        starts
            .hits
            .sort_unstable_by_key(|it| (it.0, it.1.to_bits()));
        starts.hits.dedup_by_key(|it| it.0);
        for &(at, within) in &starts.hits {
            let SlotStart {
                slot,
                spent,
                to_outlast,
            } = starts.shared[at];
            let Slot { law, age, .. } = self.slots[slot];
            let unit = OpenLife {
                slot,
                age,
                deadline: f64::INFINITY,
                fitted_on: None,
            };
            self.groups[law]
                .waiting
                .push(unit, spent + within * (to_outlast - spent));
        }
    }

    /// Draws the end of the unit now fitted, or leaves that to its generation.
    fn begin(&mut self, start: SlotStart) {
        let (at, slot, rng) = (start.slot, &self.slots[start.slot], &mut self.strata.rng);
        let group = &mut self.groups[slot.law];
        let mut unit = OpenLife {
            slot: at,
            age: slot.age,
            deadline: f64::INFINITY,
            fitted_on: None,
        };
        if self.is_plain[at] {
            let fatal = fatal_hazard(start.spent, rng);
            if fatal <= start.to_outlast {
                group.waiting.push(unit, fatal);
            }
            return;
        }
        unit.deadline = self.deadlines.of_fitted(at).draw(rng);
        let (left, last_age) = if let Some(left) = self.deadlines.lives_left(at).choose(rng) {
            let left = self.renewal.life_left(slot.age, slot.age + left);
            (left, slot.age + left)
        } else if slot.age_is_known {
            return group.waiting.push(unit, fatal_hazard(start.spent, rng));
        } else {
            self.renewal
                .life_left_at_unknown_age(group.curve, slot.age, rng)
        };
        self.end(unit, left, last_age);
    }

    fn end_generation(&mut self, law: usize) {
        let group = &mut self.groups[law];
        let mut ending = std::mem::replace(&mut group.waiting, take(&mut group.spare));
        group.curve.to_ages(&mut ending.fatal);
        for (&unit, &fails_at) in zip(&ending.units, &ending.fatal) {
            let life = self.renewal.life_left(unit.age, fails_at);
            self.end(unit, life, unit.age + life);
        }
        ending.units.clear();
        ending.fatal.clear();
        self.groups[law].spare = ending;
    }

    /// Takes a unit off once it has run for `life` more, and fits its successor.
    #[inline]
    fn end(&mut self, unit: OpenLife, life: f64, last_age: f64) {
        let (renewal, slot, rng) = (self.renewal, &self.slots[unit.slot], &mut self.strata.rng);
        let day = match unit.fitted_on {
            Some(day) => renewal.next_day(slot, day, life, unit.deadline),
            None => slot.day_after(life).min(unit.deadline).max(slot.seen),
        };
        if day > last_day(slot, self.days) {
            return;
        }
        let is_forced = day >= unit.deadline || last_age >= renewal.limit() * (1.0 - 1e-12);
        let mut count = usize::from(!(is_forced && self.kept == KeptRemovals::Unforced));
        while renewal.dead_on_fit > 0.0 && rng.gen_bool(renewal.dead_on_fit.min(0.9)) {
            count += 1;
        }
        for _ in (0..count).filter(|_| day >= 0.0) {
            self.removals.push((day, unit.slot));
        }
        let (group, (successor, age)) = (&mut self.groups[slot.law], renewal.successor(rng));
        let spent = successor.map_or(0.0, |at| group.hazards[2 * group.slots.len() + at]);
        let deadline = self.deadlines.of_successor(unit.slot, successor, day);
        let next = OpenLife {
            slot: unit.slot,
            age,
            deadline,
            fitted_on: Some(day),
        };
        group.waiting.push(next, fatal_hazard(spent, rng));
    }
}

impl Generation {
    fn push(&mut self, unit: OpenLife, fatal: f64) {
        self.units.push(unit);
        self.fatal.push(fatal);
    }
}

fn last_day(slot: &Slot, days: f64) -> f64 {
    days.min(slot.leaves) + 1e-6
}

/// The age of the unit now fitted, when last seen and on the last day.
fn age_span(slot: &Slot, days: f64) -> [f64; 2] {
    [slot.age, slot.age_on(last_day(slot, days))]
}
