//! The headings of a table, from one row or two, and any row of units under them.

use serde::{Deserialize, Serialize};

use super::sample::{ColumnSample, starts_with_digit};
use super::sheet::unguarded;
use super::text_grid::GridLine;
use super::unit::HeadingUnit;
use super::{ReadOptions, limits, synonyms};

/// Over Hours and Cycles, these say that they are not the airframe's totals.
const OTHER_TIMES: &str =
    "since tsn tso tsi unit component part month period flown remaining limit interval";
const LONGEST_SHOWN: usize = 200;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct MappedColumn {
    pub heading: String,
    /// Missing where it is ignored.
    pub ours: Option<String>,
    /// The first value under it.
    pub example: String,
    #[serde(skip)]
    pub(super) unit: Option<HeadingUnit>,
    /// Of the rows near the top.
    #[serde(skip)]
    pub(super) sample: ColumnSample,
}

/// How many rows the header takes up.
#[derive(Debug, Clone, Copy, Default)]
pub struct HeaderRows {
    pub has_two: bool,
    pub has_units: bool,
    /// How many columns of hours or cycles the upper row shows to be no airframe totals.
    pub regrouped: usize,
}

pub struct TableHeader {
    pub columns: Vec<MappedColumn>,
    pub rows: HeaderRows,
    /// Most rows that are tried as a header name no column, and need no closer look.
    pub names_anything: bool,
}

impl HeaderRows {
    pub fn count(self) -> usize {
        1 + usize::from(self.has_two) + usize::from(self.has_units)
    }
}

impl TableHeader {
    /// What `line` would give as a header alone, and then together with the row under it.
    pub fn candidates<'a>(
        line: GridLine<'a>,
        below: impl Iterator<Item = GridLine<'a>> + Clone,
        options: &ReadOptions,
    ) -> impl Iterator<Item = Self> {
        let below = below.take(limits::TOP_ROWS);
        let alone = Self::over(
            line.cells().map(|it| unguarded(it).to_owned()).collect(),
            line,
            below.clone(),
            options,
        );
        let has_no_figures = |it: &GridLine| !it.cells().any(starts_with_digit);
        let lower = below.clone().next().filter(has_no_figures);
        let together = lower.map(|lower| {
            let (headings, regrouped) = joined(line, lower);
            let mut header = Self::over(headings, lower, below.skip(1), options);
            (header.rows.has_two, header.rows.regrouped) = (true, regrouped);
            header
        });
        std::iter::once(alone).chain(together)
    }

    fn over<'a>(
        headings: Vec<String>,
        last_row: GridLine<'a>,
        below: impl Iterator<Item = GridLine<'a>> + Clone,
        options: &ReadOptions,
    ) -> Self {
        let names_anything = headings
            .iter()
            .any(|it| synonyms::is_known(it) || options.mapped(it).is_some());
        let mut next = below.clone();
        // In a list of rates, a lone "EUR" is a row that lacks its rate.
        let lists_currencies = headings
            .first()
            .is_some_and(|it| synonyms::key(it) == "currency");
        let units = next
            .next()
            .filter(|&it| !lists_currencies && HeadingUnit::fills(it, last_row, next.next()));
        let below = below.skip(usize::from(units.is_some()));
        let column = |(at, heading): (usize, String)| {
            let cells = below
                .clone()
                .filter_map(move |it| Some((it.number(), it.get(at)?)));
            let under = || HeadingUnit::parse(units?.get(at).filter(|&it| it != heading)?);
            MappedColumn {
                example: cells
                    .clone()
                    .find(|(_, it)| !it.is_empty())
                    .map(|(_, it)| shown(it))
                    .unwrap_or_default(),
                unit: HeadingUnit::split(&heading).1.or_else(under),
                sample: ColumnSample::of(cells.take_while(|_| names_anything)),
                heading: shown(&heading),
                ours: None,
            }
        };
        Self {
            columns: headings.into_iter().enumerate().map(column).collect(),
            names_anything,
            rows: HeaderRows {
                has_two: false,
                regrouped: 0,
                has_units: units.is_some(),
            },
        }
    }
}

/// "Removed" over "P/N" and "S/N" gives "Removed P/N" and "Removed S/N". A group such as "Details"
/// adds nothing to a heading that is known without it.
fn joined(upper: GridLine, lower: GridLine) -> (Vec<String>, usize) {
    let (mut group, mut regrouped) = ("", 0);
    let heading = |at: usize| {
        let [above, own] = [upper, lower].map(|it| it.get(at).unwrap_or_default());
        let stands_alone = own.is_empty() || own == above;
        if stands_alone {
            group = "";
            return above.to_owned();
        }
        // A heading that spans several columns is in the first of them.
        group = if above.is_empty() { group } else { above };
        let both = format!("{group} {own}").trim_start().to_owned();
        let is_sided = synonyms::words(group)
            .iter()
            .any(|it| synonyms::side_of_change(it).is_some());
        let could_be_either = lower
            .cells()
            .filter(|it| it.eq_ignore_ascii_case(own))
            .count()
            > 1;
        // A title starts in the first column, and may have any words in it.
        let is_other_time = upper.get(0) != Some(group) && synonyms::says_any(group, OTHER_TIMES);
        match HeadingUnit::parse(own) {
            Some(HeadingUnit::Clock(_)) if is_other_time => {
                // Over one column, it reads the same as a heading with a row of units.
                regrouped +=
                    usize::from(above.is_empty() || upper.get(at + 1).is_none_or(str::is_empty));
                format!("{group} ({own})")
            }
            _ if synonyms::is_known(&both) || (is_sided && could_be_either) => both,
            Some(_)
                if !above.is_empty() && synonyms::is_known(above) && !synonyms::is_known(own) =>
            {
                format!("{above} ({own})")
            }
            _ if synonyms::is_known(own) && !could_be_either => own.to_owned(),
            _ => both,
        }
    };
    let headings = (0..upper.cells().len().max(lower.cells().len()))
        .map(heading)
        .collect();
    (headings, regrouped)
}

fn shown(text: &str) -> String {
    String::from_iter(text.chars().take(LONGEST_SHOWN)).replace(char::is_control, " ")
}

/// Where the column is that is read as `ours`.
pub fn place_of(columns: &[MappedColumn], ours: &str) -> Option<usize> {
    columns
        .iter()
        .position(|it| it.ours.as_deref() == Some(ours))
}
