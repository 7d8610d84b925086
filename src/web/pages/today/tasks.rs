//! Today's short lists of things to do.

use std::collections::BTreeMap;

use chrono::Days;

use super::ROWS;
use crate::actions::Result;
use crate::domain::Date;
use crate::domain::decision::Remedy;
use crate::domain::due::{Driver, DueUnit, SOON_DAYS, Status};
use crate::planning::purchases::StockLine;
use crate::planning::repairs::RepairRecords;
use crate::planning::shortages::{Shortage, ShortageBoard};
use crate::planning::supply::RemedyStep;
use crate::store::listing::{Listing, Window};
use crate::store::schedule::ScheduleFilter;
use crate::store::{self, Connection};
use crate::web::format::url;
use crate::web::pages::planning::{schedule, shortages};
use crate::web::widgets::next_step;
use crate::web::widgets::{Exports, Grid, Item, Tone};
use crate::wording::{self, advice, day, left, right, supply};

/// Of the units that are due soonest, from which the lists are chosen.
const MOST_READ: i64 = 200;

pub struct TaskList {
    pub id: &'static str,
    pub heading: &'static str,
    /// The label and address of the page that has them all.
    pub all: (&'static str, &'static str),
    pub lines: Vec<TaskLine>,
    pub unlisted: usize,
    /// What follows the lines, or stands in for them.
    pub note: Option<String>,
}

pub struct TaskLine {
    pub name: String,
    pub url: String,
    pub step: Item,
    pub details: String,
}

/// A unit that may not fly comes before any spare.
pub fn first(due: &DueUnits, board: &ShortageBoard) -> Option<TaskLine> {
    let overdue = due.limited.rows.iter().find(|it| it.must_come_off());
    let take_off = overdue.map(|unit| TaskLine {
        details: "It has reached a mandatory limit. Take it off before the next flight, or correct its records.".into(),
        ..at_its_limit(unit)
    });
    take_off.or(board.now.first().map(|it| TaskLine {
        details: advice::stake(it),
        ..of_step(it, it.next())
    }))
}

pub fn to_buy(board: &ShortageBoard) -> TaskList {
    let (lines, unlisted) = first_rows(steps(board, |it| it == Remedy::Buy));
    let none = match board.awaited {
        0 => "Nothing needs to be bought in the next 30 days.",
        _ => "The advice is still being worked out after the upgrade.",
    };
    TaskList {
        id: "buy",
        heading: "What to buy",
        all: ("Purchases", "/purchases"),
        note: lines.is_empty().then(|| none.into()),
        unlisted,
        lines,
    }
}

/// The number of late repairs at each vendor, the most first.
pub fn late_by_vendor(away: &[RepairRecords], today: Date) -> Vec<(&str, usize)> {
    let mut counts = BTreeMap::new();
    let cases = away.iter().flat_map(|it| &it.cases);
    for case in cases.filter(|it| it.days_late(today).is_some()) {
        let vendor = case.vendor.as_deref().unwrap_or("no named vendor");
        *counts.entry(vendor).or_default() += 1;
    }
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|it| std::cmp::Reverse(it.1));
    counts
}

pub fn to_chase(board: &ShortageBoard, late: &[(&str, usize)]) -> TaskList {
    let (lines, unlisted) = first_rows(steps(board, |it| it == Remedy::Chase));
    let none = "No late repair, order or loan is causing a shortage.";
    let in_all = (!late.is_empty()).then(|| {
        let each = late
            .iter()
            .map(|(vendor, count)| format!("{count} at {vendor}"));
        format!("Late repairs by vendor: {}.", advice::few(each))
    });
    let sentences = [lines.is_empty().then(|| none.into()), in_all];
    let note = Vec::from_iter(sentences.into_iter().flatten()).join(" ");
    TaskList {
        id: "chase",
        heading: "What to chase",
        all: match late {
            [] => ("Shortages", "/shortages"),
            _ => ("All late repairs", "/repairs"),
        },
        note: Some(note).filter(|it| !it.is_empty()),
        unlisted,
        lines,
    }
}

pub fn other_stock_work(board: &ShortageBoard) -> Option<TaskList> {
    let is_other = |it| !matches!(it, Remedy::Buy | Remedy::Chase);
    let (lines, unlisted) = first_rows(steps(board, is_other));
    (!lines.is_empty()).then_some(TaskList {
        id: "move",
        heading: "What to move, count or borrow",
        all: ("Shortages", "/shortages"),
        lines,
        unlisted,
        note: None,
    })
}

pub struct DueUnits {
    /// Those that are worn out, or past a limit or near one.
    limited: Listing<DueUnit>,
    expected: Vec<DueUnit>,
}

