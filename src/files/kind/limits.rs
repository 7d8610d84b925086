//! The kinds of file that say when units must come off.

use super::Holds::{self, Date, Text};
use super::column::{declare, optional, required};
use crate::domain::fleet::AgeFrom;
use crate::domain::limit::{Interval, LimitRow};
use crate::domain::unit_dates::UnitRow;
use crate::files::Cell;

pub const EXPIRY: &str = "expiry expirydate expires expiration expirationdate expdate shelflifeexpiry useby \
    dateofexpiry validuntil";

declare! { LIMITS = |it: LimitRow| {
    required("component", Text) => &it.component;
    required("clock", Text), headings: "limitunit lifeunit intervalunit", less_sure: "unit units uom",
        note: "hours, cycles or days" => it.limit.clock.as_str();
    required("limit", Holds::Interval), is_on_the_clock: true, headings: "interval lifelimit hardtime tbo",
        note: "empty: lifted; days also as `36 months` or `5 years`" => it.limit.interval;
    optional("age_from", Text), headings: "since countedfrom", note: "default the component's"
        => it.limit.age_from.map(AgeFrom::as_str);
    optional("part", Text), note: "default all units" => &it.limit.part;
    optional("date", Date), headings: "effective effectivedate effectivefrom inforcefrom validfrom datefrom from",
        note: "in force from; default always" => it.limit.date;
    optional("replaced_on", Date), note: "marks an old figure with no date, which is no longer mandatory"
        => it.limit.replaced_on;
}}

declare! { UNITS = |it: UnitRow| {
    required("component", Text) => &it.component;
    required("serial", Text), headings: "sn serialno" => &it.serial;
    optional("part", Text) => &it.dates.part;
    optional("made_on", Date), headings: "made dom dateofmanufacture manufacturedate manufacturingdate \
        manufactured manufacturedon mfgdate mfrdate datemade" => it.dates.made_on;
    optional("overhauled_on", Date), headings: "overhauled overhauldate lastoverhaul lastoverhauldate \
        dateofoverhaul dateoflastoverhaul ohdate lastoh lastohdate", note: "the latest" => it.dates.overhauled_on;
    optional("expires_on", Date), headings: EXPIRY,
        less_sure: "discarddate discardby replaceby removeby endoflife eol lifeex lifeexpiry",
        note: "the last day of use" => it.dates.expires_on;
    optional("scrapped_on", Date), headings: "scrapdate datescrapped", note: "of a spare that was thrown away"
        => it.dates.scrapped_on;
}}

impl From<Interval> for Cell {
    fn from(interval: Interval) -> Self {
        match interval {
            Interval::Amount(amount) => amount.into(),
            Interval::Months(months) => Self::Text(format!("{months} months")),
        }
    }
}
