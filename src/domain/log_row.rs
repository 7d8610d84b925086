//! A row of another system's log. It may be a removal or an installation, and of several units.

use super::event::{Installation, InstallationRow, PriorUse, Removal, Unit};
use super::fields::{Entry, Fields};
use super::identity::{is_direction, position_key};
use super::source::id_of_unit;
use super::words::words;

const MOST_UNITS: i32 = 500;

words! {
    /// What a row says was done.
    LogAction {
        Remove = "remove" | "removed" | "removal" | "rem" | "rmv" | "rmvd" | "rmvl" | "off" | "uninstall" | "uninstalled" | "de install"
            | "deinstall" | "dismantle" | "dismount" | "part off" | "r" | "out",
        Install = "install" | "installed" | "installation" | "inst" | "instl" | "ins" | "fit" | "fitted" | "fitment" | "on" | "mount" | "part on" | "i" | "in"
            | "reinstall" | "reinstalled" | "re install" | "re installed" | "refit" | "refitted",
        Replace = "replace" | "replaced" | "replacement" | "repl" | "change" | "changed" | "exchange" | "exchanged" | "r&r" | "r & r" | "r/r"
            | "r&i" | "r/i" | "remove and replace" | "removed and replaced" | "remove/install" | "remove & install",
    }
}

impl LogAction {
    /// From one word, or from a sentence that begins with one.
    pub fn read(text: &str) -> Option<Self> {
        let said = |word: &str| word.parse().ok().filter(|_| word.len() > 3);
        text.parse().ok().or_else(|| {
            let mut words = text.split(|it: char| !it.is_alphabetic());
            let first = said(words.next()?)?;
            let has_both = words.filter_map(said).any(|it: Self| it != first);
            Some(if has_both { Self::Replace } else { first })
        })
    }
}

/// The events that one row stands for.
#[derive(Debug, Clone)]
pub enum RowEvents {
    Removals(Vec<Removal>),
    Installations(Vec<InstallationRow>),
}

impl RowEvents {
    /// From a row of the removals file. In a log that `lists_installations`, a row that says
    /// "remove" fits nothing.
    pub fn of_removals(fields: &mut Fields, lists_installations: bool) -> Self {
        let action = fields.with("action", |text| {
            LogAction::read(text).ok_or_else(|| {
                format!("\"{text}\" is not a removal, an installation or a replacement")
            })
        });
        let mut removal = Removal::of_one_unit(fields);
        if action == Some(LogAction::Install) {
            return Self::fitting(fields, &removal);
        }
        if action == Some(LogAction::Remove) && lists_installations && removal.on == Unit::default()
        {
            // The ages in its row are those of the unit that came off.
            (removal.left_empty, removal.prior_use) = (true, PriorUse::default());
        }
        let (count, positions) = units(fields, &removal.position);
        let off = one_each(fields, count, "serial_off", &removal.off.serial);
        let on = one_each(fields, count, "serial_on", &removal.on.serial);
        let removals = positions.into_iter().zip(off).zip(on).enumerate().map(
            |(unit, ((position, off), on))| {
                let mut one = removal.clone();
                one.source_id = one.source_id.map(|it| id_of_unit(&it, unit));
                // The flight was held up once, however many units came off.
                one.delay_minutes = one.delay_minutes.filter(|_| unit == 0);
                (one.position, one.off.serial, one.on.serial) = (position, off, on);
                one
            },
        );
        Self::Removals(removals.collect())
    }

    /// From a row of the removals file that is known to tell only of the unit going on.
    pub fn of_second_half(fields: &mut Fields) -> Self {
        let removal = Removal::of_one_unit(fields);
        Self::fitting(fields, &removal)
    }

    fn fitting(fields: &mut Fields, row: &Removal) -> Self {
        let installation = Installation {
            unit: row.on.clone().or(&row.off),
            source_id: row.source_id.clone(),
            ..Installation::default().fitted_by(row)
        };
        Self::installations(fields, installation.row(None), "serial_off")
    }

