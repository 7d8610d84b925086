//! Running totals from a flight log: each day's flying, added to the last totals that were stated.

#[cfg(test)]
mod tests;

use chrono::Days;

use super::log::{DatedTotal, most_per_day};
use crate::domain::quantity::Clock;
use crate::domain::{Date, days_between};

/// Where totals start if none is stated. It leaves room to count back before the log.
const ANY_START: f64 = 1e6;
/// A log with no flight for longer than this may have lost some.
const LONGEST_PAUSE_DAYS: f64 = 31.0;

/// Something in a flight log that a person should look at.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum FlightDoubt {
    /// The totals stated on `date` are not those of `since`, plus the flights between.
    Disagreement {
        clock: Clock,
        since: Date,
        date: Date,
        stated: f64,
        by_flights: f64,
    },
    /// No flight is logged between these days, and no later total bears that out.
    Pause { since: Date, date: Date },
}

impl FlightDoubt {
    pub fn date(self) -> Date {
        let (Self::Disagreement { date, .. } | Self::Pause { date, .. }) = self;
        date
    }
}

/// One aircraft's flight log on one clock.
pub(super) struct LoggedFlights<'a> {
    pub clock: Clock,
    /// What was flown on each day that has any row, in order.
    pub days: &'a [DatedTotal],
    /// Whether a total is a reading. One stated with an event may be from any time of its day.
    pub is_reading: &'a dyn Fn(DatedTotal) -> bool,
}

impl LoggedFlights<'_> {
    /// Adds the end of each logged day to the trusted totals of each meter.
    pub fn fill(&self, meters: &mut [Vec<DatedTotal>]) -> Vec<FlightDoubt> {
        let (mut doubts, Some(&(first, _))) = (Vec::new(), self.days.first()) else {
            return Vec::new();
        };
        let begins = |meters: &[Vec<DatedTotal>]| meters.iter().find_map(|it| Some(it.first()?.0));
        if meters[0].is_empty() && begins(meters).is_none_or(|it| first <= it) {
            meters[0].push((first - Days::new(1), ANY_START));
        }
        for at in 0..meters.len() {
            let Some(&(since, total)) = meters[at].first() else {
                continue;
            };
            let mut points = match at {
                0 => self.before(since, highest_of_day(&meters[at], since).unwrap_or(total)),
                _ => Vec::new(),
            };
            self.follow(
                &meters[at],
                begins(&meters[at + 1..]),
                &mut points,
                &mut doubts,
            );
            for at in (1..points.len()).rev() {
                points[at - 1].1 = points[at - 1].1.min(points[at].1);
            }
            meters[at] = points;
        }
        doubts
    }

    /// Counts back from the first stated total.
    fn before(&self, date: Date, total: f64) -> Vec<DatedTotal> {
        let flown = self.between(Date::MIN, date);
        let Some(&(first, _)) = flown.first() else {
            return Vec::new();
        };
        let mut points = vec![(first - Days::new(1), total - sum(flown))];
        add_days(&mut points, flown, None);
        points.retain(|it| it.0 < date);
        points
    }

    /// From one meter's first stated total to the day on which the next meter `begins`.
    fn follow(
        &self,
        stated: &[DatedTotal],
        begins: Option<Date>,
        points: &mut Vec<DatedTotal>,
        doubts: &mut Vec<FlightDoubt>,
    ) {
        let mut days = stated
            .chunk_by(|a, b| a.0 == b.0)
            .filter_map(|it| it.last().copied());
        let Some(first) = days.next() else { return };
        points.push(first);
        // Flights after a first total from the middle of a day would be missed.
        let mut slack = if (self.is_reading)(first) {
            0.0
        } else {
            self.on(first.0)
        };
        for stated in days {
            let last = points[points.len() - 1];
            let (total, doubt) = self.reconcile(last, stated, std::mem::take(&mut slack));
            doubts.extend(doubt);
            add_days(
                points,
                self.between(last.0, stated.0),
                Some((stated.0, total)),
            );
        }
        let since = points[points.len() - 1].0;
        let rest = self.between(since, begins.unwrap_or(Date::MAX));
        let dates = || rest.iter().map(|it| it.0);
        let pauses = [since].into_iter().chain(dates()).zip(dates());
        let pauses = pauses.filter(|it| days_between(it.0, it.1) > LONGEST_PAUSE_DAYS);
        doubts.extend(pauses.map(|(since, date)| FlightDoubt::Pause { since, date }));
        add_days(points, rest, None);
        // A log that goes on past a change of meter leaves no flying unread.
        let (last, logged_until) = (points[points.len() - 1], self.days[self.days.len() - 1].0);
        let change =
            begins.filter(|&it| last.0 < it && (self.days[0].0..=logged_until).contains(&it));
        points.extend(change.map(|date| (date, last.1)));
    }

    /// The total at the end of a day for which one is stated. Only a reading can take back flying
    /// that the log shows, since that makes every unit on the aircraft younger.
    fn reconcile(
        &self,
        last: DatedTotal,
        stated: DatedTotal,
        slack: f64,
    ) -> (f64, Option<FlightDoubt>) {
        let (clock, (date, total)) = (self.clock, stated);
        let rounding = if clock == Clock::Hours { 0.25 } else { 0.5 };
        let evening = last.1 + sum(self.between(last.0, date));
        let morning = evening - self.on(date);
        let is_reading = (self.is_reading)(stated);
        let is_near = |other: f64| (total - other).abs() <= rounding;
        let is_logged = !self.between(last.0, date).is_empty();
        if is_logged
            && (is_near(evening)
                || is_near(morning)
                || (!is_reading && (morning..evening).contains(&total)))
        {
            return (evening, None);
        }
        let (first, latest) = (self.days[0].0, self.days[self.days.len() - 1].0);
        let unlogged_days =
            (days_between(last.0, first) - 1.0).max(0.0) + days_between(latest, date).max(0.0);
        let allowed = slack + rounding + most_per_day(clock) * unlogged_days;
        let doubt = FlightDoubt::Disagreement {
            clock,
            since: last.0,
            date,
            stated: total,
            by_flights: evening,
        };
        let doubt = Some(doubt).filter(|_| total < evening - rounding || total > evening + allowed);
        (
            if is_reading {
                total
            } else {
                total.max(evening)
            },
            doubt,
        )
    }

    /// After one day, up to and including another.
    fn between(&self, after: Date, until: Date) -> &[DatedTotal] {
        let [from, to] = [after, until].map(|day| self.days.partition_point(|it| it.0 <= day));
        &self.days[from..to.max(from)]
    }

    fn on(&self, date: Date) -> f64 {
        sum(self.between(date - Days::new(1), date))
    }
}

