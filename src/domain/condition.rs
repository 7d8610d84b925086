//! Whether a unit that has come off may be fitted again.

use super::Date;
use super::event::{Finding, Removal, RemovalType, ShopOutcome};
use super::unit_dates::UnitDates;

/// How words begin that say a unit is faulty.
const FAULTS: &str = "fail fault defect inop u/s unserviceable worn wear leak crack damag broke burst \
    blown flat cord cut seiz stuck corro overheat burnt intermittent nois vibrat";
/// And those that say it was only moved, whatever fault was being traced.
const MOVES: &str = "rob swap cannibal troubleshoot t/s mod rotat access";

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Condition {
    Serviceable,
    Unserviceable,
    Scrapped,
}

impl Removal {
    /// That of the unit which came off, on a day before it is next fitted.
    pub fn condition_on(&self, date: Date) -> Condition {
        let is_released = self.shop.is_settled() && self.shop.date <= Some(date);
        let was_only_moved = self.kind == RemovalType::Other
            && !self.names_a_fault()
            && self.shop.finding != Some(Finding::Pending);
        match self.shop.outcome {
            Some(ShopOutcome::Scrapped) => Condition::Scrapped,
            _ if is_released || was_only_moved => Condition::Serviceable,
            _ => Condition::Unserviceable,
        }
    }

    /// The same, where the unit's own dates may tell of an overhaul since.
    pub fn condition_with(&self, dates: Option<&UnitDates>, date: Date) -> Condition {
        let overhauled_on = dates.and_then(|it| it.overhauled_on);
        match self.condition_on(date) {
            Condition::Unserviceable
                if overhauled_on.is_some_and(|it| (self.date..=date).contains(&it)) =>
            {
                Condition::Serviceable
            }
            condition => condition,
        }
    }

    /// Whether the entry says that the unit is faulty, whatever its type.
    pub fn names_a_fault(&self) -> bool {
        let is_described = self.category.is_some() || self.cause_has(FAULTS);
        self.shop.finding == Some(Finding::Confirmed) || (is_described && !self.names_a_move())
    }

    pub fn names_a_move(&self) -> bool {
        self.cause_has(MOVES)
    }

    fn cause_has(&self, stems: &str) -> bool {
        let cause = self.cause.as_deref().unwrap_or_default().to_lowercase();
        let mut words = cause.split(|it: char| !it.is_alphanumeric() && it != '/');
        words.any(|word| {
            // "Moderate" and "module" are no modifications.
            let is_lookalike = word.starts_with("mod")
                && !matches!(word, "mod" | "mods")
                && !word.starts_with("modif");
            !is_lookalike && stems.split_whitespace().any(|stem| word.starts_with(stem))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Condition::{Scrapped, Serviceable, Unserviceable};
    use super::*;
    use crate::domain::event::ShopReport;

    #[test]
    fn a_unit_is_serviceable_once_the_shop_has_passed_it_or_if_it_was_only_moved() {
        let day = |day| Date::from_ymd_opt(2025, 5, day).unwrap();
        let moved = |cause: &str| Removal {
            kind: RemovalType::Other,
            cause: Some(cause.into()),
            ..Removal::on(day(1))
        };
        let from_shop = |outcome, date| Removal {
            shop: ShopReport {
                finding: Some(Finding::Confirmed),
                outcome: Some(outcome),
                date,
            },
            ..Removal::on(day(1))
        };
        for (removal, condition) in [
            (Removal::on(day(1)), Unserviceable),
            (from_shop(ShopOutcome::Repaired, Some(day(9))), Serviceable),
            (
                from_shop(ShopOutcome::Repaired, Some(day(11))),
                Unserviceable,
            ),
            (from_shop(ShopOutcome::Scrapped, None), Scrapped),
            (moved("for N2"), Serviceable),
            (moved("Swapped to trace a vibration"), Serviceable),
            (moved("module U/S"), Unserviceable),
            (moved("Cord showing"), Unserviceable),
        ] {
            assert_eq!(removal.condition_on(day(10)), condition, "{removal:?}");
        }
    }
}
