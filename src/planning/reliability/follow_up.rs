//! What came of an investigation's action.

use chrono::{Datelike, Months};
use serde::{Deserialize, Serialize};

use super::levels::{EARLIER_MONTHS, RateWindow, usual_rate};
use super::lines::RateLine;
use super::report::Programme;
use super::tallies::unscheduled;
use super::{each_month, months_before};
use crate::domain::Date;
use crate::domain::horizon::month_of;
use crate::domain::quantity::Clock;
use crate::domain::reliability::StoredInvestigation;
use crate::models::reliability::{BeforeAndAfter, Effect, EventCount};

/// An action is judged on at most this many months.
const MOST_MONTHS_AFTER: u32 = 12;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct FollowUp {
    pub investigation: StoredInvestigation,
    /// None before the action, for a single unit, and where there is no rate.
    pub check: Option<ActionCheck>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ActionCheck {
    pub effect: Effect,
    pub clock: Clock,
    pub usual: Option<SpellRate>,
    pub alert: SpellRate,
    /// From the alert to the action.
    pub waiting: Option<SpellRate>,
    pub after: Option<SpellRate>,
}

/// The unscheduled removals of some months that follow each other.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct SpellRate {
    pub first: Date,
    pub last: Date,
    pub removals: u64,
    pub exposure: f64,
}

impl SpellRate {
    pub fn rate(self) -> f64 {
        1000.0 * self.removals as f64 / self.exposure
    }

    fn count(self) -> EventCount {
        EventCount {
            events: self.removals,
            exposure: self.exposure,
        }
    }
}

impl FollowUp {
    /// Up to the month `last`. With no type of aircraft named, the lines of all types count as one.
    pub(super) fn new<'a>(
        investigation: &StoredInvestigation,
        lines: impl Iterator<Item = &'a RateLine>,
        programme: &Programme,
        last: Date,
    ) -> Self {
        let facts = &investigation.facts;
        let own = lines.filter(|it| facts.serial.is_none() && facts.subject.names(&it.subject));
        let together = own.cloned().reduce(|mut all, it| {
            all.subject.aircraft_type = None;
            if it.clock == all.clock {
                it.tallies
                    .0
                    .into_iter()
                    .for_each(|(month, tally)| all.tallies.add(month, tally));
            }
            all
        });
        let check =
            |(line, done_on)| ActionCheck::new(&line, facts.month, done_on, programme, last);
        Self {
            investigation: investigation.clone(),
            check: together.zip(facts.done_on).and_then(check),
        }
    }
}

impl ActionCheck {
    /// The month in which the action came counts on neither side, unless it came on the first day.
    fn new(
        line: &RateLine,
        month: Date,
        done_on: Date,
        programme: &Programme,
        last: Date,
    ) -> Option<Self> {
        let spell = |first: Date, last: Date| {
            let flown =
                each_month(first, last).filter(|&it| line.tallies.sum(it, 1).exposure > 0.0);
            let flown = Vec::from_iter(flown);
            let count = unscheduled(
                line.tallies
                    .flown(last, each_month(first, last).count() as u32),
            );
            Some(SpellRate {
                first: *flown.first()?,
                last: *flown.last()?,
                removals: count.events,
                exposure: count.exposure,
            })
        };
        let level = line.level_in(month, programme);
        let over = RateWindow::ALL
            .into_iter()
            .rfind(|&it| level.is_passed(&line.tallies, month, it));
        let alert = spell(
            months_before(month, over.map_or(3, RateWindow::months) - 1),
            month,
        )?;
        let next = month + Months::new(1);
        let first_after = next.max(month_of(done_on) + Months::new((done_on.day() > 1).into()));
        let last_after = first_after + Months::new(MOST_MONTHS_AFTER - 1);
        let waiting = spell(next, last.min(months_before(month_of(done_on), 1)));
        let after = spell(first_after, last.min(last_after));
        let evidence = BeforeAndAfter {
            usual: usual_rate(&line.tallies, month),
            alert: alert.count(),
            // Where no level was passed, a person picked these months, and any fewer might not have done.
            fewest_to_alert: over
                .and_then(|it| level.of(it))
                .map_or(alert.removals, |level| {
                    (level * alert.exposure / 1000.0) as u64 + 1
                }),
            waiting: waiting.map(SpellRate::count).unwrap_or_default(),
            after: after.map(SpellRate::count).unwrap_or_default(),
            periods_after: after.map_or(0, |it| each_month(it.first, it.last).count() as u32),
            is_final: last >= last_after,
        };
        Some(Self {
            effect: evidence.effect(),
            clock: line.clock,
            usual: evidence.usual.and_then(|usual| {
                Some(SpellRate {
                    removals: usual.total.events,
                    exposure: usual.total.exposure,
                    ..spell(
                        months_before(month, EARLIER_MONTHS),
                        months_before(month, 3),
                    )?
                })
            }),
            alert,
            waiting,
            after,
        })
    }
}
