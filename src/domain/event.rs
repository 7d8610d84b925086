//! The dated facts: installations, and removals with their shop findings.

use super::fields::{Entry, Fields};
use super::quantity::{Totals, parse_duration, parse_number};
use super::source::SOURCE_ID;
use super::station::station;
use super::words::words;
use super::{AircraftId, ComponentId, Date, EventId};

/// Thirty days.
const LONGEST_DELAY_MINUTES: f64 = 43_200.0;

words! {
    RemovalType {
        /// Failed, or worn to its limit.
        Unscheduled = "unscheduled" | "u" | "uns" | "unsch" | "unsched" | "unschd" | "unsc" | "unscd" | "usch" | "un scheduled" | "non scheduled" | "unscheduled removal" | "unplanned" | "failure" | "failed",
        /// A time limit or a planned replacement.
        Scheduled = "scheduled" | "s" | "sch" | "sched" | "schd" | "scheduled removal" | "planned" | "hard time" | "time expired",
        /// A robbery, swap or modification. The unit keeps its age and takes no spare.
        Other = "other" | "o" | "oth" | "othr" | "convenience" | "troubleshooting" | "swapped" | "cannibalised" | "cannibalized" | "cann" | "robbery" | "swap" | "modification" | "cannibalisation" | "cannibalization" | "rob" | "robbed" | "mod",
    }
}

words! {
    Finding {
        Pending = "pending",
        Confirmed = "confirmed",
        NoFaultFound = "no fault found" | "nff" | "no fault",
    }
}

words! {
    /// What the shop did with a removed unit.
    ShopOutcome {
        Repaired = "repaired" | "repair",
        Overhauled = "overhauled" | "overhaul",
        Scrapped = "scrapped" | "scrap" | "ber",
    }
}

/// An event, with the aircraft and component type that it belongs to.
#[derive(Debug, Clone, PartialEq)]
pub struct Recorded<T> {
    pub id: EventId,
    pub aircraft_id: AircraftId,
    pub component_id: ComponentId,
    pub facts: T,
}

/// One component type on one aircraft. Its events are replayed apart from all others.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub component: ComponentId,
    pub aircraft: AircraftId,
}

impl<T> Recorded<T> {
    /// The same event, told in another way.
    pub fn with<U>(&self, facts: U) -> Recorded<U> {
        Recorded {
            id: self.id,
            aircraft_id: self.aircraft_id,
            component_id: self.component_id,
            facts,
        }
    }

    pub fn place(&self) -> Place {
        Place {
            component: self.component_id,
            aircraft: self.aircraft_id,
        }
    }
}

impl<T> std::ops::Deref for Recorded<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.facts
    }
}

/// An event as it was typed, naming its aircraft and component type.
#[derive(Debug, Clone)]
pub struct Named<T> {
    pub aircraft: String,
    pub component: String,
    pub facts: T,
}

impl<T> Named<T> {
    /// A unit that goes inside another needs no aircraft, and then has an empty name for one.
    pub fn take_installation(fields: &mut Fields, facts: impl FnOnce(&mut Fields) -> T) -> Self {
        if fields.raw("parent_serial").is_none() {
            return Self::take_with(fields, facts);
        }
        Self {
            aircraft: fields.code("aircraft").unwrap_or_default(),
            component: fields.required("component", Fields::name),
            facts: facts(fields),
        }
    }

    pub fn take_with(fields: &mut Fields, facts: impl FnOnce(&mut Fields) -> T) -> Self {
        Self {
            aircraft: fields.required("aircraft", Fields::code),
            component: fields.required("component", Fields::name),
            facts: facts(fields),
        }
    }

    pub fn new(aircraft: &str, component: &str, facts: T) -> Self {
        Self {
            aircraft: aircraft.to_owned(),
            component: component.to_owned(),
            facts,
        }
    }
}

