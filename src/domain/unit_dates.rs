//! What one serialised unit's plate and certificates say of it.

use std::collections::BTreeMap;

use super::Date;
use super::fields::{Entry, Fields, Problem, parse_date};
use super::horizon::{last_day_of, parse_month};

pub type DatesBySerial = BTreeMap<String, UnitDates>;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct UnitDates {
    pub part: Option<String>,
    pub made_on: Option<Date>,
    /// The latest overhaul.
    pub overhauled_on: Option<Date>,
    /// The last day on which it may be used.
    pub expires_on: Option<Date>,
    /// For a spare that is thrown away with no removal to say so.
    pub scrapped_on: Option<Date>,
}

impl UnitDates {
    /// These, with the gaps filled from `known`.
    pub fn or(self, known: &Self) -> Self {
        Self {
            part: self.part.or_else(|| known.part.clone()),
            made_on: self.made_on.or(known.made_on),
            overhauled_on: self.overhauled_on.or(known.overhauled_on),
            expires_on: self.expires_on.or(known.expires_on),
            scrapped_on: self.scrapped_on.or(known.scrapped_on),
        }
    }

    /// Forgets what happened after `date`.
    pub fn up_to(mut self, date: Date) -> Self {
        self.overhauled_on.take_if(|it| *it > date);
        self.scrapped_on.take_if(|it| *it > date);
        self
    }

    pub fn check(&self) -> Result<(), Problem> {
        let later = [
            ("overhauled_on", self.overhauled_on),
            ("expires_on", self.expires_on),
            ("scrapped_on", self.scrapped_on),
        ];
        for (field, date) in later {
            if let Some((date, made)) = date.zip(self.made_on).filter(|it| it.0 < it.1) {
                let why = format!("{date} is before the unit was made, on {made}");
                return Err(Problem::invalid(field, why));
            }
        }
        Ok(())
    }
}

impl Entry for UnitDates {
    fn take(fields: &mut Fields) -> Self {
        Self {
            part: fields.code("part"),
            made_on: start(fields, "made_on"),
            overhauled_on: start(fields, "overhauled_on"),
            expires_on: expiry(fields),
            scrapped_on: fields.past_date("scrapped_on"),
        }
    }
}

/// A row of the units file.
#[derive(Debug, Clone, PartialEq)]
pub struct UnitRow {
    pub component: String,
    pub serial: String,
    pub dates: UnitDates,
}

impl Entry for UnitRow {
    fn take(fields: &mut Fields) -> Self {
        Self {
            component: fields.required("component", Fields::name),
            serial: fields.required("serial", Fields::code),
            dates: UnitDates::take(fields),
        }
    }
}

/// A label that gives only a month means the end of it.
pub fn expiry(fields: &mut Fields) -> Option<Date> {
    match bare_month(fields, "expires_on") {
        Some(month) => Some(last_day_of(month)),
        None => fields.date("expires_on"),
    }
}

/// A plate that gives only a month means its first day, so that no limit is reached late.
fn start(fields: &mut Fields, field: &'static str) -> Option<Date> {
    let month = bare_month(fields, field).filter(|&it| it <= fields.today);
    month.or_else(|| fields.past_date(field))
}

fn bare_month(fields: &Fields, field: &str) -> Option<Date> {
    let text = fields.raw(field).filter(|it| parse_date(it).is_err())?;
    parse_month(text).ok()
}
