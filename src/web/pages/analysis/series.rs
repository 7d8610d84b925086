//! A slice's removals as a series, forecast one step ahead by every model.

use super::blocks::{Block, Blocks, table};
use super::tabs::Subject;
use super::training::TrainingCache;
use super::{importance, slicing};
use crate::actions::Result;
use crate::domain::fields::Problem;
use crate::domain::words::counted;
use crate::models::series::{
    CauseStudy, ModelResult, Sensitivity, SensitivityPoint, SeriesComparison, SeriesError,
    SeriesModel, compare,
};
use crate::planning::analysis::{SeriesInputs, SeriesOf, Timeline};
use crate::web::charts::{Axis, Chart, STYLES};
use crate::web::widgets::{Grid, Item};
use crate::wording::analysis::significant;
use crate::wording::series::model_name;
use crate::wording::{day, left, month, right};

const MOST_SHOWN: usize = 60;

type ComparisonAndCauses = (
    Result<SeriesComparison, SeriesError>,
    Option<Result<CauseStudy, SeriesError>>,
);

static TRAINED: TrainingCache<ComparisonAndCauses> = TrainingCache::new();

pub fn draw(subject: &Subject) -> Result<Blocks> {
    let (asked, selection): (SeriesInputs, _) =
        (subject.request.filters().entry()?, &subject.selection);
    let timeline = Timeline::new(asked.of, selection, subject.slice.from, subject.as_of);
    let explanatory = asked.explanatory.map(|which| {
        let why = "is not on record for this series, or never varies";
        let values = timeline.explanatory(which, selection, subject.fleet);
        values.ok_or_else(|| Problem::invalid("explanatory", why))
    });
    let (values, explanatory) = (timeline.values(), explanatory.transpose()?);
    let options = asked.options(values.len());
    let (label, unit) = match asked.of {
        SeriesOf::Gaps => ("Days since the one before".to_owned(), "days"),
        SeriesOf::Ages => (subject.age_label(), selection.clock.unit()),
        SeriesOf::Months => ("Removals in the month".to_owned(), "removals"),
    };
    let mut blocks = Blocks::default();
    let failures = (asked.of != SeriesOf::Months).then(|| timeline.failures());
    let inputs = (values.clone(), explanatory, failures, options);
    let trained = TRAINED.result(
        subject,
        inputs,
        |(values, explanatory, failures, options)| {
            rayon::join(
                || compare(&values, explanatory.as_deref(), &options),
                || failures.map(|it| importance::study(&it, &options)),
            )
        },
    );
    let Some(trained) = trained? else {
        return Ok(Blocks::while_training());
    };
    let comparison = match &trained.0 {
        Ok(comparison) => comparison,
        Err(why) => {
            blocks.warn(refusal(why, asked.of));
            return Ok(blocks);
        }
    };
    let name = format!("{} · {}", slicing::name(&subject.slice), asked.of);
    blocks.push(lead(comparison, name, unit));
    if values.is_sorted() {
        blocks.warn("the values only ever rise, as if sorted, so each value makes the next too easy to forecast");
    }
    let against_actual = forecasts(comparison, &values, &label);
    blocks.plot("Forecast against actual", against_actual);
    let scores = scores(comparison);
    blocks.main_table("Every model on the test", scores, subject.request);
    blocks.footnote(
        "Each value is forecast from the true ones before it. NRMSE is √(Σ(x − x̂)² / Σx²), and \
         the improvement is the share of AR's error that a model avoids.",
    );
    let by_lags = sensitivity(comparison, "Lags", |it| &it.by_lags);
    let by_hidden = sensitivity(comparison, "Hidden units", |it| &it.by_hidden);
    blocks.push(Block::Plots(vec![
        ("Sensitivity to the lags", by_lags),
        ("Sensitivity to the hidden size", by_hidden),
    ]));
    let tested = tested(comparison, &timeline, asked.of);
    blocks.table("The values held back", tested);
    if let Some(study) = &trained.1 {
        importance::lay_out(&mut blocks, study);
    }
    Ok(blocks)
}

fn refusal(why: &SeriesError, of: SeriesOf) -> String {
    match why {
        SeriesError::TooShort { found, needed } => format!(
            "this selection gives {} of {of}, and the models need {needed}; widen the selection, or choose \
             another series",
            counted(found, "value")
        ),
        _ => why.to_string(),
    }
}

