//! Whether positions, aircraft, bases, part numbers or makers differ.

use super::blocks::{Block, Blocks, count, figure};
use super::tabs::{AnalysisTab, Subject};
use crate::actions::Result;
use crate::domain::life::Factor;
use crate::domain::position::natural_order;
use crate::models::life::{Comparison, Curve, compare_groups};
use crate::planning::analysis::{GroupTests, largest_groups};
use crate::planning::lives::ObservedLives;
use crate::web::charts::{STYLES, fitted};
use crate::web::widgets::{Grid, Item};
use crate::wording::{analysis as wording, capitalised, left, right};

pub fn draw(subject: &Subject) -> Result<Blocks> {
    let (request, confidence) = (subject.request, subject.options.confidence);
    let asked: Option<Factor> = request.filters().read(|fields| fields.parsed("by"))?;
    let cohort = subject.selection.cohort();
    let groups = GroupTests::of(&cohort, Factor::ALL, confidence);

    let mut blocks = Blocks::default();
    blocks.push(Block::Lead {
        eyebrow: subject.name(),
        headline: wording::alike_or_not(&groups).into(),
        summary: wording::differences(&groups).join(" "),
        details: Vec::new(),
    });
    blocks.doubt(&subject.selection);
    let Some(factor) = asked
        .or(groups.oddest())
        .or(groups.tests.keys().next().copied())
    else {
        return Ok(blocks);
    };
    blocks.table("Each way of grouping", test_table(&groups, subject));
    blocks.footnote(
        "Each finding allows for how many groups were looked at. Its p-value and statistic are those \
         of a likelihood-ratio test taken alone, and do not allow for that.",
    );
    match compare_groups(&cohort.by(factor)) {
        Ok(comparison) => {
            let link = |level: &str| {
                Some(AnalysisTab::Fit.link(request, &[(factor.as_str(), level.to_owned())]))
            };
            let table = group_table(factor, &comparison, link);
            blocks.main_table("Each group", table, request);
        }
        Err(why) => blocks.warn(format!("no comparison by {factor}: {why}")),
    }
    let wanted = request.query.text("overlay").split(',').map(str::trim);
    let wanted: Vec<_> = wanted.filter(|it| !it.is_empty()).collect();
    let age = subject.age_label();
    overlay(&mut blocks, &cohort, factor, &wanted, confidence, &age);
    Ok(blocks)
}

fn test_table(groups: &GroupTests, subject: &Subject) -> Grid {
    let row = |(factor, test): (&Factor, &Comparison)| {
        let link = AnalysisTab::Compare.link(subject.request, &[("by", factor.to_string())]);
        vec![
            Item::text(capitalised(factor)).link(link),
            Item::text(wording::factor_finding(groups, *factor)),
            count(test.groups.len() as u64),
            Item::number(test.statistic, 1),
            count(test.degrees_of_freedom as u64),
        ]
    };
    let labels = [
        left("By"),
        left("Finding"),
        right("Groups"),
        right("Statistic"),
        right("Degrees of freedom"),
    ];
    Grid::new(&labels, groups.tests.iter().map(row))
}

pub fn group_table(
    factor: Factor,
    comparison: &Comparison,
    link: impl Fn(&str) -> Option<String>,
) -> Grid {
    let mut groups: Vec<_> = comparison.groups.iter().collect();
    groups.sort_by_key(|(level, _)| natural_order(level));
    let rows = groups.into_iter().map(|(level, group)| {
        vec![
            Item::text(level).link(link(level)),
            count(group.failures),
            count(group.suspensions),
            figure(group.curve.map(|it| it.beta)),
            figure(group.curve.map(|it| it.eta)),
            figure(group.curve.map(|it| it.quantile(0.1))),
            figure(group.curve.map(|it| it.mean())),
        ]
    });
    let shape = match comparison.common_shape {
        true => "Common shape β",
        false => "Shape β",
    };
    let columns = [
        left(capitalised(factor)).key("group"),
        right("Failures").key("failures"),
        right("Suspensions").key("suspensions"),
        right(shape).key("beta"),
        right("Characteristic life η").key("eta"),
        right("B10 life").key("b10"),
        right("Mean life").key("mean"),
    ];
    Grid::new(&columns, rows)
}

/// The `wanted` levels, or else those with the most failures, on one pair of plots.
pub fn overlay(
    blocks: &mut Blocks,
    cohort: &ObservedLives,
    factor: Factor,
    wanted: &[&str],
    confidence: f64,
    age: &str,
) {
    let groups = cohort.by(factor);
    let is_wanted =
        |level: &str| wanted.is_empty() || wanted.iter().any(|it| it.eq_ignore_ascii_case(level));
    let (mut regions, mut lines) = (Vec::new(), Vec::new());
    let wanted = groups.iter().filter(|(level, _)| is_wanted(level));
    for (level, fit, lives) in largest_groups(wanted, STYLES.len()) {
        regions.push((level, fit.curve(), fit.contour(confidence)));
        lines.push((level, fit.curve(), lives));
    }
    if !lines.is_empty() {
        let paper = fitted::overlaid_paper(&lines, age);
        blocks.push(Block::Plots(vec![
            ("Contours, overlaid", fitted::contours(&regions)),
            ("Probability plots, overlaid", paper),
        ]));
    }
    blocks.footnote(format!(
        "{} of {} groups by {factor} are drawn: at most six, each with three failures or more. Each \
         {} region is for its own group, so with many groups, two regions can be separate by chance.",
        lines.len(),
        groups.len(),
        wording::confidence(confidence)
    ));
}
