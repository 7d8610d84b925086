//! The chance of any issue in a month.

use nalgebra::{SMatrix, SVector};
use rand_distr::Beta;
use serde::{Deserialize, Serialize};
use statrs::function::beta::ln_beta;

use super::is_slow_mover;

/// A month counts this much of the one after it.
const DISCOUNT: f64 = 0.95;
/// The regression's pull toward [`USUAL`], which a small store keeps near.
const RIDGE: f64 = 50.0;
const USUAL: [f64; 7] = [-0.5, 0.3, 0.4, 0.0, 0.0, 0.0, 0.0];
/// It learns from every second of this many past months, each against the six after it.
const MONTHS_REPLAYED: usize = 24;
/// Before its record is seen, the chance that a slow mover is unlike the store's others.
const UNLIKE: f64 = 0.05;

type Signs = SVector<f64, 7>;

pub struct OwnChance {
    pub beta: Beta<f64>,
    /// It is issued in nearly every month.
    pub is_fast: bool,
}

impl OwnChance {
    pub fn of(history: &[u32]) -> Self {
        let (used, first) = (months_used(history), first_use(history));
        // So many quiet months at the start are no chance: the part was not in use yet.
        let is_new = (1.0 - (used - 1.0).max(0.0) / (history.len() - first + 1) as f64)
            .powi(first as i32)
            < 0.01;
        let history = &history[if is_new { first } else { 0 }..];
        let (with, without) = discounted(history, DISCOUNT);
        let mean = if used > 0.0 {
            (used / history.len() as f64).min(0.98)
        } else {
            0.25
        };
        Self {
            beta: beta(with + mean, without + 1.0 - mean),
            is_fast: used >= 6.0 && with >= 0.8 * (with + without),
        }
    }
}

/// A logistic regression, across parts, of the months to come on the signs in a part's past.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct StoreChances {
    coefficients: [f64; 7],
    /// How many months the regression's answer is worth.
    sureness: f64,
    /// The beta distribution of the slow movers' shares of months with an issue.
    spread: (f64, f64),
}

struct PastCase {
    signs: Signs,
    used: f64,
    months: f64,
    weight: f64,
}

impl StoreChances {
    /// None where there is too little to learn from.
    pub fn learn(all: &[&[u32]], slow: &[&[u32]]) -> Option<Self> {
        let cases = Vec::from_iter(
            (2..=MONTHS_REPLAYED)
                .step_by(2)
                .map(|back| past_cases(all, back)),
        );
        if cases[0].len() < 3 || slow.len() < 2 {
            return None;
        }
        let cases = Vec::from_iter(cases.into_iter().flatten());
        let coefficients = regress(&cases)?;
        let likelihood = |sureness: f64| -> f64 {
            let each = cases.iter().map(|it| {
                let chance = chance(&coefficients, &it.signs);
                it.weight
                    * evidence(
                        (sureness * chance, sureness * (1.0 - chance)),
                        it.used,
                        it.months,
                    )
            });
            each.sum()
        };
        let tried = (2..=8)
            .map(|power| f64::from(1 << power))
            .map(|it| (it, likelihood(it)));
        Some(Self {
            coefficients: coefficients.into(),
            sureness: tried.max_by(|a, b| a.1.total_cmp(&b.1))?.0,
            spread: spread(slow),
        })
    }

    /// The chance that a slow mover is like the others, and if so, its chance in a month.
    pub fn of(&self, history: &[u32]) -> (f64, Beta<f64>) {
        let (used, months) = (months_used(history), history.len() as f64);
        let odds_against = UNLIKE / (1.0 - UNLIKE)
            * (evidence((1.0, 1.0), used, months) - evidence(self.spread, used, months)).exp();
        let chance = chance(&self.coefficients.into(), &signs(history));
        (
            1.0 / (1.0 + odds_against),
            beta(self.sureness * chance, self.sureness * (1.0 - chance)),
        )
    }
}

