//! Each kind's declaration, held against its parser and its documentation.

use std::cell::RefCell;
use std::collections::BTreeSet;

use super::*;
use crate::domain::fields::{Fields, Problem};
use crate::files::kind::Column;

/// Gives each declared column a value, and notes every field that is asked for.
struct WatchedRow {
    kind: Kind,
    value: fn(&Column) -> Option<&'static str>,
    asked: RefCell<BTreeSet<String>>,
}

impl FieldSource for WatchedRow {
    fn value(&self, field: &str) -> Option<&str> {
        self.asked.borrow_mut().insert(field.to_owned());
        (self.value)(self.kind.column(field)?)
    }
}

/// The fields that the kind's parser asks for, and those that it refuses.
fn parse(
    kind: Kind,
    value: fn(&Column) -> Option<&'static str>,
) -> (BTreeSet<String>, Vec<Problem>) {
    let asked = RefCell::default();
    let row = WatchedRow { kind, value, asked };
    let problems = Fields::read(&row, Date::MAX, kind.declaration().read).err();
    (row.asked.into_inner(), problems.unwrap_or_default())
}

fn sample(column: &Column) -> Option<&'static str> {
    Some(match column.holds {
        Holds::Date | Holds::Month => "2025-05-13",
        _ => "1",
    })
}

#[test]
fn each_parser_reads_the_declared_columns_and_no_others() {
    for &kind in Kind::ALL {
        // Some fields are read only if another is empty, and some only if it is filled.
        let asked = &parse(kind, |_| None).0 | &parse(kind, sample).0;
        let mut declared = Vec::from_iter(kind.declaration().columns.iter().map(|it| it.name));
        declared.sort();
        assert_eq!(Vec::from_iter(asked), declared, "{kind}");
    }
}

#[test]
fn a_field_that_a_parser_requires_is_declared_required() {
    for &kind in Kind::STORED {
        let (_, problems) = parse(kind, |_| None);
        for problem in problems.iter().filter(|it| it.message == "is required") {
            assert!(
                kind.missing(&[]).contains(&problem.field),
                "{kind}: {problem}"
            );
        }
    }
}

#[test]
fn a_column_is_declared_a_date_if_and_only_if_it_is_parsed_as_one() {
    for &kind in Kind::ALL {
        let (_, problems) = parse(kind, |it| (it.name != "removed").then_some("2025-05-13"));
        for column in kind.declaration().columns {
            let mut own = problems.iter().filter(|it| it.field == column.name);
            let is_taken = !own.any(|it| it.message.contains("2025-05-13"));
            let is_date = matches!(column.holds, Holds::Date | Holds::Month);
            let takes_anything = matches!(column.holds, Holds::Text | Holds::YesOrNo);
            assert!(
                takes_anything || is_taken == is_date,
                "{kind}: {}",
                column.name
            );
        }
        let (_, problems) = parse(kind, |it| (it.holds == Holds::Text).then_some("x"));
        let wants_date = |it: &&Problem| it.message.contains("not a date");
        assert_eq!(problems.iter().find(wants_date), None, "{kind}");
    }
}

