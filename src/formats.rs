//! How dates and numbers are written for people. Files and JSON values never follow it.
//!
//! This is the one piece of shared state that the pure layers read. It changes the look of a
//! sentence and never a result, and passing it to every sentence would bury their meaning.

use std::sync::{PoisonError, RwLock};

use chrono::NaiveDate;

static IN_USE: RwLock<Formats> = RwLock::new(Formats::USUAL);

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Formats {
    pub dates: DateFormat,
    pub numbers: NumberFormat,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct DateFormat {
    pub name: &'static str,
    whole: &'static str,
    /// For the first of two dates in one year.
    short: &'static str,
}

/// None has a point between thousands: a form could not tell 1.125 inches from 1,125.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct NumberFormat {
    pub name: &'static str,
    thousands: char,
    pub decimal_mark: char,
}

impl Formats {
    pub const USUAL: Self = Self {
        dates: DateFormat::ALL[0],
        numbers: NumberFormat::ALL[0],
    };

    pub fn in_use() -> Self {
        *IN_USE.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// For the whole process, which serves one database.
    pub fn put_in_use(self) {
        *IN_USE.write().unwrap_or_else(PoisonError::into_inner) = self;
    }
}

impl DateFormat {
    #[rustfmt::skip]
    pub const ALL: [Self; 6] = [
        Self { name: "d mmm yyyy", whole: "%-d %b %Y", short: "%-d %b" },
        Self { name: "mmm d, yyyy", whole: "%b %-d, %Y", short: "%b %-d" },
        Self { name: "yyyy-mm-dd", whole: "%Y-%m-%d", short: "%Y-%m-%d" },
        Self { name: "dd/mm/yyyy", whole: "%d/%m/%Y", short: "%d/%m" },
        Self { name: "mm/dd/yyyy", whole: "%m/%d/%Y", short: "%m/%d" },
        Self { name: "dd.mm.yyyy", whole: "%d.%m.%Y", short: "%d.%m." },
    ];

    pub fn named(name: &str) -> Result<Self, String> {
        find(Self::ALL, name, |it| it.name)
    }

    pub fn write(self, date: NaiveDate) -> String {
        date.format(self.whole).to_string()
    }

    pub fn write_without_year(self, date: NaiveDate) -> String {
        date.format(self.short).to_string()
    }
}

impl NumberFormat {
    #[rustfmt::skip]
    pub const ALL: [Self; 3] = [
        Self { name: "1,234.5", thousands: ',', decimal_mark: '.' },
        Self { name: "1 234.5", thousands: '\u{a0}', decimal_mark: '.' },
        Self { name: "1 234,5", thousands: '\u{a0}', decimal_mark: ',' },
    ];

    pub fn named(name: &str) -> Result<Self, String> {
        find(Self::ALL, name, |it| it.name)
    }

    /// From digits with a decimal point, as Rust writes a number.
    pub fn write(self, digits: &str) -> String {
        let whole = digits.bytes().take_while(u8::is_ascii_digit).count();
        let mut text = String::new();
        for (index, digit) in digits.char_indices() {
            if index > 0 && index < whole && (whole - index) % 3 == 0 {
                text.push(self.thousands);
            }
            text.push(if digit == '.' {
                self.decimal_mark
            } else {
                digit
            });
        }
        text
    }
}

fn find<T, const N: usize>(
    all: [T; N],
    wanted: &str,
    name: fn(&T) -> &'static str,
) -> Result<T, String> {
    let names = all.each_ref().map(|it| format!("\"{}\"", name(it)));
    let found = all
        .into_iter()
        .find(|it| name(it).eq_ignore_ascii_case(wanted.trim()));
    found.ok_or_else(|| format!("\"{wanted}\" is not one of: {}", names.join(", ")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_format_writes_what_its_name_shows() {
        for format in NumberFormat::ALL {
            assert_eq!(format.write("1234.5").replace('\u{a0}', " "), format.name);
        }
        let date = NaiveDate::from_ymd_opt(2027, 3, 4).unwrap();
        assert_eq!(
            DateFormat::ALL.map(|it| it.write(date)).join("|"),
            "4 Mar 2027|Mar 4, 2027|2027-03-04|04/03/2027|03/04/2027|04.03.2027"
        );
    }
}
