//! A slice of the records: its fitments and undated lives, each with its labels.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use chrono::Datelike;

use super::counting::{Counted, CountedBecause, count_fitment, count_undated};
use super::slice::Slice;
use crate::domain::age::AgedFitment;
use crate::domain::fields::Problem;
use crate::domain::fitment::Fitment;
use crate::domain::fleet::{AgeFrom, ComponentDetails};
use crate::domain::flying::Quality;
use crate::domain::life::{CensoringRule, Factor, Population};
use crate::domain::limit::{Interval, LimitKey};
use crate::domain::position::Position;
use crate::domain::quantity::Clock;
use crate::domain::undated_life::UndatedLife;
use crate::domain::{Date, EventId};
use crate::models::life::Life;
use crate::models::neural::{self, Covariates};
use crate::planning::lives::labels::Labels;
use crate::planning::lives::{CHECKED, ObservedLife, ObservedLives, labels};
use crate::planning::records::{ComponentRecords, FleetUsage};

/// All that is needed to take a slice of one component type.
pub struct AnalysisRecords {
    pub fleet: Arc<FleetUsage>,
    pub raw: ComponentRecords,
    pub positions: Vec<Position>,
    /// The category that a person gave, or else a confident suggestion.
    pub causes: HashMap<EventId, String>,
}

/// The records in a slice, with the slice's open choices settled.
pub struct Selection {
    pub records: Vec<Record>,
    pub clock: Clock,
    pub age_from: AgeFrom,
    /// Whether ages are measured as the component type's own limits are.
    pub is_on_own_clock: bool,
    /// The limit in force for all units that is measured as these ages are.
    pub hard_limit: Option<f64>,
}

pub struct Record {
    /// Missing for a row of a lives file.
    pub fitment: Option<Fitment>,
    pub labels: Labels,
    /// The aircraft's, as in `P3A`.
    pub letter: Option<String>,
    pub serial: Option<String>,
    /// How many like units it stands for.
    pub units: u32,
    /// Its age comes from dates and a daily rate.
    pub is_estimated: bool,
    /// The unit's age since new when the slice begins to watch it, if that is known.
    pub since_new: Option<f64>,
    /// The day of its removal, if the slice counts that, whether or not its age is known.
    pub event_on: Option<Date>,
    pub cause: Option<String>,
    /// Missing if it is left out.
    pub observed: Option<ObservedLife>,
    pub why: CountedBecause,
}

impl AnalysisRecords {
    pub fn component(&self) -> &ComponentDetails {
        &self.raw.component.details
    }

    pub fn as_of(&self) -> Date {
        self.fleet.as_of()
    }

    /// Every level of a factor that some record has.
    pub fn levels(&self, factor: Factor) -> BTreeSet<String> {
        let dated = self
            .raw
            .fitments
            .iter()
            .map(|it| labels::of_fitment(it, &self.fleet, &self.raw));
        let undated = self
            .raw
            .undated
            .iter()
            .map(|it| labels::of_undated(it, &self.raw));
        let all = dated.chain(undated);
        all.filter_map(|mut it| it.remove(&factor)).collect()
    }

    pub fn causes(&self) -> BTreeSet<String> {
        let modes = self.raw.undated.iter().filter_map(|it| it.mode.as_ref());
        self.causes.values().chain(modes).cloned().collect()
    }

    pub fn select(&self, slice: &Slice) -> Result<Selection, Problem> {
        let (mut only, mut letter) = (slice.only.clone(), None);
        if let Some(position) = only.get_mut(&Factor::Position) {
            (*position, letter) = labels::place(position, self.component(), &self.positions)
                .map_err(|why| Problem::invalid("position", why))?;
        }
        let records = self.raw.measure(&self.fleet);
        let clock = slice.clock.unwrap_or(records.clock);
        let rule = CensoringRule {
            population: slice.population,
            age_from: slice.age_from.unwrap_or(match slice.population {
                Population::Overhaul => AgeFrom::Overhaul,
                _ => self.component().age_from(),
            }),
            suspends_at_limits: false,
        };
        let has_own_origin = rule.age_from == self.component().age_from();

        let is_in_dates = |it: &&AgedFitment| {
            it.fitment
                .off_date
                .is_none_or(|off| Some(off) >= slice.from)
        };
        let fitments = records.on(clock).iter().filter(is_in_dates);
        let fitments = fitments.map(|it| {
            self.dated(
                it,
                slice,
                count_fitment(&self.fleet, it, rule, clock, slice.from),
            )
        });
        let rows = self.raw.undated.iter().map(|row| {
            let age = row.age_on(clock, records.own_clock());
            self.undated(row, slice, count_undated(row, age, slice, has_own_origin))
        });
        let is_wanted = |record: &Record| {
            let has = |(factor, wanted): (&Factor, &String)| {
                record
                    .labels
                    .get(factor)
                    .is_some_and(|it| is_same(it, wanted))
            };
            only.iter().all(has) && (letter.is_none() || record.letter == letter)
        };
        let limit = LimitKey {
            part: None,
            clock,
            age_from: rule.age_from,
        };
        Ok(Selection {
            records: fitments.chain(rows).filter(is_wanted).collect(),
            clock,
            age_from: rule.age_from,
            is_on_own_clock: has_own_origin && clock == records.own_clock(),
            hard_limit: records
                .limits
                .in_force(&limit, self.fleet.as_of())
                .map(Interval::nominal),
        })
    }

