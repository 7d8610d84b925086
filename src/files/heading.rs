//! Which of a kind's columns each of a file's headings stands for.

use super::dates::Written;
use super::layout::MappedColumn;
use super::normalise::yes_or_no;
use super::options::column_name;
use super::unit::HeadingUnit;
use super::{Kind, ReadOptions, synonyms};
use crate::domain::event::RemovalType;
use crate::domain::fields::is_blank;
use crate::domain::quantity::Clock;

/// Our column for each heading. Missing where it is ignored.
pub type Ours = Vec<Option<String>>;

pub struct FileHeading<'a> {
    pub name: String,
    pub key: String,
    /// The key with its unit left in, as in `leadtimedays`.
    whole_key: String,
    clock: Option<Clock>,
    mapped: Option<&'a str>,
    example: &'a str,
}

impl<'a> FileHeading<'a> {
    pub fn new(column: &'a MappedColumn, options: &'a ReadOptions) -> Self {
        let mapping = options.map.iter().find(|it| it.is_for(&column.heading));
        let is_dated = Written::parse(&column.example).is_some();
        // These say either whether or when, and only their cells tell which.
        let text = match synonyms::key(&column.heading).as_str() {
            "removed" if is_dated => "removal date",
            "fitted" if is_dated => "date fitted",
            _ => &column.heading,
        };
        Self {
            name: column_name(text),
            key: synonyms::key(text),
            whole_key: synonyms::whole_key(text),
            clock: column.unit.and_then(HeadingUnit::clock),
            mapped: mapping.map(|it| it.ours.as_str()),
            example: &column.example,
        }
    }

    /// Bare digits and ATA codes such as 32-11-01 can be read as dates, but seldom are.
    pub fn holds_dates(&self) -> bool {
        let written = Written::parse(self.example);
        written.is_some_and(|it| it.orders().next().is_some())
            && self.example.parse::<f64>().is_err()
            && !self.key.starts_with("ata")
    }

    /// The column that it is, given its unit: `TSN (cycles)` is not in hours.
    fn on_its_clock(&self, kind: Kind, column: &str) -> Option<String> {
        let clocks = ["time", "hours", "cycles", "landings", "days"];
        let rest = clocks.iter().find_map(|it| column.strip_prefix(it));
        let column = match self.clock.zip(rest) {
            Some((clock, rest)) => format!("{clock}{rest}"),
            None => column.to_owned(),
        };
        kind.knows(&column).then_some(column)
    }

    /// A word with several meanings stands for `column` only if the cells under it bear that out.
    fn could_be(&self, kind: Kind, column: &str, options: &ReadOptions) -> bool {
        let is_unseen = is_blank(self.example);
        let is_mark = yes_or_no(self.example).is_some();
        let is_type = || is_unseen || self.example.parse::<RemovalType>().is_ok();
        match (column, self.key.as_str()) {
            ("component", "item" | "description") => {
                options.component.is_none()
                    && (is_unseen || self.example.contains(char::is_alphabetic))
            }
            ("type", "type") if kind == Kind::Installations => is_type(),
            ("type", key) if synonyms::asks_if_scheduled(key).is_some() => is_mark || is_type(),
            ("event", "failure" | "fail") => is_mark,
            _ => true,
        }
    }

    /// `part` or `serial`, if it surely names that of the unit going `way` in a change: off or on.
    fn of_unit(&self, way: &str) -> Option<&'static str> {
        let is_it =
            |it: &&str| synonyms::is_sure(Kind::Removals, &format!("{it}_{way}"), &self.key);
        let column = ["part", "serial"].into_iter().find(is_it);
        column.filter(|_| self.mapped.is_none())
    }
}

/// A mapping outranks our own name for a column, and that outranks the trade's.
pub fn read_as(kind: Kind, headings: &[FileHeading], options: &ReadOptions) -> Ours {
    let is_taken = |name: &str| headings.iter().any(|it| it.mapped == Some(name));
    let stated = |it: &FileHeading| match it.mapped {
        Some(name) => kind.knows(name).then(|| name.to_owned()),
        None if is_taken(&it.name) || !it.could_be(kind, &it.name, options) => None,
        None => it.on_its_clock(kind, &it.name),
    };
    let mut ours: Ours = headings.iter().map(stated).collect();
    let mut claim = |column: &str, key: &str| {
        for (at, it) in headings.iter().enumerate() {
            if (it.key == key || it.whole_key == key)
                && ours[at].is_none()
                && it.mapped != Some("")
                && it.could_be(kind, column, options)
            {
                ours[at] = it.on_its_clock(kind, column).filter(|it| !has(&ours, it));
            }
        }
    };
    for column in kind.declaration().columns {
        claim(column.name, &column.name.replace('_', ""));
    }
    synonyms::of(kind).for_each(|(column, key)| claim(column, key));
    if kind == Kind::Installations {
        keep_to_one_installation(headings, &mut ours);
    }
    ours
}

/// Whether rows read as `installations` are as much a log of changes, and would lose by it.
pub fn tell_of_changes(
    headings: &[FileHeading],
    installations: &Ours,
    options: &ReadOptions,
) -> bool {
    let removals = read_as(Kind::Removals, headings, options);
    let mut readings = removals.iter().zip(installations);
    has(&removals, "date")
        && headings.iter().any(|it| it.of_unit("off").is_some())
        && readings.any(|(removal, installation)| {
            let column = removal.as_deref().filter(|_| installation.is_none());
            matches!(
                column,
                Some("date" | "hours" | "cycles" | "serial_on" | "part_on")
            )
        })
}

pub fn has(ours: &Ours, column: &str) -> bool {
    ours.iter().flatten().any(|it| it == column)
}

/// A type and a cause are those of the removal that ends the fitment. Where a row names the unit that
/// came off, the fitment is that unit's, and the unit going on and the totals belong to the next.
fn keep_to_one_installation(headings: &[FileHeading], ours: &mut Ours) {
    let has_end = has(ours, "removed_on");
    let names_unit_off = has_end && headings.iter().any(|it| it.of_unit("off").is_some());
    for (heading, ours) in headings.iter().zip(ours.iter_mut()) {
        ours.take_if(|column| match column.as_str() {
            _ if heading.mapped.is_some() => false,
            "type" | "cause" => !has_end,
            "hours" | "cycles" => names_unit_off && heading.name != *column,
            _ => names_unit_off && heading.of_unit("on").is_some(),
        });
    }
    for (at, heading) in headings.iter().enumerate() {
        if let Some(column) = heading.of_unit("off").filter(|_| names_unit_off) {
            ours[at] = (!has(ours, column)).then(|| column.to_owned());
        }
    }
}
