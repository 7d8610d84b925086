//! Aircraft and component types.

use rust_decimal::Decimal;

use super::criticality::Criticality;
use super::fields::{Entry, Fields};
use super::measurement::WearTerms;
use super::money::Money;
use super::money::currency;
use super::part::Part;
use super::quantity::{Clock, parse_duration};
use super::words::words;
use super::{AircraftId, AircraftTypeId, ComponentId, Date};

/// The type of an aircraft whose records never gave one.
pub const UNSPECIFIED_TYPE: &str = "Unspecified";

#[derive(Debug, Clone, PartialEq)]
pub struct Aircraft {
    pub id: AircraftId,
    pub type_id: AircraftTypeId,
    pub details: AircraftDetails,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct AircraftDetails {
    pub registration: String,
    pub type_name: Option<String>,
    /// The g of position P_hg.
    pub letter: Option<String>,
    pub hours_per_day: Option<f64>,
    pub cycles_per_day: Option<f64>,
    pub base: Option<String>,
    /// The day on which it joins the fleet, or joined it, with new units.
    pub arrives_on: Option<Date>,
    pub retired_on: Option<Date>,
}

impl AircraftDetails {
    /// These details, with the gaps filled from `known`.
    pub fn or(self, known: &Self) -> Self {
        let known = known.clone();
        Self {
            registration: known.registration,
            type_name: self.type_name.or(known.type_name),
            letter: self.letter.or(known.letter),
            hours_per_day: self.hours_per_day.or(known.hours_per_day),
            cycles_per_day: self.cycles_per_day.or(known.cycles_per_day),
            base: self.base.or(known.base),
            arrives_on: self.arrives_on.or(known.arrives_on),
            retired_on: self.retired_on.or(known.retired_on),
        }
    }

