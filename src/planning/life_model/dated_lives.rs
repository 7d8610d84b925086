//! A group's lives along the calendar, so that they can be taken as they stood on a past day.

use super::split::Split;
use crate::domain::Date;
use crate::domain::fitment::Fitment;
use crate::domain::life::{CensoringRule, Observation};
use crate::domain::quantity::Totals;
use crate::models::life::{Life, Lives};
use crate::models::neural::Cohort;
use crate::planning::lives::{CHECKED, observed_life, undated_life};
use crate::planning::records::AgedRecords;

/// On fewer failures, the ranges of any model but the Weibull run too narrow to order parts by.
pub const FIRST_CONTEST: usize = 30;
/// The contest is held again each time the failures grow by one part in this many.
const GROWTH: usize = 8;
/// A replay holds only one of so many contests, so at each rise of about three fifths.
const HELD_IN_REPLAYS: usize = 4;

pub struct DatedLives<'a> {
    records: &'a AgedRecords<'a>,
    fitments: Vec<(&'a Fitment, Observation)>,
    undated: Vec<Life>,
    /// The day of each dated failure, in order.
    failed_on: Vec<Date>,
}

impl<'a> DatedLives<'a> {
    /// Of one of the split's groups, or of all units.
    pub fn new(
        records: &'a AgedRecords,
        rule: CensoringRule,
        split: &Split,
        group: Option<usize>,
    ) -> Self {
        let is_member = |own: Option<usize>| group.is_none() || own == group;
        let aged_fitments = records.on(records.clock).iter();
        let fitments: Vec<_> = aged_fitments
            .filter(|it| is_member(split.group_of(it.fitment)))
            .filter_map(|it| Some((it.fitment, rule.observe(it).ok()?)))
            .collect();
        let undated = (records.raw.undated.iter().enumerate())
            .filter(|(at, _)| is_member(split.group_of_row(*at)))
            .filter_map(|(_, row)| {
                let age = row.age_on(records.clock, records.own_clock())?;
                Some(undated_life(row, age))
            });
        let failures = fitments.iter().filter(|(_, seen)| seen.is_event);
        let mut failed_on: Vec<_> = failures.filter_map(|(it, _)| it.off_date).collect();
        failed_on.sort_unstable();
        Self {
            records,
            undated: undated.collect(),
            fitments,
            failed_on,
        }
    }

    /// The lives to hold the contest on: as they stood when the dated failures last reached 30,
    /// 34, 39, 44 and so on. The records alone fix that day, so the winner does not depend on when
    /// refits happened to run, and most new removals leave these lives as they were.
    pub fn at_milestone(&self) -> Cohort {
        let day = self.milestone().checked_sub(1).map(|at| self.failed_on[at]);
        self.up_to(day)
    }

    /// The same lives, cut on the day of the failure two thirds of the way through. None if too
    /// few have dates.
    pub fn earlier_and_later(&self) -> Option<(Cohort, Cohort)> {
        let count = Some(self.milestone()).filter(|&count| count >= FIRST_CONTEST)?;
        let (cut, end) = (self.failed_on[2 * count / 3 - 1], self.failed_on[count - 1]);
        Some((self.up_to(Some(cut)), cohort(self.watched(cut, end))))
    }

    fn milestone(&self) -> usize {
        let count = self.failed_on.len();
        let next = |&rung: &usize| Some(rung + rung.div_ceil(GROWTH));
        let rungs = std::iter::successors(Some(FIRST_CONTEST), next);
        let rungs = rungs.step_by(if self.records.fleet.is_replay {
            HELD_IN_REPLAYS
        } else {
            1
        });
        rungs.take_while(|&it| it <= count).last().unwrap_or(count)
    }

    fn up_to(&self, day: Option<Date>) -> Cohort {
        let dated = day.into_iter().flat_map(|day| self.watched(Date::MIN, day));
        cohort(dated.chain(self.undated.iter().copied()))
    }

    /// What was seen after one day, up to and including another.
    fn watched(&self, after: Date, until: Date) -> impl Iterator<Item = Life> {
        self.fitments.iter().filter_map(move |&(fitment, seen)| {
            let part = Observation {
                entry: self.age_on(fitment, seen, after),
                exit: self.age_on(fitment, seen, until),
                is_event: seen.is_event
                    && fitment.off_date.is_some_and(|it| after < it && it <= until),
            };
            (part.is_event || part.entry < part.exit).then(|| observed_life(part))
        })
    }

    fn age_on(&self, fitment: &Fitment, seen: Observation, day: Date) -> f64 {
        match fitment.certain_days() {
            (_, off) if off <= day => seen.exit,
            (on, _) if day <= on => seen.entry,
            (on, _) => {
                let flying = self.records.fleet.flying.of(fitment.aircraft_id);
                let (from, to) = ((on, fitment.on_totals), (day, Totals::default()));
                let flown = flying.flown(self.records.clock, from, to).amount;
                (seen.entry + flown).clamp(seen.entry, seen.exit)
            }
        }
    }
}

fn cohort(lives: impl Iterator<Item = Life>) -> Cohort {
    Lives::new(lives).expect(CHECKED).into()
}
