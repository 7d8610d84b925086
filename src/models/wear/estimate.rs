//! One unit's wear, from readings that may be wrong.
//!
//! A Kalman filter believes every reading. So several are run side by side, each with its own account
//! of what was odd, and each is weighed by how well it foretold the readings.

use rand::Rng;

use super::state::WearState;
use super::{FirstWear, WearModel, WearPoint, WearSeries};

const MOST_ACCOUNTS: usize = 16;
/// An account is dropped once its weight is this far below the best one's, as a logarithm.
const HOPELESS: f64 = 14.0;
/// Half of the stray readings are off by about this many times the usual, and the rest are anywhere in a range this wide.
const ROUGH: f64 = 3.0;
const STRAY_RANGE: f64 = 1.5;
/// The chance that a unit's rate is unlike the others'.
const ODD_RATE: f64 = 0.02;
/// The chances, between two readings, that the unit is changed unseen, and that its rate changes.
const RENEWAL: f64 = 0.003;
const NEW_RATE: f64 = 0.001;
/// The same for a sudden step in its wear, as from damage.
const JUMP: f64 = 0.001;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum OddReading {
    /// The reading tells nothing.
    Stray,
    /// It is the first of a new unit.
    Renewed,
    /// The rate changed just before it.
    NewRate,
    /// The wear made a sudden step just before it.
    Jump,
}

/// One way to explain the readings so far.
#[derive(Debug, Clone)]
pub(super) struct Account {
    pub is_part_worn: bool,
    pub is_odd: bool,
    /// Each with the place of its reading.
    pub oddities: Vec<(usize, OddReading)>,
    state: WearState,
    ln_weight: f64,
}

/// What a unit's readings say, as of the last of them.
#[derive(Debug, Clone)]
pub struct WearEstimate {
    model: WearModel,
    age: f64,
    /// The likeliest first, each with its chance.
    accounts: Vec<(f64, Account)>,
}

impl Account {
    pub fn oddity(&self, reading: usize) -> Option<OddReading> {
        let own = self.oddities.iter().find(|it| it.0 == reading);
        own.map(|it| it.1)
    }

    fn first(model: &WearModel, first: FirstWear) -> Vec<Self> {
        let part_worn = match first {
            FirstWear::Usual => model.part_worn,
            FirstWear::InDoubt => 0.5,
        };
        let either = |chance: f64| [(false, 1.0 - chance), (true, chance)];
        let mut accounts = Vec::new();
        for (is_part_worn, of_wear) in either(part_worn) {
            accounts.extend(either(ODD_RATE).map(|(is_odd, of_rate)| Self {
                is_part_worn,
                is_odd,
                oddities: Vec::new(),
                state: WearState::first(model, is_part_worn, is_odd),
                ln_weight: (of_wear * of_rate).ln(),
            }));
        }
        accounts
    }
}

impl WearState {
    /// The belief after the next reading, if that is sound or is odd in this way, and the logarithm of its density.
    pub(super) fn step(
        self,
        model: &WearModel,
        span: f64,
        worn: f64,
        oddity: Option<OddReading>,
    ) -> (Self, f64) {
        let before = match oddity {
            None => self.after(model, span),
            Some(OddReading::Stray) => {
                let then = self.after(model, span);
                let spread = ROUGH * then.worn_variance.sqrt().hypot(model.reading_error);
                let score = (worn - then.worn) / spread;
                let rough = (-score * score / 2.0).exp() / (spread * std::f64::consts::TAU.sqrt());
                return (then, rough.midpoint(1.0 / STRAY_RANGE).ln());
            }
            Some(OddReading::Jump) => self.after(model, span).with_unknown_wear(),
            Some(OddReading::Renewed) => Self::renewed(model, span),
            Some(OddReading::NewRate) => self.with_unknown_rate(model).after(model, span),
        };
        before.reading(model, worn)
    }
}

