//! The spares of one component type, by standard, and what one future does to them.

use std::collections::VecDeque;

use rand::Rng;

use super::projection::Supply;
use super::turnaround::Turnaround;

/// A standard is the index of a part number, or of several that nothing tells apart.
#[derive(Debug, Clone)]
pub struct Standards {
    /// For each that is removed, those that may replace it, the one to use up first.
    pub allowed: Vec<Vec<usize>>,
    /// That in each slot now. Empty where there is only one standard.
    pub fitted: Vec<usize>,
}

impl Default for Standards {
    fn default() -> Self {
        Self {
            allowed: vec![vec![0]],
            fitted: Vec::new(),
        }
    }
}

/// One way in which a unit comes back from repair.
#[derive(Debug, Clone, Copy)]
pub struct RepairRoute {
    /// Those that no vendor answers for, such as before it is sent.
    pub waiting_days: f64,
    pub promised_days: f64,
    /// An index of [`Repairs::vendors`]. With none, it takes just as long as promised.
    pub vendor: Option<usize>,
}

#[derive(Debug, Clone)]
pub struct Repairs {
    /// Equally likely, for each unit that is removed.
    pub routes: Vec<RepairRoute>,
    pub vendors: Vec<Turnaround>,
    pub scrap_rate: f64,
}

/// A unit that is in repair now.
#[derive(Debug, Clone, Copy)]
pub struct Away {
    pub standard: usize,
    pub days_so_far: f64,
    /// None if it could take any.
    pub route: Option<RepairRoute>,
}

#[derive(Debug, Clone, Default)]
pub struct SparesPool {
    pub standards: Standards,
    /// By standard.
    pub on_hand: Vec<i64>,
    /// The day and the standard of each spare on hand that expires, in order.
    pub expiries: Vec<(f64, usize)>,
    /// The day, the standard and the quantity. Below zero, they are handed over.
    pub deliveries: Vec<(f64, usize, i64)>,
    pub away: Vec<Away>,
    pub repairs: Option<Repairs>,
    pub lead_days: f64,
}

impl From<&Supply> for SparesPool {
    fn from(supply: &Supply) -> Self {
        let spread = supply
            .shop
            .map(|it| Away::spread(0, supply.in_repair, it.days));
        Self {
            on_hand: vec![supply.on_hand],
            deliveries: supply.deliveries.iter().map(|it| (it.0, 0, it.1)).collect(),
            away: spread.into_iter().flatten().collect(),
            repairs: supply
                .shop
                .map(|it| Repairs::taking(it.days, it.scrap_rate)),
            lead_days: supply.lead_days,
            ..Self::default()
        }
    }
}

impl Away {
    /// Units with no date on record are anywhere in a turnaround of `days`.
    pub fn spread(standard: usize, count: i64, days: f64) -> impl Iterator<Item = Self> {
        (0..count).map(move |unit| Self {
            standard,
            days_so_far: days * (unit as f64 + 0.5) / count as f64,
            route: None,
        })
    }
}

impl Repairs {
    pub fn taking(days: f64, scrap_rate: f64) -> Self {
        let route = RepairRoute {
            waiting_days: 0.0,
            promised_days: days,
            vendor: None,
        };
        Self {
            routes: vec![route],
            vendors: Vec::new(),
            scrap_rate,
        }
    }

    /// With no vendor taken to need more than `most` times its promise on average.
    pub fn mean_days(&self, most: f64) -> f64 {
        let days = |it: &RepairRoute| {
            let multiple = it
                .vendor
                .map_or(1.0, |at| self.vendors[at].mean_multiple().min(most));
            it.waiting_days + it.promised_days * multiple
        };
        self.routes.iter().map(days).sum::<f64>() / self.routes.len() as f64
    }

    /// The days until it is back, unless it is scrapped.
    fn days_left(&self, unit: &Away, vendors: &[Turnaround], rng: &mut impl Rng) -> Option<f64> {
        if rng.gen_bool(self.scrap_rate) {
            return None;
        }
        let route = unit.route.unwrap_or_else(|| any_of(&self.routes, rng));
        let days = route.vendor.map_or(route.promised_days, |at| {
            vendors[at].draw(unit.days_so_far, route.promised_days, rng)
        });
        Some((route.waiting_days + days).max(0.01) - unit.days_so_far)
    }
}

fn any_of<T: Copy>(choices: &[T], rng: &mut impl Rng) -> T {
    match choices {
        [only] => *only,
        _ => choices[rng.gen_range(0..choices.len())],
    }
}