fn lead(comparison: &SeriesComparison, name: String, unit: &str) -> Block {
    Block::Lead {
        eyebrow: name,
        headline: format!(
            "The next value is forecast as {} {unit},",
            significant(comparison.next.value, 3)
        ),
        summary: format!(
            "with a typical error of {} {unit}.",
            significant(comparison.next.typical_error, 2)
        ),
        details: vec![format!(
            "The model, {}, was chosen on the {} before the test, so another may score better on \
             the last {}. Spares are planned from the life model, not from this forecast.",
            comparison.chosen.label(),
            counted(comparison.training_length, "value"),
            comparison.actual.len()
        )],
    }
}

fn scores(comparison: &SeriesComparison) -> Grid {
    let row = |(&model, it): (&SeriesModel, &ModelResult)| {
        vec![
            Item::text(model_name(comparison, model)).note(it.description.clone()),
            Item::number(it.validation_rmse, 2),
            Item::number(it.score.nrmse, 4),
            Item::number(it.improvement_over_ar.map(|share| 100.0 * share), 1),
        ]
    };
    let columns = [
        left("Model"),
        right("Validation RMSE").key("validation"),
        right("Test NRMSE").key("nrmse"),
        right("Improvement over AR, %").key("improvement"),
    ];
    Grid::new(&columns, comparison.models.iter().map(row))
}

/// The chosen model, and those that the papers compare.
fn shown(comparison: &SeriesComparison) -> impl Iterator<Item = (&'static str, &[f64])> {
    let others = [
        SeriesModel::Rbf,
        SeriesModel::MlpLogistic,
        SeriesModel::Arima,
    ]
    .into_iter();
    let others = others.filter(|&it| it != comparison.chosen);
    let models = [comparison.chosen].into_iter().chain(others);
    models.map(|it| (it.label(), &comparison.models[&it].score.forecasts[..]))
}

fn forecasts(comparison: &SeriesComparison, values: &[f64], label: &str) -> Chart {
    let values = &values[values.len().saturating_sub(MOST_SHOWN)..];
    let numbered = |values: &[f64]| {
        let steps = (1 - values.len() as i32..).map(f64::from);
        Vec::from_iter(steps.zip(values.iter().copied()))
    };
    let heights = shown(comparison).flat_map(|it| it.1).chain(values);
    let first_step = 1.0 - values.len() as f64;
    let lines = shown(comparison).map(|(name, forecasts)| (name, numbered(forecasts)));
    Chart::new(
        "The latest values, and the forecasts of those held back",
        Axis::linear("Steps from the latest value", [first_step, 0.0]),
        Axis::linear(label, heights.copied()),
    )
    .upright("The test begins", 0.5 - comparison.actual.len() as f64)
    .line("", STYLES[0], numbered(values))
    .dots("Actual", STYLES[0], numbered(values))
    .lines(&STYLES[1..], lines)
}

fn sensitivity(
    comparison: &SeriesComparison,
    label: &str,
    pick: fn(&Sensitivity) -> &Vec<SensitivityPoint>,
) -> Chart {
    let curve = |(model, it): (&SeriesModel, &ModelResult)| {
        let trials = pick(it.sensitivity.as_ref()?).iter();
        let points = trials.map(|it| (it.size as f64, it.validation_rmse));
        Some((model.label(), Vec::from_iter(points)))
    };
    let curves: Vec<_> = comparison.models.iter().filter_map(curve).collect();
    let points = || curves.iter().flat_map(|it| &it.1);
    let size = label.to_lowercase();
    let description = format!("Each network's validation error against its {size}");
    let x = Axis::counts(label, points().map(|it| it.0));
    let y = Axis::linear("Validation RMSE", points().map(|it| it.1));
    Chart::new(description, x, y).lines(&STYLES, curves)
}

fn tested(comparison: &SeriesComparison, timeline: &Timeline, of: SeriesOf) -> Grid {
    let steps = &timeline.0[timeline.0.len() - comparison.actual.len()..];
    let when = if of == SeriesOf::Months { month } else { day };
    let rows = steps.iter().enumerate().map(|(at, step)| {
        let known = [
            Item::maybe(step.days.map(|it| when(it.1))),
            Item::number(step.value, 1),
        ];
        let forecasts = shown(comparison).map(|it| Item::number(it.1[at], 1));
        known.into_iter().chain(forecasts).collect()
    });
    let mut headings = vec![left("When"), right("Actual")];
    headings.extend(shown(comparison).map(|it| right(it.0)));
    table(&headings, rows)
}
