//! How old each unit is by each of its limits, and which removals a limit caused.

use serde::{Deserialize, Serialize};

use super::component::AgedRecords;
use crate::domain::due::MissingFigure;
use crate::domain::event::RemovalType;
use crate::domain::fleet::AgeFrom;
use crate::domain::flying::Quality;
use crate::domain::limit::{
    Certainty, Interval, LimitHistory, LimitKey, NEAR_EXPIRY_DAYS, NEAR_LIMIT, Start, UnitCalendar,
};
use crate::domain::quantity::Clock;
use crate::domain::{Date, days_between};

/// Units to come are taken to be like this many of the latest.
pub const RECENT_LIVES: usize = 100;
/// An overrun is a third or more of this many removals, and at least [`FEWEST_LATE`].
const REMOVALS_CHECKED: usize = 20;
const FEWEST_LATE: usize = 3;
/// A share of the limit, which leaves room for a short extension and for estimated flying.
const CLEARLY_PAST: f64 = 1.1;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Moment {
    Fitting,
    /// Its removal, or else the day of the plan.
    End,
}

/// A unit's age, as one limit counts it.
#[derive(Debug, Clone, Copy)]
pub struct LimitAge {
    pub amount: f64,
    /// Set for a calendar limit.
    pub start: Option<Date>,
    pub missing: Option<MissingFigure>,
    /// `amount` is no estimate, but only a lower bound.
    pub is_only_a_bound: bool,
}

struct AgeAtRemoval {
    at: usize,
    date: Date,
    age: LimitAge,
}

/// Of the latest `removals`, `late` were past a limit.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Overrun {
    pub key: LimitKey,
    pub interval: Interval,
    pub late: usize,
    pub removals: usize,
    /// Counted from installation, none of them was.
    pub is_kept_on_wing: bool,
}

impl LimitAge {
    pub fn left(self, interval: Interval) -> f64 {
        interval.counted_from(self.start) - self.amount
    }

    pub fn share_of(self, interval: Interval) -> f64 {
        self.amount / interval.counted_from(self.start)
    }
}

