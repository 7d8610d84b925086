//! Whether readings of wear foretold each unit's removal better than its age did.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Quarter, Replay};
use crate::domain::fitment::Fitment;
use crate::domain::pairing::agree;
use crate::domain::{ComponentId, days_between};
use crate::models::demand::{Evidence, Pmf, Slot, Trial};
use crate::planning::demand::DemandModel;
use crate::planning::{SEED, THIN_DATA};

/// A fitment that ended in the quarter, and whether that took a spare.
pub type EndedFitment = (Fitment, bool);

/// One quarter of a component type that had readings.
pub struct ReadingsReplay {
    /// The quarter's removals, if readings are given all the weight.
    pub removals: Pmf,
    pub share: f64,
    /// For each measured unit, the day of its removal. The readings take the place of the ages in a
    /// [`Trial`], and the ages that of the rate.
    trials: Vec<Trial>,
}

/// How one component type's readings did.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ReadingsScore {
    pub component: String,
    /// A unit counts once for each quarter.
    pub forecasts: usize,
    pub removals: usize,
    /// Each the mean CRPS of the day of removal, in days, with every day after the quarter counted as one.
    pub miss_by_readings: f64,
    pub miss_by_age: f64,
    /// The readings' share in plans.
    pub weight: f64,
}

impl ReadingsReplay {
    /// `lives` are those that the readings leave to each of `demand`'s units.
    pub fn new(
        demand: &DemandModel,
        lives: &[Vec<f64>],
        (removals, share): (Pmf, f64),
        quarter: Quarter,
        ended: &[EndedFitment],
    ) -> Self {
        let (days, renewal) = (
            days_between(quarter.as_of, quarter.until),
            &demand.model.renewal,
        );
        let mut trials = Vec::new();
        for ((unit, slot), lives) in demand
            .places
            .fitted()
            .zip(lives)
            .filter(|it| !it.1.is_empty())
        {
            let end = ended.iter().find(|it| is_same(&it.0, unit.fitment));
            // A move, or the aircraft's leaving, tells nothing of either forecast.
            if end.is_some_and(|it| !it.1) || slot.leaves <= days {
                continue;
            }
            let sure = unit.checks.iter().find(|it| it.standing.is_sure_to_apply());
            let policy = renewal.hard_limit.map(|it| slot.day_after(it - slot.age));
            let last = sure
                .map(|it| it.day)
                .into_iter()
                .chain(policy)
                .fold(days + 1.0, f64::min);
            let off_date = end.and_then(|it| it.0.off_date);
            trials.push(Trial {
                by_age: by_day(lives, slot, last),
                by_rate: by_day(&renewal.lives_left(slot, SEED), slot, last),
                actual: off_date.map_or(days + 1.0, |it| days_between(quarter.as_of, it)) as usize,
            });
        }
        Self {
            removals,
            share,
            trials,
        }
    }
}

fn is_same(later: &Fitment, then: &Fitment) -> bool {
    let key = |it: &Fitment| (it.aircraft_id, it.on_date, it.start_event());
    key(later) == key(then) && agree(&later.unit.serial, &then.unit.serial)
}

fn by_day(lives: &[f64], slot: &Slot, last: f64) -> Pmf {
    let last = last.max(0.0).ceil();
    let mut chances = vec![0.0; last as usize + 1];
    for &life in lives {
        chances[slot.day_after(life).ceil().clamp(0.0, last) as usize] += 1.0 / lives.len() as f64;
    }
    Pmf(chances)
}

/// By name, for each component type whose readings these quarters have tested.
pub fn score<'a>(replays: impl Iterator<Item = &'a Replay>) -> Vec<(ComponentId, ReadingsScore)> {
    let mut trials = BTreeMap::<_, Vec<_>>::new();
    for replay in replays {
        let days = days_between(replay.quarter.as_of, replay.quarter.until) as usize;
        for trial in replay.readings.iter().flat_map(|it| &it.trials) {
            let own = trials.entry((&replay.name, replay.component)).or_default();
            own.push((trial, trial.actual <= days));
        }
    }
    let score = |((name, id), own): ((&String, _), Vec<(&Trial, bool)>)| {
        let mean = |of: fn(&Trial) -> &Pmf| {
            own.iter().map(|it| of(it.0).crps(it.0.actual)).sum::<f64>() / own.len() as f64
        };
        let evidence = Evidence::of(&Vec::from_iter(own.iter().map(|it| it.0)));
        let (miss_by_readings, miss_by_age) = (mean(|it| &it.by_age), mean(|it| &it.by_rate));
        let removals = own.iter().filter(|it| it.1).count();
        // Any two forecasts that are as good gain a little from being mixed, but that is no help from readings.
        let is_no_help = removals as u64 >= THIN_DATA && miss_by_readings >= miss_by_age;
        let score = ReadingsScore {
            component: name.clone(),
            forecasts: own.len(),
            removals,
            miss_by_readings,
            miss_by_age,
            weight: if is_no_help {
                0.0
            } else {
                evidence.component_weight(1.0)
            },
        };
        (id, score)
    };
    trials.into_iter().map(score).collect()
}
