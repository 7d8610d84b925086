//! Where records come from with nobody watching, and whether they have stopped coming.

use std::collections::BTreeMap;

use super::{Date, days_between};

pub const FOLDER: &str = "watched folder";
/// Stands for the kind of file, where single rows come through the API.
pub const SINGLE_ROWS: &str = "entries";
/// How many of the latest days with an arrival show a feed's rhythm.
pub const DAYS_KEPT: i64 = 21;
/// From a Friday to a Monday.
const WEEKEND_DAYS: f64 = 3.0;

#[derive(Debug, Clone, Default)]
pub struct Feed {
    pub name: String,
    /// The most days of silence, where a person has set that. Zero is no limit.
    pub quiet_days: Option<i32>,
    /// The rows and files that were refused of the last that it sent.
    pub refused: i32,
    /// The days on which each kind of file came, in order.
    pub days: BTreeMap<String, Vec<Date>>,
}

#[derive(Debug, PartialEq)]
pub struct Silence {
    pub since: Date,
    /// The kinds of file that have stopped. Empty where everything has.
    pub kinds: Vec<String>,
}

impl Feed {
    pub fn last_day(&self) -> Option<Date> {
        self.days.values().filter_map(|it| it.last()).max().copied()
    }

    /// The most days that may pass with nothing at all. None until it has shown a rhythm.
    pub fn allowed_days(&self) -> Option<f64> {
        if let Some(days) = self.quiet_days {
            return (days > 0).then_some(days.into());
        }
        let learnt = self
            .days
            .iter()
            .filter_map(|(kind, days)| allowed(kind, days))
            .reduce(f64::min);
        // A folder is set up for files that keep coming.
        learnt.or((self.name == FOLDER).then_some(WEEKEND_DAYS))
    }

    pub fn silence(&self, today: Date) -> Option<Silence> {
        let since = self.last_day()?;
        if days_between(since, today) > self.allowed_days()? {
            return Some(Silence {
                since,
                kinds: Vec::new(),
            });
        }
        let stopped = self
            .days
            .iter()
            .filter(|_| self.quiet_days.is_none())
            .filter_map(|(kind, days)| {
                let last = *days.last()?;
                (days_between(last, today) > allowed(kind, days)?).then(|| (kind.clone(), last))
            });
        let (kinds, lasts): (Vec<_>, Vec<_>) = stopped.unzip();
        Some(Silence {
            since: lasts.into_iter().max()?,
            kinds,
        })
    }
}

/// Half as much again as the longest gap, or twice it for single rows, which come as work happens.
fn allowed(kind: &str, days: &[Date]) -> Option<f64> {
    let mut gaps = Vec::from_iter(days.windows(2).map(|it| days_between(it[0], it[1])));
    gaps.sort_by(f64::total_cmp);
    // One outage must not hide the next.
    if gaps.len() >= 10 {
        gaps.pop();
    }
    let longest = *gaps.last().filter(|_| gaps.len() >= 2)?;
    Some(match (kind, gaps.len()) {
        (SINGLE_ROWS, ..7) => return None,
        (SINGLE_ROWS, _) => WEEKEND_DAYS.max(2.0 * longest),
        (_, ..7) => WEEKEND_DAYS.max(1.5 * longest).floor(),
        _ => (1.5 * longest).floor(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn day(number: u64) -> Date {
        Date::default() + chrono::Days::new(number)
    }

    fn feed(name: &str, kinds: &[(&str, Vec<u64>)]) -> Feed {
        let days = kinds
            .iter()
            .map(|(kind, days)| (kind.to_string(), days.iter().copied().map(day).collect()));
        Feed {
            name: name.into(),
            days: days.collect(),
            ..Feed::default()
        }
    }

    fn first_alert(feed: &Feed) -> Option<u64> {
        (0..200).find(|&it| feed.silence(day(it)).is_some())
    }

    #[test]
    fn a_nightly_file_is_missed_after_one_night_and_a_weekly_one_after_ten_days() {
        assert_eq!(
            first_alert(&feed("erp", &[("removals", (0..=20).collect())])),
            Some(22)
        );
        assert_eq!(
            first_alert(&feed("erp", &[("stock", vec![0, 7, 14])])),
            Some(25)
        );
    }

    #[test]
    fn weekends_are_learnt_and_one_outage_is_not() {
        let weekdays = (0..19).filter(|it| it % 7 < 5).collect();
        assert_eq!(
            first_alert(&feed("erp", &[("removals", weekdays)])),
            Some(18 + 5)
        );
        assert_eq!(
            first_alert(&feed(
                "erp",
                &[("removals", (0..10).chain(30..40).collect())]
            )),
            Some(41)
        );
    }

    #[test]
    fn one_file_makes_a_feed_only_of_the_folder() {
        assert_eq!(first_alert(&feed("erp", &[("removals", vec![0])])), None);
        assert_eq!(
            first_alert(&feed(FOLDER, &[("removals", vec![0])])),
            Some(4)
        );
    }

    #[test]
    fn one_kind_can_stop_while_the_others_go_on() {
        let mut it = feed(
            FOLDER,
            &[
                ("removals", (0..=20).collect()),
                ("usage", (0..=15).collect()),
                ("limits", vec![0]),
            ],
        );
        assert_eq!(
            it.silence(day(20)),
            Some(Silence {
                since: day(15),
                kinds: vec!["usage".into()]
            })
        );
        it.quiet_days = Some(5);
        assert_eq!(first_alert(&it), Some(26));
        it.quiet_days = Some(0);
        assert_eq!(first_alert(&it), None);
    }

    #[test]
    fn single_rows_may_pause_for_a_weekend() {
        assert_eq!(
            first_alert(&feed("erp", &[(SINGLE_ROWS, (0..=20).collect())])),
            Some(24)
        );
        assert_eq!(
            first_alert(&feed("erp", &[(SINGLE_ROWS, vec![0, 1, 2])])),
            None
        );
    }
}
