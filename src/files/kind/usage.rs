//! The kinds of file that hold airframe readings and flight logs.

use super::Holds::{Date, Number, Text, Whole, YesOrNo};
use super::column::{declare, optional, required};
use crate::domain::flight::FlightRow;
use crate::domain::reading::ReadingRow;

pub const HOURS: &str = "tah actah achours aircrafthours airframehours totalaircrafthours \
    acfh actt ttaf aftt totalhours totalfh fh flighthours";
pub const CYCLES: &str = "tac actac accycles aircraftcycles airframecycles totalaircraftcycles \
    acfc totalcycles totalfc fc flightcycles totallandings landings ldg ldgs";

const METER_CHANGED: &str = "meterreplaced newmeter meterreset meterchange meterreplacement \
    meterswapped hourmeterchanged hourmeterchange hourmeterreplaced hourmeterreset newhourmeter \
    hobbschanged hobbsreplaced hobbsreset newhobbs tachchanged tachreplaced tachreset newtach \
    counterchanged counterreplaced counterreset newcounter totalsreset";

declare! { USAGE = |it: ReadingRow| {
    required("aircraft", Text) => &it.aircraft;
    required("date", Date), headings: "readingdate asof asofdate" => it.reading.date;
    optional("hours", Number), headings: HOURS, less_sure: "tsn" => it.reading.totals.hours;
    optional("cycles", Whole), headings: CYCLES, less_sure: "csn", note: "airframe totals; one at least. \
        Figures that rise and fall, as amounts flown do, are refused" => it.reading.totals.cycles;
    optional("meter_changed", YesOrNo), headings: METER_CHANGED, note: "yes: the totals restart with this reading" => it.reading.meter_changed.then_some(true);
}}

declare! { FLIGHTS = |it: FlightRow| {
    required("aircraft", Text) => &it.aircraft;
    required("date", Date), headings: "flightdate dateofflight departuredate" => it.flight.date;
    optional("hours_flown", Number), headings: "flownhours fhflown flighttime flyingtime airtime airbornetime timeflown",
        less_sure: "hours fh flighthours flyinghours" => it.flight.flown.hours;
    optional("cycles_flown", Whole), headings: "flowncycles fcflown sectors sectorsflown",
        less_sure: "cycles fc flightcycles landings ldg ldgs",
        note: "amounts for a day or a sector; one at least" => it.flight.flown.cycles;
    optional("flight", Text), headings: "flightno fltno flightid sector sectorno leg legno",
        note: "tells a day's sectors apart" => &it.flight.number;
}}
