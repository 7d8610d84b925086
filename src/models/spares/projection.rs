//! Stock against demand, future by future.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::pool::{PoolRun, SparesPool};
use super::waits::Waits;
use crate::models::demand::{Counts, Futures};

/// The spares that there are, and those on their way.
#[derive(Debug, Clone, Default)]
pub struct Supply {
    pub on_hand: i64,
    /// The day and the quantity of each delivery.
    pub deliveries: Vec<(f64, i64)>,
    pub in_repair: i64,
    /// Set where removed units are repaired.
    pub shop: Option<Shop>,
    /// How long an order placed now would take.
    pub lead_days: f64,
}

#[derive(Debug, Clone, Copy)]
pub struct Shop {
    pub days: f64,
    pub scrap_rate: f64,
}

/// The shelf over time, if nothing more is ordered.
#[derive(Debug, Clone)]
pub struct Projection {
    /// The balance on each of the days asked about. Below zero, removals are waiting for spares.
    pub balances: Vec<Counts>,
    pub shortages: Shortages,
    /// Those that an order placed now could meet: from the end of the lead time on.
    pub avoidable: Shortages,
    pub(crate) waits: Waits,
    /// For each week, the removals that found a spare, and all removals.
    served: Vec<(u32, u32)>,
}

/// How far below zero the balance falls, and when.
#[derive(Debug, Clone)]
pub struct Shortages {
    /// For each future, the days on which it first stands at −1, at −2, and so on.
    depths: Futures,
    /// For each future, the first of those, or infinity. In order.
    runs_out: Vec<f64>,
}

impl Projection {
    /// `days` must be in order.
    pub fn new(futures: &Futures, supply: &Supply, days: &[f64], seed: u64) -> Self {
        Self::of_pool(futures, &supply.into(), days, seed)
    }

    pub(crate) fn of_pool(futures: &Futures, pool: &SparesPool, days: &[f64], seed: u64) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let last_day = days.last().copied().unwrap_or(0.0);
        let mut balances = Vec::from_iter(days.iter().map(|_| Vec::with_capacity(futures.count())));
        let (mut shortages, mut avoidable) = (Futures::none(), Futures::none());
        let mut run = PoolRun::new(pool);
        let mut waits = Waits::default();
        let mut served = vec![(0, 0); week(last_day) + 1];
        for (at, removals) in futures.iter().enumerate() {
            let opening = run.play(removals, futures.slots_of(at), last_day, &mut rng);
            for (&(day, _), found_spare) in run.steps.iter().zip(&run.found_spare) {
                if let Some(found_spare) = *found_spare {
                    let (found, all) = &mut served[week(day)];
                    (*found, *all) = (*found + u32::from(found_spare), *all + 1);
                }
            }
            let path = Path {
                opening,
                steps: &run.steps,
            };
            let mut rest = path;
            for (&day, at_end) in days.iter().zip(&mut balances) {
                rest = rest.after(day);
                at_end.push(rest.opening);
            }
            waits.add(path.opening, path.steps);
            shortages.push(path.depths_from(f64::MIN));
            avoidable.push(path.depths_from(pool.lead_days));
        }
        Self {
            balances: balances.into_iter().map(Counts::new).collect(),
            shortages: Shortages::new(shortages),
            avoidable: Shortages::new(avoidable),
            waits,
            served,
        }
    }

    /// The chance that a removal in the week of `day` finds a spare, if enough were simulated.
    pub fn chance_of_spare(&self, day: f64) -> Option<f64> {
        let &(found, all) = self.served.get(week(day))?;
        (all >= 20).then(|| f64::from(found) / f64::from(all))
    }
}

impl Shortages {
    fn new(depths: Futures) -> Self {
        let first = |days: &[f32]| days.first().map_or(f64::INFINITY, |&day| day.into());
        let mut runs_out: Vec<_> = depths.iter().map(first).collect();
        runs_out.sort_unstable_by(f64::total_cmp);
        Self { depths, runs_out }
    }

    /// How far below zero the balance has been at its worst, by `day`.
    pub fn deepest_by(&self, day: f64) -> Counts {
        self.depths.between(0.0, day)
    }

