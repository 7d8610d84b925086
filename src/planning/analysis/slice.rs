//! Which of a component type's records to analyse, and what to ask of them.

use crate::domain::Date;
use crate::domain::fields::{Entry, Fields};
use crate::domain::fleet::AgeFrom;
use crate::domain::life::{Factor, Population};
use crate::domain::quantity::Clock;
use crate::planning::lives::labels::Labels;

/// With nothing given, it is the whole fleet's failures, as the component type measures them.
#[derive(Debug, Clone)]
pub struct Slice {
    /// The level wanted of each factor. A position is as typed, so it may be `P3A`.
    pub only: Labels,
    /// Failures from any other cause become suspensions.
    pub cause: Option<String>,
    /// Units are watched between these days, and enter at the age that they had then.
    pub from: Option<Date>,
    pub to: Option<Date>,
    pub population: Population,
    pub clock: Option<Clock>,
    pub age_from: Option<AgeFrom>,
}

impl Entry for Slice {
    fn take(fields: &mut Fields) -> Self {
        let level = |&factor: &Factor| Some((factor, fields.name(factor.as_str())?));
        let slice = Self {
            only: Factor::ALL.iter().filter_map(level).collect(),
            cause: fields.name("cause"),
            from: fields.date("from"),
            to: fields.date("to"),
            population: fields.parsed("population").unwrap_or(Population::Failure),
            clock: fields.parsed("clock"),
            age_from: fields.parsed("age_from"),
        };
        if slice.from.zip(slice.to).is_some_and(|(from, to)| to < from) {
            fields.refuse("to", "is before the first day");
        }
        slice
    }
}
