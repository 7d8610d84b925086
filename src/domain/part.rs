//! Part numbers: who makes and sells them, and which may stand in for which.

use std::collections::BTreeMap;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::fields::{Entry, Fields, Problem};
use super::money::currency;
use super::words::words;

words! {
    /// Between a part number and the one that replaces it.
    Interchange {
        /// The newer may stand in for the older, and not the reverse.
        OneWay = "one way" | "oneway" | "1 way" | "1" | "forward",
        TwoWay = "two way" | "twoway" | "2 way" | "2" | "both" | "both ways" | "full" | "interchangeable",
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Part {
    pub component: String,
    pub number: String,
    pub maker: Option<String>,
    pub replaced_by: Option<String>,
    /// One way, if not given.
    pub interchange: Option<Interchange>,
    pub unit_cost: Option<Decimal>,
    pub currency: Option<String>,
    pub lead_days: Option<i32>,
    pub supplier: Option<String>,
}

impl Part {
    /// This part number, with the gaps filled from `known`.
    pub fn or(self, known: &Self) -> Self {
        let known = known.clone();
        Self {
            component: known.component,
            number: known.number,
            maker: self.maker.or(known.maker),
            replaced_by: self.replaced_by.or(known.replaced_by),
            interchange: self.interchange.or(known.interchange),
            unit_cost: self.unit_cost.or(known.unit_cost),
            currency: self.currency.or(known.currency),
            lead_days: self.lead_days.or(known.lead_days),
            supplier: self.supplier.or(known.supplier),
        }
    }

    /// Whether anything is on record of how it is bought.
    pub fn has_terms(&self) -> bool {
        self.unit_cost.is_some() || self.lead_days.is_some() || self.supplier.is_some()
    }
}

impl Entry for Part {
    fn take(fields: &mut Fields) -> Self {
        Self {
            component: fields.required("component", Fields::name),
            number: fields.required("part", Fields::code),
            maker: fields.name("maker"),
            replaced_by: fields.code("replaced_by"),
            interchange: fields.parsed("interchange"),
            unit_cost: fields.money("unit_cost"),
            currency: currency(fields, "currency"),
            lead_days: fields.whole("lead_days", 0..=3650),
            supplier: fields.name("supplier"),
        }
    }
}

/// The part numbers of one component type. They are interchangeable unless a chain says otherwise.
#[derive(Debug, Clone, Default)]
pub struct Parts(BTreeMap<String, Part>);

impl FromIterator<Part> for Parts {
    fn from_iter<I: IntoIterator<Item = Part>>(parts: I) -> Self {
        Self(
            parts
                .into_iter()
                .map(|it| (it.number.clone(), it))
                .collect(),
        )
    }
}

impl Parts {
    pub fn get(&self, number: &str) -> Option<&Part> {
        self.0.get(number)
    }

    pub fn insert(&mut self, part: Part) {
        self.0.insert(part.number.clone(), part);
    }

    pub fn iter(&self) -> impl Iterator<Item = &Part> {
        self.0.values()
    }

    /// The number at the end of its chain.
    pub fn current<'a>(&'a self, number: &'a str) -> &'a str {
        self.newer(number).last().map_or(number, |(last, _)| last)
    }

    /// How many times over it has been replaced.
    pub fn generations_behind(&self, number: &str) -> usize {
        self.newer(number).count()
    }

    /// Whether it replaces another, or is replaced.
    pub fn is_in_chain(&self, number: &str) -> bool {
        let replaces = |it: &Part| it.replaced_by.as_deref() == Some(number);
        self.generations_behind(number) > 0 || self.iter().any(replaces)
    }

    pub fn has_one_way_step(&self) -> bool {
        let is_one_way = |(_, it)| it == Interchange::OneWay;
        self.0.keys().any(|it| self.newer(it).any(is_one_way))
    }

    /// It may not if it has to take a one-way step to reach the standard of the removed unit, or
    /// the first standard that replaces them both.
    pub fn may_replace(&self, spare: &str, removed: &str) -> bool {
        if spare == removed || self.current(spare) != self.current(removed) {
            return true;
        }
        let is_reached = |it: &str| it == removed || self.newer(removed).any(|new| new.0 == it);
        let mut at = spare;
        for (next, interchange) in self.newer(spare) {
            match (is_reached(at), interchange) {
                (true, _) => break,
                (_, Interchange::OneWay) => return false,
                _ => at = next,
            }
        }
        true
    }

    /// Refuses a part number that would come to replace itself.
    pub fn admit(&self, part: &Part) -> Result<(), Problem> {
        let Some(successor) = part.replaced_by.as_deref() else {
            return Ok(());
        };
        let why = match self.newer(successor).any(|it| it.0 == part.number) {
            _ if successor == part.number => "is the part number itself".to_owned(),
            true => format!("{successor} is already replaced by {}", part.number),
            false => return Ok(()),
        };
        Err(Problem::conflict("replaced_by", why))
    }

    /// The listed number that this one is probably a slip for. Numbers that differ only in their
    /// last figure or letter are taken to be different standards.
    pub fn lookalike<'a>(
        typed: &str,
        listed: impl IntoIterator<Item = &'a str>,
    ) -> Option<&'a str> {
        let plain = |number: &str| {
            let signs = number.chars().filter(|it| it.is_alphanumeric());
            String::from_iter(signs).replace('O', "0").replace('I', "1")
        };
        let typed = plain(typed);
        listed.into_iter().find(|&it| {
            let it = plain(it);
            let is_long = it.chars().count() >= 5;
            let has_same_end = it.chars().last() == typed.chars().last();
            let slips = strsim::damerau_levenshtein(&it, &typed);
            it == typed || (is_long && has_same_end && slips == 1)
        })
    }

    /// Each later number in its chain, with the step to it. A merge can close a loop, so it is bounded.
    fn newer<'a>(&'a self, number: &'a str) -> impl Iterator<Item = (&'a str, Interchange)> {
        let next = |number: &str| {
            let part = self.get(number)?;
            let interchange = part.interchange.unwrap_or(Interchange::OneWay);
            Some((part.replaced_by.as_deref()?, interchange))
        };
        std::iter::successors(next(number), move |it| next(it.0)).take(self.0.len())
    }
}

