//! A clean file gains a column that changes what its rows mean. The result is right, or a refusal
//! that names the column.

use proptest::prelude::*;
use proptest::sample::select;

use super::*;
use crate::domain::log_row::RowEvents;
use crate::domain::stock::StockRow;
use crate::files::properties::seeded;

/// A sort of column, in one kind of file. What is counted is failures, or units on hand.
#[derive(Debug, Clone, Copy)]
struct Sort {
    kind: Kind,
    /// With bars between. A question mark stands for a heading that means nothing in any language.
    headings: &'static str,
    /// Ways to write it: each cell, with the count that its row then has. A clean row has 1.
    forms: &'static [&'static [(&'static str, i32)]],
}

const QUANTITIES: &[&[(&str, i32)]] = &[
    &[("1", 1), ("2", 2), ("4", 4)],
    &[("1 EA", 1), ("6 EA", 6)],
    &[("", 1), ("3.0", 3)],
];
const QUANTITY: &str =
    "Qty|Quantity|No. of units|Pcs|Units|Anzahl|Count|Freq|Number changed|ItemQty";
const SORTS: [Sort; 8] = [
    Sort {
        kind: Kind::Removals,
        headings: QUANTITY,
        forms: QUANTITIES,
    },
    Sort {
        kind: Kind::Lives,
        headings: QUANTITY,
        forms: QUANTITIES,
    },
    Sort {
        kind: Kind::Removals,
        headings: "Action|Transaction|Type|Event|On/Off|Status|Movement|Work done|?",
        forms: &[
            &[("REMOVE", 1), ("INSTALL", 0)],
            &[("Off", 1), ("On", 0)],
            &[("Replaced", 1), ("Fitted", 0), ("Inspected", 0)],
        ],
    },
    Sort {
        kind: Kind::Removals,
        headings: "U/S|Type|Maintenance|Class|Status|?",
        forms: &[
            &[("Unscheduled", 1), ("Scheduled", 0), ("Robbery", 0)],
            &[("", 1), ("Cancelled", 0)],
        ],
    },
    Sort {
        kind: Kind::Lives,
        headings: "Censor|Status|Condition|Removal Type|Result|Outcome|Flag|?",
        forms: &[
            &[("F", 1), ("C", 0)],
            &[("Failure", 1), ("Right-censored", 0)],
            &[("Unscheduled", 1), ("Scheduled", 0)],
            &[("Failed", 1), ("Running", 0)],
        ],
    },
    Sort {
        kind: Kind::Stock,
        headings: "Condition|Cond.|Status|Tag|Grade|Zustand|?",
        forms: &[
            &[("SV", 1), ("US", 0), ("BER", 0)],
            &[("Serviceable", 1), ("Quarantine", 0)],
            &[("", 1), ("Scrap", 0)],
        ],
    },
    Sort {
        kind: Kind::Stock,
        headings: "Expiry|Exp. Date|Use by|Shelf Life End|Valid until|ExpirationDt",
        forms: &[
            &[("2031-01-31", 1), ("2020-01-31", 0)],
            &[("", 1), ("31 Jan 2020", 0)],
        ],
    },
    // Its rows are all of one part number.
    Sort {
        kind: Kind::Stock,
        headings: "Location|Bin|Warehouse|S/N|Lot|Lagerort|Area|?",
        forms: &[&[("#", 1)]],
    },
];

fn clean_row(kind: Kind, at: usize, is_one_part: bool) -> [Vec<String>; 2] {
    let (header, row) = match kind {
        Kind::Removals => (
            "Tail,Component,Date",
            format!("N{at},tire,2025-01-{}", 10 + at),
        ),
        Kind::Lives => ("Component,Time", format!("pump,{}", 100 + 7 * at)),
        _ => (
            "Component,P/N,On Hand",
            format!("brake,B{},1", if is_one_part { 0 } else { at }),
        ),
    };
    [header, &row].map(|it| it.split(',').map(String::from).collect())
}

/// Or the heading of the column for which a row is refused.
fn count(table: &Table) -> Result<i32, String> {
    let today = Date::from_ymd_opt(2026, 1, 1).unwrap();
    let mut lines = std::collections::BTreeSet::new();
    let of_row = |row: Row| {
        let count = row.read(today, |fields| match table.kind {
            Kind::Lives => Some(LifeRow::take(fields).life)
                .filter(|it| it.failed)
                .map_or(0, |it| it.count),
            Kind::Stock => Some(StockRow::take(fields))
                .filter(|it| lines.insert((it.count.part.clone(), it.lot.clone())))
                .map_or(0, |it| it.count.on_hand),
            _ => match RowEvents::of_removals(fields, true) {
                RowEvents::Removals(all) => all.iter().filter(|it| it.is_failure()).count() as i32,
                RowEvents::Installations(_) => 0,
            },
        });
        count.map_err(|problems| {
            table.headings[table
                .columns
                .iter()
                .position(|it| it == problems[0].field)
                .unwrap()]
            .clone()
        })
    };
    table.rows().map(of_row).sum()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_meaningful_column_is_read_or_named(
        sort in select(&SORTS[..]),
        [heading, form, place] in any::<[prop::sample::Index; 3]>(),
        picks in prop::collection::vec(any::<prop::sample::Index>(), 0..6),
        nonsense in "Zq[a-z]{2,6}",
    ) {
        let heading = heading.get(&Vec::from_iter(sort.headings.split('|'))).replace('?', &nonsense);
        let form = *form.get(sort.forms);
        let cells = Vec::from_iter(form.iter().chain(picks.iter().map(|it| it.get(form))));
        let is_one_part = form[0].0 == "#";
        let line = |mut row: Vec<String>, cell: String| {
            row.insert(place.index(row.len() + 1), cell);
            row.join(",") + "\n"
        };
        let [header, _] = clean_row(sort.kind, 0, is_one_part);
        let mut file = line(header, heading.clone());
        for (at, (cell, _)) in cells.iter().enumerate() {
            let [_, row] = clean_row(sort.kind, at, is_one_part);
            file += &line(row, cell.replace('#', &format!("A{at}")));
        }
        match read(&file).map_err(|why| why.cause).and_then(|table| Ok((table.kind, count(&table)?))) {
            Ok(result) => prop_assert_eq!(result, (sort.kind, cells.iter().map(|it| it.1).sum()), "{}", file),
            Err(why) => prop_assert!(why.contains(&heading), "{}{}", file, why),
        }
    }
}
