//! Reliability estimated with no distribution assumed.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::numeric::normal;
use super::{Bounds, End, Life, Lives};

/// The product-limit estimate; with intervals, Turnbull's extension of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct KaplanMeier {
    /// The age at which watching began. The steps describe units that reached it.
    pub from_age: f64,
    pub steps: Vec<Step>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    pub age: f64,
    /// With intervals, this and `failures` are expected numbers and need not be whole.
    pub at_risk: f64,
    pub failures: f64,
    /// The fraction surviving beyond `age`.
    pub reliability: f64,
    /// Greenwood's bounds on the log-log scale. They do not hold with intervals, nor at zero.
    pub bounds: Option<Bounds>,
}

impl KaplanMeier {
    /// `confidence` is that of each step's two-sided bounds, such as 0.95.
    pub fn new(lives: &Lives, confidence: f64) -> Self {
        let critical = normal::two_sided(confidence);
        let (mut reliability, mut variance) = (1.0_f64, 0.0);
        let step = |RiskSet {
                        age,
                        at_risk,
                        failures,
                    }| {
            reliability *= (1.0 - failures / at_risk).max(0.0);
            variance += failures / (at_risk * (at_risk - failures));
            let bounds = (reliability > 0.0 && !lives.has_intervals()).then(|| {
                let power = (critical * variance.sqrt() / -reliability.ln()).exp();
                Bounds {
                    lower: reliability.powf(power),
                    upper: reliability.powf(power.recip()),
                }
            });
            Step {
                age,
                at_risk,
                failures,
                reliability,
                bounds,
            }
        };
        Self {
            from_age: lives.first_entry(),
            steps: risk_sets(lives).into_iter().map(step).collect(),
        }
    }

    pub fn reliability(&self, age: f64) -> f64 {
        let passed = self.steps.partition_point(|step| step.age <= age);
        self.steps[..passed]
            .last()
            .map_or(1.0, |step| step.reliability)
    }
}

/// The units under watch at an age, and those of them that failed there.
#[derive(Clone, Copy)]
pub(super) struct RiskSet {
    pub age: f64,
    pub at_risk: f64,
    pub failures: f64,
}

/// The risk set at each age with failures, youngest first.
pub(super) fn risk_sets(lives: &Lives) -> Vec<RiskSet> {
    let ages = failure_ages(lives);
    let up_to = |limit: f64| ages.partition_point(|&age| age <= limit);
    let mut sets: Vec<_> = ages
        .iter()
        .map(|&age| RiskSet {
            age,
            at_risk: 0.0,
            failures: 0.0,
        })
        .collect();
    let mut arrivals = vec![0.0; ages.len() + 1];
    let mut intervals = Vec::new();
    let mut exit = 0;
    for life in lives.iter() {
        // The lives are in order of age too.
        exit += ages[exit..]
            .iter()
            .take_while(|&&age| age <= life.age())
            .count();
        let entry = if life.entry > 0.0 {
            up_to(life.entry)
        } else {
            0
        };
        arrivals[entry] += life.weight();
        arrivals[exit] -= life.weight();
        match life.end {
            End::Failed(_) => sets[exit - 1].failures += life.weight(),
            End::Between(_, upper) => intervals.push((exit..up_to(upper), life.weight())),
            End::Suspended(_) => {}
        }
    }
    let mut watched = 0.0;
    for (set, arrived) in sets.iter_mut().zip(arrivals) {
        watched += arrived;
        set.at_risk = watched;
    }
    if !intervals.is_empty() {
        sets = share_out(&sets, &intervals);
    }
    sets.retain(|set| set.failures > 1e-4);
    sets
}

/// The ages at which the estimate can step down.
fn failure_ages(lives: &Lives) -> Vec<f64> {
    let mut ages: Vec<f64> = lives.iter().filter_map(Life::failed_by).collect();
    if lives.has_intervals() {
        // A failure within an interval may be likeliest just before more units come under watch.
        ages.extend(
            lives
                .iter()
                .map(|life| life.entry)
                .filter(|&entry| entry > 0.0),
        );
    }
    ages.sort_by(f64::total_cmp);
    ages.dedup();
    // Unless a unit was last seen working since the age before, that one serves at least as well.
    let last_seen = lives.iter().as_slice();
    let mut passed = 0;
    ages.retain(|&age| {
        let is_passed = |life: &&Life| life.age() < age || life.end == End::Failed(age);
        let newly = last_seen[passed..].iter().take_while(is_passed).count();
        passed += newly;
        newly > 0
    });
    ages
}

/// Turnbull's self-consistency: shares each interval's failures among the ages inside it by the
/// present hazards, works out the hazards afresh, and repeats until they settle.
fn share_out(known: &[RiskSet], intervals: &[(Range<usize>, f64)]) -> Vec<RiskSet> {
    let work: usize = intervals.iter().map(|(span, _)| span.len()).sum();
    let mut hazards: Vec<f64> = (0..known.len())
        .map(|i| 1.0 / (known.len() - i + 1) as f64)
        .collect();
    let mut sets = known.to_vec();
    for _ in 0..(100_000_000 / work.max(1)).clamp(50, 20_000) {
        sets.copy_from_slice(known);
        for (span, weight) in intervals {
            let hazards = &hazards[span.clone()];
            let within = hazards
                .iter()
                .rfold(0.0, |later, hazard| hazard + (1.0 - hazard) * later);
            let (mut unplaced, mut reaching) = (*weight, weight / within);
            for (set, hazard) in sets[span.clone()].iter_mut().zip(hazards) {
                let share = reaching * hazard;
                set.at_risk += unplaced.max(share);
                set.failures += share;
                unplaced -= share;
                reaching -= share;
            }
        }
        let mut change = 0.0_f64;
        for (hazard, set) in hazards.iter_mut().zip(&sets) {
            let next = (set.failures / set.at_risk).max(1e-100);
            change = change.max((next - *hazard).abs());
            *hazard = next;
        }
        if change < 1e-9 {
            break;
        }
    }
    sets
}
