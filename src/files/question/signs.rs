//! The signs, in its heading or its cells, that a column is of a sort that changes a row's meaning.
//! A column whose every cell says what a row would mean without it is no such column.

use super::{Question, Unread};
use crate::domain::event::{Finding, RemovalType, ShopOutcome};
use crate::domain::log_row::LogAction;
use crate::domain::lot::StockCondition;
use crate::domain::stock::MovementKind;
use crate::domain::undated_life::LifeEnd;
use crate::files::Kind::{
    Aircraft, CauseCounts, Components, Installations, Lives, Movements, Parts, Removals, Stock,
    Usage,
};
use crate::files::kind_doubt::first_to_differ;
use crate::files::normalise::yes_or_no;
use crate::files::sample::{figure, is_a, is_date};
use crate::files::synonyms::{self, is_among, says_any};
use crate::files::{CENSORED, Kind, VOID};

pub(super) const ALL: [fn(&Unread) -> Option<Question>; 12] = [
    void,
    censoring,
    entry_age,
    quantity,
    action,
    removal_type,
    condition,
    departure,
    meter,
    expiry,
    position,
    stock_line,
];

const QUANTITY: &str = "qty qt qnty qte qté quantity quantities quantité quantidade cantidad anzahl menge stück aantal \
    count counts pcs pieces units freq frequency noof howmany";
/// Quantities of something else than the row's own units.
const NOT_OF_THE_ROW: &str = "per fault faults mel delay delays cycle cycles landing landings flight flights hours days \
    minutes stock hand min max price cost oil fuel crew seats pax passengers engines repairs overhauls retreads retread ordered";
const ACTION: &str = "action transaction trans txn tx movement mvt activity operation event direction onoff offon aktion vorgang";
const OTHER_WORK: &str = "inspect inspected inspection check checked service serviced servicing test tested adjust adjusted \
    clean cleaned lubricate lubricated lube inflate inflated defer deferred measure measured reset";
const CENSORING: &str = "censor censored censoring cens suspended suspension suspensions susp fail failed failure failures \
    survived survivors status state event removed running condition delta";
const SET_ASIDE: &str = "unserviceable unserv unsvc us scrap scrapped ber quarantine quarantined expired damaged defective blocked \
    reserved allocated repairable";
const EXPIRY: &str = "expiry expire expires expired expiration expiring exp shelflife useby bestbefore validuntil validto verfall ablauf";
const LIMIT: &str = "limit limits tbo hardtime interval";
const LOCATION: &str =
    "location loc side zone place wheel axle gear leg slot engine eng station einbauort";
const UNDONE: &str = "void voided cancelled canceled deleted reversed duplicate";
const NOT_YET: &str = "planned draft forecast proposed";
const SIDES: &str =
    "l r lh rh left right port starboard nose centre center inboard outboard inbd outbd fwd aft";

pub fn is_void(text: &str) -> bool {
    [UNDONE, NOT_YET]
        .iter()
        .any(|list| is_among(&text.to_lowercase(), list))
}

/// Work that changes no unit.
pub fn is_other_work(text: &str) -> bool {
    is_among(&text.to_lowercase(), OTHER_WORK)
}

/// "LH", "L/H outboard" or "Nose".
pub fn names_a_side(text: &str) -> bool {
    says_any(text, SIDES) && text.split_whitespace().count() <= 4
}

fn is_yes(text: &str) -> bool {
    yes_or_no(text) == Some(true)
}

fn is_no(text: &str) -> bool {
    yes_or_no(text) == Some(false)
}

fn is_mark(text: &str) -> bool {
    yes_or_no(text).is_some()
}

fn is_figure(text: &str) -> bool {
    figure(text).is_some()
}

fn void(it: &Unread) -> Option<Question> {
    if !Kind::STORED.contains(&it.kind)
        || says_any(it.heading, "flight delay effect impact disruption")
    {
        return None;
    }
    let is_flag = says_any(
        it.heading,
        "cancelled canceled reversed duplicate exclude excluded ignore",
    );
    // Under another heading, "planned" is a type of removal.
    let is_of_status = matches!(it.kind, Removals | Installations | Movements)
        && says_any(it.heading, "status state");
    let is_it = |cell: &str| {
        (is_void(cell) && (is_of_status || !is_among(&cell.to_lowercase(), NOT_YET)))
            || (is_flag && is_yes(cell))
    };
    it.ask(is_it, "mark a row that does not count", VOID)
        .filter(|_| it.sample.is_coded())
}