impl<T: Entry> Entry for Named<T> {
    fn take(fields: &mut Fields) -> Self {
        Self::take_with(fields, T::take)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum EventRef {
    Installation(EventId),
    Removal(EventId),
}

impl EventRef {
    pub fn id(self) -> EventId {
        let (Self::Installation(id) | Self::Removal(id)) = self;
        id
    }
}

/// The installations and removals of one component type.
#[derive(Debug, Clone, Default)]
pub struct Events {
    pub installations: Vec<Recorded<Installation>>,
    pub removals: Vec<Recorded<Removal>>,
}

impl Events {
    /// Forgets everything dated after `date`.
    pub fn up_to(mut self, date: Date) -> Self {
        self.installations.retain(|event| event.date <= date);
        self.removals.retain(|event| event.date <= date);
        for Recorded { facts, .. } in &mut self.installations {
            if facts.on_wing_date.is_some_and(|stated| stated > date) {
                (facts.on_wing, facts.on_wing_date) = Default::default();
            }
        }
        for Recorded { facts, .. } in &mut self.removals {
            if facts.shop.date.is_some_and(|found| found > date) {
                facts.shop = ShopReport::default();
            }
        }
        self
    }
}

/// A unit, as far as the record names it.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Unit {
    pub serial: Option<String>,
    pub part: Option<String>,
}

impl Unit {
    /// This unit, with the gaps filled from another account of it.
    pub fn or(self, other: &Self) -> Self {
        Self {
            serial: self.serial.or_else(|| other.serial.clone()),
            part: self.part.or_else(|| other.part.clone()),
        }
    }
}

/// What a unit had already flown when it was fitted.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PriorUse {
    pub since_new: Totals,
    pub since_overhaul: Totals,
}

impl PriorUse {
    /// These figures, with the gaps filled from `other`.
    pub fn or(self, other: Self) -> Self {
        Self {
            since_new: self.since_new.or(other.since_new),
            since_overhaul: self.since_overhaul.or(other.since_overhaul),
        }
    }

    /// Under the names that the installations file has for them.
    pub fn of_installation(fields: &mut Fields) -> Self {
        let names = [
            "hours_since_new",
            "cycles_since_new",
            "hours_since_overhaul",
            "cycles_since_overhaul",
        ];
        Self::take(fields, names)
    }

