//! Whether there is good evidence for the kind that a header is most like.
//!
//! Some kinds need no more than a name, so almost any table would pass for one of them.

use std::collections::HashMap;

use super::header::{MappedColumn, place_of};
use super::sample::{figure, is_date, yes_or_no};
use super::synonyms::{self, says_any};
use super::text_grid::GridLine;
use super::{Kind, refusals};
use crate::domain::horizon::parse_month;

/// What a list of things says of each, besides what we read.
const DESCRIBING: &str = "description desc name remark remarks comment comments note notes manufacturer mfr mfg \
    maker oem make model supplier vendor system category class group family type owner id code";
/// The dates that a list has about its own rows.
const BOOKKEEPING: &str =
    "created modified updated revised added changed effective price cost quote";
const FLOWS: &str = "issue issued issues usage used consumed consumption demand sold ordered received shipped month period week quarter year";

const PLACE_IN_STOCK: [&str; 6] = ["component", "part", "station", "bin", "batch", "serial"];

/// Why the table may be something else, if it may. `rows` are its first.
pub fn doubt(kind: Kind, columns: &[MappedColumn], rows: &[GridLine]) -> Option<String> {
    let table = TableTop { columns, rows };
    let found = |what: &str, column: Option<&MappedColumn>| {
        column.map(|it| format!("{} {what}", it.heading))
    };
    let by_month = || {
        (table.unread().filter(|it| is_month(&it.heading)).count() > 1)
            .then(|| "it has a column for each month".to_owned())
    };
    let dated = || {
        let is_event =
            |it: &&MappedColumn| it.sample.mostly(is_date) && !says_any(&it.heading, BOOKKEEPING);
        found("holds dates, as a log does", table.unread().find(is_event))
    };
    let counts = || {
        let is_count = |it: &&MappedColumn| {
            says_any(&it.heading, "qty quantity count stock balance hand")
                && !says_any(
                    &it.heading,
                    "per min max minimum maximum order reorder safety",
                )
        };
        found("is a quantity", table.figures().find(is_count))
    };
    let flows = || {
        found(
            "shows what was used or moved",
            table.unread().find(|it| says_any(&it.heading, FLOWS)),
        )
    };
    let of_units = || {
        found(
            "names single units",
            table.unread().find(|it| {
                says_any(&it.heading, "sn serial")
                    && !it.sample.all(|cell| yes_or_no(cell).is_some())
            }),
        )
    };
    match kind {
        Kind::Components => by_month()
            .or_else(dated)
            .or_else(counts)
            .or_else(of_units)
            .or_else(|| table.repeats(&["component"]))
            .or_else(|| {
                let is_strange = |it: &&MappedColumn| !says_any(&it.heading, DESCRIBING);
                let has_name_alone = columns
                    .iter()
                    .filter_map(|it| it.ours.as_deref())
                    .all(|it| matches!(it, "component" | "note"));
                found(
                    "is unknown, and the name is the only known column",
                    table.unread().find(is_strange).filter(|_| has_name_alone),
                )
            }),
        Kind::Parts => by_month()
            .or_else(dated)
            .or_else(counts)
            .or_else(of_units)
            .or_else(|| table.repeats(&["component", "part"])),
        Kind::Positions => dated().or_else(of_units),
        Kind::Aircraft => by_month().or_else(|| table.repeats(&["aircraft"])),
        Kind::Stock
            if table
                .column("on_hand")
                .is_some_and(|it| synonyms::is_quantity(&synonyms::key(&it.heading))) =>
        {
            let days = table
                .column("date")
                .filter(|_| table.repeats_in("date", &PLACE_IN_STOCK));
            let figure = table
                .unread()
                .find(|it| says_any(&it.heading, "fig figure ipc"));
            flows()
                .or_else(|| found("is a column of a parts catalogue", figure))
                .or_else(|| {
                    found(
                        "has several days for one part, like a list of issues (the kind demand)",
                        days,
                    )
                })
        }
        Kind::Stock if by_month().is_some() => {
            by_month().map(|it| it + ", like a list of issues (the kind demand)")
        }
        Kind::Demand if table.place("date").is_none() => {
            table.repeats(&["station", "part", "component"])
        }
        Kind::Demand => found(
            "suggests a stock count or other stock movements",
            table.unread().find(|it| {
                says_any(
                    &it.heading,
                    "movement transaction type condition bin batch serial sn received ordered",
                )
            }),
        ),
        Kind::Removals if !table.tells_of_removals() => {
            let is_measured = |it: &&MappedColumn| {
                says_any(&it.heading, synonyms::MEASURED) || synonyms::key(&it.heading) == "value"
            };
            found(
                "holds measurements, and no column suggests a removal",
                table.figures().find(is_measured),
            )
            .or_else(|| {
                let is_passed = |it: &&MappedColumn| {
                    it.sample.any(|cell| {
                        synonyms::is_among(&cell.to_lowercase(), "satisfactory sat pass passed")
                    })
                };
                found(
                    "holds the results of inspections",
                    table.unread().find(is_passed),
                )
            })
        }
        _ => None,
    }
}

