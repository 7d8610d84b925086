//! The report's first page: the same on paper, in a terminal and in the monthly mail.

use super::{aircraft_type, cautions, over_level, progress, rogue, subject, title, worsening};
use crate::domain::InvestigationId;
use crate::domain::quantity::grouped;
use crate::domain::reliability::RateSubject;
use crate::domain::words::counted;
use crate::planning::reliability::{FollowUp, RateLine, ReliabilityReport, TypeReport};
use crate::wording::{InWords, day};

/// Of a person's words about an action.
const MOST_CHARACTERS: usize = 70;

pub struct SummaryPart {
    pub heading: &'static str,
    pub when_empty: String,
    pub lines: Vec<SummaryLine>,
}

/// Its name and its text make one sentence.
pub struct SummaryLine {
    pub name: String,
    pub text: String,
    pub subject: RateSubject,
    pub serial: Option<String>,
    pub investigation: Option<InvestigationId>,
}

pub fn summary(report: &ReliabilityReport) -> [SummaryPart; 4] {
    let line = |name, text, subject: &RateSubject, serial: Option<&String>| SummaryLine {
        name,
        text,
        investigation: report
            .follow_up_of(subject, serial.map(String::as_str))
            .map(|it| it.investigation.id),
        subject: subject.clone(),
        serial: serial.cloned(),
    };
    let of_rate = |it: &RateLine, text| {
        line(
            subject(&it.subject, report.types.len() > 1),
            text,
            &it.subject,
            None,
        )
    };
    let alerts = report
        .alerts()
        .into_iter()
        .filter_map(|it| Some(of_rate(it, over_level(it, it.over()?))));
    let rogues = report.rogue_units.iter().map(|it| {
        let serial = &it.repeats.serial;
        line(
            format!("{} {serial}", it.component),
            rogue(it),
            &it.subject(),
            Some(serial),
        )
    });
    let follow_ups = report.follow_ups.iter().map(|it| {
        let facts = &it.investigation.facts;
        SummaryLine {
            investigation: Some(it.investigation.id),
            ..line(
                title(facts) + ".",
                being_done(it),
                &facts.subject,
                facts.serial.as_ref(),
            )
        }
    });
    let none_over = match report
        .lines()
        .any(|it| it.level.month.or(it.level.three_months).is_some())
    {
        true => "Nothing is over its alert level.",
        false => {
            "There are no alert levels yet. They need 9 months of records, or you can enter your own levels."
        }
    };
    let no_rogue = match report.units_looked_at {
        0 => "Rogue units cannot be found yet. Record the serials of the units that are fitted and removed."
            .into(),
        units => format!("No rogue unit was found among {}.", counted(units, "serial")),
    };
    let worse = report
        .worsening()
        .into_iter()
        .map(|it| of_rate(it, worsening(it)));
    [
        ("Over its alert level", none_over.into(), alerts.collect()),
        (
            "Getting worse",
            "No other rate has clearly risen.".into(),
            worse.collect(),
        ),
        ("Rogue units", no_rogue, rogues.collect()),
        (
            "What is being done",
            "No investigation is open.".into(),
            follow_ups.collect(),
        ),
    ]
    .map(|(heading, when_empty, lines)| SummaryPart {
        heading,
        when_empty,
        lines,
    })
}

fn being_done(it: &FollowUp) -> String {
    let facts = &it.investigation.facts;
    let mut text = format!("Owner: {}.", facts.owner.as_deref().unwrap_or_default());
    if let Some(words) = facts.action.as_ref().or(facts.finding.as_ref()) {
        let words = Vec::from_iter(words.split_whitespace()).join(" ");
        let start = String::from_iter(words.chars().take(MOST_CHARACTERS));
        text += &format!(
            " “{start}{}”",
            if start.len() < words.len() { "…" } else { "" }
        );
    }
    let dates = [
        (facts.closed_on, "Closed"),
        (facts.done_on, "Done"),
        (facts.due_on, "Due"),
    ];
    if let Some((date, what)) = dates
        .into_iter()
        .find_map(|(date, what)| Some((date?, what)))
    {
        text += &format!(" {what} {}.", day(date));
    }
    match progress(it) {
        "Closed" | "Action done" | "Action planned" => text,
        progress => format!("{text} {progress}."),
    }
}

/// One type's month.
pub fn flying(it: &TypeReport, report: &ReliabilityReport) -> String {
    let flown = [(it.hours, "hours"), (it.cycles, "cycles")]
        .into_iter()
        .filter(|it| it.0 > 0.0);
    let flown =
        String::from_iter(flown.map(|(amount, clock)| format!(", {} {clock}", grouped(amount, 0))));
    let rate = it.total.rate(report.month, 1);
    let rate = rate.map(|rate| {
        format!(
            ", or {} for each 1,000 aircraft {}",
            grouped(rate, 1),
            it.clock
        )
    });
    let (tally, delays) = (it.total.sum(report.month, 1), report.delays_in_month(it.id));
    let delays = (delays.count > 0).then(|| format!(" {}.", delays.in_words()));
    format!(
        "{}: {} aircraft{flown}. {}{}. {}.{}",
        aircraft_type(&it.name, report.types.len() == 1),
        it.aircraft,
        counted(tally.unscheduled, "unscheduled removal"),
        rate.unwrap_or_default(),
        counted(tally.scheduled, "scheduled removal"),
        delays.unwrap_or_default(),
    )
}

impl InWords for ReliabilityReport {
    /// Its summary, as plain text.
    fn in_words(&self) -> String {
        let mut text = String::from_iter(cautions(self).into_iter().map(|it| it + "\n"));
        text.extend(self.types.iter().map(|it| flying(it, self) + "\n"));
        for part in summary(self) {
            text += &format!("\n{}\n", part.heading);
            text.extend(
                part.lines
                    .iter()
                    .map(|it| format!("- {} {}\n", it.name, it.text)),
            );
            text.extend(part.lines.is_empty().then(|| part.when_empty + "\n"));
        }
        text
    }
}