    pub fn chance_by(&self, day: f64) -> f64 {
        self.runs_out.partition_point(|&at| at <= day) as f64 / self.runs_out.len() as f64
    }

    /// The day on which the chance of having run out passes `chance`, if it does.
    pub fn day_at_chance(&self, chance: f64) -> Option<f64> {
        let index = (chance * self.runs_out.len() as f64 + 1e-9) as usize;
        self.runs_out
            .get(index)
            .copied()
            .filter(|day| day.is_finite())
    }
}

/// The shelf in one future.
#[derive(Clone, Copy)]
struct Path<'a> {
    opening: i64,
    /// The day of each change, and the balance after it.
    steps: &'a [(f64, i64)],
}

impl Path<'_> {
    /// From the end of `day` on.
    fn after(mut self, day: f64) -> Self {
        while let [(at, balance), steps @ ..] = self.steps
            && *at <= day
        {
            self = Self {
                opening: *balance,
                steps,
            };
        }
        self
    }

    /// The days, from `start` on, when the balance first stands at −1, at −2, and so on.
    fn depths_from(self, start: f64) -> impl Iterator<Item = f32> {
        let Self { opening, steps } = self.after(start);
        let mut depth = (-opening).max(0);
        let at_once = std::iter::repeat_n(start.max(0.0) as f32, depth as usize);
        let deeper = steps.iter().filter(move |step| {
            let is_deeper = -step.1 > depth;
            depth += i64::from(is_deeper);
            is_deeper
        });
        at_once.chain(deeper.map(|step| step.0 as f32))
    }
}

fn week(day: f64) -> usize {
    (day / 7.0) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    fn project(supply: &Supply) -> Projection {
        let futures = Futures::new(vec![vec![10.0, 20.0, 50.0], vec![40.0]]);
        Projection::new(&futures, supply, &[30.0, 60.0], 1)
    }

    #[test]
    fn a_delivery_that_comes_late_does_not_prevent_a_shortage() {
        let projection = project(&Supply {
            on_hand: 1,
            deliveries: vec![(25.0, 5)],
            ..Supply::default()
        });
        assert_eq!(projection.shortages.chance_by(19.0), 0.0);
        assert_eq!(projection.shortages.chance_by(60.0), 0.5);
        assert_eq!(projection.shortages.day_at_chance(0.05), Some(20.0));
        assert_eq!(projection.shortages.deepest_by(60.0).quantile(0.95), 1);
        assert_eq!(projection.balances[1].mean(), 4.0);
    }

    #[test]
    fn a_spare_is_lost_only_if_it_expires_before_it_is_needed() {
        let futures = Futures::new(vec![vec![10.0, 50.0]]);
        let supply = Supply {
            on_hand: 2,
            ..Supply::default()
        };
        let left = |expiries: &[f64]| {
            let pool = SparesPool {
                expiries: expiries.iter().map(|&day| (day, 0)).collect(),
                ..SparesPool::from(&supply)
            };
            let projection = Projection::of_pool(&futures, &pool, &[30.0, 60.0], 1);
            Vec::from_iter(projection.balances.iter().map(Counts::mean))
        };
        assert_eq!(left(&[10.0, 50.0]), [1.0, 0.0]);
        assert_eq!(left(&[15.0, 20.0]), [0.0, -1.0]);
        assert_eq!(left(&[5.0]), [0.0, -1.0]);
        assert_eq!(left(&[5.0, 9.0]), [-1.0, -2.0]);
    }

    #[test]
    fn repaired_units_come_back_and_scrapped_ones_do_not() {
        let with_scrap = |scrap_rate| Supply {
            on_hand: 1,
            shop: Some(Shop {
                days: 5.0,
                scrap_rate,
            }),
            ..Supply::default()
        };
        assert_eq!(
            project(&with_scrap(0.0)).shortages.day_at_chance(0.05),
            None
        );
        assert_eq!(
            project(&with_scrap(1.0))
                .shortages
                .deepest_by(60.0)
                .quantile(1.0),
            2
        );
    }
}
