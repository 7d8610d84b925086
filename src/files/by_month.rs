//! A sheet of issues with a column for each month.

use chrono::Months;

use super::dates::Written;
use super::{DateOrder, Row};
use crate::domain::Date;
use crate::domain::fields::{Problem, is_blank};
use crate::domain::horizon::{month_of, parse_month};
use crate::domain::issue::MOST_ISSUED;
use crate::domain::quantity::parse_number;

/// The month of a column's name, such as `jan96`, `1998_01` or a date. A year of two digits is from 1970 to 2069.
pub fn month_headed(name: &str) -> Option<Date> {
    let name = name
        .strip_suffix("_00:00:00")
        .unwrap_or(name)
        .replace('_', "-");
    let word = name.trim_end_matches(|it: char| it.is_ascii_digit());
    let year = &name[word.len()..];
    match parse_month(&format!("{word} {year}")) {
        Ok(month) if year.len() == 2 && year >= "70" && word.contains(char::is_alphabetic) => {
            Some(month - Months::new(1200))
        }
        Ok(month) => Some(month),
        Err(_) if name.len() == 6 => {
            parse_month(&format!("{}-{}", name.get(..4)?, name.get(4..)?)).ok()
        }
        Err(_) => match Written::parse(&name)? {
            Written::Certain(date) => Some(month_of(date)),
            // Only the first of a month shows which number is the day.
            numbers @ Written::Numbers(..) => [DateOrder::Day, DateOrder::Month]
                .into_iter()
                .filter_map(|it| numbers.read(it))
                .find(|&it| it == month_of(it)),
            Written::Serial(_) => None,
        },
    }
}

impl Row<'_> {
    /// Each month's quantity, in order. None unless the table is by month. An empty cell is zero, but in a row
    /// that writes its zeros, the empty cells at either end are months that are not on record.
    pub fn issues_by_month(&self, today: Date) -> Result<Option<Vec<(Date, i32)>>, Vec<Problem>> {
        let (mut months, mut problems) = (Vec::new(), Vec::new());
        for &(month, at) in &self.table.months {
            let cell = self
                .cells
                .get(at)
                .filter(|it| !is_blank(it))
                .map(|it| quantity(it, month > today));
            match cell.transpose() {
                Ok(quantity) => months.extend((month <= today).then_some((month, quantity))),
                Err(why) => problems.push(Problem::invalid(
                    "quantity",
                    format!("under {}, {why}", self.table.headings[at]),
                )),
            }
        }
        if !problems.is_empty() {
            return Err(problems);
        }
        if months.iter().any(|it| it.1 == Some(0)) {
            months.truncate(
                months
                    .iter()
                    .rposition(|it| it.1.is_some())
                    .map_or(0, |last| last + 1),
            );
            months.drain(..months.iter().take_while(|it| it.1.is_none()).count());
        }
        let months = months
            .into_iter()
            .map(|(month, quantity)| (month, quantity.unwrap_or(0)));
        Ok((!self.table.months.is_empty()).then(|| months.collect()))
    }
}

fn quantity(cell: &str, is_to_come: bool) -> Result<i32, String> {
    match parse_number(cell)? {
        number if number.fract() != 0.0 => Err(format!("{cell} is not a whole number")),
        number if number.abs() > MOST_ISSUED.into() => Err(format!(
            "{cell} is more than {MOST_ISSUED}; count such a part in boxes"
        )),
        number if is_to_come && number != 0.0 => {
            Err(format!("{cell} is in a month that is still to come"))
        }
        number => Ok(number as i32),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::options::column_name;

    #[test]
    fn a_month_is_read_however_a_sheet_heads_it() {
        let month = |heading| month_headed(&column_name(heading)).map(|it| it.to_string());
        for heading in [
            "FEB96",
            "Feb-96",
            "February 1996",
            "1996-02",
            "2/1996",
            "199602",
            "1996-02-01",
            "1996-02-29",
            "01/02/1996",
            "2/1/1996",
        ] {
            assert_eq!(month(heading).as_deref(), Some("1996-02-01"), "{heading}");
        }
        assert_eq!(month("DEC02").as_deref(), Some("2002-12-01"));
        for heading in ["Feb", "1996", "Total", "P/N 12", "123456", "32-41", "45000"] {
            assert_eq!(month(heading), None, "{heading}");
        }
    }
}
