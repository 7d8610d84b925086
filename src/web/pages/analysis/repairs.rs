//! Units that are repaired and fitted again: how their failures accumulate.

use super::blocks::{Block, Blocks, DIGITS, count, figure, table};
use super::slicing;
use super::tabs::Subject;
use crate::actions::Result;
use crate::domain::quantity::Clock;
use crate::domain::words::counted;
use crate::models::life::Recurrence;
use crate::planning::analysis::recurrence;
use crate::web::charts::fitted::mean_cumulative;
use crate::web::widgets::Item;
use crate::wording::{analysis as wording, right};

pub fn draw(subject: &Subject) -> Result<Blocks> {
    let units = subject.selection.unit_histories();
    let basis = format!(
        "From {}. Age is time in service since new, or where that is unknown, since the unit's first record.",
        counted(units.len(), "serial")
    );
    let mut blocks = Blocks::default();
    let Some(recurrence) = recurrence(units, subject.options.confidence) else {
        let text = "No serial in this selection has flown again after a failure, so there is no trend to show.";
        blocks.push(Block::Notice(text.into()));
        return Ok(blocks);
    };
    let clock = subject.selection.clock;
    let name = format!("{} · {clock} in service", slicing::name(&subject.slice));
    let age = format!("Total age, in {clock}");
    lay_out(&mut blocks, &recurrence, name, Some(clock), &age);
    blocks.doubt(&subject.selection);
    let rows = recurrence.mean_cumulative.iter().map(|it| {
        let bounds = it.bounds.map(|it| wording::range(it, DIGITS - 2));
        vec![
            figure(it.age),
            count(it.units_watched as u64),
            figure(it.mean),
            Item::maybe(bounds),
        ]
    });
    let labels = [
        right("Age"),
        right("Units watched"),
        right("Mean failures so far"),
        right("Bounds"),
    ];
    blocks.main_table("At each failure", table(&labels, rows), subject.request);
    blocks.footnote(basis);
    Ok(blocks)
}

pub fn lay_out(
    blocks: &mut Blocks,
    recurrence: &Recurrence,
    name: String,
    clock: Option<Clock>,
    age: &str,
) {
    blocks.push(Block::Lead {
        eyebrow: name,
        headline: String::new(),
        summary: wording::trend(recurrence, clock),
        details: vec![
            "Both estimates assume that a repair leaves a unit as old as it was. If each overhaul makes the unit as good as new, a \
             rising trend may only be the wear of its first life."
                .into(),
        ],
    });
    blocks.plot("Mean cumulative failures", mean_cumulative(recurrence, age));
}
