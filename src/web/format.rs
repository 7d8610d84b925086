//! Moments and links as pages write them.

use chrono::{DateTime, Local, Utc};

use crate::domain::words::counted;
use crate::domain::{AircraftId, ComponentId};
use crate::wording::day;

/// In the server's zone, which may not be the reader's: "13 May 2025, 14:05 UTC+02:00".
pub fn moment(time: DateTime<Utc>) -> String {
    let local = time.with_timezone(&Local);
    let text = format!(
        "{}, {}",
        day(local.date_naive()),
        local.format("%H:%M UTC%:z")
    );
    text.trim_end_matches("+00:00").to_owned()
}

pub fn ago(time: DateTime<Utc>) -> String {
    match (Utc::now() - time).num_seconds() {
        ..60 => "under a minute ago".into(),
        seconds @ ..3600 => format!("{} ago", counted(seconds / 60, "minute")),
        seconds @ ..172_800 => format!("{} ago", counted(seconds / 3600, "hour")),
        seconds => format!("{} ago", counted(seconds / 86_400, "day")),
    }
}

/// `path` with those of `query` that have a value.
pub fn url<'a>(path: &str, query: impl IntoIterator<Item = (&'a str, String)>) -> String {
    let mut query = Vec::from_iter(query);
    query.retain(|(_, value)| !value.is_empty());
    match serde_urlencoded::to_string(query).unwrap_or_default() {
        query if query.is_empty() => path.to_owned(),
        query => format!("{path}?{query}"),
    }
}

pub fn unit_url(component: ComponentId, serial: &str) -> String {
    let component = ("component", component.to_string());
    url("/unit", [component, ("serial", serial.to_owned())])
}

/// The removals from a position, on one aircraft or on all.
pub fn position_history_url(
    aircraft: Option<AircraftId>,
    component: ComponentId,
    code: &str,
) -> String {
    let place = [
        (
            "aircraft",
            aircraft.map(|it| it.to_string()).unwrap_or_default(),
        ),
        ("component", component.to_string()),
        ("position", code.to_owned()),
    ];
    url("/removals", place)
}

/// The logging form, opened at an aircraft, and perhaps at one of its positions.
pub fn log_url(registration: &str, place: Option<(ComponentId, &str)>) -> String {
    let (component, position) = place
        .map(|(id, code)| (id.to_string(), code.to_owned()))
        .unwrap_or_default();
    url(
        "/log",
        [
            ("aircraft", registration.to_owned()),
            ("component", component),
            ("position", position),
        ],
    )
}
