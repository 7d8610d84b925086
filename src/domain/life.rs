//! Which fitments count as failures, which as suspensions, and which are left out of a fit.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::age::AgedFitment;
use super::event::{Removal, RemovalType, ShopOutcome};
use super::fields::{Entry, Fields};
use super::fleet::AgeFrom;
use super::quantity::Clock;
use super::words::words;

/// A scheduled removal beyond this share of the hard limit is put down to the limit.
const NEAR_LIMIT: f64 = 0.9;

words! {
    /// The question that a fit answers.
    Population {
        /// Unscheduled removals, less those with no fault found.
        Failure = "failure" | "failures",
        /// Failures that needed an overhaul.
        Overhaul = "overhaul" | "overhauls",
        /// Every removal that takes a spare.
        Demand = "demand" | "all" | "all removals",
    }
}

words! {
    /// Something in which one fitment can differ from another.
    Factor {
        Position = "position",
        Aircraft = "aircraft",
        Base = "base",
        Part = "part" | "part number",
        Maker = "maker",
    }
}

impl Population {
    pub fn counts(self, removal: &Removal) -> bool {
        match self {
            Self::Failure => removal.is_failure(),
            Self::Overhaul => {
                removal.is_failure() && removal.shop.outcome == Some(ShopOutcome::Overhauled)
            }
            Self::Demand => removal.takes_spare(),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum LeftOut {
    InstallationUnrecorded,
    RemovalUnrecorded,
    FlyingUnrecorded,
    AgeUnknown,
}

/// A fitment as a fit sees it: watched from age `entry` to age `exit`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Observation {
    pub entry: f64,
    pub exit: f64,
    pub is_event: bool,
}

/// How fitments are turned into observations.
#[derive(Debug, Clone, Copy)]
pub struct CensoringRule {
    pub population: Population,
    pub age_from: AgeFrom,
    /// Where forecasts apply a hard limit themselves, the removals that it caused are suspensions,
    /// or they would count twice.
    pub hard_limit: Option<f64>,
}

impl CensoringRule {
    pub fn observe(&self, aged: &AgedFitment) -> Result<Observation, LeftOut> {
        let entry = aged.at_start.since(self.age_from);
        if aged.fitment.on_date.is_none() {
            Err(LeftOut::InstallationUnrecorded)
        } else if aged.fitment.is_lost {
            Err(LeftOut::RemovalUnrecorded)
        } else if !aged.observed.is_known() {
            Err(LeftOut::FlyingUnrecorded)
        } else if !entry.is_known() {
            Err(LeftOut::AgeUnknown)
        } else {
            Ok(Observation {
                entry: entry.amount,
                exit: entry.amount + aged.observed.amount,
                is_event: self.is_event(aged),
            })
        }
    }

    pub fn is_event(&self, aged: &AgedFitment) -> bool {
        let age = aged.at_end().since(self.age_from);
        let met_limit = |limit: f64| !age.is_known() || age.amount >= NEAR_LIMIT * limit;
        aged.removal.is_some_and(|removal| {
            let is_for_limit =
                removal.kind == RemovalType::Scheduled && self.hard_limit.is_some_and(met_limit);
            self.population.counts(removal) && !is_for_limit && aged.unwatched_from.is_none()
        })
    }
}

/// A life with no dates, as the papers give them: a row of the lives file.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct UndatedLife {
    /// On whichever clock the component names.
    pub time: Option<f64>,
    pub hours: Option<f64>,
    pub cycles: Option<f64>,
    pub days: Option<f64>,
    /// It failed between these ages; with no `upper`, it was still running at `lower`.
    pub lower: Option<f64>,
    pub upper: Option<f64>,
    pub failed: bool,
    pub count: i32,
    /// The age at which it was first seen, on the row's first clock.
    pub entry: Option<f64>,
    pub mode: Option<String>,
    pub unit: Option<String>,
    pub aircraft: Option<String>,
    pub position: Option<String>,
    pub part: Option<String>,
    pub base: Option<String>,
}

impl UndatedLife {
    /// The age in the row's first column of time.
    pub fn first_age(&self) -> Option<f64> {
        self.time
            .or(self.lower)
            .or(self.hours)
            .or(self.cycles)
            .or(self.days)
    }

