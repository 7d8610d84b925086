//! The months of one rate, and the figures that follow from them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::months_before;
use crate::domain::Date;
use crate::domain::reliability::Tally;
use crate::models::reliability::{EventCount, MeanTime};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct MonthlyTallies(pub BTreeMap<Date, Tally>);

/// While removals wait for their findings, the confirmed ones would flatter the MTBF.
#[derive(Debug, PartialEq)]
pub enum Mtbf {
    /// None where nothing was flown.
    Known(Option<MeanTime>),
    /// The lower bound allows for each waiting removal being confirmed.
    Waiting(MeanTime, i32),
    TooFewFindings,
}

/// Where the MTBUR's bounds lie.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum AgainstMaker {
    Below,
    Around,
    Above,
}

impl MonthlyTallies {
    pub fn add(&mut self, month: Date, tally: Tally) {
        let own = self.0.entry(month).or_default();
        *own = own.plus(tally);
    }

    /// Of the `count` months that end with `last`.
    pub fn sum(&self, last: Date, count: u32) -> Tally {
        self.span(last, count).fold(Tally::default(), Tally::plus)
    }

    /// The same, without the months that have no flying on record to set their removals against.
    pub fn flown(&self, last: Date, count: u32) -> Tally {
        let flown = self.span(last, count).filter(|it| it.exposure > 0.0);
        flown.fold(Tally::default(), Tally::plus)
    }

    pub fn rate(&self, last: Date, count: u32) -> Option<f64> {
        self.flown(last, count).rate()
    }

    /// Over the 12 months that end with `last`, as are those below.
    pub fn mtbur(&self, last: Date) -> Option<MeanTime> {
        let year = self.flown(last, 12);
        mean_time(year.unscheduled, year.exposure)
    }

    pub fn mtbur_on_makers_clock(&self, last: Date) -> Option<MeanTime> {
        let year = self.flown(last, 12);
        mean_time(year.unscheduled, year.maker_exposure)
    }

    pub fn mtbf(&self, last: Date) -> Mtbf {
        let year = self.flown(last, 12);
        let waiting = year.unscheduled - year.examined();
        let [now, at_worst] =
            [0, waiting].map(|more| mean_time(year.confirmed + more, year.exposure));
        match (now, at_worst) {
            _ if 2 * waiting > year.unscheduled => Mtbf::TooFewFindings,
            (Some(now), Some(MeanTime { low, .. })) if waiting > 0 => {
                Mtbf::Waiting(MeanTime { low, ..now }, waiting)
            }
            _ => Mtbf::Known(now),
        }
    }

    pub(super) fn span(&self, last: Date, count: u32) -> impl Iterator<Item = Tally> {
        let months = self
            .0
            .range(months_before(last, count) + chrono::Days::new(1)..);
        months.take_while(move |it| *it.0 <= last).map(|it| *it.1)
    }
}

impl AgainstMaker {
    pub fn of(achieved: MeanTime, makers: f64) -> Self {
        match achieved.high {
            Some(high) if high < makers => Self::Below,
            _ if achieved.low > makers => Self::Above,
            _ => Self::Around,
        }
    }
}

pub(super) fn unscheduled(tally: Tally) -> EventCount {
    EventCount {
        events: tally.unscheduled.unsigned_abs().into(),
        exposure: tally.exposure,
    }
}

fn mean_time(events: i32, exposure: f64) -> Option<MeanTime> {
    (exposure > 0.0).then(|| MeanTime::new(events.unsigned_abs().into(), exposure))
}
