//! Numbers as people type them into a form, which is often as a page has printed them.

use crate::formats::{Formats, NumberFormat};

/// What pages print after a figure.
const UNITS: [&str; 5] = [" h", " cycles", " cycle", " days", " day"];

/// The number with a decimal point, nothing between its thousands, and no unit.
pub fn without_grouping(typed: &str, most: f64) -> Result<String, String> {
    read_as(Formats::in_use().numbers, typed, most)
}

/// Where pages put a comma between thousands, "5,306" is 5306. A decimal mark before three digits
/// stands between thousands in much of the world. So "200.000" is refused, unless two hundred
/// thousand is above `most`.
fn read_as(format: NumberFormat, typed: &str, most: f64) -> Result<String, String> {
    let bare = UNITS.iter().find_map(|unit| typed.strip_suffix(unit));
    let mut text = bare.unwrap_or(typed).replace('−', "-");
    if format.decimal_mark == ',' && text.matches(',').count() == 1 && !text.contains(['.', ':']) {
        text = text.replace(',', ".");
    }
    let text = without_commas(&text);
    let thousands = text.replace('.', "");
    let is_possible = thousands.parse().is_ok_and(|it: f64| it <= most);
    match is_grouped(&text, |it| it == '.') && is_possible {
        true if text.matches('.').count() > 1 => Ok(thousands),
        true => Err(format!(
            "\"{typed}\" could be read in two ways. For thousands write {thousands}, and for a fraction write {}0",
            format.write(&text)
        )),
        false => Ok(text),
    }
}

/// The number without the commas or spaces between its thousands. A decimal comma stays.
pub fn without_commas(text: &str) -> String {
    let (figure, rest) = text.split_at(text.find(['.', ':']).unwrap_or(text.len()));
    match is_grouped(figure, |it| it == ',' || it.is_whitespace()) {
        true => figure.replace(|it: char| !it.is_ascii_digit(), "") + rest,
        false => text.to_owned(),
    }
}

/// A plain number, written so that [`without_grouping`] takes it back.
pub fn unambiguous(digits: String) -> String {
    match is_grouped(&digits, |it| it == '.') {
        true => digits + "0",
        false => digits,
    }
}

fn is_grouped(text: &str, is_mark: impl Fn(char) -> bool) -> bool {
    let groups = Vec::from_iter(text.split(is_mark));
    let are_digits = |group: &&str| group.bytes().all(|it| it.is_ascii_digit());
    groups.len() > 1
        && groups.iter().all(are_digits)
        && (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::quantity::{Clock, grouped, parse_duration};

    fn read(typed: &str, most: f64) -> Result<f64, String> {
        parse_duration(&without_grouping(typed, most)?)
    }

    #[test]
    fn what_a_page_prints_is_read_back() {
        for number in [0.5, 12.0, 999.0, 5306.0, 5306.5, 200_000.0, 1_234_567.5] {
            assert_eq!(read(&grouped(number, 1), 1e9), Ok(number));
            assert_eq!(
                read(&Clock::Hours.show(number.round()), 1e9),
                Ok(number.round())
            );
        }
        for (typed, meant) in [
            ("5 306", 5306.0),
            ("1,234:30", 1234.5),
            ("1234,5", 1234.5),
            ("0,500", 0.5),
            ("1.200.000", 1.2e6),
        ] {
            assert_eq!(read(typed, 1e9), Ok(meant), "{typed}");
        }
    }

    #[test]
    fn each_format_reads_its_own_numbers_and_never_guesses_at_a_decimal_comma() {
        for format in NumberFormat::ALL {
            for digits in ["0.5", "0.125", "12", "5306", "5306.5", "1234567.25"] {
                assert_eq!(read_as(format, &format.write(digits), 1e9).unwrap(), digits);
            }
        }
        let decimal_comma = NumberFormat::named("1 234,5").unwrap();
        let refusal = read_as(decimal_comma, "5,306", 1e9).unwrap_err();
        assert!(refusal.ends_with("write 5306, and for a fraction write 5,3060"));
        assert_eq!(read_as(decimal_comma, "7,125", 24.0).unwrap(), "7.125");
        assert_eq!(read_as(decimal_comma, "1,234.5", 1e9).unwrap(), "1234.5");
    }

    #[test]
    fn a_point_before_three_digits_is_taken_only_where_it_cannot_mean_thousands() {
        assert!(read("200.000", 1e9).unwrap_err().contains("write 200000"));
        assert_eq!(read("7.125", 24.0), Ok(7.125));
        assert_eq!(read("0.125", 1e9), Ok(0.125));
        assert_eq!(read(&unambiguous("200.125".into()), 1e9), Ok(200.125));
    }
}
