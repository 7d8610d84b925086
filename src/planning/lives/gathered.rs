//! The lives under one censoring rule, and why no curve should be fitted to some.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::CHECKED;
use crate::domain::flying::Quality;
use crate::domain::life::{CensoringRule, LeftOut, Observation, Population};
use crate::domain::quantity::Clock;
use crate::domain::undated_life::UndatedLife;
use crate::models::life::{Life, Lives, NoFit};
use crate::planning::records::AgedRecords;

/// With fewer failures, a shape would be little more than noise.
pub const FEWEST_FAILURES: u64 = 3;

/// The lives under one censoring rule, and an account of the records behind them.
pub struct GatheredLives {
    pub lives: Lives,
    pub undated: u64,
    pub estimated: u64,
    /// Events whose removal could have been another unit's.
    pub guessed: u64,
    pub left_out: BTreeMap<LeftOut, u64>,
}

/// Why there is no life distribution.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Objection {
    /// This many removals name no position or serial.
    Untraced(u64),
    TooFewFailures(u64),
    NoTimeRun,
    NoFit(NoFit),
}

impl GatheredLives {
    pub fn gather(records: &AgedRecords, rule: CensoringRule, clock: Clock) -> Self {
        let (mut lives, mut left_out) = (Vec::new(), BTreeMap::new());
        let (mut estimated, mut guessed) = (0, 0);
        for aged in records.on(clock) {
            match rule.observe(aged) {
                Ok(observation) => {
                    estimated += u64::from(aged.observed.quality == Quality::Estimated);
                    guessed += u64::from(observation.is_event && aged.fitment.is_guessed);
                    lives.push(observed_life(observation));
                }
                Err(why) => *left_out.entry(why).or_default() += 1,
            }
        }
        let dated = lives.len();
        if rule.population != Population::Overhaul {
            let on_clock =
                |it: &UndatedLife| Some(undated_life(it, it.age_on(clock, records.own_clock())?));
            lives.extend(records.raw.undated.iter().filter_map(on_clock));
        }
        Self {
            undated: lives[dated..]
                .iter()
                .map(|life| u64::from(life.count))
                .sum(),
            lives: Lives::new(lives).expect(CHECKED),
            estimated,
            guessed,
            left_out,
        }
    }

    pub fn is_untraced(&self) -> bool {
        self.guessed * 5 > self.lives.failures().max(1)
    }

    pub fn objection(&self) -> Option<Objection> {
        match self.lives.failures() {
            _ if self.is_untraced() => Some(Objection::Untraced(self.guessed)),
            few @ ..FEWEST_FAILURES => Some(Objection::TooFewFailures(few)),
            _ => None,
        }
    }
}

/// A row of a lives file as a life that ends at `age`, or within its own interval.
pub fn undated_life(row: &UndatedLife, age: f64) -> Life {
    let life = match (row.lower.filter(|&lower| lower == age), row.upper) {
        (Some(lower), Some(upper)) if lower < upper => Life::between(lower, upper),
        _ if row.failed => Life::failed(age),
        _ => Life::suspended(age),
    };
    life.entered_at(row.entry.unwrap_or(0.0))
        .times(row.count.unsigned_abs())
}

pub fn observed_life(observation: Observation) -> Life {
    let end = if observation.is_event {
        Life::failed
    } else {
        Life::suspended
    };
    end(observation.exit).entered_at(observation.entry)
}

/// What forecasts ask: when a unit will take a spare, unless a limit comes first.
pub fn demand_rule(records: &AgedRecords) -> CensoringRule {
    CensoringRule {
        population: Population::Demand,
        age_from: records.details().age_from(),
        suspends_at_limits: true,
    }
}