fn censoring(it: &Unread) -> Option<Question> {
    if it.kind != Lives || ["event", "lower", "upper"].iter().any(|ours| it.has(ours)) {
        return None;
    }
    let (meaning, is_named) = (
        "say whether the unit failed",
        says_any(it.heading, CENSORING),
    );
    if it.sample.all(is_mark) && (is_named || it.sample.values().len() > 1) {
        return it.ask(|_| true, meaning, CENSORED);
    }
    let is_end = |cell: &str| !is_figure(cell) && LifeEnd::read(cell).is_ok();
    let is_survivor = |cell: &str| LifeEnd::read(cell) != Ok(LifeEnd::Failed);
    let is_code = is_named && (it.sample.is_coded() || it.sample.all(is_figure));
    // A lone letter may be any code, so it needs its opposite beside it.
    let has_word = it
        .sample
        .find(|cell| is_end(cell) && (cell.len() > 1 || !is_survivor(cell)))
        .is_some();
    it.ask(is_survivor, meaning, "event")
        .filter(|_| is_code || (has_word && it.sample.mostly(is_end)))
}

fn entry_age(it: &Unread) -> Option<Question> {
    let is_named = says_any(
        it.heading,
        "start entry entered truncation truncated trunc left from",
    );
    let is_it = it.kind == Lives && !it.has("entry") && is_named && it.sample.all(is_figure);
    it.ask(
        |cell| figure(cell) != Some(0.0),
        "be the age at which the unit was first seen",
        "entry",
    )
    .filter(|_| is_it)
}

fn quantity(it: &Unread) -> Option<Question> {
    let ours = match it.kind {
        Removals | Installations => "quantity",
        Lives | CauseCounts => "count",
        _ => return None,
    };
    let is_small =
        |cell: &str| figure(cell).is_some_and(|it| it.fract() == 0.0 && it.abs() <= 500.0);
    let figures = Vec::from_iter(it.sample.values().filter_map(figure));
    let numbers_rows = figures.len() > 1
        && figures.windows(2).all(|it| it[1] == it[0] + 1.0)
        && (figures.len() == it.rows.len() || figures.len() > 20);
    let may_count = is_among(
        &it.heading.to_lowercase(),
        "n number num amount amt total weight weights each ea",
    ) || says_any(
        it.heading,
        "changed replaced removed used fitted installed issued",
    );
    let is_named = says_any(it.heading, QUANTITY)
        || (may_count
            && it.sample.all(is_small)
            && !numbers_rows
            && !says_any(it.heading, "sn serial pn by"));
    let is_it = !it.has(ours)
        && is_named
        && !says_any(it.heading, NOT_OF_THE_ROW)
        && it.sample.mostly(is_figure);
    it.ask(|cell| figure(cell) != Some(1.0), "be a quantity", ours)
        .filter(|_| is_it)
}

