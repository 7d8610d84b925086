//! Finding a page's header, and what kind of file and which of our columns it names.

use chrono::Months;
use serde::{Deserialize, Serialize};

use super::header::{HeaderRows, MappedColumn, TableHeader};
use super::header_score::header_score;
use super::heading::{FileHeading, read_as, tell_of_changes};
use super::implied::ImpliedColumn;
use super::options::column_name;
use super::text_grid::{GridLine, TextGrid};
use super::{Kind, Page, ReadOptions, kind_doubt, limits, refusals, synonyms};
use crate::domain::Date;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ColumnMapping {
    /// Missing where no column is known.
    pub kind: Option<Kind>,
    pub columns: Vec<MappedColumn>,
    pub(super) line: u64,
    pub(super) rows_above: usize,
    pub(super) separator: Option<u8>,
    #[serde(skip)]
    pub(super) header_rows: HeaderRows,
    #[serde(skip)]
    pub(super) implied: Option<ImpliedColumn>,
    /// Why its kind is in doubt, where nobody has said which it is.
    #[serde(default)]
    pub doubt: Option<String>,
    /// Why it cannot be read, whatever its kind.
    #[serde(skip)]
    fault: Option<String>,
    /// It could as well be removals as installations, and nobody has said which.
    #[serde(skip)]
    is_two_sided: bool,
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
        let mut best: Option<(_, Self, _)> = None;
        for (separator, top) in &tops {
            for (rows_above, line) in top.lines().take(most_titles + 1).enumerate() {
                let below = top.lines().skip(rows_above + 1);
                // A title such as "Aircraft" above a wider table is no header.
                let is_title = line.cells().len() == 1
                    && below.clone().take(1).any(|next| {
                        next.cells()
                            .filter(|it| it.contains(char::is_alphabetic))
                            .count()
                            > 2
                    });
                let mut known_alone = 0;
                for header in TableHeader::candidates(line, below.clone(), options) {
                    let may_have_a_kind = header.names_anything || options.kind.is_some();
                    let mut layout = Self::unread(header, line.number(), rows_above, *separator);
                    if may_have_a_kind {
                        layout.interpret(kinds, page.kind_named(), options);
                    }
                    let known = if is_title { 0 } else { layout.evidence(line) };
                    let is_single = !layout.header_rows.has_two;
                    // Two rows must say more than either of them does.
                    if !is_single && (known <= known_alone || known < 2) {
                        continue;
                    }
                    known_alone = known;
                    let is_like_a_single = is_single
                        || layout.header_rows.regrouped > 0
                        || layout.has_heading_in(line);
                    let rank = (
                        known,
                        is_like_a_single,
                        if known == 0 { layout.columns.len() } else { 0 },
                    );
                    if best.as_ref().is_none_or(|(most, ..)| rank > *most) {
                        best = Some((rank, layout, top));
                    }
                }
            }
        }
        let (_, mut layout, top) = best?;
        layout.look_around(page, top, kinds, options);
        Some(layout)
    }

    /// How much speaks for this being the header. A heading that stands twice needs one above it.
    fn evidence(&self, first_row: GridLine) -> usize {
        let is_headed_below = |(at, it): (usize, &MappedColumn)| {
            !it.heading.is_empty() && first_row.get(at).is_none_or(str::is_empty)
        };
        let fills_a_gap =
            self.columns.iter().enumerate().any(is_headed_below) && self.has_heading_in(first_row);
        let ours = Vec::from_iter(self.columns.iter().filter_map(|it| it.ours.as_ref()));
        let is_single = |name: &&&String| ours.iter().filter(|it| it == name).count() == 1;
        ours.iter()
            .filter(is_single)
            .count()
            .max(usize::from(!ours.is_empty()))
            + self.header_rows.regrouped
            + usize::from(fills_a_gap)
    }

    /// Whether a column that it reads is headed in `line` alone, which is then no title.
    fn has_heading_in(&self, line: GridLine) -> bool {
        let is_headed =
            |(cell, column): (&str, &MappedColumn)| column.ours.is_some() && column.heading == cell;
        line.cells().zip(&self.columns).any(is_headed)
    }

    /// Takes in what the page's name, its titles and its first rows say.
    fn look_around(&mut self, page: &Page, top: &TextGrid, kinds: &[Kind], options: &ReadOptions) {
        let rows = top.lines().skip(self.rows_above + self.header_rows.count());
        let rows = Vec::from_iter(rows.take(limits::TOP_ROWS));
        let stated =
            ImpliedColumn::stated(page, options).filter(|it| !self.names().contains(&it.name));
        let names = self.names();
        // With an aircraft, a dated quantity is a removal and no count.
        let wants_aircraft = self.kind.is_some_and(|kind| {
            kind.missing(&names).contains(&"aircraft")
                || (kind == Kind::Stock && names.contains(&"date".into()))
        });
        let found = match stated {
            None if wants_aircraft => ImpliedColumn::aircraft(
                page,
                top.lines().take(self.rows_above),
                rows.first().copied(),
            ),
            stated => Ok(stated),
        };
        if let Some(implied) = found.map_err(|why| self.fault = Some(why)).ok().flatten() {
            self.columns.push(MappedColumn {
                heading: implied.name.clone(),
                ..MappedColumn::default()
            });
            self.interpret(kinds, page.kind_named(), options);
            self.columns.pop();
            self.implied = Some(implied)
                .filter(|it| self.kind.is_some_and(|kind| it.suits(kind, &self.names())));
        }
        if let Some(kind) = self.kind.filter(|_| self.implied.is_none()) {
            self.implied =
                ImpliedColumn::of_sheet(page, kind).filter(|it| it.suits(kind, &self.names()));
        }
        let is_guess = kinds.len() > 1 && self.kind != page.kind_named();
        let guessed = self.kind.filter(|_| is_guess);
        let is_bare = |it: &MappedColumn| {
            it.ours.as_deref() == Some("on_hand")
                && synonyms::is_quantity(&synonyms::key(&it.heading))
        };
        // A list of issues may begin with a long run of one day.
        let whole = (guessed == Some(Kind::Stock) && self.columns.iter().any(is_bare))
            .then(|| page.whole(self.separator));
        let all = whole
            .iter()
            .flat_map(|it| it.lines().skip(self.rows_above + self.header_rows.count()));
        let rows = Some(Vec::from_iter(all))
            .filter(|it| !it.is_empty())
            .unwrap_or(rows);
        self.doubt = guessed.and_then(|kind| kind_doubt::doubt(kind, &self.columns, &rows));
        let name = page.own_name().to_lowercase();
        let is_named = |words: &str| words.split(' ').any(|it| name.contains(it));
        let may_be_issues = !is_named("stock count inventory")
            && match (is_named("demand issue usage consumption"), whole.is_some()) {
                (true, is_bare) => {
                    is_bare || guessed.is_some_and(|it| !it.missing(&self.names()).is_empty())
                }
                (false, is_bare) => is_bare && kind_doubt::lists_issues(&self.columns, &rows),
            };
        let other = match guessed {
            // With a price beside them, part numbers are as like component types.
            Some(Kind::Components) if self.doubt.is_some() => Kind::Parts,
            Some(_) if may_be_issues => Kind::Demand,
            _ => return,
        };
        let mut layout = self.clone();
        layout.interpret(&[other], None, options);
        layout.doubt = kind_doubt::doubt(other, &layout.columns, &rows);
        if layout.checked(kinds, options).is_ok() {
            *self = layout;
        }
    }

    /// Of a sheet by month, in order, each with its column.
    pub(super) fn months(&self) -> Vec<(Date, usize)> {
        let month = |(at, it): (usize, &MappedColumn)| {
            Some((self.kind?.month_headed(it.ours.as_deref()?)?, at))
        };
        let mut months = Vec::from_iter(self.columns.iter().enumerate().filter_map(month));
        months.sort();
        months
    }

    /// Whether it is one of our own exports, of this release or an earlier one.
    pub(super) fn is_exported(&self, page: &Page) -> bool {
        let ours = self.kind.map_or(&[][..], Kind::columns);
        let count = self.columns.len();
        // A person may well type a few of our headings in our order, but not many.
        let added_since = match self.kind {
            Some(Kind::Components) => 11,
            Some(Kind::Installations) => 4,
            Some(Kind::Removals | Kind::Repairs) => 3,
            _ => 2,
        };
        let is_full = page.is_of_full_export || (count >= 7 && count + added_since >= ours.len());
        is_full
            && self
                .columns
                .iter()
                .map(|it| &it.heading)
                .eq(ours.iter().take(count))
    }

    fn unread(header: TableHeader, line: u64, rows_above: usize, separator: Option<u8>) -> Self {
        Self {
            kind: None,
            columns: header.columns,
            line,
            rows_above,
            separator,
            header_rows: header.rows,
            implied: None,
            doubt: None,
            fault: None,
            is_two_sided: false,
        }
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
        if let Some(fault) = &self.fault {
            return Err(fault.clone());
        }
        for column in &self.columns {
            if let Some(ours) = options
                .mapped(&column.heading)
                .filter(|it| !it.is_empty() && !kind.can_read_as(it))
            {
                return Err(format!(
                    "line {line}: {} is mapped to {ours}, but a file of {kind} has no such column; map it to another, or give --kind if the file is of another kind",
                    column.heading
                ));
            }
        }
        let months = self.months();
        let skips_a_month = |pair: &[(Date, usize)]| pair[0].0 + Months::new(1) < pair[1].0;
        if months.len() > 1 && months.windows(2).all(skips_a_month) {
            return Err(format!(
                "line {line}: its columns are more than a month apart, as quarters are; give a column for each month"
            ));
        }
        if self.is_two_sided {
            return Err(format!(
                "line {line}: each row has an installation date and also describes a change of unit; \
                 give --kind removals to read the changes, or --kind installations to read the installations"
            ));
        }
        let mut missing = kind.missing(&names);
        missing.retain(|&column| column != "component" || options.component.is_none());
        missing.retain(|&column| self.implied.as_ref().is_none_or(|it| it.name != column));
        if let Some(&first) = missing.first() {
            let or_name_it = match first {
                "component" => " or --component NAME",
                "movement" => " or, if every row is an issue, --kind demand",
                "aircraft" if missing.len() == 1 && kind != Kind::Aircraft => {
                    " or --aircraft NAME, or --sheet-names aircraft"
                }
                _ => "",
            };
            return Err(format!(
                "line {line}: this looks like a file of {kind}, but has no column {}; rename one, or give --map THEIRS={first}{or_name_it}",
                missing.join(" or "),
            ));
        }
        if let Some(doubt) = &self.doubt {
            return Err(format!(
                "line {line}: the header looks most like a file of {kind}, but {doubt}; give --kind \
                 {kind} if that is what it is, or else --kind and --map to say what it holds"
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
                .filter(|name| !self.kind.is_some_and(|kind| kind.can_read_as(name)))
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
