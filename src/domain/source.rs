//! A row that another system sends again under its own id, after either side may have changed it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::fields::{FieldSource, Problem};
use super::words::words;

pub const SOURCE_ID: &str = "source_id";
/// The columns that say which event a row is.
const IDENTIFYING: [&str; 7] = [
    "aircraft",
    "component",
    "date",
    "installed_on",
    "sent_on",
    "serial",
    "serial_off",
];
/// A row that changes so many of those at once is another event, under an id that was used before.
const TOO_MANY_CHANGED: usize = 3;

/// What onwing itself may add to a record, from other records.
const FILLED_IN: [&str; 8] = [
    "category",
    "left_empty",
    "on_wing_date",
    "part",
    "part_off",
    "part_on",
    "position",
    "serial_off",
];
/// In what the sender last said, it marks a row that the sender itself has voided.
pub const SENT_AS_VOID: &str = "void";

words! {
    /// The kinds of record that can have a source id. Each kind has its own ids.
    SourcedKind {
        Removals = "removals",
        Installations = "installations",
        Repairs = "repairs",
    }
}

/// The id of one of the units in a row of several, counting from 0.
pub fn id_of_unit(source_id: &str, unit: usize) -> String {
    match unit {
        0 => source_id.to_owned(),
        _ => format!("{source_id} #{}", unit + 1),
    }
}

/// Puts the units of a row in the order in which they were first sent, so that each keeps its record.
pub fn in_first_order<'a>(units: &mut [RowText], sent: impl Iterator<Item = &'a RowText>) {
    let ids = Vec::from_iter(units.iter().map(|it| it.get(SOURCE_ID).to_owned()));
    let mut is_placed = vec![false; units.len()];
    for (at, sent) in sent.enumerate() {
        if let Some(same) =
            (0..units.len()).find(|&it| !is_placed[it] && units[it].unit() == sent.unit())
        {
            units.swap(at, same);
            is_placed[at] = true;
        }
    }
    for (unit, id) in units.iter_mut().zip(ids) {
        unit.set(SOURCE_ID, &id);
    }
}

/// A record as the text of its file's columns. Those that are empty, or hold their default, are left out.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct RowText(BTreeMap<String, String>);

impl RowText {
    pub fn get(&self, column: &str) -> &str {
        self.0.get(column).map_or("", String::as_str)
    }

    pub fn set(&mut self, column: &str, text: &str) {
        match (column, text) {
            (_, "") | ("type", "unscheduled") | ("left_empty", "no") | ("removed", _) => {
                self.0.remove(column)
            }
            _ => self.0.insert(column.to_owned(), text.to_owned()),
        };
    }

    /// With the values of `last` in the columns that `row` does not have at all.
    pub fn filled_from(mut self, last: &Self, row: &impl FieldSource) -> Self {
        let has = |column: &str| row.value(column).is_some();
        let restates_emptiness = has("action") || !self.get("serial_on").is_empty();
        for (column, text) in &last.0 {
            let is_stated = has(column) || (column == "left_empty" && restates_emptiness);
            if !is_stated && !["on_wing_date", SENT_AS_VOID].contains(&column.as_str()) {
                self.0.entry(column.clone()).or_insert_with(|| text.clone());
            }
        }
        // This date is most often that of the import, and is news only with new figures.
        let flown = ["hours_on_wing", "cycles_on_wing", "removed_on"];
        if !has("on_wing_date") && flown.iter().all(|it| self.get(it) == last.get(it)) {
            self.set("on_wing_date", last.get("on_wing_date"));
        }
        self
    }

    pub fn into_values(self) -> BTreeMap<String, String> {
        self.0
    }

    /// Whether nobody has changed a value of `sent`, or added one.
    pub fn is_as(&self, sent: &Self) -> bool {
        let is_added =
            |column: &String| sent.get(column).is_empty() && !FILLED_IN.contains(&column.as_str());
        sent.0.iter().all(|(column, text)| self.get(column) == text) && !self.0.keys().any(is_added)
    }

    fn unit(&self) -> Option<&String> {
        ["serial_off", "serial", "position"]
            .iter()
            .find_map(|&it| self.0.get(it))
    }
}

impl FieldSource for RowText {
    fn value(&self, field: &str) -> Option<&str> {
        self.0.value(field)
    }

    fn is_exported(&self) -> bool {
        true
    }
}

/// A row whose source id is on record.
#[derive(Debug, Clone)]
pub struct ResentRow {
    /// What the sender said the time before.
    pub last: RowText,
    pub now: RowText,
}

impl ResentRow {
    pub fn is_changed(&self) -> bool {
        self.now != self.last
    }

