//! What people and systems write where they must write something, but have nothing to say.

use chrono::Datelike;

use super::Date;

/// Without case, spaces or punctuation, as are those below.
const MARKS: &str = "na nan nv nil nk tba tbc tbd blank empty undefined ditto";
/// These are real answers for a cause or a finding, but name nothing.
const NO_NAME: &str = "none unk unkn unknown notknown notapplicable notavailable notrecorded";
const NO_SERIAL: &str = "ns nsn nosn noserial noserialno noserialnumber notserialised notserialized \
    nonserialised nonserialized unserialised unserialized nonserial notvisible illegible unreadable \
    missing various pending";

/// Whether `text` stands for no value in the field of this name.
pub fn is_placeholder(field: &str, text: &str) -> bool {
    let lists: &[&str] = match field {
        "serial" | "serial_off" | "serial_on" | "unit" => &[MARKS, NO_NAME, NO_SERIAL],
        "aircraft" | "component" | "position" | "part" | "part_off" | "part_on" => {
            &[MARKS, NO_NAME]
        }
        "type" | "category" | "outcome" | "mode" | "bin" | "batch" => &[MARKS],
        _ => return false,
    };
    let is_serial = field.starts_with("serial");
    let letters = || text.chars().filter(|it| it.is_alphanumeric());
    // Nearly every real code has a digit, and long files need a quick answer.
    if text.contains(|it: char| matches!(it, '1'..='9')) {
        return false;
    }
    let word = String::from_iter(letters().flat_map(char::to_lowercase));
    let is_all = |filler| word.chars().all(|it| it == filler);
    // N-A and UN-K could be registrations; N/A and N.A. could not.
    let is_code = field == "aircraft" && text.contains('-') && !word.is_empty();
    let is_listed = lists
        .iter()
        .flat_map(|it| it.split_whitespace())
        .any(|it| it == word);
    (word.is_empty() && text.is_ascii())
        || (is_listed && !is_code)
        || (is_serial && (is_all('0') || (word.len() > 1 && is_all('x'))))
}

/// The first or last day of some system's calendar.
pub fn is_no_date(date: Date) -> bool {
    match (date.month(), date.day()) {
        _ if !(1901..3000).contains(&date.year()) => true,
        (1, 1) => [1901, 1904, 1970, 2099, 2100].contains(&date.year()),
        (12, 31) => [1969, 2099, 2100, 2199, 2999].contains(&date.year()),
        _ => false,
    }
}

/// Whether what is written for a date is a placeholder: a mark, zeros, or [`is_no_date`].
pub fn is_date_placeholder(text: &str) -> bool {
    let day = text.split(['T', ' ']).next().unwrap_or_default();
    if let Ok(date) = Date::parse_from_str(day, "%Y-%m-%d") {
        return day.find('-') == Some(4) && is_no_date(date);
    }
    let numbers = || day.split(['-', '/', '.', ':']);
    let is_of_no_year = |it: &str| matches!(it, "0001" | "1753" | "1899" | "1900" | "9999");
    is_placeholder("component", text)
        || ["99999999", "no expiry", "unlimited", "indefinite", "never"]
            .iter()
            .any(|it| text.eq_ignore_ascii_case(it))
        || numbers().all(|it| !it.is_empty() && it.bytes().all(|digit| digit == b'0'))
        || (numbers().count() == 3 && numbers().any(is_of_no_year))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_placeholder_depends_on_its_field() {
        for text in [
            "NSN", "n.s.n.", "Unknown", "NO S/N", "TBD", "000", "XXX", "???",
        ] {
            assert!(is_placeholder("serial_on", text), "{text}");
        }
        for (field, text) in [
            ("serial", "NA1"),
            ("serial", "X"),
            ("position", "0"),
            ("component", "NSN"),
            ("category", "Unknown"),
            ("aircraft", "N-A"),
            ("component", "泵"),
        ] {
            assert!(!is_placeholder(field, text), "{field}: {text}");
        }
    }

    #[test]
    fn the_ends_of_calendars_are_no_dates() {
        for text in [
            "1900-01-01",
            "1899-12-30",
            "1970-01-01 00:00",
            "9999-12-31",
            "0000-00-00",
            "00/01/1900",
            "01.01.0001",
            "0",
            "0:00:00",
            "TBD",
        ] {
            assert!(is_date_placeholder(text), "{text}");
        }
        for text in ["1970-01-02", "2000-01-01", "19-05-13", "soon", "1900"] {
            assert!(!is_date_placeholder(text), "{text}");
        }
    }
}