fn highest_of_day(totals: &[DatedTotal], date: Date) -> Option<f64> {
    Some(totals.iter().rfind(|it| it.0 == date)?.1)
}

fn sum(days: &[DatedTotal]) -> f64 {
    days.iter().map(|it| it.1).sum()
}

/// Carries the last point on by these days, to `end` if that is known. What the log lacks of it is
/// put on the days with no flight. What it has too much is taken from all days alike.
fn add_days(points: &mut Vec<DatedTotal>, flown: &[DatedTotal], end: Option<DatedTotal>) {
    let mut last = points[points.len() - 1];
    let (logged, rise) = (sum(flown), end.map(|end| (end.1 - last.1).max(0.0)));
    let idle_days = end.map_or(0.0, |end| days_between(last.0, end.0) - flown.len() as f64);
    let (scale, when_idle) = match rise {
        Some(rise) if rise > logged && idle_days > 0.0 => (1.0, (rise - logged) / idle_days),
        Some(rise) if logged > 0.0 => (rise / logged, 0.0),
        _ => (1.0, 0.0),
    };
    for &(date, amount) in flown {
        let idle = days_between(last.0, date) - 1.0;
        if idle > 0.0 {
            last = (date - Days::new(1), last.1 + idle * when_idle);
            points.push(last);
        }
        last = (date, last.1 + amount * scale);
        points.push(last);
    }
    if let Some(end) = end {
        points.pop_if(|it| it.0 == end.0);
        points.push(end);
    }
}
