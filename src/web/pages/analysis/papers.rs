//! The papers' two tables: a fit for every position, and the working of one regression.

use std::collections::BTreeMap;

use super::blocks::{Block, Blocks, DIGITS, count, figure};
use super::tabs::{AnalysisTab, Subject};
use crate::actions::Result;
use crate::actions::analysis::wording::{
    significant, {self},
};
use crate::actions::analysis::{ObservedLives, Record};
use crate::domain::life::Factor;
use crate::domain::position::{
    natural_order, {self},
};
use crate::domain::words::counted;
use crate::models::life::{Curve, Method, Model, Options, PointEstimate, point_estimate};
use crate::web::widgets::{Grid, Item};

/// Fits on fewer failures are mostly noise, and would sway the averages.
const FEWEST_FAILURES: u64 = 3;

/// t0, η, β, average life, fitted mean and R².
type Figures = [Option<f64>; 6];

pub fn positions(subject: &Subject) -> Result<Blocks> {
    let mut places = BTreeMap::<_, Vec<&Record>>::new();
    for record in &subject.selection.records {
        if let Some(code) = record.labels.get(&Factor::Position) {
            places.entry(natural_order(code)).or_default().push(record);
        }
    }
    let (mut rows, mut singles) = (Vec::new(), Vec::new());
    for ((_, code), records) in &places {
        singles.extend(add_position(&mut rows, code, records, subject));
    }
    rows.extend(average("Fleet average", &singles));
    let all = Vec::from_iter(&subject.selection.records);
    let link = worksheet_link(subject, &[]);
    rows.push(
        fitted_row(
            Item::text("All positions").link(link),
            "All, as one fit",
            &all,
            subject,
        )
        .0,
    );

    let mut blocks = Blocks::default();
    blocks.push(Block::Notice(format!(
        "{}. {}.",
        subject.name(),
        wording::method(&subject.options)
    )));
    subject.doubts().iter().for_each(|it| blocks.warn(it));
    let columns = [
        ("position", "Position"),
        ("aircraft", "Aircraft"),
        ("failures", ">Failures"),
        ("suspensions", ">Suspensions"),
        ("t0", ">t0"),
        ("eta", ">η"),
        ("beta", ">β"),
        ("average", ">Average life"),
        ("mean", ">Fitted mean"),
        ("r2", ">R²"),
    ];
    blocks.main_table(
        "Every position",
        Grid::new(&columns, rows).unstacked(),
        subject.request,
    );
    blocks.footnote(
        "η includes t0. Average life is the plain mean of the ages at failure, which ignores survivors. \
         An average row is the plain mean of the fits for single aircraft, as in the papers; one fit to \
         all their lives is the better estimate.",
    );
    Ok(blocks)
}

/// Adds a row for each aircraft, their average, and the fleet's fit. Returns the aircraft's figures.
fn add_position(
    rows: &mut Vec<Vec<Item>>,
    code: &str,
    records: &[&Record],
    subject: &Subject,
) -> Vec<Figures> {
    let label = |letter| position::label(code, subject.component.symbol.as_deref(), letter);
    let mut by_aircraft = BTreeMap::<_, Vec<&Record>>::new();
    for &record in records {
        let key = (
            record.letter.as_deref(),
            record.labels.get(&Factor::Aircraft),
        );
        by_aircraft.entry(key).or_default().push(record);
    }
    by_aircraft.remove(&(None, None));
    let mut singles = Vec::new();
    for ((letter, aircraft), records) in by_aircraft {
        let symbol = subject.component.symbol.as_deref().or(Some("P"));
        let changes = match aircraft {
            Some(aircraft) => vec![("position", code.into()), ("aircraft", aircraft.clone())],
            None => vec![("position", position::label(code, symbol, letter))],
        };
        let link = worksheet_link(subject, &changes);
        let aircraft = aircraft.map(String::as_str).or(letter).unwrap_or_default();
        let (row, figures) = fitted_row(
            Item::text(label(letter)).link(link),
            aircraft,
            &records,
            subject,
        );
        rows.push(row);
        singles.extend(figures);
    }
    rows.extend(average(&label(None), &singles));
    let name = Item::text(label(None)).link(worksheet_link(subject, &[("position", code.into())]));
    rows.push(fitted_row(name, "All, as one fit", records, subject).0);
    singles
}

