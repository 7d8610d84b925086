//! Lives with no dates, as papers and statistics packages give them.

use super::event::RemovalType;
use super::fields::{Entry, Fields};
use super::quantity::{Clock, with_commas};
use super::words::words;

words! {
    /// How a life ended.
    LifeEnd {
        Failed = "failed" | "1" | "1.0" | "f" | "fail" | "failure" | "yes" | "true" | "exact" | "exact failure" | "uncensored" | "not censored"
            | "confirmed" | "complete" | "event" | "dead" | "died" | "broken" | "faulty" | "defective" | "unserviceable" | "us" | "u/s",
        Suspended = "suspended" | "0" | "0.0" | "s" | "c" | "suspension" | "no" | "false" | "censored" | "censor" | "cens" | "right censored"
            | "right" | "rc" | "susp" | "suspend" | "running" | "still running" | "survived" | "survivor" | "alive" | "operating" | "working" | "not failed"
            | "did not fail" | "pass" | "passed" | "unfailed" | "no failure" | "in service" | "on wing" | "installed" | "fitted" | "serviceable" | "sv" | "ok" | "good" | "nff" | "no fault found",
        /// At some age up to the one given.
        FailedBefore = "left censored" | "left" | "lc",
        FailedBetween = "interval censored" | "interval" | "ic",
    }
}

impl LifeEnd {
    /// From one of its own words, or from a type of removal.
    pub fn read(text: &str) -> Result<Self, String> {
        match (text.parse(), text.parse()) {
            (Ok(end), _) => Ok(end),
            (_, Ok(RemovalType::Unscheduled)) => Ok(Self::Failed),
            (_, Ok(_)) => Ok(Self::Suspended),
            _ => Err(format!(
                "\"{text}\" is neither 1 (failed) nor 0 (suspended)"
            )),
        }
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
        let upper = open_ended(fields, "upper");
        let last_seen_running = open_ended(fields, "last_inspected");
        // Some tables have no column for it, and write "censored" in place of a mode of failure.
        let is_no_mode = |mode: &str| match mode.to_lowercase().as_str() {
            "none" => true,
            "right" => false,
            mode => mode.len() > 3 && mode.parse() == Ok(LifeEnd::Suspended),
        };
        let by_mode = fields
            .raw("mode")
            .filter(|it| is_no_mode(it))
            .map(|_| LifeEnd::Suspended);
        let end = fields.with("event", LifeEnd::read).or(by_mode);
        let event = end.map(|it| it != LifeEnd::Suspended);
        let mut life = Self {
            time: fields.amount("time"),
            hours: fields.amount("hours"),
            cycles: fields.amount("cycles").or(fields.amount("landings")),
            days: fields.amount("days"),
            lower: open_ended(fields, "lower").or(upper.map(|_| 0.0)),
            upper,
            failed: event.unwrap_or(true),
            count: fields.whole("count", 0..=1_000_000_000).unwrap_or(1),
            entry: open_ended(fields, "entry"),
            mode: fields.name("mode"),
            unit: fields.name("unit"),
            aircraft: fields.code("aircraft"),
            position: fields.code("position"),
            part: fields.code("part"),
            base: fields.name("base"),
        };
        let failed_after =
            last_seen_running.or((end == Some(LifeEnd::FailedBefore)).then_some(0.0));
        match (failed_after.filter(|_| life.failed), life.first_age()) {
            _ if life.lower.is_some() => {}
            (Some(after), Some(age)) if after > age => fields.refuse(
                "last_inspected",
                format!("is after the failure at {}", with_commas(age)),
            ),
            (Some(after), Some(age)) if after < age => {
                (life.lower, life.upper) = (Some(after), Some(age));
                (life.time, life.hours, life.cycles, life.days) = (None, None, None, None);
            }
            (None, _) if end == Some(LifeEnd::FailedBetween) => fields.refuse(
                "event",
                "says that it failed in an interval; give lower and upper",
            ),
            _ => {}
        }
        let upper = life.upper;
        if let Some(lower) = life.lower {
            life.failed = upper.is_some();
            if life.time.is_some() {
                fields.refuse("time", "cannot be given along with lower and upper");
            } else if upper.is_some_and(|upper| upper < lower) {
                fields.refuse(
                    "upper",
                    format!("is below the lower age {}", with_commas(lower)),
                );
            } else if event == Some(false) && life.failed {
                fields.refuse("event", "says suspended, but there is an upper age");
            } else if event == Some(true) && !life.failed && !fields.is_refused("upper") {
                let remedy =
                    "give the age by which it had failed, or 0 for a unit that has not failed";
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
                    format!(
                        "{} is after the end of the life at {}",
                        with_commas(entry),
                        with_commas(age)
                    ),
                );
            }
            _ => {}
        }
        life
    }
}

/// An age that may be left open. Minitab writes `*` for that, and JMP a dot.
fn open_ended(fields: &mut Fields, field: &'static str) -> Option<f64> {
    let text = fields.raw(field)?.to_lowercase();
    let is_open = matches!(
        text.trim_start_matches(['+', '-']),
        "*" | "." | "•" | "inf" | "infinity" | "∞"
    );
    (!is_open).then(|| fields.amount(field))?
}
