//! A table that sorts, pages and exports, and stacks into cards on a phone.

use std::cmp::Ordering;

use askama::Template;
use askama::filters::HtmlSafe;
use rust_decimal::Decimal;

use super::Exports;
use super::pager::{PAGE_ROWS, Pager};
use crate::domain::due::{DueUnit, Status};
use crate::domain::flying::{Measure, Quality};
use crate::domain::quantity::{Clock, grouped, percent};
use crate::domain::{AircraftId, ComponentId, Date};
use crate::files::{Cell, Sheet};
use crate::planning::demand::Spread;
use crate::store::listing::Window;
use crate::web::format::unit_url;
use crate::web::http::RequestContext;
use crate::wording::{Align, Heading, InWords, day, money};

#[derive(Template)]
#[template(path = "widgets/grid.html")]
pub struct Grid {
    columns: Vec<GridColumn>,
    rows: Vec<Vec<Item>>,
    when_empty: String,
    pager: Option<Pager>,
    exports: Option<Exports>,
    is_stacked: bool,
}

impl HtmlSafe for Grid {}

struct GridColumn {
    heading: Heading,
    sort_url: Option<String>,
    order: Option<&'static str>,
}

/// The rows that the URL asks for: one page, or all of them for a file.
pub fn window(request: &RequestContext) -> Window {
    // A form on a later page posts its number, so as to come back to it.
    let page = request.query.parsed::<u32>("page");
    let page = page.or(request.posted.parsed("page"));
    let page = page.filter(|_| !request.wants_file());
    Window {
        sort: request.query.text("sort").to_owned(),
        descending: request.query.get("desc").is_some(),
        offset: i64::from(page.unwrap_or(1).max(1) - 1) * PAGE_ROWS,
        limit: (!request.wants_file()).then_some(PAGE_ROWS),
    }
}

impl Grid {
    pub fn new(headings: &[Heading], rows: impl IntoIterator<Item = Vec<Item>>) -> Self {
        let column = |heading: &Heading| GridColumn {
            heading: heading.clone(),
            sort_url: None,
            order: None,
        };
        Self {
            columns: headings.iter().map(column).collect(),
            rows: rows.into_iter().collect(),
            when_empty: "Nothing to show.".into(),
            pager: None,
            exports: None,
            is_stacked: headings.len() > 3,
        }
    }

    /// What to say, and to do next, when there are no rows.
    pub fn when_empty(self, text: impl Into<String>) -> Self {
        let when_empty = text.into();
        Self { when_empty, ..self }
    }

    /// Stays a table on a phone, and scrolls sideways.
    pub fn unstacked(self) -> Self {
        Self {
            is_stacked: false,
            ..self
        }
    }

