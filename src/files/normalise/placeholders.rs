//! Cells that only hold the place of a value.

use std::collections::{BTreeSet, HashSet};

use super::{Normalised, Normaliser};
use crate::domain::fields::{is_blank, parse_date};
use crate::domain::placeholder::{is_date_placeholder, is_no_date, is_placeholder};
use crate::domain::words::counted;
use crate::domain::{Date, days_between};
use crate::files::text_grid::{GridLine, TextGrid};
use crate::files::{Holds, Kind};

const FEWEST_OTHER_DAYS: usize = 5;
const SHORTEST_GAP_DAYS: f64 = 8.0 * 365.0;
const GAP_OVER_SPAN: f64 = 3.0;

impl Normaliser<'_> {
    /// The parser of each field takes them as empty. Where one is required, its refusal says so.
    pub(super) fn note_placeholders(
        &mut self,
        table: &Normalised,
        names: &[String],
        holds: &[Holds],
    ) {
        let required = self.kind.missing(&[]);
        for (at, name) in names.iter().enumerate() {
            let is_it = |cell: &&str| match holds[at] {
                Holds::Date => is_date_placeholder(cell),
                _ => is_placeholder(name, cell),
            };
            let is_required = required.contains(&name.as_str());
            if !self.kind.knows(name) || (is_required && !self.is_exported) {
                continue;
            }
            let cells = table.cells.lines().filter_map(|it| it.get(at));
            let mut found = cells
                .filter(|it| !it.is_empty())
                .filter(is_it)
                .filter(|it| !is_blank(it));
            if let Some(first) = found.next() {
                let (cells, heading) = (
                    counted(1 + found.count(), "cell"),
                    &self.layout.columns[at].heading,
                );
                self.notes.push(match is_required {
                    true => format!("kept {cells} such as {first} in {heading} as exported; correct any that are placeholders"),
                    false => format!("took {cells} such as {first} in {heading} as empty"),
                });
            }
        }
    }

    /// The lines of removals that are dated many years before all the others. Such a date is a
    /// placeholder or a slip, and would spread the log's removals over years that it does not cover.
    pub(super) fn far_dates(&self, cells: &TextGrid, names: &[String]) -> HashSet<u64> {
        let column = |name: &str| names.iter().position(|it| it == name);
        let Some(at) = column("date").filter(|_| {
            self.kind == Kind::Removals && !self.is_exported && column("action").is_none()
        }) else {
            return HashSet::new();
        };
        let written: BTreeSet<_> = cells.lines().filter_map(|it| it.get(at)).collect();
        let days = Vec::from_iter(
            written
                .into_iter()
                .filter_map(|it| parse_date(it).ok())
                .filter(|&it| !is_no_date(it)),
        );
        let Some(first_sound) = first_after_gap(&days) else {
            return HashSet::new();
        };
        let is_far = |it: &GridLine| {
            let date = it.get(at).and_then(|cell| parse_date(cell).ok());
            date.is_some_and(|date| date < first_sound && !is_no_date(date))
        };
        cells.lines().filter(is_far).map(GridLine::number).collect()
    }
}

/// Of days in order: the first after a gap that cuts off a few of them.
fn first_after_gap(days: &[Date]) -> Option<Date> {
    let last = *days.last()?;
    let most_cut_off = (days.len() / 10)
        .max(2)
        .min(days.len().saturating_sub(FEWEST_OTHER_DAYS));
    let is_gap = |pair: &&[Date]| {
        days_between(pair[0], pair[1])
            > SHORTEST_GAP_DAYS.max(GAP_OVER_SPAN * days_between(pair[1], last))
    };
    Some(days[..=most_cut_off].windows(2).rfind(is_gap)?[1])
}
