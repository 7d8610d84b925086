//! The kind of file that holds readings of wear.

use super::Holds::{Date, Number, Text};
use super::column::{declare, optional, required};
use crate::domain::event::Named;
use crate::domain::measurement::MeasurementRow;

declare! { MEASUREMENTS = |it: Named<MeasurementRow>| {
    required("aircraft", Text) => &it.aircraft;
    required("component", Text) => &it.component;
    required("date", Date), headings: "datemeasured measuredon measurementdate readingdate inspectiondate \
        dateinspected checkdate datechecked" => it.facts.reading.date;
    required("value", Number), headings: "reading measurement measuredvalue",
        note: "in the component's wear_unit; a heading such as `Pin mm` or `Tread depth` is read too" => it.facts.reading.value;
    optional("position", Text), less_sure: "side location loc" => &it.facts.reading.position;
    optional("serial", Text), headings: "sn serialno", note: "one of these two, unless the aircraft has only one such unit"
        => &it.facts.reading.serial;
    optional("unit", Text), headings: "units uom unitofmeasure wearunit", note: "refused unless it is the wear_unit";
}}