    /// The record with the sender's changes made. What someone has corrected here is kept while the
    /// sender repeats itself, and is a conflict once the sender has a third value.
    pub fn applied_to(
        &self,
        record: &RowText,
        columns: impl Iterator<Item = &'static str>,
    ) -> Result<RowText, Vec<Problem>> {
        let is_news = |it: &&str| ![self.last.get(it), record.get(it)].contains(&self.now.get(it));
        let news = Vec::from_iter(columns.filter(is_news));
        let identifying =
            Vec::from_iter(news.iter().copied().filter(|it| IDENTIFYING.contains(it)));
        if identifying.len() >= TOO_MANY_CHANGED {
            let why = format!(
                "is on record with another {}. An id must always mean the same event, so do not use \
                 a row number as the id",
                identifying.join(", ")
            );
            return Err(vec![Problem::conflict(SOURCE_ID, why)]);
        }
        let (mut merged, mut conflicts) = (record.clone(), Vec::new());
        for column in news {
            let [last, now, here] = [&self.last, &self.now, record].map(|it| shown(it, column));
            if here != last {
                let why = format!(
                    "has changed from {last} to {now} in the sending system, but someone has changed \
                     it to {here} in onwing. Correct one of the two, so that they agree"
                );
                conflicts.push(Problem::conflict(column, why));
            }
            merged.set(column, self.now.get(column));
        }
        if conflicts.is_empty() {
            Ok(merged)
        } else {
            Err(conflicts)
        }
    }
}

fn shown(row: &RowText, column: &str) -> String {
    match (column, row.get(column)) {
        ("type", "") => "\"unscheduled\"".into(),
        (_, "") => "empty".into(),
        (_, text) => format!("\"{text}\""),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const COLUMNS: [&str; 6] = ["aircraft", "component", "date", "cause", "type", "hours"];

    fn values(text: &str) -> BTreeMap<String, String> {
        serde_urlencoded::from_str(text).unwrap()
    }

    fn row(text: &str) -> RowText {
        let mut row = RowText::default();
        values(text)
            .iter()
            .for_each(|(column, text)| row.set(column, text));
        row
    }

    fn merged(last: &str, now: &str, record: &str) -> Result<RowText, Vec<&'static str>> {
        let now = row(now).filled_from(&row(last), &values(now));
        let resent = ResentRow {
            last: row(last),
            now,
        };
        let merged = resent.applied_to(&row(record), COLUMNS.into_iter());
        merged.map_err(|problems| problems.iter().map(|it| it.field).collect())
    }

    #[test]
    fn each_side_keeps_the_columns_that_only_it_has_changed() {
        let both = merged(
            "cause=cut&hours=1",
            "cause=cut&hours=2",
            "cause=worn&hours=1",
        );
        assert_eq!(both, Ok(row("cause=worn&hours=2")));
        assert_eq!(
            merged("cause=cut", "cause=worn", "cause=worn"),
            Ok(row("cause=worn"))
        );
    }

    #[test]
    fn a_third_value_is_a_conflict_even_where_one_side_has_none() {
        assert_eq!(
            merged("cause=cut", "cause=flat", "cause=worn"),
            Err(vec!["cause"])
        );
        assert_eq!(merged("", "cause=flat", "cause=worn"), Err(vec!["cause"]));
        assert_eq!(
            merged("cause=cut", "cause=", "cause=worn"),
            Err(vec!["cause"])
        );
    }

    #[test]
    fn an_empty_cell_clears_a_value_and_a_missing_column_does_not() {
        let before = "cause=cut&type=scheduled";
        assert_eq!(
            merged(before, "cause=&type=unscheduled", before),
            Ok(row(""))
        );
        assert_eq!(
            merged(before, "hours=2", before),
            Ok(row("cause=cut&type=scheduled&hours=2"))
        );
    }

    #[test]
    fn an_id_cannot_pass_to_another_event() {
        let before = "aircraft=A&component=tire&date=1";
        assert!(merged(before, "aircraft=B&component=tire&date=2", before).is_ok());
        assert_eq!(
            merged(before, "aircraft=B&component=brake&date=2", before),
            Err(vec![SOURCE_ID])
        );
    }

    #[test]
    fn the_day_of_a_time_on_wing_moves_only_with_its_figure() {
        let last = row("hours_on_wing=5&on_wing_date=1");
        let date = |now: &str, stated| {
            row(now)
                .filled_from(&last, &values(stated))
                .get("on_wing_date")
                .to_owned()
        };
        assert_eq!(
            date("hours_on_wing=5&on_wing_date=2", "hours_on_wing=5"),
            "1"
        );
        assert_eq!(
            date("hours_on_wing=6&on_wing_date=2", "hours_on_wing=6"),
            "2"
        );
        assert_eq!(
            date(
                "hours_on_wing=6&removed_on=3",
                "hours_on_wing=6&removed_on=3"
            ),
            ""
        );
    }
}
