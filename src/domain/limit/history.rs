//! Each limit of a component type, as it has stood and will stand.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Interval, Limit};
use crate::domain::fleet::{AgeFrom, ComponentDetails};
use crate::domain::quantity::Clock;
use crate::domain::{Date, days_between};

/// Removals are planned ahead, so one this near a change may have been for the limit on either side.
const PLANNING_DAYS: f64 = 90.0;

/// What tells one limit of a component type from its others.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct LimitKey {
    pub part: Option<String>,
    pub clock: Clock,
    pub age_from: AgeFrom,
}

impl LimitKey {
    /// Of all the type's units, counted from where its ages are.
    pub fn of_type(details: &ComponentDetails, clock: Clock) -> Self {
        Limit::always(clock, None).key(details.age_from())
    }

    pub fn limit(&self, interval: Option<Interval>) -> Limit {
        Limit {
            age_from: Some(self.age_from),
            part: self.part.clone(),
            ..Limit::always(self.clock, interval)
        }
    }

    pub fn is_for(&self, part: Option<&str>) -> bool {
        self.part.is_none() || self.part.as_deref() == part
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct LimitHistory {
    /// What is in force from each date on. The one with no date comes first.
    steps: BTreeMap<Option<Date>, Option<Interval>>,
    /// Figures with no date, each with the day on which it was replaced.
    replaced: Vec<(Date, Interval)>,
}

/// The time for which one figure is in force, in days after the day of a plan.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Term {
    pub interval: Interval,
    pub first_day: f64,
    pub last_day: f64,
}

impl LimitHistory {
    pub fn on(&self, date: Date) -> Option<Interval> {
        *self.steps.range(..=Some(date)).next_back()?.1
    }

    pub fn undated(&self) -> Option<Interval> {
        *self.steps.get(&None)?
    }

    /// The date of the last change up to `date`, if one had a date.
    pub fn changed_by(&self, date: Date) -> Option<Date> {
        *self.steps.range(..=Some(date)).next_back()?.0
    }

    pub fn changes_after(&self, date: Date) -> impl Iterator<Item = (Date, Option<Interval>)> {
        let dated = self
            .steps
            .iter()
            .filter_map(|(from, it)| Some(((*from)?, *it)));
        dated.filter(move |it| it.0 > date)
    }

    /// Whether it has changed since this day, or is to.
    pub fn differs_after(&self, date: Date) -> bool {
        self.changes_after(date).any(|it| it.1 != self.on(date))
            || self.replaced.iter().any(|it| it.0 > date)
    }

    pub fn has_changed(&self) -> bool {
        self.steps.len() + self.replaced.len() > 1
    }

    /// From the one in force on `as_of` on.
    pub fn terms(&self, as_of: Date) -> Vec<Term> {
        let day = |date| days_between(as_of, date);
        let began = self.changed_by(as_of).map_or(f64::NEG_INFINITY, day);
        let later = self.changes_after(as_of).map(|(from, it)| (day(from), it));
        let steps = Vec::from_iter([(began, self.on(as_of))].into_iter().chain(later));
        let term = |(at, &(first_day, interval)): (usize, &(f64, Option<Interval>))| {
            Some(Term {
                interval: interval?,
                first_day,
                last_day: steps.get(at + 1).map_or(f64::INFINITY, |next| next.0 - 1.0),
            })
        };
        steps.iter().enumerate().filter_map(term).collect()
    }

    /// The figures that a removal on this day may have been made for.
    pub fn around(&self, date: Date) -> impl Iterator<Item = Interval> {
        let margin = chrono::TimeDelta::days(PLANNING_DAYS as i64);
        let (from, to) = (date - margin, date + margin);
        let later = self.changes_after(from).filter(move |it| it.0 <= to);
        let is_undated = self.changed_by(from).is_none();
        let replaced = self
            .replaced
            .iter()
            .filter(move |it| is_undated && it.0 > from);
        let dated = self.on(from).into_iter().chain(later.filter_map(|it| it.1));
        dated.chain(replaced.map(|it| it.1))
    }
}

/// The day on which a unit first stands at or past the figure then in force, and that figure's term.
/// `day_at` gives the day on which it has an age. None if the limit is lifted first.
pub fn first_reached(terms: &[Term], day_at: impl Fn(Interval) -> f64) -> Option<(f64, Term)> {
    let mut days = terms
        .iter()
        .map(|&it| (day_at(it.interval).max(it.first_day), it));
    days.find(|(day, term)| *day <= term.last_day + 1e-6)
}

/// All the limits of one component type. Every one that is for a unit binds it.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Limits(BTreeMap<LimitKey, LimitHistory>);

impl Limits {
    /// `entries` are in the order of their entry, and outrank the type's own hard limit. That is on
    /// `usual_clock` if the type names none.
    pub fn new(details: &ComponentDetails, usual_clock: Clock, entries: &[Limit]) -> Self {
        let clock = details.clock.unwrap_or(usual_clock);
        let own = details
            .hard_limit
            .map(|it| Limit::always(clock, Some(Interval::Amount(it))));
        let mut limits = Self::default();
        for limit in own.iter().chain(entries) {
            let history = limits.0.entry(limit.key(details.age_from())).or_default();
            match limit.replaced_on.zip(limit.interval) {
                Some(replaced) => history.replaced.push(replaced),
                None => drop(history.steps.insert(limit.date, limit.interval)),
            }
        }
        limits
    }

    pub fn iter(&self) -> impl Iterator<Item = (&LimitKey, &LimitHistory)> {
        self.0.iter()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn of(&self, key: &LimitKey) -> Option<&LimitHistory> {
        self.0.get(key)
    }

    pub fn in_force(&self, key: &LimitKey, date: Date) -> Option<Interval> {
        self.of(key)?.on(date)
    }

    /// With this figure from `date` on, whatever was to come.
    pub fn with(mut self, key: LimitKey, date: Date, interval: Option<Interval>) -> Self {
        let steps = &mut self.0.entry(key).or_default().steps;
        steps.retain(|&from, _| from < Some(date));
        steps.insert(Some(date), interval);
        self
    }

    /// With the changes that came after the last record, and by `today`, in force from that record.
    pub fn catching_up(mut self, last_record: Date, today: Date) -> Self {
        for history in self.0.values_mut() {
            let in_force = history.on(today);
            if history.changed_by(today) > Some(last_record) {
                history
                    .steps
                    .retain(|&from, _| from <= Some(last_record) || from > Some(today));
                history.steps.insert(Some(last_record), in_force);
            }
        }
        self
    }

    /// With each figure that has no date as it was on record on an earlier day.
    pub fn known_on(mut self, date: Date) -> Self {
        for history in self.0.values_mut() {
            let later = history.replaced.extract_if(.., |it| it.0 > date);
            if let Some((_, interval)) = later.min_by_key(|it| it.0) {
                history.steps.insert(None, Some(interval));
            }
        }
        self
    }
}