    fn take(fields: &mut Fields, [tsn, csn, tso, cso]: [&'static str; 4]) -> Self {
        let since_new = fields.totals(tsn, csn);
        let since_overhaul = fields.totals(tso, cso);
        if since_new.hours.is_some() && since_overhaul.hours > since_new.hours {
            fields.refuse(tso, "is more than the hours since new");
        }
        if since_new.cycles.is_some() && since_overhaul.cycles > since_new.cycles {
            fields.refuse(cso, "is more than the cycles since new");
        }
        Self {
            since_new,
            since_overhaul,
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Installation {
    pub date: Date,
    /// The airframe's totals.
    pub totals: Totals,
    pub position: Option<String>,
    pub unit: Unit,
    pub prior_use: PriorUse,
    /// Flown since this installation, by `on_wing_date`, or else by the removal that ends it.
    pub on_wing: Totals,
    pub on_wing_date: Option<Date>,
    /// The sending system's own id for it.
    pub source_id: Option<String>,
}

impl Installation {
    /// The unit going on, as a removal would state it.
    pub fn as_removal(&self) -> Removal {
        Removal {
            totals: self.totals,
            position: self.position.clone(),
            on: self.unit.clone(),
            prior_use: self.prior_use,
            ..Removal::on(self.date)
        }
    }

    /// Takes over what `entry` says of the unit going on.
    pub fn fitted_by(self, entry: &Removal) -> Self {
        Self {
            date: entry.date,
            totals: entry.totals,
            position: entry.position.clone(),
            unit: entry.on.clone(),
            prior_use: entry.prior_use,
            ..self
        }
    }

    pub fn row(&self, removed_on: Option<Date>) -> InstallationRow {
        InstallationRow {
            installation: self.clone(),
            removed_on,
            kind: None,
            cause: None,
            parent_serial: None,
        }
    }
}

/// A row of the installations file, which may also say when the unit came off.
#[derive(Debug, Clone)]
pub struct InstallationRow {
    pub installation: Installation,
    pub removed_on: Option<Date>,
    /// The type and cause of that removal.
    pub kind: Option<RemovalType>,
    pub cause: Option<String>,
    /// Of the unit that it goes inside, if it does not go on the aircraft itself.
    pub parent_serial: Option<String>,
}

impl InstallationRow {
    pub(super) fn of_one_unit(fields: &mut Fields) -> Self {
        let installation = Installation {
            date: fields.required("installed_on", Fields::past_date),
            totals: fields.totals("hours", "cycles"),
            position: fields.code("position"),
            unit: Unit {
                serial: fields.code("serial"),
                part: fields.code("part"),
            },
            prior_use: PriorUse::of_installation(fields),
            on_wing: fields.totals("hours_on_wing", "cycles_on_wing"),
            on_wing_date: fields.past_date("on_wing_date"),
            source_id: fields.name(SOURCE_ID),
        };
        // Exports give units that are still fitted a placeholder for a removal date.
        let removed_on = match fields.yes_or_no("removed") {
            Some(false) => None,
            Some(true) => Some(fields.required("removed_on", Fields::past_date)),
            None => fields.past_date("removed_on"),
        };
        let installed_on = installation.date;
        let later_dates = [
            ("removed_on", removed_on),
            ("on_wing_date", installation.on_wing_date),
        ];
        for (field, date) in later_dates {
            if let Some(date) = date.filter(|&date| date < installed_on) {
                fields.refuse(
                    field,
                    format!("{date} is before the installation on {installed_on}"),
                );
            }
        }
        let parent_serial = fields.code("parent_serial");
        if parent_serial.is_some() && installation.unit.serial.is_none() {
            fields.refuse("serial", "is required for a unit that goes inside another");
        }
        Self {
            installation,
            parent_serial,
            removed_on,
            kind: removed_on.and_then(|_| fields.parsed("type")),
            cause: removed_on.and_then(|_| fields.text("cause")),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Removal {
    pub date: Date,
    /// The airframe's totals.
    pub totals: Totals,
    pub position: Option<String>,
    pub off: Unit,
    pub on: Unit,
    /// Of the unit going on.
    pub prior_use: PriorUse,
    pub left_empty: bool,
    pub kind: RemovalType,
    pub cause: Option<String>,
    /// The category that a person gave or confirmed; never a model's guess.
    pub category: Option<String>,
    pub shop: ShopReport,
    /// Where it happened, and so where its spare was drawn.
    pub station: Option<String>,
    /// How long it held up a flight.
    pub delay_minutes: Option<i32>,
    /// The installation whose row gave this removal as its `removed_on`.
    pub ends: Option<EventId>,
    /// The sending system's own id for it.
    pub source_id: Option<String>,
}

impl Removal {
    /// The removal that an installation's `removed_on` stands for.
    pub fn ending(installation: &Recorded<Installation>, date: Date) -> Self {
        Self {
            position: installation.position.clone(),
            off: installation.unit.clone(),
            left_empty: true,
            ends: Some(installation.id),
            ..Self::on(date)
        }
    }

    /// Whether it holds more than a row of that installation can say of its end.
    pub fn says_more_than_end_of(&self, installation: &Recorded<Installation>) -> bool {
        let (kind, cause, category) = (self.kind, self.cause.clone(), self.category.clone());
        *self
            != Self {
                kind,
                cause,
                category,
                ..Self::ending(installation, self.date)
            }
    }

    /// An unscheduled removal of which only the date is known.
    pub fn on(date: Date) -> Self {
        Self {
            date,
            totals: Totals::default(),
            position: None,
            off: Unit::default(),
            on: Unit::default(),
            prior_use: PriorUse::default(),
            left_empty: false,
            kind: RemovalType::Unscheduled,
            cause: None,
            category: None,
            shop: ShopReport::default(),
            station: None,
            delay_minutes: None,
            ends: None,
            source_id: None,
        }
    }

    pub fn is_failure(&self) -> bool {
        self.kind == RemovalType::Unscheduled && self.shop.finding != Some(Finding::NoFaultFound)
    }

    pub fn takes_spare(&self) -> bool {
        self.kind != RemovalType::Other
    }

    /// Where the installations file lists fitments without positions or serials, it also lists
    /// their successors, and one more from here would be a phantom.
    pub fn fits_next(&self) -> bool {
        let is_traceable = self.position.is_some() || self.on.serial.is_some();
        !self.left_empty && (self.ends.is_none() || is_traceable)
    }

    pub(super) fn of_one_unit(fields: &mut Fields) -> Self {
        let prior_use = [
            "hours_since_new_on",
            "cycles_since_new_on",
            "hours_since_overhaul_on",
            "cycles_since_overhaul_on",
        ];
        let date = fields.required("date", Fields::past_date);
        let removal = Self {
            totals: fields.totals("hours", "cycles"),
            position: fields.code("position"),
            off: Unit {
                serial: fields.code("serial_off"),
                part: fields.code("part_off"),
            },
            on: Unit {
                serial: fields.code("serial_on"),
                part: fields.code("part_on"),
            },
            prior_use: PriorUse::take(fields, prior_use),
            left_empty: fields.yes_or_no("left_empty").unwrap_or(false),
            kind: fields.parsed("type").unwrap_or(RemovalType::Unscheduled),
            cause: fields.text("cause"),
            category: fields.name("category"),
            shop: ShopReport::take(fields),
            station: station(fields, "station"),
            delay_minutes: fields.with("delay_minutes", parse_delay),
            source_id: fields.name(SOURCE_ID),
            ..Self::on(date)
        };
        if removal.left_empty && removal.on.serial.is_some() {
            fields.refuse("serial_on", "names a unit, but the position is left empty");
        }
        if let Some(found) = removal.shop.date.filter(|&found| found < date) {
            fields.refuse(
                "finding_date",
                format!("{found} is before the removal on {date}"),
            );
        }
        removal
    }
}

/// Minutes, or hours and minutes as in `1:10`.
pub fn parse_delay(text: &str) -> Result<i32, String> {
    let minutes = match text.contains(':') {
        true => 60.0 * parse_duration(text)?,
        false => parse_number(text)?,
    };
    match minutes {
        0.0..=LONGEST_DELAY_MINUTES => Ok(minutes.round() as i32),
        _ => Err(format!(
            "{text} is not a delay of between 0 minutes and 30 days"
        )),
    }
}

/// What the shop found in a removed unit. Undated, it counts from the day of the removal.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ShopReport {
    pub finding: Option<Finding>,
    pub outcome: Option<ShopOutcome>,
    pub date: Option<Date>,
}

impl ShopReport {
    /// Whether the shop has finished with the unit.
    pub fn is_settled(self) -> bool {
        self.outcome.is_some() || self.finding == Some(Finding::NoFaultFound)
    }
}

impl Entry for ShopReport {
    fn take(fields: &mut Fields) -> Self {
        let undated = Self::undated(fields);
        let date = fields.past_date("finding_date");
        Self { date, ..undated }
    }
}

impl ShopReport {
    /// `finding` may carry the outcome too, as in "confirmed, overhauled".
    pub fn undated(fields: &mut Fields) -> Self {
        let both = fields.with("finding", |text| {
            let text = text.to_lowercase();
            let is_separator = |c: char| c.is_whitespace() || ",;/+:()-".contains(c);
            let words = text
                .split(is_separator)
                .filter(|w| !matches!(*w, "" | "and"));
            let (outcomes, rest): (Vec<_>, Vec<_>) =
                words.partition(|word| word.parse::<ShopOutcome>().is_ok());
            let finding = (!rest.is_empty()).then(|| rest.join(" ").parse());
            let outcome = outcomes.last().and_then(|word| word.parse().ok());
            Ok((finding.transpose()?, outcome))
        });
        let (finding, outcome) = both.unwrap_or_default();
        Self {
            finding,
            outcome: fields.parsed("outcome").or(outcome),
            date: None,
        }
    }
}
