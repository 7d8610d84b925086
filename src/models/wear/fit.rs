//! Learning how a fleet wears.
//!
//! Two steps take turns: each unit's likeliest account says which readings are odd, and the model is
//! then the one under which those accounts are likeliest. Weak priors hold it where readings are few.

use super::estimate::{Account, OddReading, WearEstimate};
use super::state::WearState;
use super::{FirstWear, WearModel, WearPoint, WearSeries, middle_and_spread};

const ROUNDS: usize = 4;
/// The prior of each spread is lognormal, with this median and this spread of its logarithm.
const RATE_SPREAD: (f64, f64) = (0.2, 0.6);
const UNEVENNESS: (f64, f64) = (0.04, 1.0);
const READING_ERROR: (f64, f64) = (0.02, 1.0);
const START_SPREAD: (f64, f64) = (0.01, 1.0);
/// No spread is taken to be smaller, however exact the readings.
const LEAST_SPREAD: f64 = 0.002;
/// With more of the readings odd than this, they follow no line.
const MOST_ODD: f64 = 0.25;
/// What the log-likelihood must lose if nothing wears.
const CLEAR_WEAR: f64 = 4.0;

/// A model as the search moves it: the logarithms of the rate and the four spreads, and the start.
type Coordinates = [f64; 6];

impl WearModel {
    /// A new unit's wear is within about `start_doubt` of 0. None unless the readings show wear toward the limit.
    pub fn fit(fleet: &[&WearSeries], start_doubt: f64) -> Option<Self> {
        let (rate, _) = middle_and_spread(fleet.iter().filter_map(|it| slope(it)))?;
        let mut model = Self {
            rate: Some(rate).filter(|&it| it > 0.0)?,
            rate_spread: RATE_SPREAD.0,
            unevenness: UNEVENNESS.0,
            reading_error: 2.0 * READING_ERROR.0,
            start: 0.0,
            start_spread: start_doubt / 2.0,
            part_worn: 0.1,
            stray: 0.02,
            units: fleet.len(),
        };
        let readings = fleet.iter().map(|it| it.points.len()).sum::<usize>() as f64;
        let mut accounts = Vec::new();
        for round in 0..ROUNDS {
            let likeliest = |it: &&WearSeries| WearEstimate::new(&model, it).likeliest().clone();
            accounts = Vec::from_iter(fleet.iter().map(likeliest));
            let height = |at: Coordinates| {
                let tried = model.at(at);
                tried.ln_prior(start_doubt) + tried.ln_likelihood(fleet, &accounts)
            };
            let stride = if round == 0 { 8.0 } else { 2.0 };
            model = model.at(climb(model.coordinates(), stride, height));
            model.count_oddities(fleet, &accounts, readings);
        }
        let unworn = Self {
            rate: 1e-9 * model.rate,
            ..model
        };
        let gain = model.ln_likelihood(fleet, &accounts) - unworn.ln_likelihood(fleet, &accounts);
        let odd: usize = accounts.iter().map(|it| it.oddities.len()).sum();
        // The fleet's rate and its spread are themselves estimates.
        model.rate_spread *= 1.0 + 1.5 / fleet.len() as f64;
        (gain > CLEAR_WEAR && odd as f64 <= 1.0 + MOST_ODD * readings && model.start < 1.0)
            .then_some(model)
    }

    fn count_oddities(&mut self, fleet: &[&WearSeries], accounts: &[Account], readings: f64) {
        let oddities = accounts.iter().flat_map(|it| &it.oddities);
        let stray = oddities.filter(|it| it.1 == OddReading::Stray).count() as f64;
        self.stray = ((stray + 0.5) / (readings + 25.0)).clamp(0.01, MOST_ODD);
        let usual = fleet.iter().zip(accounts);
        let usual = Vec::from_iter(usual.filter(|it| it.0.first == FirstWear::Usual));
        let part_worn = usual.iter().filter(|it| it.1.is_part_worn).count() as f64;
        self.part_worn = (part_worn + 0.2) / (usual.len() as f64 + 4.0);
    }

    fn ln_likelihood(&self, fleet: &[&WearSeries], accounts: &[Account]) -> f64 {
        let mut sum = 0.0;
        for (series, account) in fleet.iter().zip(accounts) {
            let mut state = WearState::first(self, account.is_part_worn, account.is_odd);
            let mut age = 0.0;
            for (at, point) in series.points.iter().enumerate() {
                let (next, ln_density) =
                    state.step(self, point.age - age, point.worn, account.oddity(at));
                (state, age, sum) = (next, point.age, sum + ln_density);
            }
        }
        sum
    }

    fn ln_prior(&self, start_doubt: f64) -> f64 {
        let score = |value: f64, (median, spread): (f64, f64)| (value / median).ln() / spread;
        let scores = [
            score(self.rate_spread, RATE_SPREAD),
            score(self.unevenness, UNEVENNESS),
            score(self.reading_error, READING_ERROR),
            score(self.start_spread, START_SPREAD),
            self.start / start_doubt,
        ];
        -scores.iter().map(|it| it * it).sum::<f64>() / 2.0
    }

    fn coordinates(&self) -> Coordinates {
        [
            self.rate.ln(),
            self.rate_spread.ln(),
            self.unevenness.ln(),
            self.reading_error.ln(),
            self.start_spread.ln(),
            self.start,
        ]
    }

    fn at(&self, at: Coordinates) -> Self {
        let spread = |index: usize| at[index].exp().max(LEAST_SPREAD);
        Self {
            rate: at[0].exp(),
            rate_spread: spread(1),
            unevenness: spread(2),
            reading_error: spread(3),
            start_spread: spread(4),
            start: at[5],
            ..*self
        }
    }
}

/// The median slope between readings half a series apart. One reading alone is set against a new unit.
fn slope(series: &WearSeries) -> Option<f64> {
    let points = &series.points;
    let between = |(a, b): (&WearPoint, &WearPoint)| {
        (b.age > a.age).then(|| (b.worn - a.worn) / (b.age - a.age))
    };
    let pairs = points
        .iter()
        .zip(points.iter().skip(points.len().div_ceil(2)));
    let new = WearPoint {
        age: 0.0,
        worn: 0.0,
    };
    let own = middle_and_spread(pairs.filter_map(between)).map(|it| it.0);
    own.or_else(|| between((&new, points.last()?)))
}

/// A compass search. Each coordinate's step starts at `stride` times its finest, grows while it
/// gains, and shrinks when it does not.
fn climb(mut at: Coordinates, stride: f64, height: impl Fn(Coordinates) -> f64) -> Coordinates {
    const FINEST: Coordinates = [0.003, 0.03, 0.05, 0.02, 0.1, 0.001];
    const MOST_SWEEPS: usize = 60;
    let (mut best, mut steps) = (height(at), FINEST.map(|it| it * stride));
    for _ in 0..MOST_SWEEPS {
        let mut is_settled = true;
        for (index, step) in steps.iter_mut().enumerate() {
            let moved = [*step, -*step].into_iter().find_map(|step| {
                let mut tried = at;
                tried[index] += step;
                Some((tried, height(tried), step)).filter(|it| it.1 > best)
            });
            is_settled &= moved.is_none() && step.abs() <= FINEST[index];
            match moved {
                Some((tried, height, taken)) => (at, best, *step) = (tried, height, 2.0 * taken),
                None => *step = (step.abs() / 4.0).max(FINEST[index]),
            }
        }
        if is_settled {
            break;
        }
    }
    at
}
