//! Demand as a rate that drifts and comes in bursts, whatever the units' ages.

use rand::{Rng, SeedableRng};
use rand_distr::{Gamma, Poisson};
use rand_xoshiro::Xoshiro256PlusPlus;

use statrs::function::gamma::ln_gamma;

use super::futures::in_order;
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

    /// Each future draws one rate, and each of its spells a negative binomial count about it.
    pub fn simulate(&self, pace: &Pace, days: f64, count: usize, seed: u64) -> Futures {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let flown_by = |spell: u32| pace.flown_by(f64::from(spell * SPELL_DAYS).min(days));
        let spells = (days / f64::from(SPELL_DAYS)).ceil() as u32;
        let edges: Vec<_> = (0..=spells).map(flown_by).collect();
        let future = |index: usize| {
            let (mean, shape) = self.levels[index % self.levels.len()];
            let rate = gamma(shape, mean / shape, &mut rng);
            let mut removals = Vec::new();
            for edge in edges.windows(2) {
                let flown = edge[1] - edge[0];
                for _ in 0..self.burst(rate * flown, &mut rng) {
                    removals.push(pace.day_at(edge[1] - flown * rng.r#gen::<f64>()) as f32);
                }
            }
            in_order(removals)
        };
        Futures::new((0..count).map(future).collect())
    }

    /// A count with this mean, and `dispersion` times it for a variance.
    fn burst(&self, mean: f64, rng: &mut impl Rng) -> u64 {
        let excess = (self.dispersion - 1.0).max(1e-3);
        let intensity = gamma(mean / excess, excess, rng);
        match Poisson::new(intensity) {
            Ok(poisson) if intensity > 1e-9 => rng.sample(poisson) as u64,
            _ => 0,
        }
    }
}

/// Zero where the shape is.
fn gamma(shape: f64, scale: f64, rng: &mut impl Rng) -> f64 {
    Gamma::new(shape, scale).map_or(0.0, |gamma| rng.sample(gamma))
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