/// A part that is seldom issued has a greater say, since its errors are the larger for its size.
fn past_cases(all: &[&[u32]], back: usize) -> Vec<PastCase> {
    let split = all
        .iter()
        .filter(|it| it.len() >= back + 4)
        .map(|it| it.split_at(it.len() - back));
    let mut cases = Vec::from_iter(split.filter(|it| is_slow_mover(it.0)).map(
        |(before, after)| PastCase {
            signs: signs(before),
            used: months_used(&after[..back.min(6)]),
            months: back.min(6) as f64,
            weight: months_used(before).recip(),
        },
    ));
    let mean = cases.iter().map(|it| it.weight).sum::<f64>() / cases.len() as f64;
    cases.iter_mut().for_each(|it| it.weight /= mean);
    cases
}

/// The log odds of an issue over three spans of memory, the months since the last, and how late the first came.
fn signs(history: &[u32]) -> Signs {
    let [long, middle, short] = [1.0, 0.9, 0.7]
        .map(|it| discounted(history, it))
        .map(|(with, without)| ((with + 0.5) / (without + 0.5)).ln());
    let gap = history.iter().rev().take_while(|&&it| it == 0).count() as f64;
    let in_use = 1.0 - first_use(history) as f64 / history.len() as f64;
    [
        1.0,
        long,
        middle,
        short,
        gap.ln_1p(),
        gap / 12.0,
        in_use.ln(),
    ]
    .into()
}

/// By Newton's method, in short steps.
fn regress(cases: &[PastCase]) -> Option<Signs> {
    let mut coefficients = Signs::from(USUAL);
    for _ in 0..25 {
        let mut slope = RIDGE * (Signs::from(USUAL) - coefficients);
        let mut curvature = RIDGE * SMatrix::<f64, 7, 7>::identity();
        for it in cases {
            let chance = logistic(coefficients.dot(&it.signs));
            slope += it.weight * (it.used - it.months * chance) * it.signs;
            curvature +=
                it.weight * it.months * chance * (1.0 - chance) * it.signs * it.signs.transpose();
        }
        let step = curvature.cholesky()?.solve(&slope);
        coefficients += step / (2.0 * step.amax()).max(1.0);
    }
    Some(coefficients)
}

/// By the moments of the beta-binomial.
fn spread(slow: &[&[u32]]) -> (f64, f64) {
    let mean_of = |of: &dyn Fn(f64, f64) -> f64| {
        slow.iter()
            .map(|it| of(months_used(it) / it.len() as f64, it.len() as f64))
            .sum::<f64>()
            / slow.len() as f64
    };
    let (mean, months) = (
        mean_of(&|share, _| share).clamp(0.01, 0.99),
        mean_of(&|_, months| months),
    );
    let variance = mean_of(&|share, _| (share - mean).powi(2));
    let correlation = (months * variance / (mean * (1.0 - mean)) - 1.0) / (months - 1.0);
    let worth = correlation.clamp(1.0 / 257.0, 1.0 / 3.0).recip() - 1.0;
    (mean * worth, (1.0 - mean) * worth)
}

/// The log likelihood of issues in `used` of some `months`, under a beta distribution of their chance.
fn evidence((a, b): (f64, f64), used: f64, months: f64) -> f64 {
    ln_beta(a + used, b + months - used) - ln_beta(a, b)
}

fn chance(coefficients: &Signs, signs: &Signs) -> f64 {
    logistic(coefficients.dot(signs)).clamp(0.002, 0.98)
}

fn logistic(log_odds: f64) -> f64 {
    1.0 / (1.0 + (-log_odds).exp())
}

/// The months with an issue, and those without.
fn discounted(history: &[u32], discount: f64) -> (f64, f64) {
    history.iter().fold((0.0, 0.0), |(with, without), &it| {
        (
            discount * with + f64::from(it > 0),
            discount * without + f64::from(it == 0),
        )
    })
}

fn months_used(history: &[u32]) -> f64 {
    history.iter().filter(|&&it| it > 0).count() as f64
}

fn first_use(history: &[u32]) -> usize {
    history.iter().position(|&it| it > 0).unwrap_or(0)
}

fn beta(a: f64, b: f64) -> Beta<f64> {
    Beta::new(a, b).expect("both counts are positive")
}
