//! A spreadsheet's numbers as text, with what their formats add to their meaning.

/// No record is dated before 1927, so a smaller serial is a length of time in days.
pub const FIRST_DATE_SERIAL: f64 = 10_000.0;
/// A spreadsheet keeps fifteen digits.
const LEAST_ROUNDED: f64 = 1e15;

pub fn shown(number: f64, format: &str) -> String {
    let pattern = pattern(format);
    let is_code = pattern.starts_with('0')
        && pattern.ends_with('0')
        && pattern.chars().all(|it| "0-/".contains(it));
    if number.abs() >= LEAST_ROUNDED {
        // In this form it is still a number, but is refused as a part number or serial.
        format!("{number:E}").replace('E', "E+")
    } else if shows_minutes(format) && number.fract() == 0.0 {
        let (sign, digits) = (if number < 0.0 { "-" } else { "" }, number.abs() as u64);
        format!("{sign}{}:{:02}", digits / 100, digits % 100)
    } else if is_code && number >= 0.0 && number.fract() == 0.0 {
        code(number, &pattern)
    } else {
        number.to_string()
    }
}

/// Such as `0\:00`, with which people type 123430 for 1234:30 and need no colon.
pub fn shows_minutes(format: &str) -> bool {
    pattern(format)
        .split_once(':')
        .is_some_and(|(hours, rest)| {
            let minutes = rest.trim_end_matches(|it| !"0#".contains(it));
            hours.ends_with(['0', '#']) && minutes.len() == 2 && !minutes.contains(':')
        })
}

/// That for positive numbers, without its quoting.
fn pattern(format: &str) -> String {
    format
        .split(';')
        .next()
        .unwrap_or_default()
        .replace(['"', '\\'], "")
}

/// Such as `[h]:mm`, under which a number of days is shown as hours.
pub fn is_duration(format: &str) -> bool {
    let format = format.to_ascii_lowercase();
    format.contains("[h") || format.starts_with("h:mm") || format.starts_with("hh:mm")
}

pub fn hours(seconds: f64) -> String {
    let sign = if seconds < 0.0 { "-" } else { "" };
    let whole = seconds.abs().round() as u64;
    let (hours, minutes, seconds) = (whole / 3600, whole / 60 % 60, whole % 60);
    format!("{sign}{hours}:{minutes:02}:{seconds:02}")
}

/// A pattern such as `0000-000` is how a spreadsheet shows a serial's leading zeros.
fn code(number: f64, pattern: &str) -> String {
    let places = pattern.matches('0').count();
    let digits = format!("{number:0places$}");
    let (overflow, digits) = digits.split_at(digits.len() - places);
    let mut digits = digits.chars();
    let fill = |place| match place {
        '0' => digits.next(),
        mark => Some(mark),
    };
    overflow
        .chars()
        .chain(pattern.chars().filter_map(fill))
        .collect()
}
