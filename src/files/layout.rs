//! Finding a page's header, and what kind of file and which of our columns it names.

use serde::{Deserialize, Serialize};

use super::header_score::header_score;
use super::heading::{FileHeading, read_as, tell_of_changes};
use super::options::column_name;
use super::sheet::unguarded;
use super::text_grid::GridLine;
use super::unit::HeadingUnit;
use super::{Kind, Page, ReadOptions, limits, refusals};

const LONGEST_SHOWN: usize = 200;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ColumnMapping {
    /// Missing where no column is known.
    pub kind: Option<Kind>,
    pub columns: Vec<MappedColumn>,
    pub(super) line: u64,
    pub(super) rows_above: usize,
    pub(super) separator: Option<u8>,
    #[serde(skip)]
    pub(super) has_row_of_units: bool,
    /// It could as well be removals as installations, and nobody has said which.
    #[serde(skip)]
    is_two_sided: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct MappedColumn {
    pub heading: String,
    /// Missing where it is ignored.
    pub ours: Option<String>,
    /// The first value under it.
    pub example: String,
    #[serde(skip)]
    pub(super) unit: Option<HeadingUnit>,
}

impl ColumnMapping {
    /// The first of the rows that name the most known columns, under any separator; or where none
    /// names two, the first of the widest. An empty page has no layout.
    pub fn find(page: &Page, kinds: &[Kind], options: &ReadOptions) -> Option<Self> {
        Self::find_below(limits::TITLE_ROWS, page, kinds, options)
    }

    fn find_below(
        most_titles: usize,
        page: &Page,
        kinds: &[Kind],
        options: &ReadOptions,
    ) -> Option<Self> {
        let kinds = options.kind.as_ref().map_or(kinds, std::slice::from_ref);
        let tops = page.tops();
        let mut best: Option<(_, Self)> = None;
        for (separator, top) in &tops {
            for (rows_above, line) in top.lines().take(most_titles + 1).enumerate() {
                let below = top.lines().skip(rows_above + 1);
                let mut layout = Self::unread(line, below.clone(), rows_above, *separator);
                layout.interpret(kinds, page.kind_named(), options);
                // A title such as "Aircraft" above a wider table is no header.
                let is_title = line.cells().len() == 1
                    && below.take(1).any(|next| {
                        next.cells()
                            .filter(|it| it.contains(char::is_alphabetic))
                            .count()
                            > 2
                    });
                let known = if is_title { 0 } else { layout.known() };
                let rank = (known, if known == 0 { layout.columns.len() } else { 0 });
                if best.as_ref().is_none_or(|(most, _)| rank > *most) {
                    best = Some((rank, layout));
                }
            }
        }
        best.map(|(_, layout)| layout)
    }

    /// The same for any file with these headings.
    pub fn fingerprint(&self) -> String {
        let mut names: Vec<_> = self
            .own_columns()
            .map(|it| column_name(&it.heading))
            .collect();
        names.sort();
        names.join("\n")
    }

    /// Whether it is too unlike any kind to be meant as records, such as a sheet of notes.
    pub(super) fn is_foreign(&self) -> bool {
        self.known() == 0
            || (self.known() == 1
                && self
                    .kind
                    .is_some_and(|kind| !kind.missing(&self.names()).is_empty()))
    }

    /// The limit that hides the true header of a page that seems to have none, if one does.
    pub(super) fn hidden_by_limit(
        page: &Page,
        kinds: &[Kind],
        options: &ReadOptions,
    ) -> Option<String> {
        page.why_too_wide().or_else(|| {
            let lower = Self::find_below(limits::TOP_ROWS, page, kinds, options)?;
            let is_hidden =
                lower.rows_above > limits::TITLE_ROWS && lower.checked(kinds, options).is_ok();
            is_hidden.then(|| {
                format!(
                    "line {}: the header has more than {} rows above it; remove some",
                    lower.line,
                    limits::TITLE_ROWS
                )
            })
        })
    }

    /// Its kind, if it has all the columns that the kind needs.
    pub(super) fn checked(&self, kinds: &[Kind], options: &ReadOptions) -> Result<Kind, String> {
        let (line, names) = (self.line, self.names());
        let Some(kind) = self.kind else {
            let example = kinds.last().map_or(&[][..], |kind| kind.columns());
            let example = example[..example.len().min(4)].join(", ");
            return Err(format!(
                "line {line}: the header names no known column, such as {example}; add a header, or give --map THEIRS=OURS"
            ));
        };
        if self.is_two_sided {
            return Err(format!(
                "line {line}: each row has an installation date and also tells of a change of unit; give --kind removals to read the changes, or --kind installations to read the stays"
            ));
        }
        let mut missing = kind.missing(&names);
        missing.retain(|&column| column != "component" || options.component.is_none());
        if let Some(&first) = missing.first() {
            let or_name_it = if first == "component" {
                " or --component NAME"
            } else {
                ""
            };
            return Err(format!(
                "line {line}: this looks like a file of {kind}, but has no column {}; rename one, or give --map THEIRS={first}{or_name_it}",
                missing.join(" or "),
            ));
        }
        let is_repeat =
            |(at, name): &(usize, &String)| kind.knows(name) && names[..*at].contains(name);
        match names.iter().enumerate().find(is_repeat) {
            Some((_, name)) => Err(format!(
                "line {line}: the column {name} appears twice; rename or remove one"
            )),
            None => Ok(kind),
        }
    }

    /// Our name for each column, or else its own, unless that would pass for one of ours.
    pub(super) fn names(&self) -> Vec<String> {
        let own = |column: &MappedColumn| {
            Some(column_name(&column.heading))
                .filter(|name| !self.kind.is_some_and(|kind| kind.knows(name)))
        };
        self.columns
            .iter()
            .map(|it| it.ours.clone().or_else(|| own(it)).unwrap_or_default())
            .collect()
    }

    pub(super) fn notes(&self) -> impl Iterator<Item = String> {
        let renamed = self.columns.iter().filter_map(|it| {
            let ours = it
                .ours
                .as_ref()
                .filter(|&ours| *ours != column_name(&it.heading))?;
            Some(format!("{} as {ours}", it.heading))
        });
        let ignored = self
            .own_columns()
            .filter(|it| it.ours.is_none() && self.kind != Some(Kind::Series));
        let ignored = ignored.map(|it| column_name(&it.heading));
        let lists = [
            ("read", Vec::from_iter(renamed)),
            ("ignored unknown columns:", Vec::from_iter(ignored)),
        ];
        lists
            .into_iter()
            .filter(|(_, list)| !list.is_empty())
            .map(|(what, list)| format!("{what} {}", list.join(", ")))
    }

    fn own_columns(&self) -> impl Iterator<Item = &MappedColumn> {
        self.columns.iter().filter(|it| {
            !it.heading.is_empty() && !refusals::COLUMNS.contains(&it.heading.as_str())
        })
    }

    pub(super) fn known(&self) -> usize {
        self.columns.iter().filter(|it| it.ours.is_some()).count()
    }

    fn unread<'a>(
        line: GridLine,
        below: impl Iterator<Item = GridLine<'a>> + Clone,
        rows_above: usize,
        separator: Option<u8>,
    ) -> Self {
        let shown = |text: &str| {
            String::from_iter(text.chars().take(LONGEST_SHOWN)).replace(char::is_control, " ")
        };
        let units = below
            .clone()
            .next()
            .filter(|&it| HeadingUnit::fills(it, line));
        let below = below.skip(usize::from(units.is_some()));
        let column = |(at, heading)| MappedColumn {
            heading: shown(unguarded(heading)),
            ours: None,
            example: below
                .clone()
                .find_map(|it| it.get(at).filter(|cell| !cell.is_empty()))
                .map(shown)
                .unwrap_or_default(),
            unit: HeadingUnit::split(heading)
                .1
                .or_else(|| HeadingUnit::parse(units?.get(at).filter(|&it| it != heading)?)),
        };
        Self {
            kind: None,
            columns: line.cells().enumerate().map(column).collect(),
            line: line.number(),
            rows_above,
            separator,
            has_row_of_units: units.is_some(),
            is_two_sided: false,
        }
    }

    /// Takes the kind that the headings are most like, even if they lack a column that it needs.
    fn interpret(&mut self, kinds: &[Kind], named: Option<Kind>, options: &ReadOptions) {
        let headings = Vec::from_iter(self.columns.iter().map(|it| FileHeading::new(it, options)));
        let readings = kinds
            .iter()
            .rev()
            .map(|&kind| (kind, read_as(kind, &headings, options)));
        let likeliest =
            readings.max_by_key(|(kind, ours)| header_score(*kind, named, ours, &headings));
        if let Some((kind, ours)) =
            likeliest.filter(|(_, ours)| options.kind.is_some() || ours.iter().any(Option::is_some))
        {
            self.is_two_sided = kind == Kind::Installations
                && options.kind.is_none()
                && tell_of_changes(&headings, &ours, options);
            self.kind = Some(kind);
            self.columns
                .iter_mut()
                .zip(ours)
                .for_each(|(column, ours)| column.ours = ours);
        }
    }
}
