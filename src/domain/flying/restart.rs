//! Telling totals that start afresh, though nobody has said so, from totals that are mistyped.

use super::log::{DatedTotal, TOLERANCE, is_leap};
use super::meter::{MeterChanges, rate_over};
use crate::domain::days_between;
use crate::domain::quantity::{Clock, Hours, Totals};
use crate::domain::reading::Reading;

/// With more than this, the figures are hardly totals at all.
const MOST_EVIDENT_CHANGES: usize = 6;

/// A place where one aircraft's totals leave their level, and go on from another.
#[derive(Debug, PartialEq)]
pub struct Restart {
    pub clock: Clock,
    /// Neither is empty.
    pub before: Vec<DatedTotal>,
    pub after: Vec<DatedTotal>,
    /// They rise from the new level, and never step back to the old one.
    is_lasting: bool,
}

impl Restart {
    /// The first on each meter of each clock. What follows it cannot be judged until it is settled.
    pub fn all_in(records: &[Reading]) -> Vec<Self> {
        Self::besides(&MeterChanges::among(records.iter().copied()), records)
    }

    fn besides(changes: &MeterChanges, records: &[Reading]) -> Vec<Self> {
        let on = |clock| {
            let meters = changes.split(clock, records.iter().filter_map(|it| it.on(clock)));
            meters
                .into_iter()
                .filter_map(move |it| first_in(&it, clock))
        };
        on(Clock::Hours).chain(on(Clock::Cycles)).collect()
    }

    pub fn last_old(&self) -> DatedTotal {
        self.before[self.before.len() - 1]
    }

    pub fn first_new(&self) -> DatedTotal {
        self.after[0]
    }

    /// "fall from 2,280 h on 2026-06-20 to 40.0 h on 2026-07-20".
    pub fn in_words(&self) -> String {
        let (old, new) = (self.last_old(), self.first_new());
        let verb = if new.1 < old.1 { "fall" } else { "jump" };
        let [old, new] = [old, new].map(|it| format!("{} on {}", self.clock.show(it.1), it.0));
        format!("{verb} from {old} to {new}")
    }
}

/// The changes that were told, and those that the totals leave no doubt of. A form and the API save
/// such totals with a warning, and passing over a whole meter's would make its units too young.
pub(super) fn with_evident_changes(mut changes: MeterChanges, records: &[Reading]) -> MeterChanges {
    for _ in 0..MOST_EVIDENT_CHANGES {
        let restarts = Restart::besides(&changes, records);
        let Some(restart) = restarts.iter().find(|it| it.is_lasting) else {
            break;
        };
        let ((date, total), clock) = (restart.first_new(), restart.clock);
        let totals = Totals {
            hours: (clock == Clock::Hours).then(|| Hours::nearest(total)),
            cycles: (clock == Clock::Cycles).then_some(total as i32),
        };
        changes = changes.with(Reading {
            date,
            totals,
            meter_changed: true,
        });
    }
    changes
}

fn first_in(totals: &[DatedTotal], clock: Clock) -> Option<Restart> {
    let (mut before, mut at) = (Vec::<DatedTotal>::new(), 0);
    while let Some(&next) = totals.get(at) {
        let Some(&last) = before.last().filter(|it| it.1 - TOLERANCE > next.1) else {
            before.push(next);
            at += 1;
            continue;
        };
        let rest = &totals[at..];
        let is_low = |it: &&DatedTotal| it.1 < last.1 - TOLERANCE;
        let (low, later) = rest.split_at(rest.iter().take_while(is_low).count());
        let is_high = |it: &&DatedTotal| it.1 > next.1 + TOLERANCE;
        let sound = before.len() - before.iter().rev().take_while(is_high).count();
        let (earlier, high) = before.split_at(sound);
        // A step that undoes most of the fall shows that the level never changed.
        let undoes_it =
            |from: &DatedTotal, to: &DatedTotal| to.1 - from.1 > (last.1 - next.1) / 2.0;
        let comes_back = later.first().map(|it| undoes_it(&low[low.len() - 1], it));
        let went_up = earlier.last().map(|it| undoes_it(it, &high[0]));
        if are_slips(high, went_up) && !was_flown(earlier, &high[0], low) {
            before.truncate(sound);
        } else if are_slips(low, comes_back) {
            at += low.len();
        } else {
            // A day's totals are in order of amount, so the new meter's first may have been passed.
            let that_day = totals[..at].iter().filter(|it| it.0 == last.0);
            let rest = if comes_back == Some(true) { low } else { rest };
            let after = that_day.filter(is_low).chain(rest).copied().collect();
            return Some(Restart {
                is_lasting: comes_back != Some(true) && days_in(rest) >= 2 && rises(rest),
                clock,
                before,
                after,
            });
        }
    }
    leap_in(before, clock)
}

/// `is_step` is none where nothing on their far side shows the level, and else says whether they
/// are a sharp step away from it.
fn are_slips(run: &[DatedTotal], is_step: Option<bool>) -> bool {
    is_step
        .is_some_and(|is_step| days_in(run) == 1 || (is_step && (days_in(run) == 2 || !rises(run))))
}

/// Whether the later flying shows that `high` is about what the aircraft would have reached, and
/// that `low` is not.
fn was_flown(earlier: &[DatedTotal], high: &DatedTotal, low: &[DatedTotal]) -> bool {
    let Some((from, rate)) = earlier.last().zip(rate_over([low])) else {
        return false;
    };
    let share = |to: &DatedTotal| (to.1 - from.1) / (rate * days_between(from.0, to.0));
    (0.5..2.0).contains(&share(high)) && share(&low[0]) < 0.25
}

/// More than can be flown, with too many totals on each side for either to be mistyped.
fn leap_in(mut before: Vec<DatedTotal>, clock: Clock) -> Option<Restart> {
    let at = (1..before.len()).find(|&at| {
        let (old, new) = before.split_at(at);
        is_leap(&old[at - 1], &new[0], clock)
            && (days_in(old) >= 2 && rises(old))
            && (days_in(new) >= 3 && rises(new))
    })?;
    let after = before.split_off(at);
    Some(Restart {
        clock,
        before,
        after,
        is_lasting: true,
    })
}

fn days_in(run: &[DatedTotal]) -> usize {
    run.chunk_by(|a, b| a.0 == b.0).count()
}

fn rises(run: &[DatedTotal]) -> bool {
    run.iter().any(|it| it.1 > run[0].1)
}
