//! The kinds of file that hold the log: installations and removals.

use super::Holds::{Date, Number, Text, Whole, YesOrNo};
use super::column::{SOURCE, declare, optional, required};
use super::usage::{CYCLES, HOURS};
use crate::domain::event::{Finding, InstallationRow, Named, Removal, ShopOutcome};

const TYPE: &str = "removaltype typeofremoval remtype us su schedunsched scheduledunscheduled \
    scheduled sched isscheduled planned unscheduled unsched isunscheduled unplanned";
const CAUSE: &str = "reason removalreason reasonforremoval reasonremoved reasonoff removalcause defect discrepancy snag";
const QUANTITY: &str = "qty qnty qtyoff qtyremoved quantityremoved qtyreplaced quantityreplaced qtychanged \
    noofunits unitsremoved unitsreplaced pcs pieces";
const DELAY: &str = "delaymin delaymins minutesdelay minsdelay mindelay minutesdelayed delayedminutes delaytimemin \
    delaytimemins delaytimeminutes delaydurationmin techdelaymin techdelaymins technicaldelaymin technicaldelayminutes";
const DATE_OFF: &str = "removaldate dateremoved removeddate dateofremoval remdate dateoff offdate";

declare! { INSTALLATIONS = |it: Named<InstallationRow>| {
    required("aircraft", Text), note: "or parent_serial: the serial of the unit that it goes inside" => &it.aircraft;
    required("component", Text) => &it.component;
    required("installed_on", Date), headings: "installationdate installdate dateinstalled installeddate \
        dateofinstallation instdate fittedon datefitted fitdate dateon ondate installed"
        => it.facts.installation.date;
    optional("position", Text), less_sure: "side location loc" => &it.facts.installation.position;
    optional("part", Text), headings: "pnon partnoon" => &it.facts.installation.unit.part;
    optional("serial", Text), headings: "sn serialno snon serialon serialnoon"
        => &it.facts.installation.unit.serial;
    optional("hours", Number), headings: HOURS, less_sure: "hourson tahon" => it.facts.installation.totals.hours;
    optional("cycles", Whole), headings: CYCLES, less_sure: "cycleson tacon", note: "airframe totals on that date"
        => it.facts.installation.totals.cycles;
    optional("removed_on", Date), headings: DATE_OFF => it.facts.removed_on;
    optional("removed", YesOrNo), headings: "isremoved removedbool removedflag",
        note: "`no` overrides a placeholder date" => it.facts.removed_on.map(|_| true);
    optional("hours_on_wing", Number), headings: "tsi tow timeonwing timesinceinstallation"
        => it.facts.installation.on_wing.hours;
    optional("cycles_on_wing", Whole), headings: "csi cyclessinceinstallation"
        => it.facts.installation.on_wing.cycles;
    optional("hours_since_new", Number), headings: "tsn timesincenew tsnon"
        => it.facts.installation.prior_use.since_new.hours;
    optional("hours_since_overhaul", Number), headings: "tso timesinceoverhaul tsoon"
        => it.facts.installation.prior_use.since_overhaul.hours;
    optional("cycles_since_new", Whole), headings: "csn csnon"
        => it.facts.installation.prior_use.since_new.cycles;
    optional("cycles_since_overhaul", Whole), headings: "cso csoon", note: "these four are the unit's ages when it was fitted"
        => it.facts.installation.prior_use.since_overhaul.cycles;
    optional("on_wing_date", Date), note: "when hours_on_wing and cycles_on_wing were true of a fitted unit"
        => it.facts.installation.on_wing_date;
    optional("parent_serial", Text), stands_for: "aircraft", headings: "parentsn parentserialno nhasn nhaserial \
        nhaserialno nexthigherassemblysn assemblysn assemblyserial assemblyserialno" => &it.facts.parent_serial;
    SOURCE => &it.facts.installation.source_id;
    optional("type", Text), headings: TYPE;
    optional("cause", Text), headings: CAUSE,
        note: "these two of the removal on removed_on; exported with the removals";
    optional("quantity", Whole), headings: "qty qnty qtyon qtyinstalled qtyfitted noofunits pcs pieces";
}}

// A bare TSN here is the removed unit's, and so is not that of the unit going on.
declare! { REMOVALS = |it: Named<Removal>| {
    required("aircraft", Text) => &it.aircraft;
    required("component", Text) => &it.component;
    required("date", Date), headings: DATE_OFF,
        less_sure: "removedon changedate replacementdate datetime timestamp eventdate transactiondate" => it.facts.date;
    optional("position", Text), less_sure: "side location loc" => &it.facts.position;
    optional("hours", Number), headings: HOURS => it.facts.totals.hours;
    optional("cycles", Whole), headings: CYCLES, note: "airframe totals on that date" => it.facts.totals.cycles;
    optional("type", Text), headings: TYPE, note: "unscheduled, the default; scheduled; other"
        => it.facts.kind.as_str();
    optional("cause", Text), headings: CAUSE, less_sure: "remarks" => &it.facts.cause;
    optional("category", Text) => &it.facts.category;
    optional("finding", Text), headings: "shopfinding shopfindings findings",
        note: "pending, confirmed, no fault found" => it.facts.shop.finding.map(Finding::as_str);
    optional("part_off", Text), headings: "partoff pnoff offpn partnooff pnremoved removedpn pnout",
        less_sure: "pn partno part" => &it.facts.off.part;
    optional("serial_off", Text), headings: "serialoff snoff offsn serialnooff snremoved removedsn snout",
        less_sure: "sn serialno serial" => &it.facts.off.serial;
    optional("part_on", Text), headings: "parton pnon onpn partnoon pninstalled installedpn pnin"
        => &it.facts.on.part;
    optional("serial_on", Text), headings: "serialon snon onsn serialnoon sninstalled installedsn snin"
        => &it.facts.on.serial;
    optional("left_empty", YesOrNo) => it.facts.left_empty;
    optional("outcome", Text), note: "repaired, overhauled, scrapped"
        => it.facts.shop.outcome.map(ShopOutcome::as_str);
    optional("finding_date", Date) => it.facts.shop.date;
    optional("hours_since_new_on", Number), headings: "tsnon" => it.facts.prior_use.since_new.hours;
    optional("hours_since_overhaul_on", Number), headings: "tsoon" => it.facts.prior_use.since_overhaul.hours;
    optional("cycles_since_new_on", Whole), headings: "csnon" => it.facts.prior_use.since_new.cycles;
    optional("cycles_since_overhaul_on", Whole), headings: "csoon", note: "these four are the ages of the unit going on"
        => it.facts.prior_use.since_overhaul.cycles;
    optional("station", Text), headings: "stn removalstation", note: "where it happened; default the aircraft's base"
        => &it.facts.station;
    SOURCE => &it.facts.source_id;
    optional("delay_minutes", Number), headings: DELAY, note: "how long a flight was delayed; also as `1:10`"
        => it.facts.delay_minutes;
    optional("quantity", Whole), headings: QUANTITY, note: "the number of removals that the row records";
    optional("action", Text), headings: "actiontype actioncode actiontaken transaction transactiontype transtype txn \
        txntype event eventtype movement movementtype activity operation ir ri onoff offon instrem reminst \
        installremove removeinstall", note: "remove, install or replace";
}}
