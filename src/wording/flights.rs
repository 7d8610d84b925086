//! Amounts flown, and doubts about a flight log.

use super::{InWords, day};
use crate::domain::flying::FlightDoubt;
use crate::domain::quantity::{Clock, Totals, grouped};

impl InWords for Totals {
    /// "5.9 h and 6 cycles".
    fn in_words(&self) -> String {
        let each = [Clock::Hours, Clock::Cycles].map(|clock| Some(clock.show(self.on(clock)?)));
        Vec::from_iter(each.into_iter().flatten()).join(" and ")
    }
}

impl InWords for FlightDoubt {
    fn in_words(&self) -> String {
        match *self {
            Self::Disagreement {
                clock,
                since,
                date,
                stated,
                by_flights,
            } => {
                let total = |it| grouped(it, usize::from(clock == Clock::Hours));
                let way = if stated > by_flights { "more" } else { "less" };
                format!(
                    "the total {clock} entered for {} are {}, but the flights logged since {} give a total of {}. \
                     The entered total is {} {way} than the flight log shows",
                    day(date),
                    total(stated),
                    day(since),
                    total(by_flights),
                    clock.show((stated - by_flights).abs()),
                )
            }
            Self::Pause { since, date } => format!(
                "no flight is logged between {} and {}, so the aircraft is assumed not to have flown. If it did \
                 fly, log those flights, or enter its total hours and cycles for a later date",
                day(since),
                day(date)
            ),
        }
    }
}