    /// From a row of the installations file.
    pub fn of_installations(fields: &mut Fields) -> Self {
        let row = InstallationRow::of_one_unit(fields);
        Self::installations(fields, row, "serial")
    }

    fn installations(fields: &mut Fields, row: InstallationRow, serial: &'static str) -> Self {
        let (count, positions) = units(fields, &row.installation.position);
        let serials = one_each(fields, count, serial, &row.installation.unit.serial);
        let rows =
            positions
                .into_iter()
                .zip(serials)
                .enumerate()
                .map(|(unit, (position, serial))| {
                    let mut one = row.clone();
                    one.installation.source_id =
                        one.installation.source_id.map(|it| id_of_unit(&it, unit));
                    (one.installation.position, one.installation.unit.serial) = (position, serial);
                    one
                });
        Self::Installations(rows.collect())
    }
}

/// A form or a request makes one entry, so what would make it another is refused.
impl Entry for Removal {
    fn take(fields: &mut Fields) -> Self {
        if fields
            .raw("action")
            .is_some_and(|it| it.parse() == Ok(LogAction::Install))
        {
            fields.refuse("action", "is an installation, which only a file can hold");
        }
        refuse_several(fields);
        Self::of_one_unit(fields)
    }
}

impl Entry for InstallationRow {
    fn take(fields: &mut Fields) -> Self {
        refuse_several(fields);
        Self::of_one_unit(fields)
    }
}

fn refuse_several(fields: &mut Fields) {
    if quantity(fields) > 1 {
        fields.refuse(
            "quantity",
            "can be more than 1 only in a file; send one entry for each unit",
        );
    }
}

fn quantity(fields: &mut Fields) -> usize {
    fields.whole("quantity", 1..=MOST_UNITS).unwrap_or(1) as usize
}

/// How many units a row has, and the position of each. With no quantity, "1 & 2" is two.
fn units(fields: &mut Fields, position: &Option<String>) -> (usize, Vec<Option<String>>) {
    let text = position
        .as_deref()
        .filter(|_| !fields.is_exported())
        .unwrap_or_default();
    let listed = Vec::from_iter(text.split([',', '&', '+']).map(str::trim));
    let is_position =
        |it: &&str| it.parse::<u8>().is_ok() || position_key(it).split(' ').all(is_direction);
    let count = match (fields.is_filled("quantity"), text) {
        (false, "BOTH") => 2,
        (false, _) if listed.iter().all(is_position) => listed.len(),
        _ => quantity(fields),
    };
    let position = position
        .clone()
        .filter(|_| count == 1 || !matches!(text, "BOTH" | "ALL"));
    (count, one_each(fields, count, "position", &position))
}

/// A position or a serial for each of `count` units, from a list such as "1, 2", "LH & RH" or "1-4".
fn one_each(
    fields: &mut Fields,
    count: usize,
    field: &'static str,
    list: &Option<String>,
) -> Vec<Option<String>> {
    let Some(list) = list.as_ref().filter(|_| count > 1) else {
        return vec![list.clone(); count];
    };
    let range = list.split_once('-').filter(|_| field == "position");
    let range = range.and_then(|(first, last)| {
        Some(first.trim().parse::<u8>().ok()?..=last.trim().parse().ok()?)
    });
    // The stroke of L/H parts nothing.
    let has_strokes = !list.contains("/H") && !list.contains([',', ';', '&', '+']);
    let is_separator = |it| matches!(it, ',' | ';' | '&' | '+') || (it == '/' && has_strokes);
    let mut items: Vec<_> = match range {
        Some(range) => range.map(|it| it.to_string()).collect(),
        None => list
            .replace(" AND ", "&")
            .split(is_separator)
            .map(|it| it.trim().to_owned())
            .collect(),
    };
    items.retain(|it| !it.is_empty());
    items.dedup();
    if items.len() != count {
        let why = format!(
            "is {count}, but {field} is \"{list}\"; list one for each unit, with commas between, or give each its own row"
        );
        fields.refuse("quantity", why);
    }
    items.into_iter().map(Some).collect()
}
