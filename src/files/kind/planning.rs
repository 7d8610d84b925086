//! The kinds of file that hold stock, and what planners enter.

use super::Holds::{Date, Month, Number, Text, Whole, YesOrNo};
use super::column::{declare, optional, required};
use super::limits::EXPIRY;
use crate::domain::flying_plan::PlanRow;
use crate::domain::policy::PolicyRow;
use crate::domain::stock::{MovementRow, StockRow};

declare! { STOCK = |it: StockRow| {
    required("component", Text) => &it.component;
    required("on_hand", Whole), headings: "qtyonhand quantityonhand qoh instock stockqty stockonhand soh onhandqty \
        onhandquantity qtyinstock quantityinstock stockquantity stockbalance currentstock unitsinstock serviceableqty qtyserviceable serviceablequantity \
        quantityserviceable qty quantity",
        note: "or serial, for one unit in each row"
        => it.count.on_hand.max(0);
    optional("part", Text) => &it.count.part;
    optional("date", Date), headings: "countdate", note: "default today" => it.count.date;
    optional("in_repair", Whole), headings: "qtyinrepair" => it.counts_repairs.then_some(it.count.in_repair);
    optional("on_order", Whole), headings: "qtyonorder", note: "either, if empty, stays as it stands"
        => it.count.stated_on_order();
    optional("due_on", Date), headings: "duedate" => it.count.due_on;
    optional("overdrawn", Whole), note: "units fitted beyond the count"
        => (it.count.on_hand < 0).then_some(-it.count.on_hand);
    optional("issued_that_day", Whole), note: "how many of the day's issues came before the count; default all"
        => it.count.issued_that_day;
    optional("expires_on", Date), headings: EXPIRY => it.lot.expires_on;
    optional("station", Text), headings: "store stores storeroom warehouse whse site base depot plant stocklocation \
        storelocation storagelocation location loc";
    optional("bin", Text), headings: "binno binlocation binloc shelf rack", less_sure: "location loc";
    optional("batch", Text), headings: "batchno lot lotno";
    optional("serial", Text), stands_for: "on_hand", headings: "sn serialno";
    optional("condition", Text), headings: "cond conditioncode condcode partcondition stockcondition serviceability",
        less_sure: "status stockstatus state tag serviceable",
        note: "serviceable, the default; unserviceable, quarantined, scrap or in repair. Lines that differ in any of these five, or in expires_on, are added up";
}}

declare! { MOVEMENTS = |it: MovementRow| {
    required("component", Text) => &it.component;
    required("movement", Text), note: "order, receive, issue, remove for repair, send for repair, return, \
        scrap or scrap in repair" => it.movement.kind.as_str();
    required("quantity", Whole), headings: "qty" => it.movement.quantity;
    optional("part", Text) => &it.movement.part;
    optional("date", Date), note: "default today" => it.movement.date;
    optional("due_on", Date), headings: "duedate" => it.movement.due_on;
    optional("reference", Text), headings: "ref pono orderno" => &it.movement.reference;
    optional("overdraws", YesOrNo), note: "yes: take it even if there were too few" => it.overdraws;
}}

declare! { FLYING = |it: PlanRow| {
    required("aircraft", Text) => &it.aircraft;
    required("month", Month), note: "`2025-05`, `05/2025`, `May 2025`, `May-25`, or any date in it"
        => it.months.first().map(|it| it.month);
    optional("hours", Number), headings: "plannedhours plannedfh fh flighthours flyinghours"
        => it.months.first().and_then(|it| it.hours);
    optional("cycles", Number), headings: "plannedcycles plannedfc fc flightcycles landings ldg ldgs",
        note: "planned for the month" => it.months.first().and_then(|it| it.cycles);
    optional("until", Month), note: "the last month with the same plan"
        => it.months.iter().skip(1).next_back().map(|it| it.month);
}}

declare! { POLICIES = |it: PolicyRow| {
    required("component", Text) => &it.component;
    required("replace_at", Number), is_on_the_clock: true, note: "empty: run to failure" => it.policy.age;
    optional("clock", Text), note: "default the component's" => it.names_clock.then_some(it.policy.clock.as_str());
    optional("date", Date), note: "default today" => it.policy.date;
}}
