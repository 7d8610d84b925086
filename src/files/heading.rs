//! Which of a kind's columns each of a file's headings stands for.

use super::dates::Written;
use super::header::MappedColumn;
use super::options::column_name;
use super::sample::{ColumnSample, figure, is_a, is_date, yes_or_no};
use super::unit::HeadingUnit;
use super::{CENSORED, Kind, ReadOptions, VOID, question, synonyms};
use crate::domain::decision::Remedy;
use crate::domain::event::{RemovalType, parse_delay};
use crate::domain::fields::is_blank;
use crate::domain::log_row::LogAction;
use crate::domain::lot::StockCondition;
use crate::domain::movement::MovementKind;
use crate::domain::quantity::Clock;
use crate::domain::undated_life::LifeEnd;

/// Our column for each heading. Missing where it is ignored.
pub type Ours = Vec<Option<String>>;

pub struct FileHeading<'a> {
    text: &'a str,
    pub name: String,
    pub key: String,
    /// The key with its unit left in, as in `leadtimedays`.
    whole_key: String,
    clock: Option<Clock>,
    mapped: Option<&'a str>,
    example: &'a str,
    sample: &'a ColumnSample,
}

impl<'a> FileHeading<'a> {
    pub fn new(column: &'a MappedColumn, options: &'a ReadOptions) -> Self {
        let is_dated = Written::parse(&column.example).is_some();
        // These say either whether or when, and only their cells tell which.
        let text = match synonyms::key(&column.heading).as_str() {
            "removed" if is_dated => "removal date",
            "fitted" if is_dated => "date fitted",
            _ => &column.heading,
        };
        Self {
            text,
            name: column_name(text),
            key: synonyms::key(text),
            whole_key: synonyms::whole_key(text),
            clock: column.unit.and_then(HeadingUnit::clock),
            mapped: options.mapped(&column.heading),
            sample: &column.sample,
            example: &column.example,
        }
    }

    pub fn is_mapped(&self) -> bool {
        self.mapped.is_some()
    }

    /// ATA codes such as 32-11-01 can be read as dates, but are none.
    pub fn holds_dates(&self) -> bool {
        is_date(self.example) && !self.key.starts_with("ata")
    }

    /// The column that it is, given its unit: `TSN (cycles)` is not in hours.
    fn on_its_clock(&self, kind: Kind, column: &str) -> Option<String> {
        let clocks = ["time", "hours", "cycles", "landings", "days"];
        let rest = clocks.iter().find_map(|it| column.strip_prefix(it));
        let column = match self.clock.zip(rest) {
            Some((clock, rest)) => format!("{clock}{rest}"),
            None => column.to_owned(),
        };
        kind.can_read_as(&column)
            .then_some(column)
            .filter(|it| it != CENSORED)
    }

    /// A word with several meanings stands for `column` only if the cells under it bear that out.
    fn could_be(&self, kind: Kind, column: &str, options: &ReadOptions) -> bool {
        let is_unseen = is_blank(self.example);
        let is_mark = yes_or_no(self.example).is_some();
        let is_type = || is_unseen || self.example.parse::<RemovalType>().is_ok();
        let is_less_sure = |key| {
            kind.column(column)
                .is_some_and(|it| synonyms::is_among(key, it.less_sure))
        };
        match (column, self.key.as_str()) {
            ("unit", _) if kind == Kind::Measurements => self
                .sample
                .values()
                .all(|it| !it.contains(|it: char| it.is_ascii_digit()) || it.contains("32")),
            ("component", "item" | "description") => {
                options.component.is_none()
                    && (is_unseen || self.example.contains(char::is_alphabetic))
            }
            ("type", "type") if kind == Kind::Installations => is_type(),
            ("type", _) if kind == Kind::Removals && self.holds_actions() => false,
            ("clock", key) if is_less_sure(key) => {
                self.sample.any(|it| it.len() > 1 && is_a::<Clock>(it))
                    || self.sample.any(|it| synonyms::says_any(it, "months years"))
            }
            ("action", _) if kind == Kind::Decisions => self.sample.values().all(is_a::<Remedy>),
            ("action", _) if kind == Kind::Investigations => true,
            // A column of codes or words tells of a delay, but not of its length.
            ("delay_minutes", key) if key != "delayminutes" => {
                self.sample.values().all(|it| parse_delay(it).is_ok())
            }
            ("action", key) => self.holds_actions() || (key == "action" && self.sample.is_empty()),
            ("movement", _) => !self.holds_actions() || self.sample.mostly(is_a::<MovementKind>),
            ("position", "side" | "location" | "loc") => self.sample.all(question::names_a_side),
            // On a wing or a fuselage, a station is a place on the aircraft.
            ("station", _) if kind == Kind::Removals => {
                is_unseen
                    || !self
                        .sample
                        .mostly(|it| figure(it).is_some() || question::names_a_side(it))
            }
            ("condition", "status" | "stockstatus" | "state" | "tag") => {
                self.sample.all(is_a::<StockCondition>)
            }
            ("lower" | "upper", key) if is_less_sure(key) => self
                .sample
                .mostly(|it| figure(it).is_some() || it.chars().count() == 1),
            ("event", key) if synonyms::asks_if_scheduled(key).is_some() => is_mark || is_type(),
            // Numbers there could be read either way round.
            ("event", key) if is_less_sure(key) => {
                let is_end = |it: &str| LifeEnd::read(it).is_ok() || yes_or_no(it).is_some();
                let says_which = synonyms::CENSOR.contains(&key)
                    || !self.sample.mostly(|it| yes_or_no(it).is_some());
                says_which
                    && self.sample.mostly(|it| is_end(it) && figure(it).is_none())
                    && self.sample.values().all(|it| figure(it).is_none())
            }
            ("type", key) if synonyms::asks_if_scheduled(key).is_some() => is_mark || is_type(),
            ("event", "failure" | "fail") => is_mark,
            _ => true,
        }
    }

