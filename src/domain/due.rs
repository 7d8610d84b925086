//! A fitted unit and when it is due: a row of the schedule.

use serde::{Deserialize, Serialize};

use super::fleet::AgeFrom;
use super::limit::{Interval, LimitKey};
use super::quantity::Clock;
use super::words::words;
use super::{AircraftId, ComponentId, Date, EventId};

/// "Soon", for due dates and the chance of removal.
pub const SOON_DAYS: f64 = 30.0;

words! {
    /// What sets a unit's due date.
    Driver {
        HardLimit = "hard limit",
        Policy = "policy",
        ExpectedLife = "expected life",
        MeasuredWear = "measured wear",
    }
}

words! {
    /// Only a limit can make a unit overdue: a forecast never does.
    Status {
        Overdue = "overdue",
        DueSoon = "due soon",
        Later = "later",
        /// The aircraft's records have stopped, so the unit may have come off since.
        NoRecentRecord = "no recent record",
        /// A figure is missing, so the unit may be past a limit.
        Unchecked = "limit not checked",
    }
}

words! {
    /// What must be on record before a limit can be checked.
    MissingFigure {
        /// The hours or cycles that the unit had flown when it was fitted.
        PriorUse = "age at fitting",
        /// The day of its making or of its last overhaul.
        StartDate = "date",
        PartNumber = "part number",
        /// The aircraft's hours or cycles.
        Flying = "aircraft totals",
        /// Which unit it is: it was moved with no serial, or a removal could have been its own.
        Identity = "position or serial",
        /// Which unit of a type that has a limit is inside it.
        Contents = "part inside",
    }
}

/// How a unit stands against one of its limits.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct LimitLeft {
    pub clock: Clock,
    /// The figure that it will reach, and what that counts from. Missing for its own expiry date.
    pub limit: Option<(Interval, AgeFrom)>,
    /// Set where the limit is for one part number.
    pub part: Option<String>,
    /// Set where that figure is not in force yet.
    pub in_force_from: Option<Date>,
    /// Negative once past it.
    pub left: f64,
    pub reached_on: Option<Date>,
    /// With it, `left` and `reached_on` are only the most that they can be.
    pub missing: Option<MissingFigure>,
    /// Set where the limit is that of a unit inside this one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub of_inner: Option<RelatedUnit>,
}

/// A unit that is inside another, or that holds it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct RelatedUnit {
    pub component_id: ComponentId,
    pub component: String,
    pub serial: Option<String>,
}

impl LimitLeft {
    /// None for an expiry date.
    pub fn key(&self) -> Option<LimitKey> {
        Some(LimitKey {
            part: self.part.clone(),
            clock: self.clock,
            age_from: self.limit?.1,
        })
    }

    /// A limit for one part number cannot be held against a unit that may be another.
    pub fn is_sure_to_apply(&self) -> bool {
        self.missing != Some(MissingFigure::PartNumber)
    }

    pub fn is_passed(&self) -> bool {
        self.left < -1e-6 && self.in_force_from.is_none() && self.is_sure_to_apply()
    }
}

/// A fitted unit, and when it will come off.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct DueUnit {
    #[serde(skip)]
    pub aircraft_id: AircraftId,
    #[serde(skip)]
    pub component_id: ComponentId,
    pub aircraft: String,
    pub component: String,
    pub position: Option<String>,
    pub part: Option<String>,
    pub serial: Option<String>,
    pub installed_on: Date,
    pub clock: Clock,
    pub age: f64,
    /// Without it, `age` is only a lower bound.
    pub age_is_known: bool,
    /// The largest share that it has used of a limit, the policy's age or the median life.
    pub life_used: Option<f64>,
    /// The median life left to it, on `clock`, and no more than a limit or a policy allows.
    pub remaining: Option<f64>,
    pub chance_in_30_days: f64,
    /// That a spare is on the shelf in the week when it is due, if nothing more is ordered.
    /// Missing where stock is not counted, or that week is beyond the forecast.
    pub chance_of_spare: Option<f64>,
    /// The median date of removal, never after `limit_on`. Missing beyond 100 years, and see `at_random`.
    pub due_on: Option<Date>,
    /// It comes off between these two dates eight times in ten.
    pub earliest: Option<Date>,
    pub latest: Option<Date>,
    /// When it reaches its first limit. A date that rests on an unknown age is given only once it is near.
    pub limit_on: Option<Date>,
    /// What is left before then, on `clock`. Negative once past it.
    pub to_limit: Option<f64>,
    pub driver: Driver,
    pub status: Status,
    pub thin_data: bool,
    /// The first to be reached comes first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub limits: Vec<LimitLeft>,
    /// The entry that fitted it, where that lacks a figure.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub to_complete: Option<EventId>,
    /// The unit that it sits inside.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub parent: Option<RelatedUnit>,
    /// Set for each unit of a type that has readings and a wear limit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub wear: Option<UnitWear>,
    /// Set where its age says little about when it will come off. Then only a limit or a policy gives
    /// it a due date and a life used, and this holds what the life model alone would say.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub at_random: Option<MedianEstimate>,
}

