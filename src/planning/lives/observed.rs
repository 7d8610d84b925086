//! Lives with all that is known of them, in the forms that the engine takes.

use std::collections::BTreeMap;

use super::CHECKED;
use super::gathered::undated_life;
use super::labels::{self, Labels};
use crate::domain::life::Factor;
use crate::domain::undated_life::UndatedLife;
use crate::models::life::{LabelledLife, Life, Lives, Sample, Search, find_differences};
use crate::models::neural::{self, Covariates};

#[derive(Debug, Clone)]
pub struct ObservedLife {
    pub life: Life,
    pub cause: Option<String>,
    pub labels: Labels,
}

impl ObservedLife {
    /// A row of a lives file, which ends at `age`.
    pub fn of_row(row: &UndatedLife, age: f64) -> Self {
        Self {
            life: undated_life(row, age),
            cause: row.mode.clone(),
            labels: labels::of_row(row),
        }
    }

    /// What its labels say was known at installation.
    pub fn covariates(&self) -> Covariates {
        let level = |factor| self.labels.get(&factor).cloned();
        Covariates {
            position: level(Factor::Position),
            aircraft: level(Factor::Aircraft),
            part: level(Factor::Part),
            ..Covariates::default()
        }
    }
}

/// Some lives that are analysed together.
#[derive(Debug, Clone, Default)]
pub struct ObservedLives<'a>(Vec<&'a ObservedLife>);

impl<'a> FromIterator<&'a ObservedLife> for ObservedLives<'a> {
    fn from_iter<I: IntoIterator<Item = &'a ObservedLife>>(lives: I) -> Self {
        Self(lives.into_iter().collect())
    }
}

impl ObservedLives<'_> {
    pub fn lives(&self) -> Lives {
        Lives::new(self.0.iter().map(|it| it.life)).expect(CHECKED)
    }

    pub fn sample(&self) -> Sample {
        Sample::with_causes(self.0.iter().map(|it| (it.life, it.cause.as_deref()))).expect(CHECKED)
    }

    pub fn with_covariates(&self) -> neural::Cohort {
        neural::Cohort::new(self.0.iter().map(|it| (it.life, it.covariates()))).expect(CHECKED)
    }

    /// The lives at each level of a factor. Those that lack the label are in none.
    pub fn by(&self, factor: Factor) -> BTreeMap<String, Lives> {
        let mut levels = BTreeMap::<_, Self>::new();
        for observed in &self.0 {
            if let Some(level) = observed.labels.get(&factor) {
                levels.entry(level).or_default().0.push(observed);
            }
        }
        let levels = levels.into_iter();
        levels
            .map(|(level, it)| (level.clone(), it.lives()))
            .collect()
    }

    /// Looks through these factors for groups that differ, allowing for how many it tries.
    pub fn search(&self, factors: &[Factor], false_alarm_rate: f64) -> Search {
        let labelled = |observed: &&ObservedLife| {
            let level =
                |factor: &Factor| Some((factor.to_string(), observed.labels.get(factor)?.clone()));
            LabelledLife {
                life: observed.life,
                labels: factors.iter().filter_map(level).collect(),
            }
        };
        let lives: Vec<_> = self.0.iter().map(labelled).collect();
        find_differences(&lives, false_alarm_rate).expect(CHECKED)
    }
}
