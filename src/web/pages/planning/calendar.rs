//! Work packages as iCalendar (RFC 5545), one all-day event for each.

use axum::http::header;
use axum::response::{IntoResponse, Response};
use chrono::{Days, Utc};

use crate::domain::due::DueUnit;
use crate::domain::words::counted;
use crate::planning::schedule::Package;
use crate::web::http::FileName;

const LONGEST_LINE: usize = 75;

pub fn download(name: &FileName, packages: &[Package]) -> Response {
    let mut lines = vec![
        "BEGIN:VCALENDAR".to_owned(),
        "VERSION:2.0".into(),
        "PRODID:-//onwing//schedule//EN".into(),
    ];
    lines.extend(packages.iter().flat_map(event));
    lines.push("END:VCALENDAR".into());
    let headers = [
        (
            header::CONTENT_TYPE,
            "text/calendar; charset=utf-8".to_owned(),
        ),
        name.saved_as("ics"),
    ];
    let text: String = lines.iter().map(|line| folded(line)).collect();
    (headers, text).into_response()
}

fn event(package: &Package) -> [String; 8] {
    let first = package.first();
    let count = counted(package.units.len(), "unit");
    let summary = format!("{}: {count} due", first.aircraft);
    let units: Vec<_> = package.units.iter().map(|unit| describe(unit)).collect();
    let [start, end] = [package.date, package.date + Days::new(1)].map(|it| it.format("%Y%m%d"));
    [
        "BEGIN:VEVENT".into(),
        format!("UID:{}-{start}@onwing", first.aircraft_id),
        format!("DTSTAMP:{}", Utc::now().format("%Y%m%dT%H%M%SZ")),
        format!("DTSTART;VALUE=DATE:{start}"),
        format!("DTEND;VALUE=DATE:{end}"),
        format!("SUMMARY:{}", escaped(&summary)),
        format!("DESCRIPTION:{}", escaped(&units.join("\n"))),
        "END:VEVENT".into(),
    ]
}

fn describe(unit: &DueUnit) -> String {
    let facts = [
        Some(unit.component.clone()),
        unit.position
            .as_ref()
            .map(|code| format!("position {code}")),
        unit.serial.clone(),
        unit.due_on
            .map(|date| format!("due {date} by {}", unit.driver)),
        unit.limit_on.map(|date| format!("hard limit {date}")),
    ];
    Vec::from_iter(facts.into_iter().flatten()).join(", ")
}

fn escaped(text: &str) -> String {
    let text = text.replace('\\', "\\\\").replace('\r', "");
    text.replace(';', "\\;")
        .replace(',', "\\,")
        .replace('\n', "\\n")
}

/// A long line goes on after a break and a space, and is never cut inside a character.
fn folded(line: &str) -> String {
    let (mut text, mut length) = (String::new(), 0);
    for character in line.chars() {
        if length + character.len_utf8() > LONGEST_LINE {
            text.push_str("\r\n ");
            length = 1;
        }
        text.push(character);
        length += character.len_utf8();
    }
    text + "\r\n"
}
