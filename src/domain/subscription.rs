//! What one person wants by mail, and when that is due.

use chrono::{Datelike, Weekday};
use serde::{Deserialize, Serialize};

use super::Date;
use super::alert::{AlertKind, AlertText};
use super::words::words;

/// Of the month. It leaves two days for late entries.
pub const REPORT_DAY: u32 = 3;
pub const USUAL_HOUR: u32 = 7;

words! {
    DigestPeriod {
        Never = "never" | "none",
        Daily = "daily",
        /// On Mondays.
        Weekly = "weekly",
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Subscription {
    pub digest: DigestPeriod,
    pub hour: u32,
    /// Those that are not wanted, so that a later release's new kinds are.
    pub left_out: Vec<AlertKind>,
    /// Empty for all.
    pub stations: Vec<String>,
    pub urgent: bool,
    pub report: bool,
}

impl Default for Subscription {
    fn default() -> Self {
        Self {
            digest: DigestPeriod::Never,
            hour: USUAL_HOUR,
            left_out: Vec::new(),
            stations: Vec::new(),
            urgent: false,
            report: false,
        }
    }
}

impl Subscription {
    pub fn wants_mail(&self) -> bool {
        self.digest != DigestPeriod::Never || self.urgent || self.report
    }

    pub fn wants(&self, alert: &AlertText) -> bool {
        !self.left_out.contains(&alert.kind) && alert.concerns(&self.stations)
    }

    pub fn is_digest_due(&self, last: Option<Date>, now: (Date, u32)) -> bool {
        match self.digest {
            DigestPeriod::Never => false,
            DigestPeriod::Daily => self.is_due_from(now.0, last, now),
            DigestPeriod::Weekly => {
                self.is_due_from(now.0.week(Weekday::Mon).first_day(), last, now)
            }
        }
    }

    pub fn is_report_due(&self, last: Option<Date>, now: (Date, u32)) -> bool {
        self.report
            && now
                .0
                .with_day(REPORT_DAY)
                .is_some_and(|it| self.is_due_from(it, last, now))
    }

    /// One that was missed, while no worker ran, goes out late and once.
    fn is_due_from(&self, day: Date, last: Option<Date>, now: (Date, u32)) -> bool {
        last < Some(day) && now >= (day, self.hour)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// June 2026 begins on a Monday.
    fn june(day: u32) -> Date {
        Date::from_ymd_opt(2026, 6, day).unwrap()
    }

    /// The days and hours at which mail goes out, if checks run at these hours of these days.
    fn sent(days: &[u32], is_due: impl Fn(Option<Date>, (Date, u32)) -> bool) -> Vec<(u32, u32)> {
        let mut last = None;
        let mut checks = Vec::from_iter(
            days.iter()
                .flat_map(|&day| [0, 7, 8].map(|hour| (day, hour))),
        );
        checks.retain(|&(day, hour)| {
            is_due(last, (june(day), hour)) && last.replace(june(day)) != Some(june(day))
        });
        checks
    }

    #[test]
    fn each_period_has_one_mail_at_its_hour_or_as_soon_after_as_can_be() {
        let with = |digest| Subscription {
            digest,
            report: true,
            ..Subscription::default()
        };
        let digests =
            |period, days: &[u32]| sent(days, |last, now| with(period).is_digest_due(last, now));
        assert_eq!(
            digests(DigestPeriod::Daily, &[1, 2, 5]),
            [(1, 7), (2, 7), (5, 7)]
        );
        assert_eq!(
            digests(DigestPeriod::Weekly, &[1, 2, 7, 10, 11, 15]),
            [(1, 7), (10, 0), (15, 7)]
        );
        assert_eq!(digests(DigestPeriod::Never, &[1, 2]), []);
        assert_eq!(
            sent(&[1, 2, 3, 4, 30], |last, now| with(DigestPeriod::Never)
                .is_report_due(last, now)),
            [(3, 7)]
        );
    }
}