#[derive(Clone, Copy)]
enum PoolEvent {
    Delivery(usize, i64),
    /// Of the unit that the nth removal took off.
    Return(usize),
    Removal(usize),
    Expiry(usize),
}

/// One future after another, in the same memory.
pub(super) struct PoolRun<'a> {
    pool: &'a SparesPool,
    opening: PoolState<'a>,
    shelf: PoolState<'a>,
    events: Vec<(f64, PoolEvent)>,
    /// The standard that each removal took off.
    removed: Vec<usize>,
    /// The day of each change to the shelf, and the balance after it. Below zero, so many removals are waiting.
    pub steps: Vec<(f64, i64)>,
    /// Set for each of those that is a removal.
    pub found_spare: Vec<Option<bool>>,
}

impl<'a> PoolRun<'a> {
    pub fn new(pool: &'a SparesPool) -> Self {
        Self {
            pool,
            opening: PoolState::new(pool),
            shelf: PoolState::new(pool),
            events: Vec::new(),
            removed: Vec::new(),
            steps: Vec::new(),
            found_spare: Vec::new(),
        }
    }

    /// Returns the balance now, and notes each change up to `last_day`. `slots` may say where each removal is.
    pub fn play(
        &mut self,
        removals: &[f32],
        slots: &[u32],
        last_day: f64,
        rng: &mut impl Rng,
    ) -> i64 {
        let (shelf, removed) = (&mut self.shelf, &mut self.removed);
        shelf.reset_to(&self.opening);
        removed.resize(removals.len(), 0);
        self.steps.clear();
        self.found_spare.clear();
        self.pool.list_events(removals, rng, &mut self.events);
        for &(day, event) in self.events.iter().take_while(|it| it.0 <= last_day) {
            let mut found_spare = None;
            match event {
                PoolEvent::Delivery(standard, quantity) => shelf.receive(standard, quantity),
                PoolEvent::Return(at) => shelf.receive(removed[at], 1),
                PoolEvent::Expiry(standard) => shelf.expire(standard, day),
                PoolEvent::Removal(at) => {
                    let slot = (!shelf.fitted.is_empty()).then(|| match slots.get(at) {
                        Some(&slot) => slot as usize,
                        None => rng.gen_range(0..shelf.fitted.len()),
                    });
                    removed[at] = slot.map_or(0, |it| shelf.fitted[it]);
                    found_spare = Some(shelf.demand(removed[at], slot));
                }
            }
            self.steps.push((day, shelf.balance()));
            self.found_spare.push(found_spare);
        }
        self.opening.balance()
    }
}

impl SparesPool {
    /// In order. At a tie, arrivals come first and expiries last.
    fn list_events(
        &self,
        removals: &[f32],
        rng: &mut impl Rng,
        events: &mut Vec<(f64, PoolEvent)>,
    ) {
        let removals = || removals.iter().map(|&day| f64::from(day)).enumerate();
        let deliveries = self.deliveries.iter();
        events.clear();
        events.extend(deliveries.map(|it| (it.0, PoolEvent::Delivery(it.1, it.2))));
        if let Some(repairs) = &self.repairs {
            let vendors = Vec::from_iter(repairs.vendors.iter().map(|it| it.plausible(rng)));
            for unit in &self.away {
                let day = repairs.days_left(unit, &vendors, rng);
                events.extend(day.map(|it| (it, PoolEvent::Delivery(unit.standard, 1))));
            }
            let just_off = Away {
                standard: 0,
                days_so_far: 0.0,
                route: None,
            };
            for (at, day) in removals() {
                let days = repairs.days_left(&just_off, &vendors, rng);
                events.extend(days.map(|it| (day + it, PoolEvent::Return(at))));
            }
        }
        events.extend(removals().map(|(at, day)| (day, PoolEvent::Removal(at))));
        events.extend(
            self.expiries
                .iter()
                .map(|it| (it.0, PoolEvent::Expiry(it.1))),
        );
        events.sort_by(|a, b| a.0.total_cmp(&b.0));
    }
}

struct PoolState<'a> {
    allowed: &'a [Vec<usize>],
    fitted: Vec<usize>,
    /// How many slots hold each standard.
    in_use: Vec<usize>,
    on_hand: Vec<i64>,
    /// By standard, the days on which its spares expire. Those are fitted first.
    expiries: Vec<VecDeque<f64>>,
    /// The standard that came off and its slot, the longest waiting first.
    waiting: VecDeque<(usize, Option<usize>)>,
}

