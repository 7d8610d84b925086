//! One fit: the verdict, the figures and the plots.

use super::blocks::{Block, Blocks, DIGITS, figure};
use super::tabs::Subject;
use crate::actions::Result;
use crate::domain::quantity::{Clock, grouped, percent, with_commas};
use crate::files::{Sheet, cells};
use crate::models::life::{Analysis, BoundsMethod, Method};
use crate::planning::analysis::{AgainstInterval, Findings};
use crate::web::charts::fitted::Plotter;
use crate::web::widgets::{Exports, Grid, Item};
use crate::wording::analysis::{Figure, significant};
use crate::wording::{analysis as wording, capitalised, day, left, right};

/// Enough for the test of fit, where no bounds rest on resamples.
const RESAMPLES_FOR_A_TEST: usize = 200;

/// What is said around a fit, which differs between a page and a report.
pub struct Setting {
    pub name: String,
    pub clock: Option<Clock>,
    pub age_label: String,
    /// The life that was promised or allowed, with its name.
    pub interval: Option<(&'static str, f64)>,
    /// The greatest age on record.
    pub oldest: f64,
}

pub fn draw(subject: &Subject) -> Result<Blocks> {
    let mut options = subject.options;
    if options.bounds != BoundsMethod::Bootstrap && options.method == Method::MaximumLikelihood {
        options.resamples = RESAMPLES_FOR_A_TEST;
    }
    let (cohort, component) = (subject.selection.cohort(), subject.component);
    let doubts = wording::doubts(&subject.selection);
    let findings = Findings::of(&cohort, options, None, None, doubts);
    let promised = component.maker_interval.map(|it| ("maker's interval", it));
    let promised = promised.filter(|_| subject.selection.is_on_own_clock);
    let interval = promised.or(subject.selection.hard_limit.map(|age| ("hard limit", age)));
    let setting = Setting {
        name: subject.name(),
        clock: Some(subject.selection.clock),
        age_label: subject.age_label(),
        interval,
        oldest: cohort.lives().oldest(),
    };
    let mut blocks = Blocks::default();
    let exports = Exports::of_page(subject.request);
    lay_out(&mut blocks, &findings, &setting, Some(exports));
    if subject.request.wants_file() {
        blocks.sheet = findings.analysis.as_ref().ok().map(sheet);
    }
    let records = subject.selection.records.iter();
    let left_out = match records.filter(|it| it.observed.is_none()).count() {
        0 => String::new(),
        count => format!(
            ", of which {} had to be left out; the Records tab says why",
            with_commas(count)
        ),
    };
    let as_of = day(subject.as_of);
    blocks.footnote(format!("From the records as of {as_of}{left_out}."));
    if let Some((name, _)) = interval.filter(|_| setting.interval.is_none()) {
        blocks.footnote(format!(
            "The {name} is measured in another way, so it is not compared."
        ));
    }
    Ok(blocks)
}

pub fn lay_out(
    blocks: &mut Blocks,
    findings: &Findings,
    setting: &Setting,
    exports: Option<Exports>,
) {
    blocks.push(match &findings.analysis {
        Ok(analysis) => verdict(analysis, findings, setting),
        Err(why) => Block::Lead {
            eyebrow: setting.name.clone(),
            headline: "No fit.".into(),
            summary: capitalised(why) + ".",
            details: Vec::new(),
        },
    });
    findings.warnings.iter().for_each(|it| blocks.warn(it));
    if findings.groups.oddest().is_some() {
        let found = wording::differences(&findings.groups).join(" ");
        blocks.push(Block::Warning(format!(
            "One curve does not describe all these units. {found}"
        )));
    }
    let Ok(analysis) = &findings.analysis else {
        return;
    };
    let mark = setting.interval.map(|(name, age)| (capitalised(name), age));
    let plotter = analysis.plots.as_ref().map(|plots| Plotter {
        analysis,
        plots,
        age: &setting.age_label,
        mark: mark.as_ref().map(|(name, age)| (name.as_str(), *age)),
    });
    if let Some(plotter) = &plotter {
        blocks.plot("Probability plot", plotter.probability_paper());
    }
    blocks.push(tables(analysis, wording::verdict_shape(findings), exports));
    blocks.push(Block::Plots(
        plotter.map(|it| it.others()).unwrap_or_default(),
    ));
}

fn verdict(analysis: &Analysis, findings: &Findings, setting: &Setting) -> Block {
    let details = wording::verdict_basis(findings)
        .into_iter()
        .chain(against_interval(analysis, setting));
    Block::Lead {
        eyebrow: setting.name.clone(),
        headline: format!("{}.", wording::pattern(analysis.verdict)),
        summary: wording::summary(analysis, setting.clock.map_or("", Clock::unit)),
        details: details
            .chain([wording::evidence(analysis, &findings.options)])
            .collect(),
    }
}

fn against_interval(analysis: &Analysis, setting: &Setting) -> Option<String> {
    let ((name, interval), unit) = (setting.interval?, setting.clock?.unit());
    let it = AgainstInterval::new(analysis, interval, setting.oldest);
    Some(format!(
        "The characteristic life of {} {unit} is {}% {} than the {name} of {} {unit}{}. By that age, {} fail{}.",
        significant(it.life, 3),
        grouped(it.gap * 100.0, 0),
        if it.is_shorter { "less" } else { "more" },
        significant(interval, 3),
        if it.may_be_chance {
            ", which may be due to chance"
        } else {
            ""
        },
        percent(it.share_failed),
        if it.is_unreached {
            ", though no unit on record has reached it"
        } else {
            ""
        },
    ))
}

fn tables(analysis: &Analysis, verdict_shape: Option<Figure>, exports: Option<Exports>) -> Block {
    let estimate = |it: Figure| {
        let bounds = it.bounds.map(|it| wording::range(it, DIGITS - 1));
        vec![Item::text(it.name), figure(it.value), Item::maybe(bounds)]
    };
    let check = |it: Figure| vec![Item::text(it.name), figure(it.value)];
    let estimates = wording::estimates(analysis)
        .into_iter()
        .chain(verdict_shape)
        .map(estimate);
    let checks = wording::checks(analysis).into_iter().map(check);
    let headings = [left("Figure"), right("Estimate"), right("Bounds")];
    let estimates = Grid::new(&headings, estimates).exported(exports);
    let checks = Grid::new(&[left("Measure"), right("Value")], checks);
    Block::Tables(vec![("Estimates", estimates), ("Goodness of fit", checks)])
}

fn sheet(analysis: &Analysis) -> Sheet {
    let row = |it: Figure| {
        let lower = it.bounds.map(|it| it.lower);
        let upper = it.bounds.map(|it| it.upper).filter(|it| it.is_finite());
        cells![it.name, it.value, lower, upper]
    };
    let figures = wording::estimates(analysis)
        .into_iter()
        .chain(wording::checks(analysis));
    Sheet::new(&["figure", "estimate", "lower", "upper"], figures.map(row))
}
