//! The kinds of file that hold the supply chain: part numbers, stations, stock, repairs and money.

use super::Holds::{Date, Number, Text, Whole, YesOrNo};
use super::column::{SOURCE, declare, optional, required};
use super::limits::EXPIRY;
use crate::domain::event::{Finding, ShopOutcome};
use crate::domain::lot::StockCondition;
use crate::domain::money::ExchangeRate;
use crate::domain::movement::MovementRow;
use crate::domain::part::{Interchange, Part};
use crate::domain::repair::RepairRow;
use crate::domain::station::Station;
use crate::domain::stock::StockRow;

pub const CURRENCY: &str = "ccy curr cur currencycode";
pub const STATION: &str = "stationcode stationname stn";
pub const MAIN_STORE: &str = "ismain mainstore mainbase hub";
pub const TRANSIT: &str = "transit transittime transittimedays daysintransit";
const SERIAL: &str = "sn serialno";

declare! { PARTS = |it: Part| {
    required("component", Text) => &it.component;
    required("part", Text) => &it.number;
    optional("maker", Text) => &it.maker;
    optional("replaced_by", Text), headings: "supersededby supercededby supersededbypn replacedbypn newpn successor"
        => &it.replaced_by;
    optional("interchange", Text), headings: "interchangeability",
        note: "one way, the default: the newer may replace the older, but not the reverse; or two way"
        => it.interchange.map(Interchange::as_str);
    optional("unit_cost", Number), headings: "unitprice price listprice" => it.unit_cost;
    optional("currency", Text), headings: CURRENCY => &it.currency;
    optional("lead_days", Whole), headings: "leadtimedays", note: "these three default to the component's" => it.lead_days;
    optional("supplier", Text), less_sure: "vendor" => &it.supplier;
}}

declare! { STATIONS = |it: Station| {
    required("station", Text), headings: STATION, less_sure: "store base" => &it.name;
    optional("main", YesOrNo), headings: MAIN_STORE => it.is_main;
    optional("transit_days", Whole), headings: TRANSIT,
        note: "from the main store; default 1" => it.transit_days;
}}

declare! { CURRENCIES = |it: ExchangeRate| {
    required("currency", Text), headings: CURRENCY => &it.currency;
    required("rate", Number), headings: "exchangerate fxrate",
        note: "what one of it is worth in the home currency, whose own rate is 1" => it.rate;
    optional("date", Date), headings: "validfrom ratedate", note: "the day from which the rate applies" => it.date;
}}

declare! { REPAIRS = |it: RepairRow| {
    required("component", Text) => &it.component;
    required("serial", Text), headings: SERIAL => &it.repair.serial;
    required("sent_on", Date), headings: "datesent sentdate sent dateshipped shipdate shipped" => it.repair.sent_on;
    optional("order", Text), headings: "ro rono repairorder repairorderno orderno" => &it.repair.number;
    optional("part", Text) => &it.repair.part;
    optional("vendor", Text), headings: "repairvendor repairshop repairstation shop mro supplier" => &it.repair.vendor;
    optional("promised_on", Date), headings: "promised promiseddate datepromised promisedate dueback duedate due estreturn expectedreturn"
        => it.repair.promised_on;
    optional("returned_on", Date), headings: "datereturned returneddate returndate returned datereceived receiveddate received dateback"
        => it.repair.returned_on;
    optional("cost", Number), headings: "repaircost invoiced amount price" => it.repair.cost;
    optional("currency", Text), headings: CURRENCY => &it.repair.currency;
    optional("finding", Text), headings: "shopfinding shopfindings findings" => it.repair.finding.map(Finding::as_str);
    optional("outcome", Text), headings: "disposition", note: "these two as for a removal" => it.repair.outcome.map(ShopOutcome::as_str);
    SOURCE => &it.repair.source_id;
}}