/// The figures of a [`DueUnit`] that follow from its median life.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct MedianEstimate {
    pub life_used: Option<f64>,
    pub remaining: Option<f64>,
    pub chance_of_spare: Option<f64>,
    pub due_on: Option<Date>,
    pub earliest: Option<Date>,
    pub latest: Option<Date>,
    pub driver: Driver,
}

/// What is known of a fitted unit's wear.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct UnitWear {
    pub readings: usize,
    /// The date and the value of the last one.
    pub last: Option<(Date, f64)>,
    /// Such as mm.
    pub unit: Option<String>,
    pub limit: f64,
    /// What a reading would most likely show today.
    pub estimate: Option<f64>,
    /// As a multiple of the fleet's.
    pub rate: Option<f64>,
    pub is_fast: bool,
    pub is_at_limit: bool,
    /// The last reading does not fit the others, and is not used until another bears it out.
    pub is_in_doubt: bool,
    pub measure_on: Option<Date>,
}

impl DueUnit {
    /// JSON and files give these for every unit. People are shown the unit's own fields.
    pub fn estimate(&self) -> MedianEstimate {
        self.at_random.unwrap_or(MedianEstimate {
            life_used: self.life_used,
            remaining: self.remaining,
            chance_of_spare: self.chance_of_spare,
            due_on: self.due_on,
            earliest: self.earliest,
            latest: self.latest,
            driver: self.driver,
        })
    }

    /// It is past a limit, or worn to one.
    pub fn must_come_off(&self) -> bool {
        let is_worn_out = self.wear.as_ref().is_some_and(|it| it.is_at_limit);
        self.status == Status::Overdue || (is_worn_out && self.status != Status::NoRecentRecord)
    }

    /// Of the life that it is expected to reach. None without a due date, or with an unknown age.
    pub fn share_of_life_left(&self) -> Option<f64> {
        let left = self.remaining.filter(|_| self.has_known_ages())?;
        Some(left / (self.age + left).max(f64::MIN_POSITIVE))
    }

    pub fn is_unchecked(&self) -> bool {
        self.limits.iter().any(|it| it.missing.is_some())
    }

    /// The unit inside it whose limit it reaches first, unless that is one of its own.
    pub fn limited_by(&self) -> Option<&RelatedUnit> {
        self.limits
            .first()
            .filter(|_| self.limit_on.is_some())?
            .of_inner
            .as_ref()
    }

    /// Otherwise `age` may be only a lower bound, and `limit_on` an upper one.
    pub fn has_known_ages(&self) -> bool {
        self.age_is_known && !self.is_unchecked()
    }
}

impl Status {
    /// A unit with no recent record may have come off long ago.
    pub const WITH_RECENT_RECORD: [Self; 4] =
        [Self::Overdue, Self::DueSoon, Self::Later, Self::Unchecked];
}

/// A name for each unit that no forecast changes. Units that nothing tells apart are numbered.
pub fn lasting_keys(units: &[DueUnit]) -> Vec<String> {
    let mut counts = std::collections::HashMap::new();
    let key = |it: &DueUnit| {
        let key = match &it.serial {
            Some(serial) => format!("{}:{serial}", it.component_id),
            None => format!(
                "{}:{}:{}:{}",
                it.component_id,
                it.aircraft_id,
                it.position.as_deref().unwrap_or_default(),
                it.installed_on
            ),
        };
        match *counts
            .entry(key.clone())
            .and_modify(|it| *it += 1)
            .or_insert(1)
        {
            1 => key,
            number => format!("{key}:{number}"),
        }
    };
    units.iter().map(key).collect()
}

/// Those whose wear needs attention come first, and then each by the day of its next reading.
pub fn sort_by_wear(units: &mut [DueUnit]) {
    units.sort_by_key(|unit| {
        let wear = unit.wear.as_ref()?;
        Some((
            !wear.is_at_limit,
            !wear.is_in_doubt,
            !wear.is_fast,
            wear.measure_on.unwrap_or(Date::MAX),
        ))
    });
}

/// What a due list takes.
#[derive(Debug, Clone, Copy)]
pub struct DueWindow {
    pub until: Date,
    /// Otherwise it also takes the units that are expected to come off by then.
    pub limits_only: bool,
}

impl DueWindow {
    pub fn new(as_of: Date, days: u32, limits_only: bool) -> Self {
        let until = as_of + chrono::Days::new(days.into());
        Self { until, limits_only }
    }

    /// A unit whose limit cannot be checked may be due on any day.
    pub fn holds(self, unit: &DueUnit) -> bool {
        let is_within = |date: Option<Date>| date.is_some_and(|it| it <= self.until);
        let is_forecast = !self.limits_only && unit.status != Status::NoRecentRecord;
        unit.is_unchecked() || is_within(unit.limit_on) || (is_forecast && is_within(unit.due_on))
    }
}

/// By aircraft. On each, the overdue come first, then those that cannot be checked, and then the
/// rest by date.
pub fn sort_due_list(units: &mut [DueUnit]) {
    units.sort_by_cached_key(|it| {
        let date = it.due_on.or(it.limit_on).unwrap_or(Date::MAX);
        (
            it.aircraft.clone(),
            it.status != Status::Overdue,
            !it.is_unchecked(),
            date,
        )
    });
}