    /// For a grid that is not paged: one that is has its page's exports already.
    pub fn exported(self, exports: impl Into<Option<Exports>>) -> Self {
        let exports = exports.into();
        Self { exports, ..self }
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// For a grid that holds all its rows: sorts and pages them as the URL asks.
    pub fn sorted(mut self, request: &RequestContext) -> Self {
        let (window, total) = (window(request), self.rows.len() as i64);
        let is_wanted = |column: &GridColumn| {
            !column.heading.key.is_empty() && column.heading.key == window.sort
        };
        if let Some(at) = self.columns.iter().position(is_wanted) {
            self.rows
                .sort_by(|a, b| compare(&a[at].value, &b[at].value, window.descending));
        }
        let page = self.rows.into_iter().skip(window.offset as usize);
        self.rows = page.take(window.limit.unwrap_or(total) as usize).collect();
        self.paged(request, total)
    }

    /// For a grid that holds the URL's [`window`] on `total` rows.
    pub fn paged(mut self, request: &RequestContext, total: i64) -> Self {
        let window = window(request);
        let link = |changes: &[(&str, String)]| request.url_with(changes);
        for column in &mut self.columns {
            if column.heading.key.is_empty() {
                continue;
            }
            let is_sorted = column.heading.key == window.sort;
            let descends_next = if is_sorted {
                !window.descending
            } else {
                column.heading.align == Align::Right
            };
            let desc = String::from(if descends_next { "1" } else { "" });
            column.sort_url = Some(link(&[
                ("sort", column.heading.key.clone()),
                ("desc", desc),
                ("page", String::new()),
            ]));
            column.order = is_sorted.then_some(if window.descending {
                "descending"
            } else {
                "ascending"
            });
        }
        let url = |page: i64| link(&[("page", page.to_string())]);
        self.pager = Some(Pager::new(&window, self.rows.len(), total, url));
        self.exported(Exports::of_page(request))
    }

    /// Its headings, and the rows as they are shown. Only a badge keeps its note.
    pub fn texts(&self) -> (Vec<Heading>, Vec<Vec<String>>) {
        let text = |it: &Item| match it.tone.and(it.note.as_ref()) {
            Some(note) => format!("{} ({note})", it.text),
            None => it.text.clone(),
        };
        let rows = self.rows.iter().map(|row| row.iter().map(text).collect());
        (
            self.columns.iter().map(|it| it.heading.clone()).collect(),
            rows.collect(),
        )
    }

    /// The values behind the rows. A column's notes, if it has any, get a column of their own.
    pub fn sheet(&self) -> Sheet {
        let has_notes = |at: usize| self.rows.iter().any(|row| row[at].note.is_some());
        let has_notes: Vec<_> = (0..self.columns.len()).map(has_notes).collect();
        let mut columns = Vec::new();
        for (column, has_notes) in self.columns.iter().zip(&has_notes) {
            let label = column.heading.in_files();
            columns.push(label.to_owned());
            columns.extend(has_notes.then(|| format!("{label} note")));
        }
        let cells = |row: &Vec<Item>| {
            let mut cells = Vec::new();
            for (item, has_notes) in row.iter().zip(&has_notes) {
                cells.push(item.value.clone());
                cells.extend(has_notes.then(|| Cell::from(&item.note)));
            }
            cells
        };
        let rows = self.rows.iter().map(cells).collect();
        Sheet { columns, rows }
    }
}

/// Empty cells come last, whichever the direction.
fn compare(one: &Cell, other: &Cell, descending: bool) -> Ordering {
    let number = |digits: &str| digits.parse().unwrap_or(f64::NAN);
    let text = |cell: &Cell| cell.to_string().to_lowercase();
    let order = match (one, other) {
        (Cell::Empty, _) | (_, Cell::Empty) => {
            return (*one == Cell::Empty).cmp(&(*other == Cell::Empty));
        }
        (Cell::Number(a), Cell::Number(b)) => number(a).total_cmp(&number(b)),
        _ => text(one).cmp(&text(other)),
    };
    if descending { order.reverse() } else { order }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Tone {
    Bad,
    Warn,
    Good,
    Quiet,
}

impl Tone {
    pub fn of_unit(unit: &DueUnit) -> Self {
        match unit.status {
            _ if unit.must_come_off() => Self::Bad,
            Status::DueSoon | Status::Unchecked => Self::Warn,
            Status::Later if unit.age_is_known => Self::Good,
            _ => Self::Quiet,
        }
    }
}

impl std::fmt::Display for Tone {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Bad => "bad",
            Self::Warn => "warn",
            Self::Good => "good",
            Self::Quiet => "quiet",
        })
    }
}

/// One cell: what is shown, and the value that is sorted and exported.
#[derive(Debug, Clone, Template)]
#[template(path = "widgets/item.html")]
pub struct Item {
    text: String,
    value: Cell,
    link: Option<String>,
    note: Option<String>,
    tone: Option<Tone>,
    /// How full a bar under the text is, in percent.
    meter: Option<f64>,
    /// How far down a tree its row is.
    depth: usize,
}

impl HtmlSafe for Item {}

impl Item {
    pub fn shown(text: impl Into<String>, value: impl Into<Cell>) -> Self {
        Self {
            text: text.into(),
            value: value.into(),
            link: None,
            note: None,
            tone: None,
            meter: None,
            depth: 0,
        }
    }

    pub fn none() -> Self {
        Self::shown("", Cell::Empty)
    }