    fn dated(&self, aged: &AgedFitment, slice: &Slice, counted: Counted) -> Record {
        let (fitment, since_new) = (aged.fitment, aged.at_start.new);
        let watched = counted.0.map(|life| life.age() - life.entry);
        let unwatched = watched.map_or(0.0, |it| (aged.observed.amount - it).max(0.0));
        let cause = fitment.removal_id.and_then(|id| self.causes.get(&id));
        let event = aged.removal.filter(|it| slice.population.counts(it));
        Record {
            event_on: event.map(|it| it.date).filter(|_| has_cause(slice, cause)),
            fitment: Some(fitment.clone()),
            letter: self.fleet.aircraft(fitment.aircraft_id).letter.clone(),
            serial: fitment.unit.serial.clone(),
            is_estimated: aged.observed.quality == Quality::Estimated,
            since_new: since_new.is_known().then_some(since_new.amount + unwatched),
            ..self.record(
                labels::of_fitment(fitment, &self.fleet, &self.raw),
                cause,
                slice,
                counted,
            )
        }
    }

    fn undated(&self, row: &UndatedLife, slice: &Slice, counted: Counted) -> Record {
        let place = |typed: &String| labels::place(typed, self.component(), &[]).ok()?.1;
        let labels = labels::of_undated(row, &self.raw);
        Record {
            letter: row.position.as_ref().and_then(place),
            serial: row.unit.clone(),
            units: row.count.unsigned_abs(),
            ..self.record(labels, row.mode.as_ref(), slice, counted)
        }
    }

    fn record(
        &self,
        labels: Labels,
        cause: Option<&String>,
        slice: &Slice,
        counted: Counted,
    ) -> Record {
        let (life, why) = match counted {
            (Some(life), _) if life.failed_by().is_some() && !has_cause(slice, cause) => {
                let survived = Life::suspended(life.age()).entered_at(life.entry);
                (Some(survived.times(life.count)), CountedBecause::OtherCause)
            }
            _ => counted,
        };
        Record {
            observed: life.map(|life| ObservedLife {
                life,
                cause: cause.cloned(),
                labels: labels.clone(),
            }),
            labels,
            why,
            event_on: None,
            cause: cause.cloned(),
            fitment: None,
            letter: None,
            serial: None,
            units: 1,
            is_estimated: false,
            since_new: None,
        }
    }
}

impl Selection {
    /// Of the lives that are used: those whose removal could have been another unit's, and those
    /// whose age comes from dates and a daily rate.
    pub fn guessed_and_estimated(&self) -> [usize; 2] {
        let used = || self.records.iter().filter(|it| it.observed.is_some());
        let guessed = used().flat_map(|it| &it.fitment).filter(|it| it.is_guessed);
        [guessed.count(), used().filter(|it| it.is_estimated).count()]
    }

    pub fn cohort(&self) -> ObservedLives<'_> {
        self.records.iter().flat_map(|it| &it.observed).collect()
    }

    pub fn with_covariates(&self) -> neural::Cohort {
        let row = |record: &Record| {
            let observed = record.observed.as_ref()?;
            let fitted_on = record.fitment.as_ref().and_then(|it| it.on_date);
            let covariates = Covariates {
                month: fitted_on.map(|date| date.month()),
                ..observed.covariates()
            };
            Some((observed.life, covariates))
        };
        neural::Cohort::new(self.records.iter().filter_map(row)).expect(CHECKED)
    }
}

fn has_cause(slice: &Slice, cause: Option<&String>) -> bool {
    let wanted = slice.cause.as_ref();
    wanted.is_none_or(|wanted| cause.is_some_and(|it| is_same(it, wanted)))
}

fn is_same(one: &str, other: &str) -> bool {
    one == other || one.to_lowercase() == other.to_lowercase()
}
