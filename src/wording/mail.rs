//! The mails, in plain text. `site` is the address at which people reach the server.

use std::fmt::Write;

use super::advice::few;
use super::{capitalised, day};
use crate::domain::alert::{Alert, AlertText};
use crate::domain::quantity::{grouped, with_commas};
use crate::domain::words::counted;
use crate::planning::reliability::{ComponentTallies, ReliabilityReport, Scope, USUAL_SIGMAS};

const MOST_OF_A_KIND: usize = 15;
const MOST_COMPONENTS: usize = 10;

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
            "{count}: {}.\nTo leave one out of this digest, acknowledge it or put it off: {site}/alerts\n{}{}",
            by_kind(&said).join(", "),
            listed(alerts.iter().map(|it| (&it.0.said, mark(it))), site),
            footer(site)
        ),
    }
}

/// None for a month with no flying and no removal on record.
pub fn reliability(report: &ReliabilityReport, site: &str) -> Option<Letter> {
    let (flying, fleet) = (report.flying(), report.fleet.month());
    if flying.hours + flying.cycles == 0.0 && fleet.unscheduled + fleet.scheduled == 0 {
        return None;
    }
    let subject = format!("Reliability report for {}", flying.month.format("%B %Y"));
    let flown = [(flying.hours, "hours"), (flying.cycles, "cycles")]
        .into_iter()
        .filter(|it| it.0 > 0.0);
    let flown =
        String::from_iter(flown.map(|(amount, clock)| format!(", {} {clock}", grouped(amount, 0))));
    let rate = fleet.rate().map(|it| {
        format!(
            ", or {} for each 1,000 aircraft {}",
            grouped(it, 1),
            report.clock
        )
    });
    let mut body = format!(
        "{subject}\n\n{}{flown}.\n{}{}.\n{}.\n",
        counted(flying.aircraft, "aircraft"),
        counted(fleet.unscheduled, "unscheduled removal"),
        rate.unwrap_or_default(),
        counted(fleet.scheduled, "scheduled removal"),
    );
    let over = report
        .alerts(USUAL_SIGMAS)
        .into_iter()
        .map(|(scope, tallies)| {
            let name = match scope {
                Scope::Fleet => "The whole fleet".to_owned(),
                Scope::Chapter(Some(code)) => format!("ATA chapter {code}"),
                Scope::Chapter(None) => "Parts with no ATA chapter".to_owned(),
                Scope::Component(it) => it.component.details.name.clone(),
            };
            let [rate, level] = [tallies.month().rate(), tallies.alert_level(USUAL_SIGMAS)]
                .map(|it| grouped(it.unwrap_or_default(), 2));
            format!(
                "- {name}: {}, a rate of {rate} against a level of {level}\n",
                counted(tallies.month().unscheduled, "removal")
            )
        });
    match String::from_iter(over) {
        lines if lines.is_empty() => body += "\nNothing is over its alert level.\n",
        lines => body += &format!("\nOver its alert level\n{lines}"),
    }
    let removals = |it: &ComponentTallies| it.tallies.month().unscheduled;
    let mut most = Vec::from_iter(report.components.iter().filter(|it| removals(it) > 0));
    most.sort_by_key(|it| -removals(it));
    if !most.is_empty() {
        body += "\nMost unscheduled removals\n";
    }
    for it in most.into_iter().take(MOST_COMPONENTS) {
        let year = with_commas(it.tallies.year().unscheduled);
        let _ = writeln!(
            body,
            "- {}: {} ({year} in 12 months)",
            it.component.details.name,
            removals(it)
        );
    }
    body += &format!(
        "\nThe whole report, with any later corrections: {site}/reliability?month={}\n{}",
        flying.month,
        footer(site)
    );
    Some(Letter { subject, body })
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
            "{opening}\n\nYour name there is: {name}\n\nChoose a password at this address. It works once, within 3 days.\n{link}\n"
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
