//! The two files that `provision` reads.

use super::Holds::{Number, Text, Whole, YesOrNo};
use super::column::{declare, optional, required};
use super::fleet::MEL;
use super::supply::{CURRENCY, MAIN_STORE, STATION, TRANSIT};
use crate::domain::criticality::Criticality;
use crate::domain::provision::{ProvisionedPart, StationShare};

declare! { PROVISIONING = |it: ProvisionedPart| {
    required("component", Text), less_sure: "pn partno part" => &it.component;
    required("unit_cost", Number), headings: "unitprice price cost" => it.unit_cost;
    required("repair_days", Number), headings: "tatdays tat", note: "or for a part that is not repaired, its lead time" => it.repair_days;
    optional("demand_per_year", Number), headings: "annualdemand removalsperyear", note: "or the next two" => it.demand_per_year;
    optional("maker_mtbur", Number), is_on_the_clock: true, headings: "mtbur", note: "in hours" => it.maker_mtbur;
    optional("per_aircraft", Whole), headings: "qpa qtyperaircraft quantityperaircraft" => it.per_aircraft;
    optional("criticality", Text), headings: MEL => it.criticality.map(Criticality::as_str);
    optional("currency", Text), headings: CURRENCY, note: "the same in every row" => &it.currency;
    optional("clock", Text), note: "if given, hours";
}}

declare! { STATION_SHARES = |it: StationShare| {
    required("station", Text), headings: STATION => &it.station.name;
    required("share", Number), headings: "demandshare shareofdemand", note: "of the demand, as `0.25` or `25%`" => it.share;
    optional("main", YesOrNo), headings: MAIN_STORE => it.station.is_main;
    optional("transit_days", Whole), headings: TRANSIT => it.station.transit_days;
}}
