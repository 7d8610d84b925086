//! The mails, in plain text. `site` is the address at which people reach the server.

use std::fmt::Write;

use super::advice::few;
use super::reliability::long_month;
use super::{InWords, capitalised, day};
use crate::domain::alert::{Alert, AlertText};
use crate::domain::quantity::with_commas;
use crate::domain::words::counted;
use crate::planning::reliability::ReliabilityReport;

const MOST_OF_A_KIND: usize = 15;

pub struct Letter {
    pub subject: String,
    pub body: String,
}

/// There is at least one alert. They are in the order of their kinds.
pub fn urgent(alerts: &[&AlertText], site: &str) -> Letter {
    let subject = match alerts {
        [only] => Vec::from_iter(
            [only.kind.as_str()]
                .into_iter()
                .chain(only.component.as_deref()),
        )
        .join(", "),
        _ => few(by_kind(alerts).into_iter()),
    };
    Letter {
        subject: format!("Urgent: {subject}"),
        body: format!(
            "This needs action now.\n{}{}",
            listed(alerts.iter().map(|it| (*it, String::new())), site),
            footer(site)
        ),
    }
}

/// Each alert comes with whether it is new since the last digest. There is at least one.
pub fn digest(alerts: &[(&Alert, bool)], site: &str) -> Letter {
    let new = alerts.iter().filter(|it| it.1).count();
    let said = Vec::from_iter(alerts.iter().map(|it| &it.0.said));
    let mark = |(alert, is_new): &(&Alert, bool)| match (alert.said.is_urgent, is_new) {
        (true, true) => "Urgent, new. ".to_owned(),
        (true, false) => format!("Urgent, raised on {}. ", day(alert.since)),
        (false, true) => "New. ".to_owned(),
        (false, false) => format!("Raised on {}. ", day(alert.since)),
    };
    let count = counted(alerts.len(), "open alert");
    Letter {
        subject: format!("{count}, {} new", with_commas(new)),
        body: format!(
            "{count}: {}.\nTo leave an alert out of this digest, acknowledge or postpone it: {site}/alerts\n{}{}",
            by_kind(&said).join(", "),
            listed(alerts.iter().map(|it| (&it.0.said, mark(it))), site),
            footer(site)
        ),
    }
}

/// None for a month with no flying and no removal on record.
pub fn reliability(report: &ReliabilityReport, site: &str) -> Option<Letter> {
    let subject = format!("Reliability report for {}", long_month(report.month));
    let body = format!(
        "{subject}\n\n{}\nThe whole report: {site}/reliability?month={}\n{}",
        report.in_words(),
        report.month,
        footer(site)
    );
    (!report.is_empty()).then_some(Letter { subject, body })
}

pub fn password_link(name: &str, is_invitation: bool, link: &str) -> Letter {
    let (subject, opening) = match is_invitation {
        true => (
            "Your account in onwing",
            "You have been given an account in onwing, the maintenance planning system.",
        ),
        false => (
            "Choose a password for onwing",
            "Someone has asked for a new password for your account. If you do not want one, ignore this mail.",
        ),
    };
    Letter {
        subject: subject.into(),
        body: format!(
            "{opening}\n\nYour user name is: {name}\n\nChoose a password at this address. The link works only once, and expires after 3 days.\n{link}\n"
        ),
    }
}

pub fn test(site: &str) -> Letter {
    Letter {
        subject: "Test from onwing".into(),
        body: format!("Mail from onwing reaches this address.\n{}", footer(site)),
    }
}

/// "shortage (2)" for each kind.
fn by_kind(alerts: &[&AlertText]) -> Vec<String> {
    let kinds = alerts.chunk_by(|a, b| a.kind == b.kind);
    kinds
        .map(|it| format!("{} ({})", it[0].kind, with_commas(it.len())))
        .collect()
}

/// Under a heading for each kind, each after its mark.
fn listed<'a>(alerts: impl Iterator<Item = (&'a AlertText, String)>, site: &str) -> String {
    let mut text = String::new();
    for kind in Vec::from_iter(alerts).chunk_by(|a, b| a.0.kind == b.0.kind) {
        let _ = writeln!(text, "\n{}", capitalised(kind[0].0.kind));
        for (alert, mark) in kind.iter().take(MOST_OF_A_KIND) {
            let _ = writeln!(text, "- {mark}{}\n  {site}{}", alert.text, alert.path);
        }
        if let Some(more @ 1..) = kind.len().checked_sub(MOST_OF_A_KIND) {
            let _ = writeln!(
                text,
                "- And {} more: {site}/alerts?kind={}",
                with_commas(more),
                kind[0].0.kind.as_str().replace(' ', "+")
            );
        }
    }
    text
}

fn footer(site: &str) -> String {
    format!("\n-- \nTo change or stop these mails: {site}/mail\n")
}
