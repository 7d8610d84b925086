//! The reliability report in words.

mod chapters;
mod corrections;
mod follow_up;
mod summary;

pub use chapters::chapter;
pub use follow_up::{progress, title};
pub use summary::{SummaryLine, SummaryPart, flying, summary};

use super::advice::few;
use super::{InWords, day, month};
use crate::domain::Date;
use crate::domain::fleet::UNSPECIFIED_TYPE;
use crate::domain::quantity::{grouped, with_commas};
use crate::domain::reliability::{Delays, LevelEntry, RateSubject};
use crate::domain::words::counted;
use crate::planning::reliability::{
    AgainstMaker, LevelSource, RateLine, RateWindow, ReliabilityReport, ReportDoubt, RogueUnit,
};

/// "May 2025", with the month's whole name.
pub fn long_month(date: Date) -> String {
    date.format("%B %Y").to_string()
}

pub fn rate_decimals(rate: f64) -> usize {
    if rate > 0.0 && rate < 0.1 { 3 } else { 2 }
}

pub fn rate(rate: f64) -> String {
    grouped(rate, rate_decimals(rate))
}

/// `is_alone` where the report has no other type.
pub fn aircraft_type(name: &str, is_alone: bool) -> &str {
    match name {
        UNSPECIFIED_TYPE if is_alone => "The fleet",
        UNSPECIFIED_TYPE => "Aircraft with no type",
        _ => name,
    }
}

/// "Brake" or "ATA 32", and if it `names_type`, "on the Dash 8".
pub fn subject(it: &RateSubject, names_type: bool) -> String {
    let name = match (&it.component, &it.chapter) {
        (Some(name), _) => name.clone(),
        (_, Some(code)) => chapter(code),
        _ => "No chapter".to_owned(),
    };
    name + &on_type(it).filter(|_| names_type).unwrap_or_default()
}

pub fn subject_of_entry(it: &RateSubject) -> String {
    match it.is_general() {
        true => format!("everything{}", on_type(it).unwrap_or_default()),
        false => subject(it, true),
    }
}

fn on_type(it: &RateSubject) -> Option<String> {
    let name = it
        .aircraft_type
        .as_ref()
        .filter(|it| *it != UNSPECIFIED_TYPE)?;
    Some(format!(" on the {name}"))
}

/// "unit hours".
pub fn exposure(line: &RateLine) -> String {
    format!(
        "{} {}",
        if line.is_per_aircraft {
            "aircraft"
        } else {
            "unit"
        },
        line.clock
    )
}

/// What follows its name in "Brake had 9 unscheduled removals in May 2025".
pub fn over_level(line: &RateLine, window: RateWindow) -> String {
    let months = window.months();
    let when = match window {
        RateWindow::Month => month(line.month),
        RateWindow::ThreeMonths => format!("the 3 months to {}", month(line.month)),
    };
    let usual = line
        .usual_rate
        .map(|it| format!(", where {}", usual(line.expected_at(it, months))));
    let [now, level] =
        [line.rate(months), line.level.of(window)].map(|it| rate(it.unwrap_or_default()));
    format!(
        "had {} in {when}{}. That is {now} for each 1,000 {}, and its alert level is {level}.",
        counted(line.sum(months).unscheduled, "unscheduled removal"),
        usual.unwrap_or_default(),
        exposure(line),
    )
}

pub fn worsening(line: &RateLine) -> String {
    let months = RateLine::RECENT_MONTHS;
    let expected = line.expected_at(line.risen_from.unwrap_or_default(), months);
    let removals = counted(line.sum(months).unscheduled, "unscheduled removal");
    format!(
        "had {removals} in {months} months, where {}.",
        usual(expected)
    )
}

fn usual(expected: f64) -> String {
    match expected {
        ..0.5 => "under 1 is usual".to_owned(),
        ..1.5 => "about 1 is usual".to_owned(),
        _ => format!("about {} are usual", grouped(expected, 0)),
    }
}

pub fn rogue(unit: &RogueUnit) -> String {
    let it = &unit.repeats;
    let usual = match it.expected {
        ..0.1 => "under 0.1".to_owned(),
        expected => grouped(expected, 1),
    };
    let doubt = super::only_if(
        it.aircraft == 1,
        " All these removals were from one aircraft, so check that aircraft too.",
    );
    format!(
        "had {} from {}. A typical unit has {usual} in the same amount of flying.{doubt}",
        counted(it.removals, "unscheduled removal"),
        super::days(it.first_on, it.last_on),
    )
}

/// What a reader must know of the records before trusting the figures.
pub fn cautions(report: &ReliabilityReport) -> Vec<String> {
    let ends = report.records_end.map(|it| {
        format!(
            "The records end on {}, so these figures are not final.",
            day(it)
        )
    });
    ends.into_iter()
        .chain(report.doubts.iter().map(InWords::in_words))
        .collect()
}

impl InWords for ReportDoubt {
    fn in_words(&self) -> String {
        match self {
            Self::LogBegins(first) => format!(
                "The removal log seems to begin in {}, so earlier flying is left out.",
                month(*first)
            ),
            Self::FlyingEstimated(share) => format!(
                "{} of the month's flying is estimated from daily rates, because no hours or cycles were recorded for that time.",
                if *share > 0.995 {
                    "All".into()
                } else {
                    format!("About {}%", grouped(100.0 * share, 0))
                }
            ),
            Self::FewRemovals {
                found,
                usual: expected,
            } => format!(
                "The month has {}, where {}. Check that the removal log is up to date.",
                counted(found, "removal"),
                usual(*expected)
            ),
            Self::FewUnits(lines) => format!(
                "Far fewer units than before are on record as fitted for {}, which raises the removal rate. Check that no installations are missing.",
                few(lines.iter().map(|it| subject(it, true)))
            ),
        }
    }
}

impl InWords for Delays {
    fn in_words(&self) -> String {
        let minutes = grouped(self.minutes as f64, 0);
        format!(
            "{} ({minutes} minutes in total)",
            counted(self.count, "delay")
        )
    }
}

impl InWords for AgainstMaker {
    fn in_words(&self) -> String {
        match self {
            Self::Below => "below",
            Self::Around => "not clearly different",
            Self::Above => "above",
        }
        .into()
    }
}

impl InWords for LevelSource {
    fn in_words(&self) -> String {
        match self {
            Self::GammaPoisson => "a gamma-Poisson limit".into(),
            Self::Sigmas(sigmas) => {
                format!("the mean plus {}", counted(sigmas, "standard deviation"))
            }
            Self::Stated {
                until: None,
                reason,
            } => format!("stated: {reason}"),
            Self::Stated {
                until: Some(until),
                reason,
            } => format!("stated until {}: {reason}", month(*until)),
        }
    }
}

impl InWords for LevelEntry {
    fn in_words(&self) -> String {
        let levels = [(self.level, "a month"), (self.level_3_months, "3 months")].into_iter();
        let levels = Vec::from_iter(
            levels.filter_map(|(it, span)| Some(format!("{} over {span}", with_commas(it?)))),
        );
        match self.sigmas {
            Some(sigmas) => LevelSource::Sigmas(sigmas).in_words(),
            None if self.states_a_level() => levels.join(", and "),
            None if self.subject.is_general() => LevelSource::GammaPoisson.in_words(),
            None => "worked out in the same way as the other alert levels".into(),
        }
    }
}
