//! What past removals add to the wear model: how worn units are when they come off for wear, and how
//! often something else takes them off first.

use rand::Rng;
use rand_distr::{Exp1, StandardNormal};

use super::history::WearHistory;
use crate::models::demand::{Prior, rate_draws};
use crate::models::life::{Curve, Life, Lives, Weibull, posterior_draws};
use crate::models::wear::{FirstWear, WearEstimate, WearModel, middle_and_spread};
use crate::planning::{SEED, THIN_DATA};

pub const DRAWS: usize = 400;
/// With fewer, units are taken to come off right at the limit.
const FEWEST_WORN_OUT: usize = 5;
/// A unit that is this worn comes off for wear. An operator's habit may lower it, but not below the second.
const WORN_OUT: f64 = 0.9;
const EARLIEST_HABIT: f64 = 0.7;
/// Until the records say otherwise, one unit in ten comes off for another cause: half a removal in five lives.
const OTHER_CAUSES: (f64, f64) = (0.5, 5.0);

pub struct RemovalHabit {
    /// The median wear at a removal for wear, and its spread.
    level: (f64, f64),
    /// For how much age a unit that has reached the limit may stay on, until somebody looks.
    pub grace: f64,
    /// Equally likely life distributions, if nothing wore out.
    pub other_causes: Vec<Weibull>,
}

/// A history, with what its readings say if it has any.
pub type Estimated<'a> = (&'a WearHistory<'a>, Option<&'a WearEstimate>);

impl RemovalHabit {
    pub fn learn(model: &WearModel, units: &[Estimated]) -> Self {
        let at_removal =
            |&(it, estimate): &Estimated| it.removal.and(Some(estimate?.worn_at(it.age)));
        let mut ends = Vec::from_iter(units.iter().filter_map(at_removal));
        let usual = middle_and_spread(ends.iter().map(|it| it.0));
        let usual = usual.filter(|it| ends.len() >= FEWEST_WORN_OUT && it.0 >= EARLIEST_HABIT);
        let worn_out = usual.map_or(WORN_OUT, |(middle, spread)| {
            (middle - 3.0 * spread).clamp(EARLIEST_HABIT.min(middle - 0.1), WORN_OUT)
        });
        ends.retain(|it| it.0 >= worn_out);
        let habit =
            middle_and_spread(ends.iter().map(|it| it.0)).filter(|_| ends.len() >= FEWEST_WORN_OUT);
        // Part of that spread is only our doubt of each unit's wear.
        let (doubt, _) = middle_and_spread(ends.iter().map(|it| it.1)).unwrap_or_default();
        let level = habit.map_or((1.0, 0.0), |(middle, spread)| {
            (middle, (spread * spread - doubt * doubt).max(0.0).sqrt())
        });
        let gaps = units.iter().flat_map(|it| it.0.series.points.windows(2));
        let (gap, _) = middle_and_spread(gaps.map(|it| it[1].age - it[0].age)).unwrap_or_default();
        Self {
            level,
            grace: habit.map_or(gap, |_| 2.0 * (level.0 - 1.0).max(0.0) / model.rate),
            other_causes: other_causes(model, units, worn_out),
        }
    }

    /// No unit is planned to stay on past the limit.
    pub fn usual_level(&self) -> f64 {
        self.level.0.min(1.0)
    }

    pub fn draw_level(&self, rng: &mut impl Rng) -> f64 {
        (self.level.0 + self.level.1 * rng.sample::<f64, _>(StandardNormal)).min(1.0)
    }

    /// The age at which another cause would take off a unit that has reached `age`.
    pub fn draw_other_cause(&self, draw: usize, age: f64, rng: &mut impl Rng) -> f64 {
        let curve = self.other_causes[draw % self.other_causes.len()];
        curve.age_at_cumulative_hazard(curve.cumulative_hazard(age) + rng.sample::<f64, _>(Exp1))
    }
}

/// Only readings tell a removal for wear from another. But at an age when hardly any unit is worn
/// out, every removal has another cause, so the units that were never measured count up to that age.
fn other_causes(model: &WearModel, units: &[Estimated], worn_out: f64) -> Vec<Weibull> {
    let young = worn_out * model.life() * (-2.5 * model.rate_spread.hypot(model.unevenness)).exp();
    let mut lives = Vec::new();
    for &(unit, estimate) in units {
        let is_other = |it: &WearEstimate| {
            let (worn, spread) = it.worn_at(unit.age);
            worn + 2.0 * spread < worn_out
        };
        let fails = unit.removal.is_some() && estimate.is_none_or(is_other);
        let first_read = unit
            .series
            .points
            .first()
            .map_or(f64::INFINITY, |it| it.age);
        let watched = match unit.series.first {
            FirstWear::Usual if first_read <= young => vec![(0.0, f64::INFINITY)],
            FirstWear::Usual => vec![(0.0, young), (first_read, f64::INFINITY)],
            FirstWear::InDoubt => vec![(first_read, f64::INFINITY)],
        };
        for (from, to) in watched.into_iter().filter(|it| it.0 < unit.age) {
            let life = match fails && unit.age <= to {
                true => Life::failed(unit.age),
                false => Life::suspended(unit.age.min(to)),
            };
            lives.extend(Some(life.entered_at(from)).filter(|it| it.check().is_ok()));
        }
    }
    let lives = Lives::new(lives).expect("each life has been checked");
    let fitted = (lives.failures() >= THIN_DATA).then(|| posterior_draws(&lives, DRAWS, SEED));
    fitted.filter(|it| !it.is_empty()).unwrap_or_else(|| {
        let rate = Prior {
            removals: OTHER_CAUSES.0 + lives.failures() as f64,
            exposure: OTHER_CAUSES.1 * model.life() + lives.exposure(),
        };
        rate_draws(rate, DRAWS)
    })
}
