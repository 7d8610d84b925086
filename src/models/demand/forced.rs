//! The removals that limits force, beside failures that were drawn without regard to age.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::deadline::{Deadline, Deadlines, NoDeadlines};
use super::futures::sort_days;
use super::{Futures, Renewal, Slot};

/// Each failure falls on one of this many units, by their hazards. Weighing all would be slow.
const CANDIDATES: usize = 6;

/// The unit in a slot, in one future.
struct Occupant {
    /// Its age, less what its slot has flown since day 0.
    age: f64,
    due: f64,
}

impl Renewal {
    /// The days, in order, on which the hard limit would take units off if none failed first.
    /// Failures only bring removals forward, so no future can lag behind these.
    pub fn certain_removals(&self, slots: &[Slot], days: f64) -> Vec<f32> {
        self.certain_removals_by(slots, &NoDeadlines, days)
    }

    pub(crate) fn certain_removals_by(
        &self,
        slots: &[Slot],
        deadlines: &impl Deadlines,
        days: f64,
    ) -> Vec<f32> {
        let of_slot = |(at, slot): (usize, &Slot)| {
            let first = slot.day_after(self.limit() - slot.age);
            let first = first.min(deadlines.of_fitted(at).latest()).max(slot.seen);
            let next = |&day: &f64| {
                let deadline = deadlines.of_successor(at, None, day);
                Some(self.next_day(slot, day, self.limit(), deadline))
            };
            let all = std::iter::successors(Some(first), next);
            let within = all.take_while(|&day| day <= days.min(slot.leaves) + 1e-6);
            Vec::from_iter(within.filter(|&day| day >= 0.0).map(|day| day as f32))
        };
        let mut all = Vec::from_iter(slots.iter().enumerate().flat_map(of_slot));
        sort_days(&mut all);
        all
    }

    /// Adds to each future the units that reach a limit. Each of its failures renews one unit, whose
    /// limit then starts afresh. Panics if there is a failure and no slot.
    pub(crate) fn with_forced_removals(
        &self,
        failures: &Futures,
        slots: &[Slot],
        deadlines: &impl Deadlines,
        days: f64,
        seed: u64,
    ) -> Futures {
        let mut future = ForcedFuture {
            renewal: self,
            slots,
            deadlines,
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
            units: Vec::new(),
            removals: Vec::new(),
        };
        let mut all = Futures::none();
        for (draw, failures) in failures.iter().enumerate() {
            future.run(failures, draw, days);
            all.push_unsorted(&mut future.removals);
        }
        all
    }
}

struct ForcedFuture<'a, D> {
    renewal: &'a Renewal,
    slots: &'a [Slot],
    deadlines: &'a D,
    rng: Xoshiro256PlusPlus,
    units: Vec<Occupant>,
    removals: Vec<f32>,
}

impl<D: Deadlines> ForcedFuture<'_, D> {
    fn run(&mut self, failures: &[f32], draw: usize, days: f64) {
        self.units = Vec::from_iter((0..self.slots.len()).map(|at| self.fitted(at)));
        self.removals.extend(failures);
        for &day in failures {
            if let Some(at) = self.victim(day.into(), draw) {
                self.renew(at, day.into());
            }
        }
        (0..self.slots.len()).for_each(|at| self.advance(at, days));
    }

    fn fitted(&mut self, at: usize) -> Occupant {
        let slot = &self.slots[at];
        let limit = slot.day_after(self.renewal.limit() - slot.age);
        let own = match slot.age_is_known {
            true => limit,
            false => Deadline {
                at_latest: limit,
                ..Deadline::NONE
            }
            .draw(&mut self.rng),
        };
        Occupant {
            age: slot.age_on(0.0),
            due: own
                .min(self.deadlines.of_fitted(at).draw(&mut self.rng))
                .max(slot.seen),
        }
    }

    fn victim(&mut self, day: f64, draw: usize) -> Option<usize> {
        let (mut chosen, mut total) = (None, 0.0);
        for _ in 0..CANDIDATES {
            let at = self.rng.gen_range(0..self.slots.len());
            self.advance(at, day);
            let (slot, unit) = (&self.slots[at], &self.units[at]);
            let curves = &self.renewal.laws[slot.law];
            let spent = |day| {
                let age = unit.age + slot.pace.flown_by(day);
                curves[draw % curves.len()].cumulative_hazard(age.max(0.0))
            };
            let hazard = spent(day + 1.0) - spent(day);
            if hazard > 0.0 && day <= slot.leaves {
                total += hazard;
                if self.rng.r#gen::<f64>() * total <= hazard {
                    chosen = Some(at);
                }
            }
        }
        chosen
    }

    /// Replaces the slot's units as they reach their limits, up to `day`.
    fn advance(&mut self, at: usize, day: f64) {
        while self.units[at].due <= day.min(self.slots[at].leaves) + 1e-6 {
            let due = self.units[at].due;
            if due >= 0.0 {
                self.removals.push(due as f32);
            }
            self.renew(at, due);
        }
    }

    fn renew(&mut self, at: usize, day: f64) {
        let (renewal, slot) = (self.renewal, &self.slots[at]);
        let (successor, age) = renewal.successor(&mut self.rng);
        let deadline = self.deadlines.of_successor(at, successor, day);
        self.units[at] = Occupant {
            age: age - slot.pace.flown_by(day),
            due: renewal.next_day(slot, day, (renewal.limit() - age).max(0.0), deadline),
        };
    }
}
