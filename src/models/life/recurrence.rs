//! Units that are repaired and fail again, whose failures are not independent lives.

use serde::{Deserialize, Serialize};

use super::numeric::normal;
use super::{Bounds, Confidence, Curve, Life, Lives, Weibull, WeibullFit};

/// How failures accumulate on repaired units as they age.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Recurrence {
    /// Nelson's mean cumulative function, at each age with a failure.
    pub mean_cumulative: Vec<CumulativePoint>,
    /// None if the failures fix no power law.
    pub crow_amsaa: Option<CrowAmsaa>,
    /// None with under three failures to judge by.
    pub trend: Option<TrendTest>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct CumulativePoint {
    pub age: f64,
    pub units_watched: usize,
    /// The mean number of failures on a unit by this age.
    pub mean: f64,
    /// From Lawless and Nadeau's variance, which allows for some units being worse than others.
    /// None while the units show no spread, as with only one.
    pub bounds: Option<Bounds>,
}

/// The power law by maximum likelihood: a unit expects (age / η)^β failures by each age.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct CrowAmsaa {
    /// Above 1, failures come ever faster.
    pub beta: f64,
    pub beta_bounds: Bounds,
    /// The age by which one failure is expected. The usual λ is η^−β.
    pub eta: f64,
}

/// Laplace's test that failures come at a steady rate.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct TrendTest {
    /// Standard normal under a steady rate, and positive when failures crowd late.
    pub statistic: f64,
    pub p_value: f64,
    pub trend: Trend,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Trend {
    Improving,
    NoneShown,
    Worsening,
}

/// One unit's failures, and the ages between which it was watched.
struct UnitHistory {
    from: f64,
    until: f64,
    /// Each age with the number of failures there.
    failures: Vec<(f64, u32)>,
    /// Whether the watch ended at an age of its own, and not merely at the last failure.
    ends_by_time: bool,
}

impl Recurrence {
    /// Each element holds one unit's records in its total age: its failures, and a suspension at
    /// the age it has reached. Without that, it is watched until its last failure. A failure
    /// within an interval counts at the inspection that found it.
    pub fn of(units: &[Lives], confidence: f64) -> Self {
        let histories: Vec<UnitHistory> = units
            .iter()
            .filter(|unit| !unit.is_empty())
            .map(UnitHistory::of)
            .collect();
        Self {
            mean_cumulative: mean_cumulative(&histories, confidence),
            crow_amsaa: CrowAmsaa::fit(&histories, confidence),
            trend: TrendTest::of(&histories, confidence),
        }
    }
}

impl CrowAmsaa {
    pub fn expected_failures(&self, age: f64) -> f64 {
        Weibull::new(self.beta, self.eta).cumulative_hazard(age)
    }

    /// The process has a Weibull's likelihood: one suspension for each unit's whole watch, and
    /// for each failure a life that adds its hazard but no time.
    fn fit(histories: &[UnitHistory], confidence: f64) -> Option<Self> {
        let lives = histories.iter().flat_map(|unit| {
            let instant = |&(age, count): &(f64, u32)| {
                Life::failed(age).entered_at(age.next_down()).times(count)
            };
            unit.failures
                .iter()
                .map(instant)
                .chain([Life::suspended(unit.until).entered_at(unit.from)])
        });
        let fit = WeibullFit::maximum_likelihood(&Lives::from_valid(lives)).ok()?;
        let Weibull { beta, eta, .. } = fit.curve();
        Some(Self {
            beta,
            beta_bounds: fit.beta_bounds(Confidence::Likelihood(confidence)),
            eta,
        })
    }
}

impl TrendTest {
    /// At a steady rate, each failure is uniform over its unit's watch.
    fn of(histories: &[UnitHistory], confidence: f64) -> Option<Self> {
        let (mut failures, mut lateness, mut variance) = (0.0, 0.0, 0.0);
        for unit in histories {
            for &(age, count) in &unit.failures {
                // A failure that ends the watch is late by construction.
                let count = if age < unit.until || unit.ends_by_time {
                    f64::from(count)
                } else {
                    0.0
                };
                failures += count;
                lateness += count * (age - unit.from.midpoint(unit.until));
                variance += count * (unit.until - unit.from).powi(2) / 12.0;
            }
        }
        let statistic = lateness / variance.sqrt();
        (failures >= 3.0).then(|| {
            let p_value = 2.0 * normal::cdf(-statistic.abs());
            let trend = match statistic {
                _ if p_value > 1.0 - confidence => Trend::NoneShown,
                0.0.. => Trend::Worsening,
                _ => Trend::Improving,
            };
            Self {
                statistic,
                p_value,
                trend,
            }
        })
    }
}

impl UnitHistory {
    fn of(unit: &Lives) -> Self {
        let until = unit.oldest();
        Self {
            from: unit.first_entry(),
            until,
            failures: unit
                .iter()
                .filter_map(|life| Some((life.failed_by()?, life.count)))
                .collect(),
            ends_by_time: unit
                .iter()
                .any(|life| life.failed_by().is_none() && life.age() == until),
        }
    }

    fn watched_at(&self, age: f64) -> bool {
        self.from < age && age <= self.until
    }
}

fn mean_cumulative(histories: &[UnitHistory], confidence: f64) -> Vec<CumulativePoint> {
    let mut events: Vec<(f64, usize, f64)> = Vec::new();
    for (index, unit) in histories.iter().enumerate() {
        events.extend(
            unit.failures
                .iter()
                .map(|&(age, count)| (age, index, f64::from(count))),
        );
    }
    events.sort_by(|left, right| left.0.total_cmp(&right.0));
    let critical = normal::two_sided(confidence);
    let mut mean = 0.0;
    // Each unit's pull on the mean: its own failures less its share of everyone's.
    let mut pulls = vec![0.0; histories.len()];
    let point = |tied: &[(f64, usize, f64)]| {
        let age = tied[0].0;
        let units_watched = histories.iter().filter(|unit| unit.watched_at(age)).count();
        let watched = units_watched as f64;
        let rise = tied.iter().map(|&(.., count)| count).sum::<f64>() / watched;
        mean += rise;
        for &(_, index, count) in tied {
            pulls[index] += count / watched;
        }
        for (pull, _) in pulls
            .iter_mut()
            .zip(histories)
            .filter(|(_, unit)| unit.watched_at(age))
        {
            *pull -= rise / watched;
        }
        let relative_error = pulls.iter().map(|pull| pull * pull).sum::<f64>().sqrt() / mean;
        let factor = (critical * relative_error).exp();
        let bounds = (relative_error > 1e-9).then_some(Bounds {
            lower: mean / factor,
            upper: mean * factor,
        });
        CumulativePoint {
            age,
            units_watched,
            mean,
            bounds,
        }
    };
    events
        .chunk_by(|left, right| left.0 == right.0)
        .map(point)
        .collect()
}
