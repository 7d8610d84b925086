//! What a heading, or a row of units under it, says of how its column is measured.

use super::DateOrder;
use super::text_grid::GridLine;
use crate::domain::fields::is_blank;
use crate::domain::quantity::Clock;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum HeadingUnit {
    Clock(Clock),
    Dates(DateOrder),
    /// One that changes no reading, such as a currency.
    Other,
}

impl HeadingUnit {
    /// `Life (cycles)` is `Life` in cycles. Brackets that hold no unit are part of the name.
    pub fn split(heading: &str) -> (&str, Option<Self>) {
        let parts = heading.split_once(['(', '[']);
        parts
            .and_then(|(name, unit)| Some((name, Some(Self::parse(unit)?))))
            .unwrap_or((heading, None))
    }

    /// Whether `line` holds units and nothing else. A heading merged over both rows is in both.
    pub fn fills(line: GridLine, header: GridLine) -> bool {
        let mut own = line
            .cells()
            .enumerate()
            .filter(|&(at, cell)| !is_blank(cell) && header.get(at) != Some(cell))
            .peekable();
        own.peek().is_some() && own.all(|(_, cell)| Self::parse(cell).is_some())
    }

    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim_matches(['(', ')', '[', ']', ' ', '.']);
        Some(match text.to_lowercase().as_str() {
            "h" | "hr" | "hrs" | "hours" | "fh" | "flight hours" | "h:mm" | "hh:mm" | "hhhh:mm" => {
                Self::Clock(Clock::Hours)
            }
            "fc" | "cyc" | "cycles" | "flight cycles" | "ldg" | "ldgs" | "landings" => {
                Self::Clock(Clock::Cycles)
            }
            "days" => Self::Clock(Clock::Days),
            "utc" | "usd" | "eur" | "gbp" | "$" | "€" | "£" | "ea" | "pcs" | "y/n" => {
                Self::Other
            }
            other => return Self::of_date_pattern(other),
        })
    }

    pub fn clock(self) -> Option<Clock> {
        match self {
            Self::Clock(clock) => Some(clock),
            _ => None,
        }
    }

    pub fn date_order(self) -> Option<DateOrder> {
        match self {
            Self::Dates(order) => Some(order),
            _ => None,
        }
    }

    /// Such as `dd/mm/yyyy`, with or without a time after it.
    fn of_date_pattern(text: &str) -> Option<Self> {
        let is_pattern = text.chars().all(|it| "dmyhson-/.: ".contains(it));
        let (year, month) = text.find("yy").zip(text.find('m')).filter(|_| is_pattern)?;
        Some(match text.find('d') {
            None => Self::Other,
            Some(_) if year < month => Self::Dates(DateOrder::Year),
            Some(day) if day < month => Self::Dates(DateOrder::Day),
            Some(_) => Self::Dates(DateOrder::Month),
        })
    }
}
