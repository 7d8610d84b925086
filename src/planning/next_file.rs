//! Which one file would improve the advice most.

use super::demand::DemandNote;
use super::purchases::StockLine;

/// A gap matters once it touches this share of the expected removals.
const SHARE_THAT_MATTERS: f64 = 0.25;

/// In order of worth: there is no advice without a count, and no date or cost without terms. Those
/// after them sharpen advice that exists.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum MissingFile {
    Removals,
    Stock,
    Components,
    Flights,
    Installations,
    Repairs,
    Limits,
}

#[derive(Debug, PartialEq)]
pub struct NextFile {
    pub file: MissingFile,
    /// The component types that it would help.
    pub helps: usize,
}

type Lacks<'a> = &'a dyn Fn(&StockLine) -> bool;

impl NextFile {
    pub fn find(lines: &[StockLine], has_repairs: bool, has_limits: bool) -> Option<Self> {
        let demand = |it: &StockLine| it.forecast.total.mean;
        let whole: f64 = lines.iter().map(demand).sum();
        if whole == 0.0 {
            let (file, helps) = (MissingFile::Removals, lines.len());
            return Some(Self { file, helps });
        }
        let is_fitted = |it: &StockLine| !it.forecast.is_of_consumable();
        let gaps: [(_, Lacks); 6] = [
            (MissingFile::Stock, &|it| it.forecast.stock.is_none()),
            (MissingFile::Components, &lacks_terms),
            (MissingFile::Flights, &|it| {
                is_fitted(it) && lacks_flying(it)
            }),
            (MissingFile::Installations, &|it| {
                is_fitted(it) && lacks_ages(it)
            }),
            (MissingFile::Repairs, &|it| !has_repairs && it.is_rotable()),
            (MissingFile::Limits, &|it| !has_limits && is_fitted(it)),
        ];
        gaps.into_iter().find_map(|(file, lacks)| {
            let lacking = || lines.iter().filter(|it| lacks(it));
            let share = lacking().map(demand).sum::<f64>() / whole;
            let helps = lacking().count();
            (share >= SHARE_THAT_MATTERS).then_some(Self { file, helps })
        })
    }
}

fn lacks_terms(line: &StockLine) -> bool {
    let of_part = line.part_to_buy().and_then(|it| it.lead_days);
    of_part.or(line.component.details.lead_days).is_none() || line.price().is_none()
}

fn lacks_flying(line: &StockLine) -> bool {
    use DemandNote::{CalendarDays, NoFlying, OtherClock};
    let mut notes = line.forecast.demand_notes();
    notes.any(|it| matches!(it, CalendarDays | NoFlying(_) | OtherClock { .. }))
}

fn lacks_ages(line: &StockLine) -> bool {
    use DemandNote::{NoneFitted, NoneOnRecord, UnknownAges, UnseenPositions};
    line.forecast.demand_notes().any(|it| {
        matches!(
            it,
            NoneFitted | NoneOnRecord(_) | UnknownAges { .. } | UnseenPositions(_)
        )
    })
}