#[test]
fn each_cell_is_written_under_the_column_that_it_was_read_from() {
    let rows = [
        (
            Kind::Components,
            "brake,32,B,cycles,new,1,2,3,4,5,6,0.7,0.8,9,Brakes,a note,10,11,12,36 months,USD,no-go,13,14,15,mm,wheel",
        ),
        (Kind::Measurements, "N1,brake,2025-01-01,1.5,2,S1"),
        (Kind::Aircraft, "N1,B737,A,1,2,Oslo,2025-02-02,2025-01-01"),
        (Kind::Positions, "B737,brake,1,outer,left"),
        (Kind::Parts, "brake,P1,Acme,P2,two way,1,USD,2,Zed"),
        (Kind::Demand, "rag,2025-01-01,2,P1,HUB"),
        (Kind::Decisions, "brake,buy,later,2025-01-01,2025-02-02"),
        (
            Kind::Levels,
            "brake,,B737,1,2,hours,,2025-01-01,2025-02-01,agreed",
        ),
        (Kind::Levels, ",32,,,,,2.5,2025-01-01,,manual"),
        (
            Kind::Investigations,
            "brake,,B737,S1,2025-01-01,Ops,leak,seal,2025-02-02,2025-03-03,2025-04-04",
        ),
        (Kind::Provisioning, "brake,1,2,3,4,5,B,USD"),
        (Kind::StationShares, "HUB,0.5,yes,1"),
        (Kind::Stations, "HUB,yes,1"),
        (Kind::Currencies, "USD,0.9,2025-01-01"),
        (
            Kind::Repairs,
            "brake,S1,2025-01-01,RO1,P1,Acme,2025-02-02,2025-03-03,1,USD,confirmed,repaired,W1",
        ),
        (Kind::Limits, "brake,days,36 months,new,P1,2025-01-01,"),
        (Kind::Limits, "brake,hours,1,,,,2025-01-01"),
        (
            Kind::Units,
            "brake,S1,P1,2025-01-01,2025-02-02,2025-03-03,2025-04-04",
        ),
        (Kind::Flights, "N1,2025-01-01,1,2,ZZ3"),
        (Kind::Categories, "Brakes,Worn,thin,Thin,yes"),
        (Kind::Usage, "N1,2025-01-01,1,2,yes"),
        (
            Kind::Installations,
            "N1,brake,2025-01-01,1,P1,S1,2,3,2025-03-03,yes,4,5,9,8,7,6,2025-02-02,E1,W1",
        ),
        (
            Kind::Removals,
            "N1,brake,2025-01-01,1,2,3,other,thin,Worn,confirmed,P1,S1,P2,S2,no,repaired,2025-02-02,9,8,7,6,HUB,W1,45",
        ),
        (
            Kind::Stock,
            "brake,0,P1,2025-01-01,1,2,2025-02-02,3,4,2025-03-03,HUB,A1,L1,S1,quarantined,5",
        ),
        (
            Kind::Movements,
            "brake,transfer,1,P1,2025-01-01,2025-02-02,PO1,yes,HUB,WEST,A1,S1,quarantined,Acme,2,USD,,yes",
        ),
        (Kind::Flying, "N1,2025-01-01,1,2,2025-03-01"),
        (Kind::Policies, "brake,1,cycles,2025-01-01"),
        (Kind::Lives, "brake,9,8,7,6,,,0,5,4,leak,S1,N1,1,P1,Oslo"),
        (Kind::Lives, "brake,,,,,2,3,1,1,,,,,,,"),
    ];
    for (kind, row) in rows {
        let names = kind.columns().iter().map(ToString::to_string);
        let values =
            std::collections::BTreeMap::from_iter(names.zip(row.split(',').map(String::from)));
        let cells = Fields::read(&values, Date::MAX, kind.declaration().read).unwrap();
        assert_eq!(
            Vec::from_iter(cells.iter().map(Cell::to_string)).join(","),
            row
        );
    }
}

#[test]
fn the_documented_table_is_the_declared_one() {
    let entry = |it: &Column| {
        let mark = if it.is_required { "**" } else { "" };
        match it.note {
            "" => format!("{mark}{}{mark}", it.name),
            note => format!("{mark}{}{mark} ({note})", it.name),
        }
    };
    let mut table = String::from("| kind | columns |\n| --- | --- |\n");
    for kind in Kind::ALL {
        // A required column's note names those that may stand for it.
        let columns = kind.declaration().columns.iter();
        let entries = columns.filter(|it| it.stands_for == it.name).map(entry);
        table += &format!("| {kind} | {} |\n", Vec::from_iter(entries).join(", "));
    }
    let page = std::fs::read_to_string("docs/files.md").unwrap();
    assert!(
        page.contains(&format!("\n\n{table}\n")),
        "docs/files.md should have this table:\n\n{table}"
    );
}