/// Whether what reads as a count has our own headings for demand, and several days for one part.
pub fn lists_issues(columns: &[MappedColumn], rows: &[GridLine]) -> bool {
    let is_ours = |it: &MappedColumn| Kind::Demand.knows(&it.heading.to_lowercase());
    columns.iter().all(is_ours) && TableTop { columns, rows }.repeats_in("date", &PLACE_IN_STOCK)
}

struct TableTop<'a> {
    columns: &'a [MappedColumn],
    rows: &'a [GridLine<'a>],
}

impl TableTop<'_> {
    fn unread(&self) -> impl Iterator<Item = &MappedColumn> {
        self.columns.iter().filter(|it| is_unread(it))
    }

    fn figures(&self) -> impl Iterator<Item = &MappedColumn> {
        self.unread()
            .filter(|it| it.sample.mostly(|cell| figure(cell).is_some()))
    }

    fn place(&self, ours: &str) -> Option<usize> {
        place_of(self.columns, ours)
    }

    fn column(&self, ours: &str) -> Option<&MappedColumn> {
        Some(&self.columns[self.place(ours)?])
    }

    fn tells_of_removals(&self) -> bool {
        synonyms::OF_REMOVALS_ALONE
            .iter()
            .any(|it| self.place(it).is_some())
            || self
                .columns
                .iter()
                .any(|it| says_any(&it.heading, synonyms::OF_A_CHANGE))
    }

    /// A list names each thing once.
    fn repeats(&self, key: &[&str]) -> Option<String> {
        let is_telling = |&(at, it): &(usize, &MappedColumn)| {
            is_unread(it) && !says_any(&it.heading, DESCRIBING) && self.differ(at, key)
        };
        let (_, column) = self.columns.iter().enumerate().find(is_telling)?;
        Some(format!(
            "one {} has several rows, which differ in {}",
            key.last()?,
            column.heading
        ))
    }

    fn repeats_in(&self, ours: &str, key: &[&str]) -> bool {
        self.place(ours).is_some_and(|at| self.differ(at, key))
    }

    fn differ(&self, column: usize, key: &[&str]) -> bool {
        first_to_differ(self.columns, self.rows, key, column).is_some()
    }
}

/// The first row that is like an earlier one in every column of `key`, but not in `column`.
pub fn first_to_differ<'a>(
    columns: &[MappedColumn],
    rows: &[GridLine<'a>],
    key: &[&str],
    column: usize,
) -> Option<GridLine<'a>> {
    let key = Vec::from_iter(key.iter().filter_map(|ours| place_of(columns, ours)));
    let mut seen = HashMap::new();
    rows.iter().copied().find(|row| {
        let cell = |at| row.get(at).unwrap_or_default();
        let own = Vec::from_iter(key.iter().map(|&at| cell(at).to_lowercase()));
        !seen
            .entry(own)
            .or_insert(cell(column))
            .eq_ignore_ascii_case(cell(column))
    })
}

fn is_unread(column: &MappedColumn) -> bool {
    column.ours.is_none()
        && !column.sample.is_empty()
        && !refusals::COLUMNS.contains(&column.heading.as_str())
}

/// "Jan", "JAN96", "2025-01", or a date.
fn is_month(heading: &str) -> bool {
    let name = heading.trim_end_matches(|it: char| !it.is_alphabetic());
    name.parse::<chrono::Month>().is_ok() || parse_month(heading).is_ok() || is_date(heading)
}
