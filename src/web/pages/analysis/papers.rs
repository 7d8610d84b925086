//! The papers' two tables: a fit for every position, and the working of one regression.

use super::blocks::{Block, Blocks, DIGITS, count, figure, table};
use super::tabs::{AnalysisTab, Subject};
use crate::actions::Result;
use crate::domain::position;
use crate::domain::words::counted;
use crate::models::life::{Method, Model, Options, PointEstimate, point_estimate};
use crate::planning::analysis::{PlainFit, PositionFits};
use crate::planning::lives::Objection;
use crate::web::widgets::Item;
use crate::wording::analysis::significant;
use crate::wording::{InWords, analysis as wording, left, right};

pub fn positions(subject: &Subject) -> Result<Blocks> {
    let positions = PositionFits::all(&subject.selection, &subject.options);
    let mut rows = Vec::new();
    for position in &positions {
        add_position(&mut rows, position, subject);
    }
    rows.extend(average_row("Fleet average", &positions));
    let all = PlainFit::new(&subject.selection.records, &subject.options);
    let name = Item::text("All positions").link(worksheet_link(subject, &[]));
    rows.push(fitted_row(name, "All, as one fit", &all));

    let method = wording::method(&subject.options);
    let mut blocks = Blocks::of(Block::Notice(format!("{}. {method}.", subject.name())));
    blocks.doubt(&subject.selection);
    let columns = [
        left("Position").key("position"),
        left("Aircraft").key("aircraft"),
        right("Failures").key("failures"),
        right("Suspensions").key("suspensions"),
        right("t0").key("t0"),
        right("η").key("eta"),
        right("β").key("beta"),
        right("Average life").key("average"),
        right("Fitted mean").key("mean"),
        right("R²").key("r2"),
    ];
    blocks.main_table("Every position", table(&columns, rows), subject.request);
    blocks.footnote(
        "η includes t0. Average life is the plain mean of the ages at failure, which ignores survivors. \
         An average row is the plain mean of the fits for single aircraft, as in the papers; one fit to \
         all their lives is the better estimate.",
    );
    Ok(blocks)
}

/// A row for each aircraft, their average, and the fleet's fit.
fn add_position(rows: &mut Vec<Vec<Item>>, fits: &PositionFits, subject: &Subject) {
    let (code, symbol) = (fits.code, subject.component.symbol.as_deref());
    let label = |letter| position::label(code, symbol, letter);
    for &(letter, aircraft, ref fit) in &fits.by_aircraft {
        let changes = match aircraft {
            Some(aircraft) => vec![("position", code.into()), ("aircraft", aircraft.into())],
            None => vec![(
                "position",
                position::label(code, symbol.or(Some("P")), letter),
            )],
        };
        let name = Item::text(label(letter)).link(worksheet_link(subject, &changes));
        let aircraft = aircraft.or(letter).unwrap_or_default();
        rows.push(fitted_row(name, aircraft, fit));
    }
    rows.extend(average_row(&label(None), std::slice::from_ref(fits)));
    let name = Item::text(label(None)).link(worksheet_link(subject, &[("position", code.into())]));
    rows.push(fitted_row(name, "All, as one fit", &fits.whole));
}

fn fitted_row(name: Item, aircraft: &str, fit: &PlainFit) -> Vec<Item> {
    let refusal = fit.figures.as_ref().err().map(|why| match why {
        Objection::TooFewFailures(_) => "too few failures for a fit".into(),
        _ => why.in_words(),
    });
    let mut row = vec![name, Item::text(aircraft).note(refusal)];
    row.extend([fit.failures, fit.suspensions].map(count));
    row.extend(fit.figures.clone().unwrap_or_default().map(figure));
    row
}

fn average_row(name: &str, positions: &[PositionFits]) -> Option<Vec<Item>> {
    let (fits, means) = PositionFits::average(positions)?;
    let what = Item::text(format!("Average of {}", counted(fits, "fit")));
    let start = [Item::text(name), what, Item::none(), Item::none()];
    Some(start.into_iter().chain(means.map(figure)).collect())
}

fn worksheet_link(subject: &Subject, changes: &[(&'static str, String)]) -> String {
    AnalysisTab::Worksheet.link(subject.request, changes)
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
        let [t0, eta, beta] = [it.t0, it.eta, it.beta].map(show);
        format!("t0 = {t0}, η = {eta}, β = {beta}.")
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
    blocks.doubt(&subject.selection);
    let t0 = weibull.map_or(0.0, |it| it.t0);
    let rows = sheet.rows.iter().map(|it| {
        let line = sheet.intercept + sheet.slope * it.x;
        let ranked = [it.rank, it.age, it.age - t0].into_iter();
        let point = [it.probability, it.x, it.y, line];
        ranked.chain(point).map(figure).collect()
    });
    let y = if options.model == Model::Lognormal {
        "y = Φ⁻¹(F)"
    } else {
        "y = ln(−ln(1 − F))"
    };
    let labels = [
        right("Rank"),
        right("Age t"),
        right("t − t0"),
        right("F"),
        right("x = ln(t − t0)"),
        right(y),
        right("y on the line"),
    ];
    let grid = table(&labels, rows);
    blocks.main_table("Ranks and regression", grid, subject.request);
    blocks.footnote(
        "Ranks are adjusted for suspensions by Johnson's method. A search for t0 starts from 0, below the \
         papers' range of 0.6 to 0.99 times the first failure; to follow the papers, enter t0 as a share of the first failure.",
    );
    Ok(blocks)
}