    pub fn is_retired_by(&self, date: Date) -> bool {
        self.retired_on.is_some_and(|retired| retired <= date)
    }
}

impl Entry for AircraftDetails {
    fn take(fields: &mut Fields) -> Self {
        let details = Self {
            registration: fields.required("aircraft", Fields::code),
            type_name: fields.name("type"),
            letter: fields.with("letter", letters),
            hours_per_day: fields.figure("hours_per_day", 24.0, hours_of_a_day),
            cycles_per_day: fields.number("cycles_per_day", 0.0..=200.0),
            base: fields.name("base"),
            arrives_on: fields.date("arrives_on"),
            retired_on: fields.date("retired_on"),
        };
        if let Some(arrival) = details.arrives_on
            && details.is_retired_by(arrival)
        {
            fields.refuse("retired_on", "is not after the arrival");
        }
        details
    }
}

words! {
    /// The moment at which a unit's age is zero.
    AgeFrom {
        Installation = "installation" | "install" | "tsi",
        Overhaul = "overhaul" | "tso",
        New = "new" | "tsn",
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Component {
    pub id: ComponentId,
    pub details: ComponentDetails,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct ComponentDetails {
    pub name: String,
    pub ata: Option<String>,
    /// The P of position P_hg.
    pub symbol: Option<String>,
    pub clock: Option<Clock>,
    pub age_from: Option<AgeFrom>,
    /// The age, on the component's clock, at which a unit must come off. Read it through
    /// [`Limits`](super::limit::Limits), since an entry there may have replaced it.
    pub hard_limit: Option<f64>,
    /// The life that the maker promises. It is compared with the fit, and is not mandatory.
    pub maker_interval: Option<f64>,
    /// The maker's mean time between unscheduled removals, on the component's clock or else in
    /// hours. Forecasts lean on it while removals are few.
    pub maker_mtbur: Option<f64>,
    pub unit_cost: Option<Decimal>,
    pub planned_cost: Option<Decimal>,
    pub failure_cost: Option<Decimal>,
    pub criticality: Option<Criticality>,
    /// Of each day that an aircraft is without one.
    pub shortage_cost: Option<Decimal>,
    /// Of all its costs. With none, they are in the home currency.
    pub currency: Option<String>,
    pub lead_days: Option<i32>,
    /// Set for a rotable: a removed unit is back on the shelf after this long, unless scrapped.
    pub repair_days: Option<i32>,
    pub scrap_rate: Option<f64>,
    pub service_level: Option<f64>,
    /// The top-level cause category that its removals are sorted into.
    pub cause_group: Option<String>,
    pub wear: WearTerms,
    /// The name of the component type that its units sit inside.
    pub part_of: Option<String>,
    pub note: Option<String>,
}

impl ComponentDetails {
    pub fn age_from(&self) -> AgeFrom {
        self.age_from.unwrap_or(AgeFrom::Installation)
    }

    /// These details, with the gaps filled from `other`, and the lower of the two hard limits.
    pub fn absorbing(self, other: &Self) -> Self {
        let is_alike = other.clock.is_none() || self.clock.is_none() || other.clock == self.clock;
        let limits = other
            .hard_limit
            .filter(|_| is_alike)
            .into_iter()
            .chain(self.hard_limit);
        Self {
            name: self.name.clone(),
            hard_limit: limits.reduce(f64::min),
            ..self.or(other)
        }
    }

    /// That of one unit of a part number, or else of any unit.
    pub fn price_of(&self, part: Option<&Part>) -> Option<Money> {
        let own = |it: &Part| {
            Money::of(
                it.unit_cost,
                it.currency.as_ref().or(self.currency.as_ref()),
            )
        };
        part.and_then(own)
            .or(Money::of(self.unit_cost, self.currency.as_ref()))
    }

    /// Those that are amounts on its clock, by field.
    pub fn figures(&self) -> [(&'static str, Option<f64>); 3] {
        [
            ("hard_limit", self.hard_limit),
            ("maker_interval", self.maker_interval),
            ("maker_mtbur", self.maker_mtbur),
        ]
    }

    pub fn service_level(&self) -> f64 {
        self.service_level.unwrap_or(0.95)
    }

    /// The lead time, or two months where none is given.
    pub fn lead_time(&self) -> f64 {
        self.lead_days.map_or(60.0, f64::from)
    }

    pub fn chapter(&self) -> Option<String> {
        chapter_of(self.ata.as_deref()?)
    }

    /// The stated group of causes, or the one that a word of the name suggests. The sorting of
    /// causes knows more names, and chapters too.
    pub fn cause_group(&self) -> &str {
        let groups: [(&[&str], _); 3] = [
            (&["brake"], "Brakes"),
            (&["tire", "tyre", "wheel"], "Tires"),
            (&["turbine", "engine"], "Turbines"),
        ];
        let name = self.name.to_lowercase();
        let has_word = |word: &&str| name.split(' ').any(|w| w.trim_end_matches('s') == *word);
        let suggested = groups.iter().find(|(words, _)| words.iter().any(has_word));
        let suggested = suggested.map_or("General", |(_, group)| group);
        self.cause_group.as_deref().unwrap_or(suggested)
    }

    /// These details, with the gaps filled from `known`.
    pub fn or(self, known: &Self) -> Self {
        let known = known.clone();
        Self {
            name: known.name,
            ata: self.ata.or(known.ata),
            symbol: self.symbol.or(known.symbol),
            clock: self.clock.or(known.clock),
            age_from: self.age_from.or(known.age_from),
            hard_limit: self.hard_limit.or(known.hard_limit),
            maker_interval: self.maker_interval.or(known.maker_interval),
            maker_mtbur: self.maker_mtbur.or(known.maker_mtbur),
            unit_cost: self.unit_cost.or(known.unit_cost),
            planned_cost: self.planned_cost.or(known.planned_cost),
            failure_cost: self.failure_cost.or(known.failure_cost),
            criticality: self.criticality.or(known.criticality),
            shortage_cost: self.shortage_cost.or(known.shortage_cost),
            currency: self.currency.or(known.currency),
            lead_days: self.lead_days.or(known.lead_days),
            repair_days: self.repair_days.or(known.repair_days),
            scrap_rate: self.scrap_rate.or(known.scrap_rate),
            service_level: self.service_level.or(known.service_level),
            cause_group: self.cause_group.or(known.cause_group),
            wear: self.wear.or(known.wear),
            part_of: self.part_of.or(known.part_of),
            note: self.note.or(known.note),
        }
    }
}

impl Entry for ComponentDetails {
    fn take(fields: &mut Fields) -> Self {
        let details = Self {
            name: fields.required("component", Fields::name),
            ata: fields.name("ata"),
            symbol: fields.with("symbol", letters),
            clock: fields.parsed("clock"),
            age_from: fields.parsed("age_from"),
            hard_limit: interval(fields, "hard_limit"),
            maker_interval: interval(fields, "maker_interval"),
            maker_mtbur: interval(fields, "maker_mtbur"),
            unit_cost: fields.money("unit_cost"),
            planned_cost: fields.money("planned_cost"),
            failure_cost: fields.money("failure_cost"),
            criticality: fields.parsed("criticality"),
            shortage_cost: fields.money("shortage_cost"),
            currency: currency(fields, "currency"),
            lead_days: fields.whole("lead_days", 0..=3650),
            repair_days: fields.whole("repair_days", 0..=3650),
            scrap_rate: fields.fraction("scrap_rate"),
            service_level: fields.fraction("service_level"),
            cause_group: fields.name("cause_group"),
            wear: WearTerms::take(fields),
            part_of: fields.name("part_of"),
            note: fields.text("note"),
        };
        if matches!(details.service_level, Some(0.0 | 1.0)) {
            fields.refuse("service_level", "must be above 0 and below 1, such as 0.95");
        }
        details
    }
}

/// The 32 of "32-41-00".
pub fn chapter_of(ata: &str) -> Option<String> {
    let from_digits = ata.trim_start_matches(|c: char| !c.is_ascii_digit());
    let digits = from_digits.chars().take_while(char::is_ascii_digit).take(2);
    let digits: String = digits.collect();
    (!digits.is_empty()).then(|| format!("{digits:0>2}"))
}

fn interval(fields: &mut Fields, field: &'static str) -> Option<f64> {
    let interval = fields.amount(field)?;
    if interval < 1.0 {
        fields.refuse(field, "must be at least 1; leave it empty for none");
    }
    Some(interval)
}

fn hours_of_a_day(text: &str) -> Result<f64, String> {
    match parse_duration(text)? {
        hours @ ..=24.0 => Ok(hours),
        _ => Err(format!("{text} is not between 0 and 24")),
    }
}

fn letters(text: &str) -> Result<String, String> {
    if text.len() <= 4 && text.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        Ok(text.to_uppercase())
    } else {
        Err(format!("\"{text}\" is not one to four letters"))
    }
}
