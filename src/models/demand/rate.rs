//! Demand as a rate that drifts and comes in bursts, whatever the units' ages.

use rand::Rng;
use statrs::function::gamma::ln_gamma;

use super::strata::{Strata, count_at};
use super::{Futures, Pace};

/// The length of a [`Spell`], and of a burst.
pub const SPELL_DAYS: u32 = 30;
/// How many spells back the rate looks.
pub const SPELLS: u32 = 24;
/// How fast the rate drifts is not known, so the futures take these half-lives, in spells, in turn.
const HALF_LIVES: [f64; 3] = [1.0, 3.0, 9.0];
/// The half-life of the rate that is taken to last for years.
const LASTING_HALF_LIFE: f64 = 12.0;
/// The variance of a spell's count over its mean, before a component's own spells are seen, and
/// the number of spells that this belief is worth.
const USUAL_DISPERSION: f64 = 4.0;
const USUAL_DISPERSION_WEIGHT: f64 = 4.0;

/// The removals in some past days, and the flying that led to them.
#[derive(Debug, Clone, Copy, Default)]
pub struct Spell {
    pub removals: f64,
    pub flown: f64,
}

#[derive(Debug, Clone)]
pub struct RecentRate {
    /// For each half-life, the rate's mean and its gamma shape.
    levels: [(f64, f64); 3],
    dispersion: f64,
}

impl RecentRate {
    /// `spells` run from the latest back. The `long_run` rate, which must be positive, counts as
    /// one more removal, so that a quiet spell does not forecast none.
    pub fn learn(spells: &[Spell], long_run: f64) -> Self {
        Self::new(spells, long_run, HALF_LIVES, dispersion(spells))
    }

    /// The rate to buy for, where what is bought is kept for years. One bad month moves it little, and it
    /// has bursts only as far as the spells show them.
    pub(crate) fn lasting(spells: &[Spell], long_run: f64) -> Self {
        let (own, weight) = own_dispersion(spells);
        let dispersion = 1.0 + chance_of_bursts(own, weight) * (dispersion(spells) - 1.0);
        Self::new(spells, long_run, [LASTING_HALF_LIFE; 3], dispersion)
    }

    fn new(spells: &[Spell], long_run: f64, half_lives: [f64; 3], dispersion: f64) -> Self {
        let level = |half_life: f64| {
            let (mut removals, mut flown, mut variance) = (1.0, long_run.recip(), 1.0);
            for (back, spell) in spells.iter().enumerate() {
                let weight = 0.5_f64.powf(back as f64 / half_life);
                removals += weight * spell.removals;
                flown += weight * spell.flown;
                variance += weight * weight * dispersion * spell.removals;
            }
            (removals / flown, removals * removals / variance)
        };
        Self {
            levels: half_lives.map(level),
            dispersion,
        }
    }

    /// Removals for each unit of flying.
    pub fn mean(&self) -> f64 {
        self.levels.iter().map(|level| level.0).sum::<f64>() / self.levels.len() as f64
    }