#[cfg(test)]
mod tests {
    use super::Interchange::{OneWay, TwoWay};
    use super::*;

    fn replaced(number: &str, by: &str, interchange: Interchange) -> Part {
        Part {
            number: number.into(),
            replaced_by: Some(by.into()),
            interchange: Some(interchange),
            ..Part::default()
        }
    }

    /// A and X lead one way to B, which is interchangeable with C, which leads one way to D.
    fn parts() -> Parts {
        Parts::from_iter([
            replaced("A", "B", OneWay),
            replaced("X", "B", OneWay),
            replaced("B", "C", TwoWay),
            replaced("C", "D", OneWay),
        ])
    }

    #[test]
    fn an_older_standard_stands_in_only_across_two_way_steps() {
        let parts = parts();
        let may_replace = |removed| {
            let spares = ["A", "X", "B", "C", "D", "Z"].into_iter();
            String::from_iter(spares.filter(|it| parts.may_replace(it, removed)))
        };
        let all = ["A", "B", "C", "D", "Z"].map(may_replace);
        assert_eq!(all, ["ABCDZ", "BCDZ", "BCDZ", "DZ", "AXBCDZ"]);
        assert_eq!(parts.current("A"), "D");
    }

    #[test]
    fn a_chain_may_not_come_back_to_its_start() {
        assert!(parts().admit(&replaced("D", "A", OneWay)).is_err());
        assert!(parts().admit(&replaced("D", "D", OneWay)).is_err());
        assert!(parts().admit(&replaced("D", "E", OneWay)).is_ok());
    }

    #[test]
    fn a_slip_is_told_from_the_next_standard() {
        let is_slip = |typed| Parts::lookalike(typed, ["BRK-100-2"]).is_some();
        let typed = ["BRK1002", "BRK-1OO-2", "BKR-100-2", "BRK-100-3", "W-7"];
        assert_eq!(typed.map(is_slip), [true, true, true, false, false]);
    }
}