fn action(it: &Unread) -> Option<Question> {
    let usual: &[LogAction] = match it.kind {
        Removals if !it.has("action") => &[LogAction::Remove, LogAction::Replace],
        Installations if !it.has("removed_on") => &[LogAction::Install, LogAction::Replace],
        Stock => {
            let is_movement =
                |cell: &str| is_a::<MovementKind>(cell) || is_among(&cell.to_lowercase(), "in out");
            let is_it = it.sample.mostly(is_movement) && !it.sample.mostly(is_a::<StockCondition>);
            return it
                .ask(is_movement, "be a movement, which is no count", "")
                .filter(|_| is_it);
        }
        _ => return None,
    };
    let meaning = "say whether a unit came off or went on";
    let is_usual = |cell: &str| cell.parse().is_ok_and(|action| usual.contains(&action));
    let is_action = |cell: &str| is_a::<LogAction>(cell) || is_other_work(cell);
    let is_named =
        says_any(it.heading, ACTION) && !says_any(it.heading, "no id ref date time by shop");
    let is_worded = match it.sample.mostly(is_action) {
        // One letter may be a side, or someone's initial.
        true => it
            .sample
            .find(|cell| is_a::<LogAction>(cell) && cell.len() > 1)
            .is_some(),
        false => {
            it.sample.is_coded()
                && it
                    .sample
                    .find(|cell| is_a::<LogAction>(cell) && cell.len() > 3 && !is_usual(cell))
                    .is_some()
        }
    };
    let is_of_shop = |cell: &str| {
        is_a::<ShopOutcome>(cell) || is_a::<Finding>(cell) || is_a::<RemovalType>(cell)
    };
    let is_unknown_code = is_named
        && it.sample.is_coded()
        && !it.sample.mostly(is_of_shop)
        && (it.sample.values().len() > 1 || it.sample.all(is_action));
    let begins_with_install = |cell: &str| {
        let words = synonyms::words(cell);
        let mut actions = words
            .iter()
            .filter(|it| it.len() > 2)
            .filter_map(|it| it.parse::<LogAction>().ok());
        words
            .first()
            .is_some_and(|it| it.len() > 2 && is_a::<LogAction>(it))
            && actions.all(|it| !usual.contains(&it))
    };
    let is_flag = is_among(
        &synonyms::key(it.heading),
        "removed isremoved removal install isinstalled replaced changed",
    );
    let by_code = || {
        it.ask(
            |cell| !is_usual(cell) && !is_of_shop(cell),
            meaning,
            "action",
        )
        .filter(|_| is_worded || is_unknown_code)
    };
    by_code()
        .or_else(|| {
            it.ask(begins_with_install, meaning, "action")
                .filter(|_| is_named)
        })
        .or_else(|| it.ask(is_no, meaning, "").filter(|_| is_flag))
}

/// With no type, every removal is a failure.
fn removal_type(it: &Unread) -> Option<Question> {
    let is_log = it.kind == Removals || (it.kind == Installations && it.has("removed_on"));
    let is_no_failure = |cell: &str| {
        cell.parse()
            .is_ok_and(|it: RemovalType| it != RemovalType::Unscheduled)
    };
    let is_unconfirmed = |cell: &str| {
        cell.parse() == Ok(Finding::NoFaultFound) || (says_any(it.heading, "nff") && is_yes(cell))
    };
    if it.kind == Removals
        && !it.has("finding")
        && it.sample.is_coded()
        && let Some(question) = it.ask(is_unconfirmed, "say that no fault was found", "finding")
    {
        return Some(question);
    }
    if !is_log || it.has("type") {
        return None;
    }
    let is_typed = it.sample.mostly(is_a::<RemovalType>)
        && it
            .sample
            .find(|cell| is_a::<RemovalType>(cell) && (cell.len() > 1 || !is_no_failure(cell)))
            .is_some();
    let asks = |words| says_any(it.heading, words);
    let is_it = |cell: &str| {
        let is_sound = cell.parse() == Ok(StockCondition::Serviceable)
            && it.kind == Removals
            && !asks("on installed fitted new");
        (is_typed && is_no_failure(cell))
            || (asks("failed failure fail unscheduled unplanned") && is_no(cell))
            || (asks(
                "censored censor suspended scheduled planned robbery robbed cannibalised cannibalized swap serviceable",
            ) && is_yes(cell))
            || (asks("censored censor censoring")
                && LifeEnd::read(cell) == Ok(LifeEnd::Suspended)
                && !is_no(cell))
            || (asks("condition cond serviceability tag") && is_sound)
    };
    it.ask(is_it, "mark a removal that was no failure", "type")
}

fn condition(it: &Unread) -> Option<Question> {
    if !matches!(it.kind, Stock | Movements) {
        return None;
    }
    let is_unfit = |cell: &str| cell.parse() != Ok(StockCondition::Serviceable);
    let counted = it.place("on_hand").map_or("", |at| &it.columns[at].heading);
    let meaning = "count units that cannot be fitted";
    if it.sample.all(|cell| is_figure(cell) || is_mark(cell))
        && says_any(it.heading, SET_ASIDE)
        && !says_any(it.heading, "cost price value rate")
    {
        let is_apart = says_any(counted, "serviceable available sv");
        return it.ask(|cell| !is_no(cell) && !is_apart, meaning, "");
    }
    if it.sample.all(is_mark) {
        return it
            .ask(is_no, meaning, "condition")
            .filter(|_| says_any(it.heading, "serviceable usable airworthy available"));
    }
    let known = it
        .sample
        .values()
        .filter(|cell| is_a::<StockCondition>(cell));
    // "US" alone may be a country.
    let is_plain = known.clone().count() > 1 || known.clone().any(|cell| cell.len() > 2);
    let is_named =
        says_any(it.heading, "condition cond zustand serviceability") && it.sample.is_coded();
    it.ask(is_unfit, meaning, "condition")
        .filter(|_| is_named || (is_plain && it.sample.mostly(is_a::<StockCondition>)))
}

