//! Whatever the input, the parsers do not panic; and they read back what was written.

use chrono::Days;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::dates::Written;
use super::*;
use crate::domain::Date;
use crate::domain::fields::{FieldSource, parse_date};
use crate::domain::quantity::{Hours, grouped};

pub fn seeded() -> ProptestConfig {
    ProptestConfig {
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn dates() -> impl Strategy<Value = Date> {
    (0..36_000u64).prop_map(|days| Date::from_ymd_opt(1970, 1, 1).unwrap() + Days::new(days))
}

fn read(bytes: &[u8]) -> Result<Table, FileError> {
    Table::read("log", bytes, Kind::STORED, &ReadOptions::default())
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn no_value_panics_a_parser(values in prop::collection::vec("\\PC{0,12}|[-+0-9:./, TMAYmayé€%e']{0,24}", 50)) {
        for text in values {
            let _ = (parse_date(&text), text.parse::<Hours>(), DecimalMark::candidates(&text, true));
            let _ = Written::parse(&text).map(|it| it.orders().count());
        }
    }

    #[test]
    fn no_file_panics_the_reader(
        start in prop::sample::select(vec![&b""[..], b"\xff\xfe", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"<table>", b"aircraft;date;hours\n"]),
        noise in prop::collection::vec(any::<u8>(), 0..100),
        likely in "(<t[dr]( (row|col)span=[0-9])?>|</?table>|&#?x?[0-9é]*;|aircraft|date|[,;\t\n\r\"=é]|[0-9./]{1,10}){0,40}",
    ) {
        for rest in [&noise, likely.as_bytes()] {
            let _ = read(&[start, rest].concat());
        }
    }

    #[test]
    fn a_date_reads_back_in_every_form(date in dates()) {
        let forms = [
            ("%F", DateOrder::Day), ("%FT23:59:00+10:00", DateOrder::Month), ("%Y%m%d", DateOrder::Day),
            ("%d.%m.%Y", DateOrder::Day), ("%-d/%-m/%y", DateOrder::Day), ("%y-%m-%d", DateOrder::Year),
            ("%-m/%-d/%Y 2:31:00 PM", DateOrder::Month), ("%d-%b-%y", DateOrder::Month),
            ("%d%b%Y", DateOrder::Day), ("%B %-d, %Y", DateOrder::Day),
        ];
        for (form, order) in forms {
            let text = date.format(form).to_string();
            prop_assert_eq!(Written::parse(&text).and_then(|it| it.read(order)), Some(date), "{}", text);
        }
    }

    #[test]
    fn hours_read_back_in_every_form(seconds in 0..3_000_000_000i64) {
        let hours = Hours { seconds };
        let clock = format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
        let english = grouped(hours.as_f64(), 4);
        let german = english.replace(',', " ").replace('.', ",").replace(' ', ".");
        let forms = [(hours.to_string(), DecimalMark::Point), (clock, DecimalMark::Comma), (english, DecimalMark::Point), (german, DecimalMark::Comma)];
        for (text, mark) in forms {
            prop_assert_eq!(mark.plain(&text).unwrap().parse(), Ok(hours), "{}", text);
        }
    }

    #[test]
    fn a_table_reads_back_from_every_format(
        rows in prop::collection::vec((dates(), 0..400_000_000i64, "[-=+@'0a-zé]([ -~é\n]{0,20}[!-~])?"), 1..8),
        format in prop::sample::select(Format::ALL),
    ) {
        let cells = |(date, seconds, cause): &(Date, i64, String)| cells!["007", "brake", *date, Hours { seconds: *seconds }, cause];
        let sheet = Sheet::new(&["aircraft", "component", "date", "hours", "cause"], rows.iter().map(cells));
        let table = read(&format.write([("removals", &sheet)]).unwrap()).unwrap();
        prop_assert_eq!(table.rows().len(), rows.len());
        for (row, written) in table.rows().zip(&sheet.rows) {
            for (column, cell) in sheet.columns.iter().zip(written) {
                prop_assert_eq!(row.value(column).unwrap(), cell.to_string());
            }
        }
    }
}
