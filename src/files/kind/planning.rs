//! The kinds of file that hold what planners enter.

use super::Holds::{Date, Month, Number, Text};
use super::column::{declare, optional, required};
use crate::domain::flying_plan::PlanRow;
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
