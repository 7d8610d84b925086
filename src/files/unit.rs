//! What a heading, or a row of units under it, says of how its column is measured.

use super::DateOrder;
use super::sample::starts_with_digit;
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

    /// Whether `line` says how the columns are measured, and holds no record. A heading merged over
    /// both rows is in both.
    pub fn fills(line: GridLine, header: GridLine, first_record: Option<GridLine>) -> bool {
        let is_own = |&(at, cell): &(usize, &str)| !is_blank(cell) && header.get(at) != Some(cell);
        let own = Vec::from_iter(line.cells().enumerate().filter(is_own));
        let is_unit = |cell: &str| Self::parse(cell).is_some();
        let is_bracketed = |cell: &str| cell.starts_with(['(', '[']) && cell.ends_with([')', ']']);

        let is_over_figure = |at| {
            first_record
                .and_then(|it| it.get(at))
                .is_some_and(starts_with_digit)
        };
        // Beside such a unit, the other cells may be any words, such as "text" or "reg".
        let is_proven = own
            .iter()
            .any(|&(at, cell)| is_unit(cell) && is_over_figure(at))
            && !own
                .iter()
                .any(|(_, cell)| cell.contains(|it: char| it.is_ascii_digit()));
        is_proven
            || (!own.is_empty()
                && own
                    .iter()
                    .all(|(_, cell)| is_unit(cell) || is_bracketed(cell)))
    }

    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim_matches(['(', ')', '[', ']', ' ', '.']);
        Some(match text.to_lowercase().as_str() {
            "h" | "hr" | "hrs" | "hours" | "fh" | "flight hours" | "h:mm" | "hh:mm" | "hhhh:mm"
            | "hour" | "h:m" | "hrs:min" | "hrs:mins" | "hours:minutes" | "decimal hours" => {
                Self::Clock(Clock::Hours)
            }
            "fc" | "cy" | "cyc" | "cycs" | "cycle" | "cycles" | "flight cycles" | "ldg"
            | "ldgs" | "landings" => Self::Clock(Clock::Cycles),
            "days" | "day" => Self::Clock(Clock::Days),
            "utc" | "usd" | "eur" | "gbp" | "$" | "€" | "£" | "ea" | "each" | "pcs" | "pieces"
            | "units" | "count" | "y/n" | "yes/no" => Self::Other,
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