declare! { STOCK = |it: StockRow| {
    required("component", Text) => &it.component;
    required("on_hand", Whole), headings: "qtyonhand quantityonhand qoh instock stockqty stockonhand soh onhandqty \
        onhandquantity qtyinstock quantityinstock stockquantity stockbalance currentstock unitsinstock serviceableqty qtyserviceable serviceablequantity \
        quantityserviceable qty quantity",
        note: "or serial, for one unit in each row"
        => it.count.on_hand.max(0);
    optional("part", Text) => &it.count.part;
    optional("date", Date), headings: "countdate", note: "default today" => it.count.date;
    optional("in_repair", Whole), headings: "qtyinrepair" => it.count.stated_in_repair();
    optional("on_order", Whole), headings: "qtyonorder", note: "leave either one empty to keep its current figure"
        => it.count.stated_on_order();
    optional("due_on", Date), headings: "duedate" => it.count.due_on;
    optional("overdrawn", Whole), note: "units fitted beyond the count"
        => (it.count.on_hand < 0).then_some(-it.count.on_hand);
    optional("issued_that_day", Whole), note: "how many of the day's issues came before the count; default all"
        => it.count.issued_that_day;
    optional("expires_on", Date), headings: EXPIRY => it.lot.expires_on;
    optional("station", Text), headings: "store stores storeroom warehouse whse site base depot plant stocklocation \
        storelocation storagelocation location loc" => &it.lot.station;
    optional("bin", Text), headings: "binno binlocation binloc shelf rack", less_sure: "location loc" => &it.lot.bin;
    optional("batch", Text), headings: "batchno lot lotno" => &it.lot.batch;
    optional("serial", Text), stands_for: "on_hand", headings: SERIAL => &it.lot.serial;
    optional("condition", Text), headings: "cond conditioncode condcode partcondition stockcondition serviceability",
        less_sure: "status stockstatus state tag serviceable",
        note: "serviceable, the default; unserviceable, quarantined, scrap or in repair. Lines that differ in any of these five, or in expires_on, are added up"
        => it.lot.condition.map(StockCondition::as_str);
    optional("returned_that_day", Whole), note: "as issued_that_day, for returns from repair" => it.count.returned_that_day;
}}

declare! { MOVEMENTS = |it: MovementRow| {
    required("component", Text) => &it.component;
    required("movement", Text), note: "order, receive, cancel, reschedule, issue, transfer, quarantine, release, reject, \
        scrap, remove for repair, send for repair, return, scrap in repair, borrow, give back, lend, get back, \
        exchange in, send core, exchange out or receive core" => it.movement.kind.as_str();
    required("quantity", Whole), headings: "qty" => it.movement.quantity;
    optional("part", Text) => &it.movement.part;
    optional("date", Date), note: "default today" => it.movement.date;
    optional("due_on", Date), headings: "duedate dueback", note: "of an order, a transfer, a loan or a core" => it.movement.due_on;
    optional("reference", Text), headings: "ref pono orderno" => &it.movement.reference;
    optional("overdraws", YesOrNo), note: "yes: accept the movement even if too few units were in stock" => it.overdraws;
    optional("station", Text), headings: "fromstation", note: "default the main store" => &it.movement.station;
    optional("to_station", Text), headings: "destination" => &it.movement.to_station;
    optional("bin", Text) => &it.movement.bin;
    optional("serial", Text), headings: SERIAL => &it.movement.serial;
    optional("condition", Text), note: "of the units that are taken, or that arrive"
        => it.movement.condition.map(StockCondition::as_str);
    optional("supplier", Text), headings: "vendor party lender borrower", note: "or the other party to a loan"
        => &it.movement.supplier;
    optional("unit_cost", Number), headings: "unitprice price" => it.movement.unit_cost;
    optional("currency", Text), headings: CURRENCY => &it.movement.currency;
    optional("fills_any_order", YesOrNo), note: "yes: a receipt may fill orders with other numbers"
        => it.movement.fills_any_order.then_some(true);
    optional("precedes_count", YesOrNo), note: "yes: that day's count already includes this movement" => it.precedes_count.then_some(true);
}}
