//! The modification standards of one component type, as the projection tells them apart.

use crate::domain::part::Parts;
use crate::models::spares::Standards;

/// Standard 0 is every part number that is in no chain, and a unit whose number is not on record.
pub struct PartStandards<'a> {
    /// From standard 1 on. Empty where any part number may replace any other.
    numbers: Vec<&'a str>,
    pub standards: Standards,
}

impl<'a> PartStandards<'a> {
    /// `fitted` has the part number in each slot.
    pub fn new<'b>(parts: &'a Parts, fitted: impl Iterator<Item = &'b Option<String>>) -> Self {
        let mut it = Self {
            numbers: Vec::new(),
            standards: Standards::default(),
        };
        if !parts.has_one_way_step() {
            return it;
        }
        let numbers = parts.iter().map(|part| part.number.as_str());
        it.numbers
            .extend(numbers.filter(|number| parts.is_in_chain(number)));
        it.numbers
            .sort_by_key(|number| std::cmp::Reverse(parts.generations_behind(number)));
        let allowed = |removed: Option<&str>| {
            let fits =
                |spare: &str| removed.is_none_or(|removed| parts.may_replace(spare, removed));
            let known = (1..).zip(&it.numbers).filter(|(_, spare)| fits(spare));
            Vec::from_iter(known.map(|it| it.0).chain([0]))
        };
        let removed = [None]
            .into_iter()
            .chain(it.numbers.iter().copied().map(Some));
        it.standards = Standards {
            allowed: removed.map(allowed).collect(),
            fitted: fitted.map(|part| it.of(part)).collect(),
        };
        it
    }

    pub fn count(&self) -> usize {
        1 + self.numbers.len()
    }

    pub fn of(&self, part: &Option<String>) -> usize {
        let at = self
            .numbers
            .iter()
            .position(|&it| Some(it) == part.as_deref());
        at.map_or(0, |at| at + 1)
    }

    /// How many of the fitted units a spare may not replace, and how many there are.
    pub fn barred_from(&self, part: &Option<String>) -> (usize, usize) {
        let (Standards { allowed, fitted }, spare) = (&self.standards, self.of(part));
        (
            fitted
                .iter()
                .filter(|&&it| !allowed[it].contains(&spare))
                .count(),
            fitted.len(),
        )
    }

    /// The share of the fitted units that a spare may replace.
    pub fn reach(&self, part: &Option<String>) -> f64 {
        let (barred, all) = self.barred_from(part);
        1.0 - barred as f64 / all.max(1) as f64
    }

    /// The fitted units that any spare is taken to fit, for want of a part number.
    pub fn unknown_fitted(&self) -> usize {
        self.standards.fitted.iter().filter(|&&it| it == 0).count()
    }
}
