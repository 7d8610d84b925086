//! A component type's next step, and any doubt about the records behind it.

use askama::Template;
use askama::filters::HtmlSafe;

use super::{Item, Tone};
use crate::domain::ComponentId;
use crate::planning::purchases::{StockLine, THIS_WEEK_DAYS};
use crate::planning::supply::RemedyStep;
use crate::wording::advice;

const MOST_SHOWN: usize = 3;

/// The one answer, as every page shows it. Red is for an aircraft that is likely to be grounded within days.
pub fn next_step(line: &StockLine, next: Option<&RemedyStep>) -> Item {
    let tone = match (next, line.advice()) {
        (Some(_), _) if line.is_urgent() => Tone::Bad,
        (Some(step), _) if line.days_to_take(step) <= THIS_WEEK_DAYS => Tone::Warn,
        (None, Some(it)) if it.steps.is_empty() && !line.forecast.is_unknown() => Tone::Good,
        _ => Tone::Quiet,
    };
    Item::text(advice::answer(line, next)).tone(tone)
}

/// Warnings that the advice on a page may come from a mistake in the records.
#[derive(Template)]
#[template(path = "widgets/doubts.html")]
pub struct RecordDoubts {
    /// Each component type's id and name, and the doubt.
    doubts: Vec<(ComponentId, String, String)>,
}

impl HtmlSafe for RecordDoubts {}

impl RecordDoubts {
    pub fn of<'a>(lines: impl IntoIterator<Item = &'a StockLine>) -> Self {
        let doubt = |it: &StockLine| Some((it.component.id, it.name().into(), advice::doubt(it)?));
        let doubts = lines.into_iter().filter_map(doubt).collect();
        Self { doubts }
    }
}
