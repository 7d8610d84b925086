//! The kinds of file that say what the fleet is made of.

use super::Holds::{Date, Interval, Number, Text, Whole, YesOrNo};
use super::column::{declare, optional, required};
use super::supply::CURRENCY;
use crate::domain::criticality::Criticality;
use crate::domain::fields::{Entry, Fields};
use crate::domain::fleet::{AgeFrom, AircraftDetails};
use crate::domain::limit::ComponentRow;
use crate::domain::position::{PositionEntry, Side};
use crate::domain::quantity::Clock;

pub const MEL: &str = "melcat melcategory mel melclass";

declare! { COMPONENTS = |it: ComponentRow| {
    required("component", Text) => &it.details.name;
    optional("ata", Text) => &it.details.ata;
    optional("symbol", Text), note: "the P of `P3A`" => &it.details.symbol;
    optional("clock", Text), less_sure: "lifeunit lifeunits limitunit intervalunit unit units uom",
        note: "hours, cycles or days" => it.details.clock.map(Clock::as_str);
    optional("age_from", Text), note: "installation, overhaul or new" => it.details.age_from.map(AgeFrom::as_str);
    optional("hard_limit", Number), is_on_the_clock: true, headings: "hardtime lifelimit" => it.details.hard_limit;
    optional("unit_cost", Number), headings: "unitprice price" => it.details.unit_cost;
    optional("planned_cost", Number) => it.details.planned_cost;
    optional("failure_cost", Number) => it.details.failure_cost;
    optional("lead_days", Whole), headings: "leadtimedays" => it.details.lead_days;
    optional("repair_days", Whole), headings: "tatdays", note: "marks a rotable" => it.details.repair_days;
    optional("scrap_rate", Number) => it.details.scrap_rate;
    optional("service_level", Number) => it.details.service_level;
    optional("maker_interval", Number), is_on_the_clock: true,
        note: "compared with the life estimate; not a mandatory limit" => it.details.maker_interval;
    optional("cause_group", Text) => &it.details.cause_group;
    optional("note", Text) => &it.details.note;
    optional("maker_mtbur", Number), is_on_the_clock: true,
        note: "used in the forecast while there are few removals" => it.details.maker_mtbur;
    optional("limit_hours", Interval), headings: "hourslimit limitfh fhlimit" => it.limits[0];
    optional("limit_cycles", Interval), headings: "cycleslimit cyclelimit limitfc fclimit" => it.limits[1];
    optional("limit_days", Interval), headings: "dayslimit",
        note: "all three are mandatory, and the first gives the clock if nothing else does" => it.limits[2];
    optional("currency", Text), headings: CURRENCY, note: "of all its costs; default the home currency"
        => &it.details.currency;
    optional("criticality", Text), headings: MEL, note: "no-go, or MEL category A to D"
        => it.details.criticality.map(Criticality::as_str);
    optional("shortage_cost", Number), headings: "shortagecostperday aogcost aogcostperday",
        note: "the cost of each day that an aircraft is without this component" => it.details.shortage_cost;
    optional("wear_new", Number), headings: "newvalue valuewhennew newdepth newtread newtreaddepth newpinlength",
        note: "a new unit's reading" => it.details.wear.new;
    optional("wear_limit", Number), headings: "wornlimit mintread minimumtread treadlimit pinlimit",
        note: "the reading at which it must come off" => it.details.wear.limit;
    optional("wear_unit", Text), headings: "wearunits wearuom", note: "such as mm" => &it.details.wear.unit;
    optional("part_of", Text), headings: "parentcomponent parenttype nha nexthigherassembly",
        note: "the component type that it sits inside" => &it.details.part_of;
}}

declare! { AIRCRAFT = |it: AircraftDetails| {
    required("aircraft", Text), note: "registration" => &it.registration;
    optional("type", Text), headings: "actype aircrafttype model fleet" => &it.type_name;
    optional("letter", Text), note: "the A of `P3A`" => &it.letter;
    optional("hours_per_day", Number), headings: "fhday fhperday hoursday dailyhours" => it.hours_per_day;
    optional("cycles_per_day", Number), headings: "fcday fcperday cyclesday dailycycles" => it.cycles_per_day;
    optional("base", Text) => &it.base;
    optional("retired_on", Date) => it.retired_on;
    optional("arrives_on", Date) => it.arrives_on;
}}

declare! { POSITIONS = |it: PositionEntry| {
    required("type", Text) => &it.type_name;
    required("component", Text) => &it.component;
    required("position", Text) => &it.code;
    optional("name", Text) => &it.name;
    optional("side", Text), note: "nose, left, centre or right" => it.side.map(Side::as_str);
}}

declare! { CATEGORIES = |it: CategoryEntry| {
    required("group", Text) => &it.group;
    required("category", Text) => &it.name;
    optional("terms", Text), note: "separated by commas; `(none)` clears them" => it.terms.join(", ");
    optional("replaced_by", Text), note: "it was renamed to this, or merged into it" => &it.replaced_by;
    optional("deleted", YesOrNo) => it.is_deleted;
}}

/// An empty cell leaves a category's terms as they are, so this stands for having none.
pub const NO_TERMS: &str = "(none)";

#[derive(Debug, Clone, Default, PartialEq)]
pub struct CategoryEntry {
    pub group: String,
    pub name: String,
    pub terms: Vec<String>,
    pub replaced_by: Option<String>,
    pub is_deleted: bool,
}

impl CategoryEntry {
    /// Takes the terms on record, unless it has its own or says that there are none.
    pub fn fill_terms(&mut self, known: Option<&Self>) {
        match known {
            _ if self.terms == [NO_TERMS] => self.terms.clear(),
            Some(known) if self.terms.is_empty() => self.terms.clone_from(&known.terms),
            _ => {}
        }
    }

    pub fn is_gone(&self) -> bool {
        self.is_deleted || self.replaced_by.is_some()
    }
}

impl Entry for CategoryEntry {
    fn take(fields: &mut Fields) -> Self {
        let terms = fields.text("terms").unwrap_or_default();
        let terms = terms
            .split([',', ';', '\n'])
            .map(str::trim)
            .filter(|term| !term.is_empty());
        Self {
            group: fields.required("group", Fields::name),
            name: fields.required("category", Fields::name),
            terms: terms.map(str::to_owned).collect(),
            replaced_by: fields.name("replaced_by"),
            is_deleted: fields.yes_or_no("deleted").unwrap_or(false),
        }
    }
}