impl WearEstimate {
    pub fn new(model: &WearModel, series: &WearSeries) -> Self {
        let ways = [
            (None, 1.0 - model.stray),
            (Some(OddReading::Stray), model.stray),
            (Some(OddReading::Renewed), RENEWAL),
            (Some(OddReading::NewRate), NEW_RATE),
            (Some(OddReading::Jump), JUMP),
        ]
        .map(|(oddity, chance)| (oddity, chance.ln()));
        let (mut accounts, mut age) = (Account::first(model, series.first), 0.0);
        for (at, &WearPoint { age: now, worn }) in series.points.iter().enumerate() {
            let mut next = Vec::new();
            for (account, &(oddity, ln_chance)) in accounts
                .iter()
                .flat_map(|it| ways.iter().map(move |way| (it, way)))
            {
                // So large a change is believed only once a later reading can bear it out.
                let is_step = matches!(oddity, Some(OddReading::Renewed | OddReading::Jump));
                if !is_step || at + 1 < series.points.len() {
                    let (state, ln_density) = account.state.step(model, now - age, worn, oddity);
                    let ln_weight = account.ln_weight + ln_chance + ln_density;
                    next.push((ln_weight, account, state, oddity));
                }
            }
            next.sort_by(|a, b| b.0.total_cmp(&a.0));
            let best = next[0].0;
            let kept = next.into_iter().take(MOST_ACCOUNTS);
            let kept = kept.filter(|it| it.0 > best - HOPELESS);
            accounts = Vec::from_iter(kept.map(|(ln_weight, account, state, oddity)| {
                let mut it = account.clone();
                it.oddities.extend(oddity.map(|oddity| (at, oddity)));
                (it.state, it.ln_weight) = (state, ln_weight - best);
                it
            }));
            age = now;
        }
        accounts.sort_by(|a, b| b.ln_weight.total_cmp(&a.ln_weight));
        let total: f64 = accounts.iter().map(|it| it.ln_weight.exp()).sum();
        let with_chance = |it: Account| (it.ln_weight.exp() / total, it);
        Self {
            model: *model,
            age,
            accounts: accounts.into_iter().map(with_chance).collect(),
        }
    }

    pub(super) fn likeliest(&self) -> &Account {
        &self.accounts[0].1
    }

    /// What was most likely odd about the reading at this place, if anything.
    pub fn oddity(&self, reading: usize) -> Option<OddReading> {
        self.likeliest().oddity(reading)
    }

    /// The mean and the spread of the wear at an age from the last reading on.
    pub fn worn_at(&self, age: f64) -> (f64, f64) {
        self.moments(|it| {
            let then = it.after(&self.model, (age - self.age).max(0.0));
            (then.worn, then.worn_variance)
        })
    }

    /// The mean and the spread of its rate, as multiples of the fleet's.
    pub fn rate(&self) -> (f64, f64) {
        let (mean, spread) = self.moments(|it| (it.rate, it.rate_variance));
        (mean / self.model.rate, spread / self.model.rate)
    }

    /// One draw of the age at which the wear first reaches `level`.
    pub fn draw_age_at(&self, level: f64, rng: &mut impl Rng) -> f64 {
        let mut point: f64 = rng.r#gen();
        let drawn = self.accounts.iter().find(|(chance, _)| {
            point -= chance;
            point < 0.0
        });
        let state = drawn.map_or(self.likeliest(), |it| &it.1).state;
        self.age + state.draw_to(&self.model, level, rng)
    }

    /// `of` gives a mean and a variance. Accounts with under a tenth of the best one's chance are left
    /// out, since one wild account would set the spread.
    fn moments(&self, of: impl Fn(&WearState) -> (f64, f64)) -> (f64, f64) {
        let (mut total, mut sum, mut squares) = (0.0, 0.0, 0.0);
        let least = self.accounts[0].0 / 10.0;
        for (chance, account) in self.accounts.iter().filter(|it| it.0 >= least) {
            let (mean, variance) = of(&account.state);
            total += chance;
            sum += chance * mean;
            squares += chance * (variance + mean * mean);
        }
        let mean = sum / total;
        (mean, (squares / total - mean * mean).max(0.0).sqrt())
    }
}
