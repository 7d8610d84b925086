//! When a fitted unit reaches each of its limits.

use std::cmp::Ordering;

use super::component::AgedRecords;
use super::limits::{LimitAge, Moment};
use crate::domain::due::{LimitLeft, MissingFigure};
use crate::domain::horizon::date_after;
use crate::domain::limit::{Interval, LimitHistory, LimitKey, first_reached};
use crate::domain::quantity::Clock;
use crate::domain::{Date, days_between};

#[derive(Debug, Clone)]
pub struct LimitCheck {
    pub standing: LimitLeft,
    /// When it is reached, in days from now. Infinity if the unit does not age toward it.
    pub day: f64,
    pub share_used: Option<f64>,
    /// It may be reached on any day up to `day`.
    pub is_only_a_bound: bool,
    /// The life model applies it by itself.
    pub is_steady: bool,
}

impl LimitCheck {
    /// By day, with those that may not apply last.
    pub(super) fn order(&self, other: &Self) -> Ordering {
        let rank = |it: &Self| !it.standing.is_sure_to_apply();
        rank(self)
            .cmp(&rank(other))
            .then(self.day.total_cmp(&other.day))
    }
}

impl AgedRecords<'_> {
    /// Of the fitment at this place in the records, the first to be reached first, if the fleet
    /// flies `flying` times what is planned. `is_in_doubt` where a removal may have been this unit's.
    pub fn checks(&self, at: usize, is_in_doubt: bool, flying: f64) -> Vec<LimitCheck> {
        let mut checks = self.own_checks(at, is_in_doubt, flying);
        checks.extend(self.inner_checks(at, flying));
        checks.sort_by(LimitCheck::order);
        checks
    }

    /// Without those of the units inside it.
    pub(super) fn own_checks(&self, at: usize, is_in_doubt: bool, flying: f64) -> Vec<LimitCheck> {
        let part = self.part_of(at);
        let limits = self
            .limits
            .iter()
            .filter(|it| part.is_none() || it.0.is_for(part));
        let checks = limits.filter_map(|(key, history)| {
            let mut age = self.age_toward(key, at, Moment::End);
            if !key.is_for(part) {
                age.missing = Some(MissingFigure::PartNumber);
            } else if is_in_doubt {
                (age.missing, age.is_only_a_bound) = (Some(MissingFigure::Identity), true);
            }
            self.check(key, history, at, age, flying)
        });
        let mut checks =
            Vec::from_iter(checks.chain(self.expires_on(at).map(|it| self.expiry(it))));
        checks.sort_by(LimitCheck::order);
        checks
    }

    fn check(
        &self,
        key: &LimitKey,
        history: &LimitHistory,
        at: usize,
        age: LimitAge,
        flying: f64,
    ) -> Option<LimitCheck> {
        let (as_of, aircraft) = (self.fleet.as_of(), self.raw.fitments[at].aircraft_id);
        let day_at = |interval: Interval| match age.left(interval) {
            left if key.clock == Clock::Days => left,
            left if left > 0.0 => self.fleet.pace(aircraft, key.clock).day_at(left / flying),
            left => self.day_when_flown(at, key.clock, -left),
        };
        let terms = history.terms(as_of);
        // With an unknown age, a limit that is soon to be lifted may still be reached first.
        let in_doubt = terms
            .first()
            .filter(|_| age.missing.is_some())
            .map(|&it| (f64::INFINITY, it));
        let (day, term) = first_reached(&terms, day_at).or(in_doubt)?;
        Some(LimitCheck {
            standing: LimitLeft {
                clock: key.clock,
                limit: Some((term.interval, key.age_from)),
                part: key.part.clone(),
                in_force_from: date_after(as_of, term.first_day).filter(|&it| it > as_of),
                left: age.left(term.interval),
                reached_on: date_after(as_of, day),
                missing: age.missing,
                of_inner: None,
            },
            day,
            share_used: age.missing.is_none().then(|| age.share_of(term.interval)),
            is_only_a_bound: age.is_only_a_bound,
            is_steady: self.is_steady(key),
        })
    }

    pub(super) fn expiry(&self, date: Date) -> LimitCheck {
        let day = days_between(self.fleet.as_of(), date);
        LimitCheck {
            standing: LimitLeft {
                clock: Clock::Days,
                limit: None,
                part: None,
                in_force_from: None,
                left: day,
                reached_on: Some(date),
                missing: None,
                of_inner: None,
            },
            day,
            share_used: None,
            is_only_a_bound: false,
            is_steady: false,
        }
    }

    /// The first day of a fitment after which no more than `amount` has been flown, in days from now.
    fn day_when_flown(&self, at: usize, clock: Clock, amount: f64) -> f64 {
        let (fitment, as_of) = (&self.raw.fitments[at], self.fleet.as_of());
        let flying = self.fleet.flying.of(fitment.aircraft_id);
        let days = fitment
            .certain_days()
            .0
            .iter_days()
            .take_while(|&it| it <= as_of);
        let days = Vec::from_iter(days);
        let before =
            days.partition_point(|&it| flying.flown_between(clock, it, as_of) > amount + 1e-6);
        days.get(before).map_or(0.0, |&it| days_between(as_of, it))
    }
}