    /// To a store, "out" is a unit that went to be fitted. So in and out are not taken unasked.
    fn holds_actions(&self) -> bool {
        let is_action =
            |it: &str| is_a::<LogAction>(it) && !synonyms::is_among(&it.to_lowercase(), "in out");
        // Among replacements, "Installed a new one" is another.
        let says = |action| move |it: &str| LogAction::read(it) == Some(action);
        let is_unclear = self
            .sample
            .any(|it| says(LogAction::Install)(it) && !is_action(it))
            && !self.sample.any(says(LogAction::Remove));
        self.sample
            .mostly(|it| is_action(it) || question::is_other_work(it))
            && self.sample.any(is_action)
            && !is_unclear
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
    let is_taken = |name: &str| {
        let is_it = |mapped| mapped == name || (mapped, name) == (CENSORED, "event");
        headings.iter().any(|it| it.mapped.is_some_and(is_it))
    };
    let stated = |it: &FileHeading| match it.mapped {
        Some(CENSORED) if kind == Kind::Lives => Some("event".to_owned()),
        Some(name) => kind.can_read_as(name).then(|| name.to_owned()),
        None if is_taken(&it.name) || !it.could_be(kind, &it.name, options) => None,
        None => it.on_its_clock(kind, &it.name),
    };
    let mut ours: Ours = headings.iter().map(stated).collect();
    let mut claim = |column: &str, key: &str| {
        for (at, it) in headings.iter().enumerate() {
            if (it.key == key || it.whole_key == key)
                && ours[at].is_none()
                && it.mapped.is_none()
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
    for key in ["voided", "isvoid", "deleted", "isdeleted"] {
        claim(VOID, key);
    }
    if kind == Kind::Removals {
        claim("action", "type");
        // Where a row may be an installation, its ages are those of the unit going on.
        if headings
            .iter()
            .any(|it| it.holds_actions() && it.sample.any(is_install))
        {
            for column in kind.declaration().columns {
                column
                    .headings
                    .strip_suffix("on")
                    .filter(|it| it.len() == 3)
                    .into_iter()
                    .for_each(|key| claim(column.name, key));
            }
        }
    }
    match kind {
        Kind::Installations => keep_to_one_installation(headings, &mut ours),
        Kind::Demand => name_the_consumable(headings, &mut ours, options),
        Kind::Measurements => find_the_value(headings, &mut ours),
        Kind::Lives => keep_to_true_intervals(headings, &mut ours),
        _ => {}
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

/// A stores list often has only a part number or a description to name an item by. Beside the months, a
/// date or a quantity is no issue.
fn name_the_consumable(headings: &[FileHeading], ours: &mut Ours, options: &ReadOptions) {
    let is_by_month = ours
        .iter()
        .flatten()
        .any(|it| Kind::Demand.month_headed(it).is_some());
    for (heading, column) in headings.iter().zip(ours.iter_mut()) {
        column.take_if(|it| {
            is_by_month && !heading.is_mapped() && matches!(it.as_str(), "date" | "quantity")
        });
    }
    let at = |name: &str| ours.iter().position(|it| it.as_deref() == Some(name));
    let item = headings
        .iter()
        .position(|it| it.key == "item" && !it.is_mapped());
    if let Some(at) = at("component")
        .or(item)
        .or(at("part"))
        .or(at("description"))
        .filter(|_| options.component.is_none())
    {
        ours[at] = Some("component".into());
    }
}

/// A reading is headed by what was measured. With two such columns, a person must choose.
fn find_the_value(headings: &[FileHeading], ours: &mut Ours) {
    let is_measured = |&at: &usize| {
        let it = &headings[at];
        ours[at].is_none()
            && !it.is_mapped()
            && it.clock.is_none()
            && synonyms::says_any(it.text, synonyms::MEASURED)
            && !synonyms::says_any(
                it.text,
                "limit min minimum max maximum new last previous no by hours cycles landings days life",
            )
            && it.sample.mostly(|cell| figure(cell).is_some())
    };
    if let [at] = Vec::from_iter((0..headings.len()).filter(is_measured))[..]
        && !has(ours, "value")
    {
        ours[at] = Some("value".into());
    }
}

fn is_install(text: &str) -> bool {
    text.parse() == Ok(LogAction::Install)
}

/// Start and End are an interval only as a pair. Beside an event, they may as well be the ages
/// between which a unit was watched.
fn keep_to_true_intervals(headings: &[FileHeading], ours: &mut Ours) {
    let is_interval = has(ours, "lower")
        && has(ours, "upper")
        && !["time", "hours", "cycles", "days", "event"]
            .iter()
            .any(|it| has(ours, it));
    for (heading, ours) in headings.iter().zip(ours).filter(|_| !is_interval) {
        ours.take_if(|column| {
            matches!(column.as_str(), "lower" | "upper")
                && heading.mapped.is_none()
                && heading.name != *column
        });
    }
}