impl DueUnits {
    pub async fn load(db: &mut Connection, as_of: Date) -> Result<Self> {
        let at_a_limit = ScheduleFilter {
            at_a_limit_by: Some(as_of + Days::new(SOON_DAYS as u64)),
            ..Default::default()
        };
        let mut limited = store::schedule::list(db, &at_a_limit, &Window::first(MOST_READ)).await?;
        limited
            .rows
            .sort_by_key(|it| (!it.must_come_off(), it.limit_on.unwrap_or(as_of)));
        limited.rows.truncate(ROWS);
        let soon = ScheduleFilter {
            statuses: vec![Status::DueSoon],
            ..Default::default()
        };
        let window = Window::first(ROWS as i64 + limited.total.min(MOST_READ));
        let mut expected = store::schedule::list(db, &soon, &window).await?.rows;
        expected.retain(|it| {
            let is_forced = it.driver == Driver::HardLimit && it.chance_in_30_days >= 1.0;
            !is_forced && !it.must_come_off() && !limited.rows.contains(it)
        });
        expected.truncate(ROWS);
        Ok(Self { limited, expected })
    }

    pub fn lists(&self, has_limits: bool) -> impl Iterator<Item = TaskList> {
        let limited = TaskList {
            id: "due",
            heading: "What is due at a limit",
            all: ("Due list", "/schedule/due"),
            lines: self.limited.rows.iter().map(at_its_limit).collect(),
            unlisted: self.limited.total as usize - self.limited.rows.len(),
            note: (self.limited.total == 0)
                .then(|| "No unit is known to reach a limit in the next 30 days.".into()),
        };
        let expected = TaskList {
            id: "expected",
            heading: "What is likely to come off next",
            all: ("All within 30 days", "/schedule?status=due+soon"),
            lines: self.expected.iter().map(expected_off).collect(),
            unlisted: 0,
            note: (self.expected.is_empty())
                .then(|| "No particular unit is likely to come off in the next 30 days.".into()),
        };
        let limited = (has_limits || self.limited.total > 0).then_some(limited);
        limited.into_iter().chain([expected])
    }
}

/// The component types of which most will be needed.
pub fn forecast(lines: &[StockLine]) -> Grid {
    let mut lines = Vec::from_iter(lines.iter().filter(|it| !it.forecast.is_unknown()));
    lines.sort_by(|a, b| b.forecast.total.mean.total_cmp(&a.forecast.total.mean));
    let row = |line: &&StockLine| {
        vec![
            Item::component(line.name(), line.component.id),
            Item::spread(line.forecast.total),
            Item::text(supply::evidence(&line.forecast)),
        ]
    };
    let headings = [left("Component"), right("Next 12 months"), left("Based on")];
    Grid::new(&headings, lines.iter().take(2 * ROWS).map(row))
        .when_empty("There is no forecast yet.")
        .exported(Exports::at("/spares"))
}

fn steps(board: &ShortageBoard, is_wanted: impl Fn(Remedy) -> bool) -> Vec<TaskLine> {
    let line = |it: &Shortage| {
        let step = it.steps.iter().find(|step| is_wanted(step.remedy()))?;
        Some(of_step(it, step))
    };
    board.all().filter_map(line).collect()
}

fn of_step(shortage: &Shortage, step: &RemedyStep) -> TaskLine {
    let (line, next) = (shortage.line, shortage.next());
    let mut details = advice::details(line, step);
    // The count may show that there is no need to spend.
    if next.remedy() == Remedy::Count && matches!(step.remedy(), Remedy::Buy | Remedy::Borrow) {
        details += " Count the stock again before you do this.";
    }
    let description = shortages::description(line).map(|it| format!(" ({it})"));
    TaskLine {
        name: line.name().to_owned() + &description.unwrap_or_default(),
        url: url("/shortages", [("q", line.name().to_owned())]),
        step: next_step(line, Some(step)),
        details,
    }
}

fn at_its_limit(unit: &DueUnit) -> TaskLine {
    let is_worn_out = unit.wear.as_ref().is_some_and(|it| it.is_at_limit);
    match unit.limit_on.filter(|_| !is_worn_out) {
        Some(date) => of_unit(unit, format!("Date of the limit: {}", day(date))),
        None => of_unit(unit, "Change it now".into()),
    }
}

fn expected_off(unit: &DueUnit) -> TaskLine {
    use wording::schedule::{chance, due, due_range};
    match unit.at_random {
        Some(_) if unit.chance_in_30_days < 1.0 => of_unit(unit, chance(unit)),
        _ => of_unit(unit, format!("Due: {} ({})", due(unit), due_range(unit))),
    }
}

fn of_unit(unit: &DueUnit, when: String) -> TaskLine {
    let position = unit.position.as_ref().map(|it| format!("Position {it}. "));
    let serial = unit.serial.as_ref().map(|it| format!("Serial {it}. "));
    TaskLine {
        name: format!("{} on {}", unit.component, unit.aircraft),
        url: schedule::page_of(unit),
        step: Item::text(wording::schedule::status(unit)).tone(Tone::of_unit(unit)),
        details: String::from_iter(position.into_iter().chain(serial)) + &when + ".",
    }
}

/// With the number of the rest.
fn first_rows(mut lines: Vec<TaskLine>) -> (Vec<TaskLine>, usize) {
    let unlisted = lines.split_off(lines.len().min(ROWS)).len();
    (lines, unlisted)
}
