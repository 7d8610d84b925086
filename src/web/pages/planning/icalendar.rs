//! All-day events as iCalendar (RFC 5545).

use axum::http::{HeaderName, header};
use axum::response::{IntoResponse, Response};
use chrono::{Days, Utc};

use crate::domain::Date;

const LONGEST_LINE: usize = 75;

pub struct CalendarEvent {
    /// It never holds the date, so that a new forecast moves the event and does not add another.
    pub uid: String,
    pub date: Date,
    pub summary: String,
    pub description: String,
}

pub fn response(
    disposition: (HeaderName, String),
    events: impl IntoIterator<Item = CalendarEvent>,
) -> Response {
    let head = [
        "BEGIN:VCALENDAR",
        "VERSION:2.0",
        "PRODID:-//onwing//schedule//EN",
        "X-WR-CALNAME:onwing",
        "REFRESH-INTERVAL;VALUE=DURATION:PT6H",
    ];
    let lines = head
        .into_iter()
        .map(str::to_owned)
        .chain(events.into_iter().flat_map(lines));
    let text = String::from_iter(
        lines
            .chain(["END:VCALENDAR".into()])
            .map(|line| folded(&line)),
    );
    let kind = (
        header::CONTENT_TYPE,
        "text/calendar; charset=utf-8".to_owned(),
    );
    ([kind, disposition], text).into_response()
}

fn lines(event: CalendarEvent) -> [String; 9] {
    let [start, end] = [event.date, event.date + Days::new(1)].map(|it| it.format("%Y%m%d"));
    [
        "BEGIN:VEVENT".into(),
        format!("UID:{}@onwing", event.uid),
        format!("DTSTAMP:{}", Utc::now().format("%Y%m%dT%H%M%SZ")),
        format!("DTSTART;VALUE=DATE:{start}"),
        format!("DTEND;VALUE=DATE:{end}"),
        format!("SUMMARY:{}", escaped(&event.summary)),
        format!("DESCRIPTION:{}", escaped(&event.description)),
        // It does not show its reader as busy all day.
        "TRANSP:TRANSPARENT".into(),
        "END:VEVENT".into(),
    ]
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
