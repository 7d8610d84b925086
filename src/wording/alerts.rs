//! What each alert says, and the page on which to act. Each can be read alone, in a mail or a chat.

use super::advice::{self, few};
use super::{InWords, day, limit, reliability, wear};
use crate::domain::due::{DueUnit, LimitLeft};
use crate::domain::feed::{FOLDER, Feed};
use crate::domain::quantity::grouped;
use crate::domain::words::counted;
use crate::planning::alerts::Concern;
use crate::planning::demand::DemandNote;
use crate::planning::purchases::StockLine;

impl InWords for Concern<'_> {
    fn in_words(&self) -> String {
        let name = self.component().unwrap_or_default();
        match self {
            Self::LimitPassed(unit, Some(it)) => format!(
                "{} is past {}: {}.",
                fitted(unit),
                its(Some(it)),
                limit::left(it)
            ),
            Self::LimitPassed(unit, None) => format!("{} is past its limit.", fitted(unit)),
            Self::LimitNear(unit, it, date) => {
                let when = if it.is_some_and(|it| it.missing.is_some()) {
                    "no later than"
                } else {
                    "on"
                };
                format!(
                    "{} reaches {} {when} {}.",
                    fitted(unit),
                    its(*it),
                    day(*date)
                )
            }
            Self::WornOut(unit) => {
                let reading = unit.wear.as_ref().and_then(wear::last_reading);
                format!(
                    "{} is worn to its limit: {}.",
                    fitted(unit),
                    reading.unwrap_or_default()
                )
            }
            Self::Unchecked(_, _, units) => {
                format!(
                    "{name}: the limit of {} cannot be checked, because an age or a date is not on record.",
                    counted(units, "fitted unit")
                )
            }
            Self::Shortage(it) => {
                let steps =
                    Vec::from_iter(it.steps.iter().map(|it| it.in_words())).join(". Then: ");
                let doubt = advice::doubt(it.line)
                    .map(|it| format!(" {it}"))
                    .unwrap_or_default();
                format!(
                    "{name} is running short. {steps}. {}{doubt}",
                    advice::stake(it)
                )
            }
            Self::LateRepair(_, it) => format!(
                "{name} {} is late from repair{}{}. It was promised for {}.",
                it.serial,
                after(" at ", it.vendor.as_deref()),
                after(", on order ", it.number.as_deref()),
                it.promised_on.map(day).unwrap_or_default()
            ),
            Self::LateOrder(_, it) => format!(
                "{name}: an order for {}{}{} is late. It was due on {}.",
                counted(it.quantity, "unit"),
                after(" from ", it.supplier),
                it.number.map(|it| format!(" ({it})")).unwrap_or_default(),
                day(it.due_on)
            ),
            Self::ExpiringSpares(_, expired, next) => {
                let expired = match expired {
                    0 => None,
                    1 => Some("1 spare on the shelf has expired".to_owned()),
                    _ => Some(format!(
                        "{} on the shelf have expired",
                        counted(expired, "spare")
                    )),
                };
                let next = next
                    .map(|it| format!("the next spare to expire can be fitted until {}", day(it)));
                format!(
                    "{name}: {}.",
                    Vec::from_iter(expired.into_iter().chain(next)).join(", and ")
                )
            }
            Self::RemovalRate(it, window, names_type) => {
                let name = reliability::subject(&it.subject, *names_type);
                format!("{name} {}", reliability::over_level(it, *window))
            }
            Self::FeedStopped(feed, silence) => {
                let what = match silence.kinds.is_empty() {
                    true => "No data has".to_owned(),
                    false => format!("No file of {} has", few(silence.kinds.iter().cloned())),
                };
                format!(
                    "{what} come from {} since {}. The plans are based on old records until new data arrives.",
                    source(feed),
                    day(silence.since)
                )
            }
            Self::FeedRefused(feed) => {
                let reasons = if feed.name == FOLDER {
                    "The folder named \"refused\" has"
                } else {
                    "The Import page has"
                };
                let what = if feed.refused == 1 {
                    "1 row or file was".into()
                } else {
                    format!("{} rows or files were", grouped(feed.refused.into(), 0))
                };
                format!(
                    "In the latest data from {}, {what} refused. {reasons} the reasons.",
                    source(feed)
                )
            }
            Self::JobFailed(it) if it.is_backup => {
                "The last scheduled backup failed. The Jobs page has the cause.".into()
            }
            Self::JobFailed(it) => format!(
                "The job \"{}\"{} keeps failing. The Jobs page has the cause.",
                it.task.replace('_', " "),
                after(" for ", self.component())
            ),
            Self::Undelivered(to, count) => format!(
                "{} could not be delivered {}. The Connections page has the cause.",
                counted(count, "message"),
                to.map_or("by mail".into(), |it| format!("to the webhook at {}", it.1))
            ),
        }
    }
}

/// What goes after an alert of a limit, where the records suggest that the limit was entered wrongly.
pub fn limit_doubt(concern: &Concern, lines: &[StockLine]) -> Option<String> {
    let (Concern::LimitPassed(unit, _) | Concern::LimitNear(unit, ..)) = concern else {
        return None;
    };
    let line = lines
        .iter()
        .find(|it| it.component.id == unit.component_id)?;
    let mut notes = line.forecast.demand_notes();
    notes
        .find(|it| matches!(it, DemandNote::LimitOverrun(_)))
        .map(InWords::in_words)
}

pub fn path(concern: &Concern) -> String {
    match concern {
        Concern::LimitPassed(unit, _) | Concern::LimitNear(unit, ..) | Concern::WornOut(unit) => {
            format!(
                "/schedule?aircraft={}&component={}",
                unit.aircraft_id, unit.component_id
            )
        }
        Concern::Unchecked(id, ..) => format!("/schedule/unchecked?component={id}"),
        Concern::Shortage(it) => format!("/components/{}/spares", it.line.component.id),
        Concern::LateRepair(_, it) => format!("/repairs/{}", it.id),
        Concern::LateOrder(line, _) | Concern::ExpiringSpares(line, ..) => {
            format!("/components/{}/ledger", line.component.id)
        }
        Concern::RemovalRate(it, ..) => format!("/reliability?month={}", it.month),
        Concern::FeedStopped(..) | Concern::FeedRefused(_) => "/feeds".into(),
        Concern::JobFailed(_) => "/jobs?failed=yes".into(),
        Concern::Undelivered(..) => "/connections".into(),
    }
}

/// "Brake B12 in position 2 of N701".
pub fn fitted(unit: &DueUnit) -> String {
    let place = match (&unit.parent, &unit.position) {
        (Some(parent), _) => format!("inside {} on", limit::related(parent)),
        (None, Some(code)) => format!("in position {code} of"),
        (None, None) => "on".into(),
    };
    format!(
        "{}{} {place} {}",
        unit.component,
        after(" ", unit.serial.as_deref()),
        unit.aircraft
    )
}

/// "its limit of 1,500 h since overhaul".
fn its(it: Option<&LimitLeft>) -> String {
    match it {
        Some(it) if it.limit.is_some() => format!("its limit of {}", limit::name(it)),
        Some(_) => "its expiry date".into(),
        None => "its limit".into(),
    }
}

fn source(feed: &Feed) -> String {
    format!("the {}", feed.name)
}

fn after(words: &str, text: Option<&str>) -> String {
    text.map(|it| format!("{words}{it}")).unwrap_or_default()
}
