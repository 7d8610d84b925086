//! Lives that might have been recorded instead.

use rand::{Rng, SeedableRng};
use rand_distr::{Binomial, Exp1};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::kaplan_meier::risk_sets;
use super::{Curve, Distribution, Life, Lives};

/// An endless, seeded stream of resamples, each with as many units as the original.
pub struct Resampler<'a> {
    lives: &'a Lives,
    simulation: Option<Reenactment<'a>>,
    rng: Xoshiro256PlusPlus,
}

/// Gives each unit a new life from `truth`, and watches it as the real one was watched.
struct Reenactment<'a> {
    truth: &'a Distribution,
    /// For each life, the cumulative hazard at its entry and at its last age.
    hazards: Vec<(f64, f64)>,
    watch: WatchLengths,
}

/// How long units are watched. A failure hides how much longer its watch would have gone on, so
/// that is drawn from the Kaplan-Meier estimate with failures and suspensions exchanged.
struct WatchLengths {
    /// Each length at which some watch ended, with the cumulative hazard of that before it.
    endings: Vec<(f64, f64)>,
    /// The cumulative hazard after the last ending.
    total: f64,
    longest: f64,
}

impl<'a> Resampler<'a> {
    /// Simulates from `truth`. Intervals do not record the inspections that would have followed,
    /// so with them it draws the recorded units with replacement.
    pub fn new(lives: &'a Lives, truth: &'a Distribution, seed: u64) -> Self {
        let span = |life: &Life| {
            (
                truth.cumulative_hazard(life.entry),
                truth.cumulative_hazard(life.age()),
            )
        };
        let simulation = (!lives.has_intervals()).then(|| Reenactment {
            truth,
            hazards: lives.iter().map(span).collect(),
            watch: WatchLengths::of(lives),
        });
        Self {
            lives,
            simulation,
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
        }
    }

    /// A multinomial draw, as one binomial for each life.
    fn draw_units(&mut self) -> Lives {
        let (mut to_draw, mut to_choose_from) = (self.lives.units(), self.lives.units() as f64);
        Lives::from_valid(self.lives.iter().map(|life| {
            let drawn = binomial(to_draw, life.weight() / to_choose_from, &mut self.rng);
            to_draw -= drawn;
            to_choose_from -= life.weight();
            life.times(drawn.try_into().unwrap_or(u32::MAX))
        }))
    }
}

impl Iterator for Resampler<'_> {
    type Item = Lives;

    fn next(&mut self) -> Option<Lives> {
        Some(match &self.simulation {
            Some(simulation) => simulation.run(self.lives, &mut self.rng),
            None => self.draw_units(),
        })
    }
}

impl Reenactment<'_> {
    fn run(&self, lives: &Lives, rng: &mut impl Rng) -> Lives {
        let mut simulated = Vec::with_capacity(lives.iter().len());
        for (life, &(at_entry, at_end)) in lives.iter().zip(&self.hazards) {
            let failure = |hazard: f64| self.truth.age_at_cumulative_hazard(at_entry + hazard);
            if life.failed_by().is_some() {
                for _ in 0..life.count {
                    let age = failure(rng.sample(Exp1));
                    let last_seen = life.entry + self.watch.at_least(life.age() - life.entry, rng);
                    let end = if age <= last_seen {
                        Life::failed(age)
                    } else {
                        Life::suspended(last_seen)
                    };
                    simulated.push(end.entered_at(life.entry));
                }
                continue;
            }
            // Lay the units' spans of hazard end to end and leap from one failure to the next,
            // so that a count of thousands costs no more than its failures do.
            let span = at_end - at_entry;
            let (mut untried, mut survivors) = (life.weight(), life.count);
            while untried > 0.0 {
                let leap: f64 = rng.sample(Exp1);
                if leap >= untried * span {
                    break;
                }
                let passed = (leap / span).floor();
                let hazard = if passed > 0.0 { leap % span } else { leap };
                simulated.push(Life::failed(failure(hazard)).entered_at(life.entry));
                untried -= passed + 1.0;
                survivors -= 1;
            }
            simulated.push(life.times(survivors));
        }
        simulated.retain(|life| life.check().is_ok());
        Lives::from_valid(simulated)
    }
}

impl WatchLengths {
    fn of(lives: &Lives) -> Self {
        let exchanged = Lives::from_valid(lives.iter().map(|life| {
            let length = life.age() - life.entry;
            let ending = if life.failed_by().is_some() {
                Life::suspended
            } else {
                Life::failed
            };
            ending(length).times(life.count)
        }));
        let (mut endings, mut total) = (Vec::new(), 0.0);
        for set in risk_sets(&exchanged) {
            endings.push((set.age, total));
            total -= (-set.failures / set.at_risk).ln_1p();
        }
        let longest = if endings.is_empty() {
            f64::INFINITY
        } else {
            exchanged.oldest()
        };
        Self {
            endings,
            total,
            longest,
        }
    }

    fn at_least(&self, length: f64, rng: &mut impl Rng) -> f64 {
        let later = &self.endings[self.endings.partition_point(|ending| ending.0 < length)..];
        let Some(&(_, start)) = later.first() else {
            return self.longest;
        };
        let target = start + rng.sample::<f64, _>(Exp1);
        if target >= self.total {
            return self.longest;
        }
        later[later.partition_point(|ending| ending.1 <= target) - 1].0
    }
}

fn binomial(trials: u64, chance: f64, rng: &mut impl Rng) -> u64 {
    // The sampler counts in 32 bits; beyond that the spread is too small to matter.
    match Binomial::new(trials, chance) {
        Ok(binomial) if trials < 1 << 31 => rng.sample(binomial),
        _ => (trials as f64 * chance.min(1.0)) as u64,
    }
}
