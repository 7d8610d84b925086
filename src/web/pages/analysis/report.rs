//! A file's analysis as one page that needs no server.

use askama::Template;

use super::blocks::{Block, Blocks};
use super::fit::{self, Setting};
use super::{compare, repairs};
use crate::domain::quantity::Clock;
use crate::planning::analysis::Findings;
use crate::planning::lives::ObservedLives;
use crate::wording::analysis::factor_finding;

#[derive(Template)]
#[template(path = "analysis/report.html")]
pub struct AnalysisReport {
    name: String,
    blocks: Blocks,
}

impl AnalysisReport {
    pub(crate) fn new(
        name: &str,
        clock: Option<Clock>,
        cohort: &ObservedLives,
        findings: &Findings,
    ) -> Self {
        let setting = Setting {
            name: "Life data".into(),
            clock,
            age_label: clock.map_or("Age".into(), |clock| format!("Age, in {clock}")),
            interval: None,
            oldest: cohort.lives().oldest(),
        };
        let (mut blocks, age) = (Blocks::default(), &setting.age_label);
        if let Some(recurrence) = &findings.recurrence {
            repairs::lay_out(&mut blocks, recurrence, "Repaired units".into(), clock, age);
        }
        fit::lay_out(&mut blocks, findings, &setting, None);
        if let Some((factor, Ok(comparison))) = &findings.comparison {
            blocks.push(Block::Notice(format!(
                "By {factor}: {}",
                factor_finding(&findings.groups, *factor)
            )));
            let groups = compare::group_table(*factor, comparison, |_| None);
            blocks.table("Each group", groups);
        }
        let oddest = findings.groups.oddest();
        if let Some(factor) = findings.comparison.as_ref().map(|it| it.0).or(oddest) {
            let confidence = findings.options.confidence;
            compare::overlay(&mut blocks, cohort, factor, &[], confidence, age);
        }
        Self {
            name: name.to_owned(),
            blocks,
        }
    }
}
