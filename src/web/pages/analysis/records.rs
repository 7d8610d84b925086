//! Which records counted as failures or suspensions or were left out, and why.

use std::collections::BTreeMap;

use super::blocks::{Block, Blocks, count};
use super::tabs::{AnalysisTab, Subject};
use crate::actions::Result;
use crate::domain::life::{Factor, Population};
use crate::domain::position;
use crate::planning::analysis::Record;
use crate::web::widgets::{Grid, Item};
use crate::wording::analysis::because;
use crate::wording::{capitalised, left, right};

pub fn draw(subject: &Subject) -> Result<Blocks> {
    let (request, records) = (subject.request, &subject.selection.records);
    let mut tally = BTreeMap::<_, u64>::new();
    for record in records {
        let key = (role(record, subject), because(record.why));
        *tally.entry(key).or_default() += u64::from(record.units);
    }
    let totals = tally.into_iter().map(|((role, why), units)| {
        let link = AnalysisTab::Records.link(request, &[("as", role.into()), ("why", why.into())]);
        vec![
            Item::text(role),
            Item::text(capitalised(why)),
            count(units).link(link),
        ]
    });
    let mut blocks = Blocks::of(Block::Notice(subject.name() + "."));
    let headings = [left("Counted as"), left("Because"), right("Lives")];
    blocks.table("What was counted", Grid::new(&headings, totals));

    let is = |field, value| request.query.get(field).is_none_or(|it| it == value);
    let mut shown = Vec::from_iter(records);
    shown.retain(|it| is("as", role(it, subject)) && is("why", because(it.why)));
    shown.sort_by_key(|it| std::cmp::Reverse(it.fitment.as_ref().map(|it| it.certain_days().0)));
    let columns = [
        left("Aircraft").key("aircraft"),
        left("Position").key("position"),
        left("Serial").key("serial"),
        left("Fitted").key("on"),
        left("Removed").key("off"),
        right("Age at entry").key("entry"),
        right("Age at end").key("age"),
        right("Lives").key("units"),
        left("Counted as").key("as"),
        left("Cause").key("cause"),
    ];
    let grid = Grid::new(&columns, shown.into_iter().map(|it| row(it, subject)));
    let grid = grid.when_empty("No record was counted in that way.");
    blocks.main_table("The records", grid, request);
    Ok(blocks)
}

fn role(record: &Record, subject: &Subject) -> &'static str {
    let Some(life) = record.observed.as_ref().map(|it| it.life) else {
        return "Left out";
    };
    match (life.failed_by(), subject.slice.population) {
        (None, _) if life.age() == life.entry => "Too new to count",
        (None, _) => "Suspension",
        (Some(age), _) if age == life.entry => "Dead on fit",
        (_, Population::Failure) => "Failure",
        (_, Population::Overhaul) => "Overhaul",
        (_, Population::Demand) => "Removal",
    }
}

fn row(record: &Record, subject: &Subject) -> Vec<Item> {
    let (fitment, observed) = (record.fitment.as_ref(), record.observed.as_ref());
    let symbol = subject.component.symbol.as_deref();
    let code = record.labels.get(&Factor::Position);
    let place = code.map(|code| position::label(code, symbol, record.letter.as_deref()));
    let removal = fitment.and_then(|it| Some(format!("/removals/{}", it.removal_id?)));
    let life = observed.map(|it| it.life);
    let found_by = life.and_then(|it| it.failed_by().filter(|&by| by > it.age()));
    vec![
        Item::maybe(record.labels.get(&Factor::Aircraft)),
        Item::maybe(place),
        Item::maybe(record.serial.as_ref()).note(record.labels.get(&Factor::Part).cloned()),
        Item::date(fitment.and_then(|it| it.on_date)),
        Item::date(fitment.and_then(|it| it.off_date)).link(removal),
        Item::number(life.map(|it| it.entry), 1),
        Item::number(life.map(|it| it.age()), 1).note(found_by.map(|by| format!("failed by {by}"))),
        Item::count(record.units),
        Item::text(role(record, subject)).note(because(record.why).to_owned()),
        Item::maybe(observed.and_then(|it| it.cause.as_ref())),
    ]
}
