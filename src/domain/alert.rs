//! Alerts, and how they open and close as the same things are found, or no longer found.

use std::collections::HashMap;

use super::words::words;
use super::{AlertId, Date, days_between};

/// An alert that comes back within this many days of closing is the same one, and is no news.
pub const SAME_ALERT_DAYS: u64 = 7;

words! {
    /// The most pressing first.
    AlertKind {
        LimitPassed = "limit passed",
        WornOut = "worn out",
        Shortage = "shortage",
        LimitUnchecked = "limit not checked",
        LimitNear = "limit near",
        LateRepair = "late repair",
        LateOrder = "late order",
        ExpiringSpare = "expiring spare",
        RemovalRate = "removal rate",
        Feed = "feed",
        Job = "job",
        Backup = "backup",
    }
}

/// It takes more to open an alert than to keep it open, so a figure at its threshold raises it once.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strength {
    KeepsOpen,
    Opens,
}

impl Strength {
    pub fn of(opens: bool, keeps_open: bool) -> Option<Self> {
        opens
            .then_some(Self::Opens)
            .or(keeps_open.then_some(Self::KeepsOpen))
    }
}

/// What an alert says at present.
#[derive(Debug, Clone, PartialEq)]
pub struct AlertText {
    /// The same for as long as it is about the same thing.
    pub key: String,
    pub kind: AlertKind,
    pub component: Option<String>,
    /// Empty where it concerns all of them.
    pub stations: Vec<String>,
    pub text: String,
    /// Of the page on which to act.
    pub path: String,
    pub is_urgent: bool,
}

impl AlertText {
    /// Whether it matters at any of these. No station stands for all of them.
    pub fn concerns(&self, stations: &[String]) -> bool {
        stations.is_empty()
            || self.stations.is_empty()
            || self.stations.iter().any(|it| stations.contains(it))
    }
}

#[derive(Debug, Clone)]
pub struct Alert {
    pub id: AlertId,
    pub said: AlertText,
    pub was_urgent: bool,
    pub since: Date,
    pub closed_on: Option<Date>,
    pub acknowledged_by: Option<String>,
    /// The day on which it needs attention again.
    pub put_off_until: Option<Date>,
    /// From whoever acknowledged it or put it off.
    pub note: Option<String>,
}

impl Alert {
    pub fn needs_attention(&self, today: Date) -> bool {
        self.closed_on.is_none()
            && self.acknowledged_by.is_none()
            && self.put_off_until.is_none_or(|it| it <= today)
    }

    fn is_same_as_one_found(&self, today: Date) -> bool {
        // Each night without a backup is news.
        let is_recent = |closed| {
            self.said.kind != AlertKind::Backup
                && days_between(closed, today) <= SAME_ALERT_DAYS as f64
        };
        self.closed_on.is_none_or(is_recent)
    }
}

/// What a check does to the alerts on record.
#[derive(Debug, Default, PartialEq)]
pub struct AlertChanges {
    pub new: Vec<AlertText>,
    /// Those that are open again, or have other words.
    pub restated: Vec<(AlertId, AlertText)>,
    /// Those that are urgent for the first time. Each needs attention again.
    pub escalated: Vec<(AlertId, AlertText)>,
    pub closed: Vec<AlertId>,
}

impl AlertChanges {
    /// `known` has the open alerts and those closed lately, the oldest first. The keys of `found` differ.
    pub fn between(known: &[Alert], found: Vec<(AlertText, Strength)>, today: Date) -> Self {
        let same = known.iter().filter(|it| it.is_same_as_one_found(today));
        let mut unfound = HashMap::<_, _>::from_iter(same.map(|it| (it.said.key.as_str(), it)));
        let mut changes = Self::default();
        for (said, strength) in found {
            let known = unfound.remove(said.key.as_str());
            match known.filter(|it| it.closed_on.is_none() || strength == Strength::Opens) {
                None if strength == Strength::Opens => changes.new.push(said),
                Some(it) if said.is_urgent && !it.was_urgent => {
                    changes.escalated.push((it.id, said))
                }
                Some(it) if it.closed_on.is_some() || it.said != said => {
                    changes.restated.push((it.id, said))
                }
                _ => {}
            }
        }
        changes.closed.extend(
            unfound
                .values()
                .filter(|it| it.closed_on.is_none())
                .map(|it| it.id),
        );
        changes
    }
}

#[cfg(test)]
mod tests {
    use super::Strength::{KeepsOpen, Opens};
    use super::*;

    fn day(number: u32) -> Date {
        Date::from_ymd_opt(2026, 1, number).unwrap()
    }

    fn said(kind: AlertKind, is_urgent: bool) -> AlertText {
        AlertText {
            key: "k".into(),
            kind,
            component: None,
            stations: Vec::new(),
            text: String::new(),
            path: String::new(),
            is_urgent,
        }
    }

    /// One letter for each day: N new, E escalated, R restated, C closed, or a dot.
    fn history(kind: AlertKind, days: &[Option<(Strength, bool)>]) -> String {
        let mut known = Vec::<Alert>::new();
        let check = |(today, found): (Date, &Option<(Strength, bool)>)| {
            let found = Vec::from_iter(
                found.map(|(strength, is_urgent)| (said(kind, is_urgent), strength)),
            );
            let mut changes = AlertChanges::between(&known, found, today);
            if let Some(said) = changes.new.pop() {
                let (id, was_urgent) = (AlertId(known.len() as i64), said.is_urgent);
                known.push(Alert {
                    id,
                    said,
                    was_urgent,
                    since: today,
                    closed_on: None,
                    acknowledged_by: None,
                    put_off_until: None,
                    note: None,
                });
                return 'N';
            } else if let Some(id) = changes.closed.pop() {
                known[id.0 as usize].closed_on = Some(today);
                return 'C';
            }
            let letter = if changes.escalated.is_empty() {
                'R'
            } else {
                'E'
            };
            changes
                .escalated
                .pop()
                .or(changes.restated.pop())
                .map_or('.', |(id, said)| {
                    let it = &mut known[id.0 as usize];
                    (it.was_urgent, it.said, it.closed_on) =
                        (it.was_urgent || said.is_urgent, said, None);
                    letter
                })
        };
        (1..).map(day).zip(days).map(check).collect()
    }

    const OVER: Option<(Strength, bool)> = Some((Opens, false));
    const NEAR: Option<(Strength, bool)> = Some((KeepsOpen, false));
    const URGENT: Option<(Strength, bool)> = Some((Opens, true));

    #[test]
    fn a_figure_that_hovers_at_its_threshold_raises_one_alert() {
        assert_eq!(
            history(
                AlertKind::Shortage,
                &[NEAR, OVER, NEAR, OVER, NEAR, None, NEAR, OVER]
            ),
            ".N...C.R"
        );
    }

    #[test]
    fn an_alert_is_urgent_news_only_once() {
        assert_eq!(
            history(AlertKind::Shortage, &[OVER, URGENT, OVER, URGENT]),
            "NERR"
        );
    }

    #[test]
    fn after_a_quiet_week_the_same_thing_is_a_new_alert() {
        let back_after = |days| {
            history(
                AlertKind::Shortage,
                &[&[OVER][..], &vec![None; days], &[OVER]].concat(),
            )
        };
        assert_eq!([back_after(7), back_after(8)], ["NC......R", "NC.......N"]);
        assert_eq!(history(AlertKind::Backup, &[URGENT, None, URGENT]), "NCN");
    }
}