fn departure(it: &Unread) -> Option<Question> {
    let is_gone = |cell: &str| {
        says_any(
            cell,
            "sold retired withdrawn wfu stored parked scrapped inactive returned deregistered writtenoff",
        ) || (says_any(it.heading, "active inservice") && is_no(cell))
    };
    let is_date_of_leaving = says_any(
        it.heading,
        "sold retired retirement withdrawn exit left disposal",
    ) && it.sample.mostly(is_date);
    let meaning = "mark an aircraft that has left the fleet";
    match it.kind {
        Aircraft if it.has("retired_on") => None,
        Aircraft if is_date_of_leaving => it.ask(is_date, meaning, "retired_on"),
        Aircraft if it.sample.is_coded() => it.ask(is_gone, meaning, ""),
        _ => None,
    }
}

fn meter(it: &Unread) -> Option<Question> {
    let is_it = matches!(it.kind, Usage | Removals | Installations)
        && says_any(it.heading, "meter hobbs tach counter")
        && it.sample.all(is_mark);
    it.ask(is_yes, "say that the totals start afresh", "meter_changed")
        .filter(|_| is_it)
}

fn expiry(it: &Unread) -> Option<Question> {
    let is_limit = it.kind == Components
        && says_any(it.heading, LIMIT)
        && !says_any(it.heading, "wear inspection credit stock order temperature");
    let is_expiry = says_any(it.heading, EXPIRY)
        && !says_any(
            it.heading,
            "warranty guarantee lease licence license contract price quote mel",
        );
    // In a count, what matters is the day on which a unit expires, and not how long it had.
    let is_set = |cell: &str| {
        is_date(cell)
            || (it.kind != Stock && (is_yes(cell) || cell.contains(|it| matches!(it, '1'..='9'))))
    };
    match it.kind {
        Components if is_limit || is_expiry => it.ask(is_set, "be a limit", "hard_limit"),
        Stock | Installations | Removals | Parts if is_expiry => {
            it.ask(is_set, "say when a unit expires", "expires_on")
        }
        _ => None,
    }
}

fn position(it: &Unread) -> Option<Question> {
    if !matches!(it.kind, Removals | Installations) {
        return None;
    }
    let is_named = says_any(it.heading, LOCATION) || says_any(it.heading, "position pos");
    let is_sided = it.sample.mostly(names_a_side)
        && it.sample.all(|cell| cell.len() <= 20)
        && (is_named || it.sample.all(names_a_side));
    let is_numbered = is_named
        && it
            .sample
            .all(|cell| figure(cell.trim_start_matches('#')).is_some_and(|it| it <= 24.0));
    let key = Vec::from_iter(
        ["aircraft", "component", "position"]
            .iter()
            .filter_map(|ours| it.place(ours)),
    );
    let row = first_to_differ(it.rows, &key, it.at)
        .filter(|_| is_sided || (is_numbered && !it.has("position")))?;
    let ours = if it.has("position") { "" } else { "position" };
    Some(it.ask_at(
        row.number(),
        row.get(it.at).unwrap_or_default(),
        "be a position",
        ours,
    ))
}

/// Lines that differ in nothing we read would be taken for one line, given twice.
fn stock_line(it: &Unread) -> Option<Question> {
    if it.kind != Stock {
        return None;
    }
    let own = [
        "component",
        "part",
        "date",
        "station",
        "bin",
        "batch",
        "serial",
        "condition",
        "expires_on",
    ];
    let key = Vec::from_iter(own.iter().filter_map(|ours| it.place(ours)));
    let row = first_to_differ(it.rows, &key, it.at)?;
    let ours = ["bin", "batch", "station"]
        .into_iter()
        .find(|ours| !it.has(ours));
    Some(it.ask_at(
        row.number(),
        row.get(it.at).unwrap_or_default(),
        "tell apart two lines that should be added up",
        ours.unwrap_or_default(),
    ))
}