impl AgedRecords<'_> {
    /// The limit on all units that is on the planning clock, and counts from where plans do.
    pub fn main_limit(&self) -> LimitKey {
        LimitKey::of_type(self.details(), self.clock)
    }

    /// The figure of [`Self::main_limit`] that is in force.
    pub fn hard_limit(&self) -> Option<f64> {
        let interval = self.limits.in_force(&self.main_limit(), self.fleet.as_of());
        interval.map(Interval::nominal)
    }

    /// The same, if it is simply an age in the life model: it is not to change, is no count of
    /// months, and is not on days that only stand in for flying.
    pub fn steady_limit(&self) -> Option<f64> {
        let (history, as_of) = (self.limits.of(&self.main_limit())?, self.fleet.as_of());
        let is_steady = history.changes_after(as_of).next().is_none()
            && (self.clock != Clock::Days || self.details().clock == Some(Clock::Days));
        match history.on(as_of)? {
            Interval::Amount(amount) if is_steady => Some(amount),
            _ => None,
        }
    }

    pub fn is_steady(&self, key: &LimitKey) -> bool {
        *key == self.main_limit() && self.steady_limit().is_some()
    }

    /// Those that are in force or to come, but the steady one.
    pub fn other_limits(&self) -> impl Iterator<Item = (&LimitKey, &LimitHistory)> {
        let as_of = self.fleet.as_of();
        let limits = self.limits.iter();
        limits.filter(move |(key, it)| !self.is_steady(key) && !it.terms(as_of).is_empty())
    }

    /// Whether anything but the steady limit can force a removal.
    pub fn has_deadlines(&self) -> bool {
        self.other_limits().next().is_some()
            || self.calendars.iter().any(|it| it.expires_on.is_some())
            || self.has_inner_limits()
    }

    pub fn has_limits(&self) -> bool {
        self.hard_limit().is_some() || self.has_deadlines()
    }

    pub fn part_of(&self, at: usize) -> Option<&str> {
        self.calendars.get(at)?.part.as_deref()
    }

    pub fn expires_on(&self, at: usize) -> Option<Date> {
        self.calendars.get(at)?.expires_on
    }

    /// Of the fitment at this place in the records. Panics if the type has no limits or unit dates.
    pub fn age_toward(&self, key: &LimitKey, at: usize, moment: Moment) -> LimitAge {
        let aged = &self.on(key.clock)[at];
        if key.clock == Clock::Days {
            let Start { date, certainty } = self.calendars[at].since(key.age_from);
            let day = match moment {
                Moment::Fitting => aged.fitment.certain_days().0,
                Moment::End => aged.fitment.off_date.unwrap_or(self.fleet.as_of()),
            };
            return LimitAge {
                amount: days_between(date, day).max(0.0),
                start: Some(date),
                missing: (certainty != Certainty::Known).then_some(match key.age_from {
                    AgeFrom::Installation => MissingFigure::Identity,
                    _ => MissingFigure::StartDate,
                }),
                is_only_a_bound: certainty == Certainty::Unknown,
            };
        }
        let before = aged.at_start.since(key.age_from);
        let age = if moment == Moment::End {
            before + aged.flown
        } else {
            before
        };
        let missing = match key.age_from {
            _ if age.is_known() => None,
            _ if before.is_known() => Some(MissingFigure::Flying),
            AgeFrom::Installation => Some(MissingFigure::Identity),
            _ => Some(MissingFigure::PriorUse),
        };
        LimitAge {
            amount: age.amount,
            start: None,
            missing,
            is_only_a_bound: age.quality == Quality::AtLeast,
        }
    }

    /// How much of their past wait on the shelf spares will have. Where units have lately come off
    /// older than a calendar limit allows, keeping to it will turn the same pool over faster. By
    /// Little's law, the wait then shrinks by the limit over their mean age at removal.
    pub fn shelf_share(&self, key: &LimitKey) -> f64 {
        let limit = self.limits.in_force(key, self.fleet.as_of());
        let Some(limit) = limit.filter(|_| key.clock == Clock::Days) else {
            return 1.0;
        };
        let ages = Vec::from_iter(self.ages_at_removal(key).take(RECENT_LIVES));
        let total: f64 = ages.iter().map(|it| it.age.amount).sum();
        (limit.nominal() * ages.len() as f64 / total).min(1.0)
    }

    /// Where many of the latest units came off past the limit of their day. Either the limit is not
    /// kept, or it was entered wrongly.
    pub fn overrun(&self, key: &LimitKey, history: &LimitHistory) -> Option<Overrun> {
        let interval = history.on(self.fleet.as_of())?;
        let is_past = |age: LimitAge, date: Date| {
            let allowed = history.around(date).map(|it| age.share_of(it));
            history.on(date).is_some() && allowed.fold(f64::INFINITY, f64::min) > CLEARLY_PAST
        };
        let latest = Vec::from_iter(self.ages_at_removal(key).take(REMOVALS_CHECKED));
        let late = Vec::from_iter(latest.iter().filter(|it| is_past(it.age, it.date)));
        let since_installation = LimitKey {
            age_from: AgeFrom::Installation,
            ..key.clone()
        };
        let on_wing = |at| self.age_toward(&since_installation, at, Moment::End);
        (late.len() >= FEWEST_LATE.max(latest.len() / 3)).then(|| Overrun {
            key: key.clone(),
            interval,
            late: late.len(),
            removals: latest.len(),
            is_kept_on_wing: !late.iter().any(|it| is_past(on_wing(it.at), it.date)),
        })
    }

    /// Those that are known, the latest first.
    fn ages_at_removal(&self, key: &LimitKey) -> impl Iterator<Item = AgeAtRemoval> {
        let fitments = self.raw.fitments.iter().enumerate();
        let mut ended = Vec::from_iter(fitments.filter_map(|(at, it)| Some((it.off_date?, at))));
        ended.sort_unstable();
        let own = ended.into_iter().rev();
        let own = own.filter(|it| key.is_for(self.part_of(it.1)));
        let ages = own.map(|(date, at)| AgeAtRemoval {
            at,
            date,
            age: self.age_toward(key, at, Moment::End),
        });
        ages.filter(|it| it.age.missing.is_none())
    }

    /// Whether the unit came off as scheduled, and near a limit of that time, its expiry, or the
    /// earliest age of any policy. Where its age is unknown, it is taken to have been near.
    pub(super) fn met_limit(&self, at: usize) -> bool {
        let aged = &self.on(self.clock)[at];
        let Some(removal) = aged.removal.filter(|it| it.kind == RemovalType::Scheduled) else {
            return false;
        };
        let age = aged.at_end().since(self.details().age_from());
        let mut policy_ages = self
            .raw
            .policies
            .iter()
            .filter_map(|it| it.age_on(self.clock));
        self.was_near_limit(at, removal.date)
            || policy_ages.any(|it| !age.is_known() || age.amount >= NEAR_LIMIT * it)
    }

    /// At the end of its fitment: near a limit of its own or its expiry, or that of a unit inside it.
    pub(super) fn was_near_limit(&self, at: usize, date: Date) -> bool {
        let flying = self.fleet.flying.of(self.raw.fitments[at].aircraft_id);
        // A limit that no forecast can follow leaves its removals in the demand.
        let is_followed =
            |key: &LimitKey| key.is_for(self.part_of(at)) && flying.rate(key.clock).is_some();
        let mut limits = self.limits.iter().filter(|it| is_followed(it.0));
        let is_near_limit = limits.any(|(key, history)| {
            let age = self.age_toward(key, at, Moment::End);
            let mut figures = history.around(date);
            figures.any(|it| age.missing.is_some() || age.share_of(it) >= NEAR_LIMIT)
        });
        is_near_limit
            || self
                .expires_on(at)
                .is_some_and(|it| days_between(date, it) <= NEAR_EXPIRY_DAYS)
            || self.held_one_near_limit(at, date)
    }

    /// An expiry date is the end of the shortest calendar limit that could run so long. Where the
    /// start of that limit is unknown, the expiry tells it.
    pub(super) fn settle_by_expiry(&self, calendar: &mut UnitCalendar, fitted_on: Date) {
        let (Some(expires_on), as_of) = (calendar.expires_on, self.fleet.as_of()) else {
            return;
        };
        let own = self.limits.iter();
        let own =
            own.filter(|(key, _)| key.clock == Clock::Days && key.is_for(calendar.part.as_deref()));
        let in_force = own.filter_map(|(key, history)| Some((key, history, history.on(as_of)?)));
        let runs_to_expiry = |from: Date, it: Interval| {
            days_between(from, expires_on) <= it.counted_from(Some(from))
        };
        let shortest = in_force
            .filter(|it| runs_to_expiry(fitted_on, it.2))
            .min_by(|a, b| a.2.nominal().total_cmp(&b.2.nominal()));
        let Some((key, history, interval)) = shortest else {
            return;
        };
        let start = calendar.since_mut(key.age_from);
        // After a change, the date may have been worked out by another figure.
        if start.certainty != Certainty::Known
            && !history.has_changed()
            && runs_to_expiry(start.date, interval)
        {
            *start = Start::known(interval.before(expires_on));
        }
    }
}