impl<'a> PoolState<'a> {
    fn new(pool: &'a SparesPool) -> Self {
        let Standards { allowed, fitted } = &pool.standards;
        let mut it = Self {
            allowed,
            fitted: fitted.clone(),
            in_use: vec![0; allowed.len()],
            on_hand: pool.on_hand.iter().map(|&it| it.max(0)).collect(),
            expiries: vec![VecDeque::new(); allowed.len()],
            waiting: VecDeque::new(),
        };
        fitted.iter().for_each(|&standard| it.in_use[standard] += 1);
        it.in_use[0] += usize::from(fitted.is_empty());
        for &(day, standard) in &pool.expiries {
            it.expiries[standard].push_back(day);
        }
        for (standard, &on_hand) in pool.on_hand.iter().enumerate() {
            it.receive(standard, on_hand.min(0));
        }
        it
    }

    fn reset_to(&mut self, other: &Self) {
        self.fitted.clone_from(&other.fitted);
        self.in_use.clone_from(&other.in_use);
        self.on_hand.clone_from(&other.on_hand);
        self.expiries.clone_from(&other.expiries);
        self.waiting.clone_from(&other.waiting);
    }

    /// A spare that no slot may take is not counted.
    fn balance(&self) -> i64 {
        if !self.waiting.is_empty() {
            return -(self.waiting.len() as i64);
        } else if let [only] = self.on_hand[..] {
            return only;
        }
        let slots = || self.in_use.iter().zip(self.allowed).filter(|it| *it.0 > 0);
        let is_cover = |it: &(usize, &i64)| slots().any(|(_, allowed)| allowed.contains(&it.0));
        self.on_hand
            .iter()
            .enumerate()
            .filter(is_cover)
            .map(|it| it.1)
            .sum()
    }

    /// Says whether it was met at once.
    fn demand(&mut self, removed: usize, slot: Option<usize>) -> bool {
        let spare = self.allowed[removed]
            .iter()
            .find(|&&it| self.on_hand[it] > 0);
        match spare {
            Some(&standard) => {
                self.on_hand[standard] -= 1;
                self.expiries[standard].pop_front();
                self.fit(standard, slot);
            }
            None => self.waiting.push_back((removed, slot)),
        }
        spare.is_some()
    }

    fn receive(&mut self, standard: usize, mut quantity: i64) {
        for _ in quantity..0 {
            self.demand(standard, None);
        }
        while quantity > 0
            && let Some(at) = self
                .waiting
                .iter()
                .position(|it| self.allowed[it.0].contains(&standard))
        {
            let slot = self.waiting.remove(at).and_then(|it| it.1);
            self.fit(standard, slot);
            quantity -= 1;
        }
        self.on_hand[standard] += quantity.max(0);
    }

    fn expire(&mut self, standard: usize, day: f64) {
        if self.expiries[standard].front().is_some_and(|&it| it <= day) {
            self.expiries[standard].pop_front();
            self.on_hand[standard] -= i64::from(self.on_hand[standard] > 0);
        }
    }

    fn fit(&mut self, standard: usize, slot: Option<usize>) {
        if let Some(slot) = slot {
            self.in_use[self.fitted[slot]] -= 1;
            self.in_use[standard] += 1;
            self.fitted[slot] = standard;
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    /// Slot 0 holds the old standard, 0, and slot 1 the new.
    fn balances(on_hand: [i64; 2], slots: &[u32]) -> Vec<i64> {
        let pool = SparesPool {
            standards: Standards {
                allowed: vec![vec![0, 1], vec![1]],
                fitted: vec![0, 1],
            },
            on_hand: on_hand.into(),
            ..SparesPool::default()
        };
        let days = Vec::from_iter((1..=slots.len()).map(|it| it as f32));
        let mut run = PoolRun::new(&pool);
        run.play(&days, slots, 9.0, &mut Xoshiro256PlusPlus::seed_from_u64(1));
        run.steps.iter().map(|it| it.1).collect()
    }

    #[test]
    fn an_old_spare_is_used_first_and_is_no_cover_for_a_new_unit() {
        assert_eq!(balances([5, 0], &[1]), [-1]);
        assert_eq!(balances([1, 1], &[0, 1]), [1, 0]);
        assert_eq!(balances([0, 2], &[0, 1, 0]), [1, 0, -1]);
    }
}