    pub fn text(text: impl ToString) -> Self {
        Self::shown(text.to_string(), text.to_string())
    }

    pub fn maybe(text: Option<impl ToString>) -> Self {
        text.map_or_else(Self::none, Self::text)
    }

    pub fn date(date: impl Into<Option<Date>>) -> Self {
        let whole = |date| day(date).replace(' ', "\u{a0}");
        date.into()
            .map_or_else(Self::none, |date| Self::shown(whole(date), date))
    }

    pub fn count(count: impl Into<i64>) -> Self {
        let count = count.into();
        Self::shown(grouped(count as f64, 0), count)
    }

    pub fn number(number: impl Into<Option<f64>>, decimals: usize) -> Self {
        let rounded = |number: f64| Cell::Number(format!("{number:.*}", decimals + 1));
        number.into().map_or_else(Self::none, |it| {
            Self::shown(grouped(it, decimals), rounded(it))
        })
    }

    /// An amount on a clock, with how far it can be trusted.
    pub fn age(measure: Measure, clock: Clock) -> Self {
        let number = Self::number(measure.amount, usize::from(clock == Clock::Hours));
        match measure.quality {
            Quality::Recorded => number,
            Quality::AtLeast if measure.amount == 0.0 => Self::text("Unknown"),
            Quality::AtLeast => number.note("at least".to_owned()),
            _ => number.note("estimated".to_owned()),
        }
    }

    pub fn chance(chance: f64) -> Self {
        Self::shown(percent(chance), (chance * 1e4).round() / 1e4)
    }

    /// The mean, over its range.
    pub fn spread(spread: Spread) -> Self {
        Self::number(spread.mean, 1).note(spread.in_words())
    }

    pub fn money(amount: impl Into<Option<Decimal>>, currency: &Option<String>) -> Self {
        let shown = |it| Self::shown(money::amount(it, currency).replace(' ', "\u{a0}"), it);
        amount.into().map_or_else(Self::none, shown)
    }

    pub fn aircraft(registration: &str, id: AircraftId) -> Self {
        Self::text(registration).link(format!("/aircraft/{id}"))
    }

    pub fn component(name: &str, id: ComponentId) -> Self {
        Self::text(name).link(format!("/components/{id}"))
    }

    /// Links to the unit's own page, which it has only if it has a serial.
    pub fn link_to_unit(self, component: ComponentId, serial: Option<&str>) -> Self {
        self.link(serial.map(|serial| unit_url(component, serial)))
    }

    pub fn link(self, url: impl Into<Option<String>>) -> Self {
        let link = url.into().filter(|_| !self.text.is_empty());
        Self { link, ..self }
    }

    /// A second, smaller line.
    pub fn note(self, note: impl Into<Option<String>>) -> Self {
        let note = note.into().filter(|note| !note.is_empty());
        Self { note, ..self }
    }

    /// A line under the note that it has.
    pub fn further_note(self, line: String) -> Self {
        let lines = Vec::from_iter(self.note.iter().cloned().chain([line]));
        self.note(lines.join("\n"))
    }

    /// Shows the text as a badge.
    pub fn tone(self, tone: impl Into<Option<Tone>>) -> Self {
        let tone = tone.into().filter(|_| !self.text.is_empty());
        Self { tone, ..self }
    }

    /// If `is_so`, a badge with a note that says why.
    pub fn flag(self, is_so: bool, tone: Tone, why: &str) -> Self {
        self.tone(is_so.then_some(tone))
            .note(is_so.then(|| why.to_owned()))
    }

    pub fn meter(self, share: f64) -> Self {
        let meter = Some((100.0 * share.clamp(0.0, 1.0)).round());
        Self { meter, ..self }
    }

    /// Sets it under the row that holds it. A file shows that by a dot for each level.
    pub fn indented(self, depth: usize) -> Self {
        let value = format!("{}{}", ". ".repeat(depth), self.value).into();
        Self {
            depth,
            value,
            ..self
        }
    }

    pub fn is_blank(&self) -> bool {
        self.text.is_empty() && self.note.is_none()
    }
}
