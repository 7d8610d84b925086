//! Stock against demand, future by future.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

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
    /// For each future, the days on which the balance first falls to −1, to −2, and so on.
    shortages: Futures,
    /// For each week, the removals that found a spare, and all removals.
    served: Vec<(u32, u32)>,
    /// For each future, the first day without a spare, or infinity. In order.
    runs_out: Vec<f64>,
}

impl Projection {
    /// `days` must be in order.
    pub fn new(futures: &Futures, supply: &Supply, days: &[f64], seed: u64) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut balances = vec![Vec::new(); days.len()];
        let (mut shortages, mut runs_out) = (Vec::new(), Vec::new());
        let mut served = vec![(0, 0); days.last().map_or(0, |&last| week(last) + 1)];
        for removals in futures.iter() {
            let mut changes = supply.changes(removals, &mut rng).into_iter().peekable();
            let mut balance = supply.on_hand;
            let mut short_on = vec![0.0; (-balance).max(0) as usize];
            for (&end, at_end) in days.iter().zip(&mut balances) {
                while let Some((day, change)) = changes.next_if(|&(day, _)| day <= end) {
                    balance += change;
                    if -balance > short_on.len() as i64 {
                        short_on.push(day as f32);
                    }
                    if change < 0 {
                        let (found, all) = &mut served[week(day)];
                        (*found, *all) = (*found + u32::from(balance >= 0), *all + 1);
                    }
                }
                at_end.push(balance);
            }
            runs_out.push(short_on.first().map_or(f64::INFINITY, |&day| day.into()));
            shortages.push(short_on);
        }
        runs_out.sort_unstable_by(f64::total_cmp);
        Self {
            balances: balances.into_iter().map(Counts::new).collect(),
            shortages: Futures::new(shortages),
            served,
            runs_out,
        }
    }

    /// How far below zero the balance has fallen at its worst, by `day`.
    pub fn deepest_shortage_by(&self, day: f64) -> Counts {
        self.shortages.between(0.0, day)
    }

    /// The chance that a removal in the week of `day` finds a spare, if enough were simulated.
    pub fn chance_of_spare(&self, day: f64) -> Option<f64> {
        let &(found, all) = self.served.get(week(day))?;
        (all >= 20).then(|| f64::from(found) / f64::from(all))
    }

    pub fn chance_short_by(&self, day: f64) -> f64 {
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

fn week(day: f64) -> usize {
    (day / 7.0) as usize
}

impl Supply {
    /// Every change to the shelf in one future, in order, with arrivals first at a tie.
    fn changes(&self, removals: &[f32], rng: &mut impl Rng) -> Vec<(f64, i64)> {
        let removals = || removals.iter().map(|&day| f64::from(day));
        let mut changes = self.deliveries.clone();
        if let Some(shop) = self.shop {
            // Units already in the shop are anywhere in their turnaround.
            let waiting = self.in_repair as f64;
            let sent = (0..self.in_repair).map(|unit| -shop.days * (unit as f64 + 0.5) / waiting);
            let repaired = sent
                .chain(removals())
                .filter(|_| !rng.gen_bool(shop.scrap_rate));
            changes.extend(repaired.map(|day| (day + shop.days.max(0.01), 1)));
        }
        changes.extend(removals().map(|day| (day, -1)));
        changes.sort_by(|a, b| a.0.total_cmp(&b.0));
        changes
    }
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
        assert_eq!(projection.chance_short_by(19.0), 0.0);
        assert_eq!(projection.chance_short_by(60.0), 0.5);
        assert_eq!(projection.day_at_chance(0.05), Some(20.0));
        assert_eq!(projection.deepest_shortage_by(60.0).quantile(0.95), 1);
        assert_eq!(projection.balances[1].mean(), 4.0);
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
        assert_eq!(project(&with_scrap(0.0)).day_at_chance(0.05), None);
        assert_eq!(
            project(&with_scrap(1.0))
                .deepest_shortage_by(60.0)
                .quantile(1.0),
            2
        );
    }
}
