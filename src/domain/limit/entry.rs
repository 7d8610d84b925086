//! Limits as they are entered: in rows of their own, or beside a component type's other details.

use super::interval::IntervalUnit;
use super::{Interval, Limit};
use crate::domain::fields::{Entry, Fields, Problem};
use crate::domain::fleet::ComponentDetails;
use crate::domain::quantity::Clock;

const COLUMNS: [(&str, Clock); 3] = [
    ("limit_hours", Clock::Hours),
    ("limit_cycles", Clock::Cycles),
    ("limit_days", Clock::Days),
];

/// A row of the limits file.
#[derive(Debug, Clone, PartialEq)]
pub struct LimitRow {
    pub component: String,
    pub limit: Limit,
}

impl Entry for LimitRow {
    fn take(fields: &mut Fields) -> Self {
        Self {
            component: fields.required("component", Fields::name),
            limit: Limit::take(fields),
        }
    }
}

impl Entry for Limit {
    fn take(fields: &mut Fields) -> Self {
        let named: Option<IntervalUnit> = fields.parsed("clock");
        let (interval, clock) = Interval::take(fields, "limit", named).unzip();
        let clock = clock.flatten().or(named.map(IntervalUnit::clock));
        let limit = Self {
            clock: clock.unwrap_or_else(|| {
                fields.refuse("clock", "is required");
                Clock::Hours
            }),
            age_from: fields.parsed("age_from"),
            part: fields.code("part"),
            interval,
            date: fields.date("date"),
            replaced_on: fields.past_date("replaced_on"),
        };
        // In these two fields, an empty cell has a strong meaning of its own.
        if fields.is_failed_lookup("limit") {
            let why = "is #N/A. Give the figure, or leave it empty to lift the limit";
            fields.refuse("limit", why);
        }
        let is_written = fields.is_filled("date") || fields.is_failed_lookup("date");
        if is_written && limit.date.is_none() && !fields.is_refused("date") {
            let why = "is not a usable date. Give the day from which the limit is in force, or \
                leave it empty if the limit has always applied";
            fields.refuse("date", why);
        }
        if limit.replaced_on.is_some() && (limit.date.is_some() || interval.is_none()) {
            let why = "is only for an old limit with a figure and no date. To end a limit, add a \
                row with that date and no figure";
            fields.refuse("replaced_on", why);
        }
        limit
    }
}

/// A row of the components file.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct ComponentRow {
    pub details: ComponentDetails,
    /// A limit for all units on each clock, counted from where the type's ages are.
    pub limits: [Option<Interval>; 3],
}

impl From<ComponentDetails> for ComponentRow {
    fn from(details: ComponentDetails) -> Self {
        let limits = [None; 3];
        Self { details, limits }
    }
}

impl ComponentRow {
    pub fn limits(&self) -> impl Iterator<Item = (Clock, Interval)> + use<> {
        let each = COLUMNS.into_iter().zip(self.limits);
        each.filter_map(|((_, clock), interval)| Some((clock, interval?)))
    }

    /// With the limit on the type's own clock as its hard limit. A type with no clock takes that of
    /// its first limit, unless this would change what one of its other figures means.
    pub fn on_own_clock(mut self, known: Option<&ComponentDetails>) -> Result<Self, Problem> {
        let merged = known
            .iter()
            .fold(self.details.clone(), |it, known| it.or(known));
        let has_figures = merged.figures().iter().any(|it| it.1.is_some());
        let first = self.limits().next().filter(|_| !has_figures);
        let Some(clock) = merged.clock.or(first.map(|it| it.0)) else {
            return Ok(self);
        };
        let (own, hard_limit) = (
            &mut self.limits[clock as usize],
            &mut self.details.hard_limit,
        );
        if let Some((own, other)) = own.zip(*hard_limit).filter(|it| it.0.nominal() != it.1) {
            let (own, other) = (own.show(clock), clock.show(other));
            let why = format!("is {own}, but hard_limit is {other}; give one figure in {clock}");
            return Err(Problem::invalid(COLUMNS[clock as usize].0, why));
        }
        if let Some(Interval::Amount(amount)) = *own {
            (*own, *hard_limit) = (None, Some(amount));
        }
        if merged.clock.is_none() {
            self.details.clock = Some(clock);
        }
        Ok(self)
    }
}

impl Entry for ComponentRow {
    fn take(fields: &mut Fields) -> Self {
        let details = ComponentDetails::take(fields);
        let limits = COLUMNS.map(|(field, clock)| {
            Some(Interval::take(fields, field, Some(IntervalUnit::Of(clock)))?.0)
        });
        Self { details, limits }
    }
}