    /// Its age on `clock`, where unlabelled times are on `own_clock`.
    pub fn age_on(&self, clock: Clock, own_clock: Clock) -> Option<f64> {
        let unlabelled = self.time.or(self.lower).filter(|_| clock == own_clock);
        let age = unlabelled.or(match clock {
            Clock::Hours => self.hours,
            Clock::Cycles => self.cycles,
            Clock::Days => self.days,
        })?;
        let has_entry = self.entry.is_some_and(|entry| entry > 0.0);
        (!has_entry || Some(age) == self.first_age()).then_some(age)
    }
}

impl Entry for UndatedLife {
    fn take(fields: &mut Fields) -> Self {
        let is_open = |text: &str| matches!(&*text.to_lowercase(), "inf" | "infinity" | "∞");
        let upper = match fields.raw("upper") {
            Some(text) if is_open(text) => None,
            _ => fields.amount("upper"),
        };
        let event = fields.with("event", |text| match text.to_lowercase().as_str() {
            "1" | "1.0" | "f" | "failed" | "failure" | "yes" | "true" => Ok(true),
            "0" | "0.0" | "s" | "suspended" | "suspension" | "censored" | "no" | "false" => {
                Ok(false)
            }
            _ => Err(format!(
                "\"{text}\" is neither 1 (failed) nor 0 (suspended)"
            )),
        });
        let mut life = Self {
            time: fields.amount("time"),
            hours: fields.amount("hours"),
            cycles: fields.amount("cycles").or(fields.amount("landings")),
            days: fields.amount("days"),
            lower: fields.amount("lower").or(upper.map(|_| 0.0)),
            upper,
            failed: event.unwrap_or(true),
            count: fields.whole("count", 0..=1_000_000_000).unwrap_or(1),
            entry: fields.amount("entry"),
            mode: fields.name("mode"),
            unit: fields.name("unit"),
            aircraft: fields.code("aircraft"),
            position: fields.code("position"),
            part: fields.code("part"),
            base: fields.name("base"),
        };
        if let Some(lower) = life.lower {
            life.failed = upper.is_some();
            if life.time.is_some() {
                fields.refuse("time", "cannot be given along with lower and upper");
            } else if upper.is_some_and(|upper| upper < lower) {
                fields.refuse("upper", format!("is below the lower age {lower}"));
            } else if event == Some(false) && life.failed {
                fields.refuse("event", "says suspended, but there is an upper age");
            } else if event == Some(true) && !life.failed && !fields.is_refused("upper") {
                let remedy = "give the age by which it had failed, or 0 for a survivor";
                fields.refuse(
                    "event",
                    format!("says failed, but there is no upper age; {remedy}"),
                );
            }
        }
        let time_columns = [
            "time", "hours", "cycles", "landings", "days", "lower", "upper",
        ];
        match (life.first_age(), life.entry) {
            (None, _) if time_columns.iter().any(|field| fields.is_refused(field)) => {}
            (None, _) => fields.refuse("time", "is required"),
            (Some(age), Some(entry)) if entry > age => {
                fields.refuse(
                    "entry",
                    format!("{entry} is after the end of the life at {age}"),
                );
            }
            _ => {}
        }
        life
    }
}

/// Results, each under a digest of all that it depends on.
pub type ByDigest = BTreeMap<String, serde_json::Value>;

/// The life model that a planner has pinned, and the results that save learning one again.
#[derive(Debug, Default)]
pub struct StoredModels {
    pub pin: Option<String>,
    pub contests: ByDigest,
    pub models: ByDigest,
}
