//! The one place that asks the system for the date. A command, request or job asks once, and passes
//! the answer on.

use chrono::{DateTime, Local, Utc};

use crate::domain::Date;

/// The default follows the server's time zone, which `TZ` sets.
#[derive(Debug, Clone, Copy, Default)]
pub struct Calendar {
    /// A day that stands in for today, so that a test always sees the same figures.
    pub fixed_day: Option<Date>,
}

impl Calendar {
    pub fn today(self) -> Date {
        self.fixed_day.unwrap_or_else(|| Local::now().date_naive())
    }
}

/// How many midnights have passed since a moment.
pub fn days_since(moment: DateTime<Utc>) -> i64 {
    (Local::now().date_naive() - moment.with_timezone(&Local).date_naive()).num_days()
}
