//! The kinds of file that hold what planners enter.

use super::Holds::{Date, Month, Number, Text, Whole};
use super::column::{Column, declare, optional, required};
use super::supply::CURRENCY;
use crate::domain::decision::PlannerDecision;
use crate::domain::flying_plan::PlanRow;
use crate::domain::issue::IssueRow;
use crate::domain::policy::PolicyRow;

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

declare! { DEMAND = |it: IssueRow| {
    required("component", Text), headings: "itemrefno itemref itemno itemcode itemid sku stockcode stockno materialno material"
        => &it.component;
    required("date", Date), headings: "issuedate dateissued issuedon month period", note: "or a month" => it.issue.date;
    required("quantity", Whole), headings: "qty qtyissued quantityissued issuedqty issued issues qtyused quantityused used usage consumed consumption demand",
        note: "in place of these two, a column for each month, headed such as `2025-05` or `MAY25`" => it.issue.quantity;
    optional("part", Text) => &it.issue.part;
    optional("station", Text), headings: "store stn" => &it.issue.station;
    optional("description", Text), headings: "desc itemdescription partdescription nomenclature", note: "this and the rest are set on the component type";
    optional("lead_days", Whole), headings: "leadtimedays";
    optional("lead_months", Number), headings: "leadtimemonths";
    optional("unit_cost", Number), headings: "unitprice price";
    optional("currency", Text), headings: CURRENCY;
}}

pub const A_MONTH: Column = Column {
    stands_for: "date quantity",
    ..optional("quantity", Whole)
};

declare! { DECISIONS = |it: PlannerDecision| {
    required("component", Text) => &it.component;
    required("action", Text), note: "the advice that is postponed: count, send, chase, transfer, borrow or buy" => it.remedy.as_str();
    required("reason", Text) => &it.reason;
    optional("date", Date), note: "default today" => it.date;
    optional("until", Date), note: "the day on which the advice is shown again; default a week later" => it.until;
}}
