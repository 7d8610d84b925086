//! One unit's readings: the life that they leave it, and when to take the next.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::history::WearHistory;
use super::removals::DRAWS;
use super::{FleetWear, unread};
use crate::domain::Date;
use crate::domain::due::UnitWear;
use crate::domain::measurement::{StoredMeasurement, WearScale};
use crate::models::wear::{OddReading, WearEstimate, WearModel, WearPoint};
use crate::planning::SEED;

/// Standard deviations either side that hold eight in ten.
const EIGHT_IN_TEN: f64 = 1.2816;
/// A fast unit wears at least this many times as fast as the fleet.
const FAST: f64 = 1.25;
/// The steps in which a fan is drawn.
const FAN_STEPS: u32 = 24;

pub struct MeasuredUnit<'a> {
    pub(super) fleet: &'a FleetWear<'a>,
    pub(super) history: &'a WearHistory<'a>,
    pub(super) estimate: Option<&'a WearEstimate>,
}

impl MeasuredUnit<'_> {
    /// Equally likely amounts of life left, by its readings alone. None if they tell nothing.
    pub fn lives_left(&self) -> Option<Vec<f64>> {
        if self.is_at_limit() {
            return Some(vec![0.0; DRAWS]);
        }
        let ((_, habit), estimate, age) =
            (self.fleet.fit.as_ref()?, self.estimate?, self.history.age);
        let rng = &mut self.rng();
        let draws = (0..2 * DRAWS).map(|_| estimate.draw_age_at(habit.draw_level(rng), rng));
        // It is still fitted, so it did not wear out long ago. Unless all says that it did.
        let possible = Vec::from_iter(draws.filter(|&it| it >= age - habit.grace));
        if possible.len() < DRAWS / 10 {
            return Some(vec![0.0; DRAWS]);
        }
        let left = |draw: usize| {
            let worn_out = possible[draw % possible.len()];
            (worn_out.min(habit.draw_other_cause(draw, age, rng)) - age).max(0.0)
        };
        Some((0..DRAWS).map(left).collect())
    }

    /// A reading at the limit is a fact, whatever the backtest says of forecasts.
    pub fn weight(&self) -> f64 {
        if self.is_at_limit() {
            1.0
        } else {
            self.fleet.weight()
        }
    }

    /// Whether its readings count for more than its age.
    pub fn leads(&self) -> bool {
        self.weight() >= 0.5
    }

    /// `date_after` gives the day by which it will have aged by an amount.
    pub fn describe(
        &self,
        unit: Option<String>,
        date_after: impl Fn(f64) -> Option<Date>,
    ) -> UnitWear {
        let (scale, model) = (self.fleet.scale, self.fleet.fit.as_ref().map(|it| &it.0));
        let is_fast = |(model, (rate, spread)): (&WearModel, (f64, f64))| {
            // It is nine times in ten among the fastest tenth.
            rate >= FAST && rate - EIGHT_IN_TEN * spread > 1.0 + EIGHT_IN_TEN * model.rate_spread
        };
        let rate = self.estimate.map(WearEstimate::rate);
        let to_next = model
            .filter(|_| !self.is_at_limit())
            .map(|it| self.until_next_reading(it));
        UnitWear {
            readings: self.history.readings.len(),
            last: self
                .history
                .readings
                .last()
                .map(|it| (it.facts.date, it.facts.value)),
            unit,
            limit: scale.limit,
            estimate: self
                .estimate
                .map(|it| scale.value(it.worn_at(self.history.age).0)),
            rate: rate.map(|it| it.0),
            is_fast: model.zip(rate).is_some_and(is_fast),
            is_at_limit: self.is_at_limit(),
            is_in_doubt: self.is_in_doubt(),
            measure_on: to_next.and_then(date_after),
        }
    }

    /// Halfway from the last reading to the age by which one such unit in twenty is worn out. So
    /// readings are few on a new unit, and close together near the limit.
    fn until_next_reading(&self, model: &WearModel) -> f64 {
        let (unread, rng) = (unread(model), &mut self.rng());
        let estimate = self.estimate.unwrap_or(&unread);
        let mut ages = Vec::from_iter((0..DRAWS).map(|_| estimate.draw_age_at(1.0, rng)));
        let (_, early, _) = ages.select_nth_unstable_by(DRAWS / 20, f64::total_cmp);
        let last = self.history.series.points.last().map_or(0.0, |it| it.age);
        match self.is_in_doubt() {
            true => 0.0,
            false => (last.midpoint(*early) - self.history.age).max(0.0),
        }
    }

    /// With one seed for all, every unit's range would be off in the same way. Its first reading gives
    /// each a seed that later records do not change.
    fn rng(&self) -> Xoshiro256PlusPlus {
        let first = self.history.series.points.first();
        Xoshiro256PlusPlus::seed_from_u64(first.map_or(SEED, |it| {
            it.age.to_bits() ^ it.worn.to_bits().rotate_left(32)
        }))
    }

    fn is_in_doubt(&self) -> bool {
        let last = self.history.readings.len().saturating_sub(1);
        self.estimate
            .is_some_and(|it| it.oddity(last) == Some(OddReading::Stray))
    }

    fn is_at_limit(&self) -> bool {
        let last = self.history.series.points.last();
        last.is_some_and(|it| it.worn >= 1.0) && !self.is_in_doubt()
    }
}

/// A unit's readings and the wear to come, in the values that are measured.
pub struct WearTrace<'a> {
    /// Each with the unit's age then, and what was odd about it.
    pub readings: Vec<(&'a StoredMeasurement, f64, Option<OddReading>)>,
    /// From the last reading until past the limit: an age, with the low, the likeliest and the high value then.
    /// Empty once the unit is off.
    pub fan: Vec<(f64, [f64; 3])>,
}

impl<'a> WearTrace<'a> {
    pub fn new(scale: WearScale, model: Option<WearModel>, history: &WearHistory<'a>) -> Self {
        let estimate = model.map(|it| WearEstimate::new(&it, &history.series));
        let points = history
            .readings
            .iter()
            .zip(&history.series.points)
            .enumerate();
        let with_oddity = |(at, (&reading, point)): (usize, (_, &WearPoint))| {
            (
                reading,
                point.age,
                estimate.as_ref().and_then(|it| it.oddity(at)),
            )
        };
        let mut fan = Vec::new();
        if let Some((estimate, model)) = estimate.as_ref().zip(model).filter(|_| history.is_fitted)
        {
            let from = history.series.points.last().map_or(0.0, |it| it.age);
            let (rate, spread) = estimate.rate();
            let slow = model.rate * (rate - 2.0 * spread).max(rate / 2.0).max(0.1);
            let length = ((1.0 - estimate.worn_at(from).0).max(0.0) + 0.1) / slow;
            fan.extend((0..=FAN_STEPS).map(|step| {
                let age = from + length * f64::from(step) / f64::from(FAN_STEPS);
                let (worn, spread) = estimate.worn_at(age);
                (
                    age,
                    [-1.0, 0.0, 1.0].map(|side| scale.value(worn + side * EIGHT_IN_TEN * spread)),
                )
            }));
        }
        Self {
            readings: points.map(with_oddity).collect(),
            fan,
        }
    }
}