    /// Each future has one rate, and each of its spells a negative binomial count about it. That is the
    /// same as a negative binomial number of bursts in all, each of a logarithmic size, which is how it is drawn.
    pub fn simulate(&self, pace: &Pace, days: f64, count: usize, seed: u64) -> Futures {
        assert!(count > 0, "a forecast needs at least one future");
        let flown_by = |spell: u32| pace.flown_by(f64::from(spell * SPELL_DAYS).min(days));
        let spells = (days / f64::from(SPELL_DAYS)).ceil() as u32;
        let edges: Vec<_> = (0..=spells).map(flown_by).collect();
        let (flown, excess) = (flown_by(spells), (self.dispersion - 1.0).max(1e-3));
        let (growth, mean_size) = (excess / (1.0 + excess), excess / excess.ln_1p());
        let bursts = self
            .levels
            .map(|(mean, shape)| negative_binomial(shape, mean * flown / mean_size));

        let (mut strata, mut futures, mut removals) =
            (Strata::new(seed), Futures::none(), Vec::new());
        for future in 0..count {
            // Each half-life has a run of the strata to itself.
            let (round, level) = (future / bursts.len(), future % bursts.len());
            strata.begin(level * count.div_ceil(bursts.len()) + round);
            let share = strata.uniform();
            for _ in 0..bursts[level].partition_point(|&it| it <= share) {
                let size = count_at(strata.uniform(), (1, mean_size / (1.0 + excess)), |last| {
                    growth * last / (last + 1.0)
                });
                let first = flown * (1.0 - strata.uniform());
                removals.push(pace.day_at(first) as f32);
                if size > 1 {
                    let spell = edges.partition_point(|&it| it < first).max(1);
                    let (from, to) = (edges[spell - 1], edges[spell]);
                    removals.extend(
                        (1..size).map(|_| {
                            pace.day_at(to - (to - from) * strata.rng.r#gen::<f64>()) as f32
                        }),
                    );
                }
            }
            futures.push_unsorted(&mut removals);
        }
        futures
    }
}

/// The chance of each count or fewer, where a Poisson count has a gamma mean. Empty if that mean is zero.
fn negative_binomial(shape: f64, mean: f64) -> Vec<f64> {
    let mut cumulative = Vec::new();
    let (mut ln_chance, mut sum) = (-shape * (mean / shape).ln_1p(), 0.0);
    while mean.is_normal() && ln_chance.is_finite() && sum < 1.0 - 1e-7 {
        let count = cumulative.len() as f64;
        sum += ln_chance.exp();
        cumulative.push(sum);
        if count > mean && ln_chance < -30.0 {
            break;
        }
        ln_chance += ((shape + count) / (count + 1.0) * mean / (mean + shape)).ln();
    }
    cumulative
}

fn dispersion(spells: &[Spell]) -> f64 {
    let (own, weight) = own_dispersion(spells);
    let belief = USUAL_DISPERSION * USUAL_DISPERSION_WEIGHT;
    ((own * weight + belief) / (weight + USUAL_DISPERSION_WEIGHT)).max(1.0)
}

/// Squared misses from one constant rate, over the count: 1 for a Poisson process. With its degrees of freedom.
fn own_dispersion(spells: &[Spell]) -> (f64, f64) {
    let flown = || spells.iter().filter(|spell| spell.flown > 0.0);
    let removals: f64 = flown().map(|spell| spell.removals).sum();
    if removals == 0.0 {
        return (0.0, 0.0);
    }
    let rate = removals / flown().map(|spell| spell.flown).sum::<f64>();
    let miss = |spell: &Spell| (spell.removals - rate * spell.flown).powi(2);
    let own = flown().map(miss).sum::<f64>() / removals;
    (own, removals.min(flown().count() as f64 - 1.0))
}

/// From even odds. `own`·`weight`/φ is χ², where φ is either 1 or inverse gamma about the usual dispersion.
fn chance_of_bursts(own: f64, weight: f64) -> f64 {
    let shape = USUAL_DISPERSION_WEIGHT / 2.0;
    let (scale, squares) = (shape * USUAL_DISPERSION, own * weight / 2.0);
    let ln_area = |shape: f64, scale: f64| ln_gamma(shape) - shape * scale.ln();
    let with_bursts = ln_area(shape + weight / 2.0, scale + squares) - ln_area(shape, scale);
    1.0 / (1.0 + (-squares - with_bursts).exp())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spells(removals: impl Fn(u32) -> u32) -> Vec<Spell> {
        Vec::from_iter((0..SPELLS).map(|back| Spell {
            removals: removals(back).into(),
            flown: 1.0,
        }))
    }

    /// A gamma rate of shape k adds m²/k to the variance, and only bursts tell one spell from the next.
    #[test]
    fn bursts_give_each_spell_its_dispersion_and_the_rate_ties_the_spells_together() {
        let rate = RecentRate {
            levels: [(0.2, 5.0); 3],
            dispersion: 3.0,
        };
        let futures = rate.simulate(&Pace::steady(1.0), 75.0, 60_000, 1);
        for (from, to, mean) in [(0.0, 30.0, 6.0), (60.0, 75.0, 3.0), (0.0, 75.0, 15.0)] {
            let counts = futures.each_between(from, to);
            let moment = |power| {
                counts
                    .iter()
                    .map(|&it| (it as f64 - mean).powi(power))
                    .sum::<f64>()
                    / 60_000.0
            };
            assert!(moment(1).abs() < 0.05, "{from}: {}", moment(1));
            assert!(
                (moment(2) / (3.0 * mean + mean * mean / 5.0) - 1.0).abs() < 0.03,
                "{from}: {}",
                moment(2)
            );
        }
    }

    #[test]
    fn one_bad_month_moves_the_lasting_rate_far_less_than_the_present_one() {
        let spells = spells(|back| if back == 0 { 5 } else { 1 });
        // Each level is 1 + 4 / (1 + the sum of its weights).
        assert!((RecentRate::learn(&spells, 1.0).mean() - 1.781).abs() < 1e-3);
        assert!((RecentRate::lasting(&spells, 1.0).mean() - 1.279).abs() < 1e-3);
    }

    #[test]
    fn the_lasting_rate_has_bursts_only_if_the_spells_show_them() {
        let dispersion = |spells: Vec<_>| RecentRate::lasting(&spells, 1.0).dispersion;
        let even = spells(|back| back % 2 * 2);
        let bursts = spells(|back| u32::from(back % 6 == 0) * 6);
        assert!((1.0..1.05).contains(&dispersion(even)));
        assert!((dispersion(bursts) - (5.0 * 23.0 + 16.0) / 27.0).abs() < 1e-3);
    }
}
