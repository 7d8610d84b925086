//! Lives with what was known of each at installation, and samples of them of a bounded size.

use std::collections::BTreeMap;

use rand::Rng;
use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};

use crate::models::life::{InvalidLife, Life, Lives};

/// What was known of a unit on the day it was fitted. Anything learnt later would leak its fate.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Covariates {
    pub position: Option<String>,
    pub aircraft: Option<String>,
    pub part: Option<String>,
    pub earlier_repairs: Option<u32>,
    /// The month of installation, from 1 to 12. Only its season counts.
    pub month: Option<u32>,
}

/// Valid lives in one canonical order, so that no result depends on the order of the rows.
#[derive(Clone, Debug, Default)]
pub struct Cohort {
    lives: Lives,
    groups: Vec<(Covariates, Lives)>,
}

/// A life with its covariates.
#[derive(Clone, Copy, Debug)]
pub struct Member<'a> {
    pub life: Life,
    pub covariates: &'a Covariates,
}

impl Covariates {
    pub(in crate::models) const FACTORS: usize = 5;

    /// Each covariate as a category. Three repairs or more are one, as are December to February.
    pub(in crate::models) fn levels(&self) -> [Option<&str>; Self::FACTORS] {
        const NUMERALS: [&str; 4] = ["0", "1", "2", "3"];
        [
            self.position.as_deref(),
            self.aircraft.as_deref(),
            self.part.as_deref(),
            self.earlier_repairs.map(|n| NUMERALS[n.min(3) as usize]),
            self.month.map(|month| NUMERALS[month as usize % 12 / 3]),
        ]
    }
}

impl Cohort {
    pub fn new(rows: impl IntoIterator<Item = (Life, Covariates)>) -> Result<Self, InvalidLife> {
        let mut alike = BTreeMap::<Covariates, Vec<Life>>::new();
        for (life, covariates) in rows {
            alike.entry(covariates).or_default().push(life);
        }
        Ok(Self {
            lives: Lives::new(alike.values().flatten().copied())?,
            groups: alike
                .into_iter()
                .map(|(covariates, lives)| Ok((covariates, Lives::new(lives)?)))
                .collect::<Result<_, _>>()?,
        })
    }

    pub fn lives(&self) -> &Lives {
        &self.lives
    }

    pub(in crate::models) fn units(&self) -> impl Iterator<Item = Member<'_>> {
        self.groups.iter().flat_map(|(covariates, lives)| {
            lives.iter().map(move |&life| Member { life, covariates })
        })
    }

    /// Whether the covariates can tell any two units apart.
    pub(in crate::models) fn is_varied(&self) -> bool {
        (0..Covariates::FACTORS).any(|factor| {
            let mut levels = self.groups.iter().filter_map(|it| it.0.levels()[factor]);
            levels.next().is_some_and(|one| levels.any(|it| it != one))
        })
    }

    /// Up to `most` failures, then about `most` suspensions at most, each in random order.
    ///
    /// Failures are the scarce evidence, so each stands for itself alone. Suspensions are thinned
    /// as much as they are; if more is needed, each then stands for several.
    pub(in crate::models) fn sample(&self, most: usize, rng: &mut impl Rng) -> Vec<Member<'_>> {
        let (failed, suspended) = self.units().partition(Member::has_failed);
        let stride = (self.lives.failures() as f64 / most as f64).max(1.0);
        let stands_for = (self.lives.suspensions() as f64 / stride / most as f64).ceil();
        let mut sample = every(stride, 1, failed, rng);
        sample.extend(every(
            stride * stands_for,
            stands_for as u32,
            suspended,
            rng,
        ));
        sample
    }
}

impl From<Lives> for Cohort {
    fn from(lives: Lives) -> Self {
        Self {
            groups: vec![(Covariates::default(), lives.clone())],
            lives,
        }
    }
}

impl Member<'_> {
    pub fn has_failed(&self) -> bool {
        self.life.failed_by().is_some()
    }

    pub fn weight(&self) -> f64 {
        f64::from(self.life.count)
    }
}

/// The units' lives, without their covariates.
pub fn pool(units: &[Member]) -> Lives {
    Lives::new(units.iter().map(|unit| unit.life)).expect("a cohort holds only valid lives")
}

/// For each unit, the number of its batch, counted from 0 in order of appearance.
///
/// Units that left one aircraft at the same age were changed together, which is one event and not
/// several. Any other unit is a batch of its own.
pub fn batches(units: &[Member]) -> Vec<usize> {
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    enum Batch<'a> {
        Together {
            aircraft: &'a str,
            failed: bool,
            age_bits: u64,
        },
        Alone(usize),
    }
    let mut numbers = BTreeMap::new();
    let batches = units.iter().enumerate().map(|(place, unit)| {
        let batch = match &unit.covariates.aircraft {
            Some(aircraft) => Batch::Together {
                aircraft,
                failed: unit.has_failed(),
                age_bits: unit.life.age().to_bits(),
            },
            None => Batch::Alone(place),
        };
        let next = numbers.len();
        *numbers.entry(batch).or_insert(next)
    });
    batches.collect()
}

/// A systematic sample that looks inside each row's count, and gives each pick the count `count`.
fn every<'a>(
    stride: f64,
    count: u32,
    mut rows: Vec<Member<'a>>,
    rng: &mut impl Rng,
) -> Vec<Member<'a>> {
    rows.shuffle(rng);
    let (mut next, mut passed) = (stride * rng.r#gen::<f64>(), 0.0);
    let mut picks = Vec::new();
    for row in rows {
        passed += row.weight();
        while next < passed {
            let life = row.life.times(count);
            picks.push(Member { life, ..row });
            next += stride;
        }
    }
    picks.shuffle(rng);
    picks
}