fn worksheet_link(subject: &Subject, changes: &[(&'static str, String)]) -> String {
    AnalysisTab::Worksheet.link(subject.request, changes)
}

fn fitted_row(
    name: Item,
    aircraft: &str,
    records: &[&Record],
    subject: &Subject,
) -> (Vec<Item>, Option<Figures>) {
    let sample = ObservedLives::from_iter(records.iter().flat_map(|it| &it.observed)).sample();
    let lives = sample.lives();
    let fit = match lives.failures() {
        ..FEWEST_FAILURES => Err("too few failures for a fit".to_owned()),
        _ => point_estimate(&sample, &subject.options).map_err(|why| why.to_string()),
    };
    let figures = fit.as_ref().ok().map(figures);
    let start = [
        Item::text(aircraft).note(fit.err()),
        count(lives.failures()),
        count(lives.suspensions()),
    ];
    let row = [name]
        .into_iter()
        .chain(start)
        .chain(figures.unwrap_or_default().map(figure));
    (row.collect(), figures)
}

fn figures(fit: &PointEstimate) -> Figures {
    let curve = fit.distribution.as_weibull();
    [
        curve.map(|it| it.t0),
        curve.map(|it| it.eta),
        curve.map(|it| it.beta),
        fit.average_life,
        Some(fit.distribution.mean()),
        fit.r_squared,
    ]
}

fn average(name: &str, fits: &[Figures]) -> Option<Vec<Item>> {
    let mean = |column: usize| {
        let total: Option<f64> = fits.iter().map(|figures| figures[column]).sum();
        figure(total.map(|total| total / fits.len() as f64))
    };
    let what = format!("Average of {}", counted(fits.len(), "fit"));
    let start = [
        Item::text(name),
        Item::text(what),
        Item::none(),
        Item::none(),
    ];
    let means: [Item; 6] = std::array::from_fn(mean);
    (fits.len() > 1).then(|| start.into_iter().chain(means).collect())
}

pub fn worksheet(subject: &Subject) -> Result<Blocks> {
    let mut blocks = Blocks::default();
    let mut options: Options = subject.options;
    if options.method == Method::MaximumLikelihood {
        options.method = Method::RegressionOnY;
        blocks.warn("maximum likelihood has no worksheet, so this is the rank regression");
    }
    let fit = point_estimate(&subject.selection.cohort().sample(), &options);
    let fit = fit.inspect_err(|why| blocks.warn(format!("no worksheet: {why}")));
    let Ok(PointEstimate {
        worksheet: Some(sheet),
        distribution,
        ..
    }) = fit
    else {
        return Ok(blocks);
    };

    let show = |number| significant(number, DIGITS);
    let weibull = distribution.as_weibull();
    let parameters = weibull.map(|it| {
        format!(
            "t0 = {}, η = {}, β = {}.",
            show(it.t0),
            show(it.eta),
            show(it.beta)
        )
    });
    let lognormal = distribution
        .as_lognormal()
        .map(|it| format!("μ = {}, σ = {}.", show(it.mu), show(it.sigma)));
    let straightness = sheet
        .r_squared
        .map(|it| format!(", with R² = {}", show(it)));
    blocks.push(Block::Lead {
        eyebrow: subject.name(),
        headline: parameters.or(lognormal).unwrap_or_default(),
        summary: format!(
            "The line is y = {} + {} x{}.",
            show(sheet.intercept),
            show(sheet.slope),
            straightness.unwrap_or_default()
        ),
        details: vec![wording::method(&options) + "."],
    });
    subject.doubts().iter().for_each(|it| blocks.warn(it));
    let t0 = weibull.map_or(0.0, |it| it.t0);
    let rows = sheet.rows.iter().map(|it| {
        let line = sheet.intercept + sheet.slope * it.x;
        [
            it.rank,
            it.age,
            it.age - t0,
            it.probability,
            it.x,
            it.y,
            line,
        ]
        .map(figure)
        .into()
    });
    let y = if options.model == Model::Lognormal {
        ">y = Φ⁻¹(F)"
    } else {
        ">y = ln(−ln(1 − F))"
    };
    let labels = [
        ">Rank",
        ">Age t",
        ">t − t0",
        ">F",
        ">x = ln(t − t0)",
        y,
        ">y on the line",
    ];
    blocks.main_table(
        "Ranks and regression",
        Grid::new(&labels.map(|it| ("", it)), rows).unstacked(),
        subject.request,
    );
    blocks.footnote(
        "Ranks are adjusted for suspensions by Johnson's method. A search for t0 starts from 0, below the \
         papers' range of 0.6 to 0.99 times the first failure; to follow them, give that share.",
    );
    Ok(blocks)
}
