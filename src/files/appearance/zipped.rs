//! The XML inside an xlsx or an ods.

use std::collections::{HashMap, HashSet};
use std::io::{BufReader, Cursor};
use std::ops::Range;

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::Appearance;
use crate::files::limits;

type ZippedParts<'a> = ZipArchive<Cursor<&'a [u8]>>;

pub fn of_xlsx(archive: &mut ZippedParts) -> HashMap<String, Appearance> {
    let (mut ids, mut parts) = (Vec::new(), HashMap::new());
    for_each_tag(archive, "xl/workbook.xml", |name, tag| {
        ids.extend(
            attribute(tag, "name")
                .zip(attribute(tag, "id"))
                .filter(|_| name == "sheet"),
        );
    });
    for_each_tag(archive, "xl/_rels/workbook.xml.rels", |_, tag| {
        parts.extend(attribute(tag, "Id").zip(attribute(tag, "Target")));
    });
    let sheet = |(sheet, id): (String, String)| {
        let part = parts.get(&id)?;
        let part = part
            .strip_prefix('/')
            .map_or(format!("xl/{part}"), str::to_owned);
        let (mut appearance, mut line) = (Appearance::default(), 0u32);
        for_each_tag(archive, &part, |name, tag| {
            if name == "row" {
                line = number(tag, "r").unwrap_or(line.saturating_add(1));
                let is_hidden = matches!(attribute(tag, "hidden").as_deref(), Some("1" | "true"))
                    || number(tag, "ht") == Some(0);
                appearance
                    .hidden
                    .extend(is_hidden.then(|| line.saturating_sub(1)..line));
            }
        });
        Some((sheet, appearance))
    };
    ids.into_iter().filter_map(sheet).collect()
}

pub fn of_ods(archive: &mut ZippedParts) -> HashMap<String, Appearance> {
    let mut walk = OdsWalk::default();
    for_each_event(archive, "content.xml", |event| match event {
        Event::Start(tag) | Event::Empty(tag) => walk.enter(&tag),
        Event::Text(text) => walk.see(&text),
        _ => {}
    });
    walk.sheets.into_iter().collect()
}

#[derive(Default)]
struct OdsWalk {
    sheets: Vec<(String, Appearance)>,
    style: Option<String>,
    struck_styles: HashSet<String>,
    /// One element stands for all of a run of equal rows, or of equal cells.
    rows: Range<u32>,
    columns: Range<u32>,
    /// Of the open cell, if it is a number.
    value: Option<String>,
}

impl OdsWalk {
    fn enter(&mut self, tag: &BytesStart) {
        let next = |run: &Range<u32>, count| {
            run.end..run.end.saturating_add(number(tag, count).unwrap_or(1))
        };
        match tag.local_name().into_inner() {
            "style" => self.style = attribute(tag, "name"),
            "text-properties"
                if attribute(tag, "text-line-through-style").is_some_and(|it| it != "none") =>
            {
                self.struck_styles.extend(self.style.take());
            }
            "table" => {
                self.sheets.push((
                    attribute(tag, "name").unwrap_or_default(),
                    Appearance::default(),
                ));
                self.rows = 0..0;
            }
            "table-row" => {
                (self.rows, self.columns) = (next(&self.rows, "number-rows-repeated"), 0..0);
                if let Some((_, sheet)) = self.sheets.last_mut()
                    && attribute(tag, "visibility").is_some_and(|it| it != "visible")
                {
                    sheet.hidden.push(self.rows.clone());
                }
            }
            "table-cell" | "covered-table-cell" => {
                (self.columns, self.value) = (
                    next(&self.columns, "number-columns-repeated"),
                    attribute(tag, "value"),
                );
                if attribute(tag, "value-type").is_some()
                    && attribute(tag, "style-name")
                        .is_some_and(|it| self.struck_styles.contains(&it))
                {
                    self.mark(|it| &mut it.struck);
                }
            }
            _ => {}
        }
    }

    /// A cell holds the text that it shows, beside its value.
    fn see(&mut self, shown: &str) {
        let digits = || {
            shown
                .replace(|it: char| !it.is_ascii_digit(), "")
                .parse::<u64>()
                .ok()
        };
        if shown.matches(':').count() == 1
            && self
                .value
                .take()
                .is_some_and(|it| it.parse().ok() == digits())
        {
            self.mark(|it| &mut it.with_minutes);
        }
    }

    fn mark(&mut self, set: fn(&mut Appearance) -> &mut HashSet<(u32, u32)>) {
        let cells = self
            .rows
            .clone()
            .flat_map(|row| self.columns.clone().map(move |at| (row, at)));
        if let Some((_, sheet)) = self.sheets.last_mut() {
            set(sheet).extend(cells.take(limits::COLUMNS));
        }
    }
}

/// Names are without their prefix.
fn for_each_tag(archive: &mut ZippedParts, part: &str, mut visit: impl FnMut(&str, &BytesStart)) {
    for_each_event(archive, part, |event| {
        if let Event::Start(tag) | Event::Empty(tag) = event {
            visit(tag.local_name().into_inner(), &tag);
        }
    });
}

fn for_each_event(archive: &mut ZippedParts, part: &str, mut visit: impl FnMut(Event)) {
    let Ok(part) = archive.by_name(part) else {
        return;
    };
    let (mut reader, mut buffer) = (
        quick_xml::Reader::from_reader(BufReader::new(part)),
        Vec::new(),
    );
    loop {
        match reader.read_event_into(&mut buffer) {
            Ok(Event::Eof) | Err(_) => return,
            Ok(event) => visit(event),
        }
        buffer.clear();
    }
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let mut attributes = tag.attributes();
    let found = attributes
        .with_checks(false)
        .flatten()
        .find(|it| it.key.local_name().into_inner() == name)?;
    Some(
        found
            .normalized_value(XmlVersion::Implicit1_0)
            .ok()?
            .into_owned(),
    )
}

fn number(tag: &BytesStart, name: &str) -> Option<u32> {
    attribute(tag, name)?.parse().ok()
}
