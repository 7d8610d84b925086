//! A slice's removals as a series, forecast one step ahead by every model.

use super::blocks::{Block, Blocks, table};
use super::tabs::Subject;
use super::{importance, slicing};
use crate::actions::Result;
use crate::domain::fields::{Entry, Fields, Problem};
use crate::domain::words::counted;
use crate::models::series::{
    ModelResult, Sensitivity, SensitivityPoint, SeriesComparison, SeriesError, SeriesModel,
    SeriesOptions, compare,
};
use crate::planning::analysis::{Explanatory, SeriesOf, Timeline};
use crate::web::charts::{Axis, Chart, STYLES};
use crate::web::widgets::{Grid, Item};
use crate::wording::analysis::significant;
use crate::wording::{day, left, month, right};

/// Larger networks take too long for a page. `onwing series` has them.
const MOST_LAGS: i32 = 8;
const MOST_HIDDEN: i32 = 16;
const MOST_TESTED: i32 = 60;
const MOST_SHOWN: usize = 60;

struct SeriesInputs {
    of: SeriesOf,
    explanatory: Option<Explanatory>,
    test: Option<usize>,
    lags: Option<usize>,
    hidden: Option<usize>,
}

impl Entry for SeriesInputs {
    fn take(fields: &mut Fields) -> Self {
        let mut size = |name, most| fields.whole(name, 1..=most).map(|it| it as usize);
        Self {
            test: size("test", MOST_TESTED),
            lags: size("lags", MOST_LAGS),
            hidden: size("hidden", MOST_HIDDEN),
            of: fields.parsed("of").unwrap_or(SeriesOf::Gaps),
            explanatory: fields.parsed("explanatory"),
        }
    }
}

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
    let options = SeriesOptions {
        test: asked.test.unwrap_or((values.len() / 5).clamp(1, 12)),
        lags: asked.lags,
        hidden: asked.hidden,
        period: (asked.of == SeriesOf::Months).then_some(12),
        seed: 0,
    };
    let (label, unit) = match asked.of {
        SeriesOf::Gaps => ("Days since the one before".to_owned(), "days"),
        SeriesOf::Ages => (subject.age_label(), selection.clock.unit()),
        SeriesOf::Months => ("Removals in the month".to_owned(), "removals"),
    };
    let mut blocks = Blocks::default();
    let comparison = match compare(&values, explanatory.as_deref(), &options) {
        Ok(comparison) => comparison,
        Err(why) => {
            blocks.warn(refusal(&why, asked.of));
            return Ok(blocks);
        }
    };
    let name = format!("{} · {}", slicing::name(&subject.slice), asked.of);
    blocks.push(lead(&comparison, name, unit));
    if values.is_sorted() {
        blocks.warn("the values only ever rise, as if sorted, so each gives away the next");
    }
    let against_actual = forecasts(&comparison, &values, &label);
    blocks.push(Block::Plot("Forecast against actual", against_actual));
    blocks.main_table(
        "Every model on the test",
        scores(&comparison),
        subject.request,
    );
    blocks.footnote(
        "Each value is forecast from the true ones before it. NRMSE is √(Σ(x − x̂)² / Σx²), and \
         the improvement is the share of AR's error that a model avoids.",
    );
    blocks.push(Block::Plots(vec![
        (
            "Sensitivity to the lags",
            sensitivity(&comparison, "Lags", |it| &it.by_lags),
        ),
        (
            "Sensitivity to the hidden size",
            sensitivity(&comparison, "Hidden units", |it| &it.by_hidden),
        ),
    ]));
    let tested = tested(&comparison, &timeline, asked.of);
    blocks.push(Block::Tables(vec![("The values held back", tested)]));
    if asked.of != SeriesOf::Months {
        importance::lay_out(&mut blocks, &timeline.failures(), &options);
    }
    Ok(blocks)
}

fn refusal(why: &SeriesError, of: SeriesOf) -> String {
    match why {
        SeriesError::TooShort { found, needed } => format!(
            "this slice gives {} of {of}, and the models need {needed}; widen it, or choose \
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
             the last {}. Spares are planned from the life model, not from this.",
            comparison.chosen.label(),
            counted(comparison.training_length, "value"),
            comparison.actual.len()
        )],
    }
}

fn scores(comparison: &SeriesComparison) -> Grid {
    let row = |(&model, it): (&SeriesModel, &ModelResult)| {
        let mark = if model == comparison.chosen {
            " (chosen)"
        } else {
            ""
        };
        vec![
            Item::text(format!("{}{mark}", model.label())).note(it.description.clone()),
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
    let chart = Chart::new(
        "The latest values, and the forecasts of those held back",
        Axis::linear(
            "Steps from the latest value",
            [1.0 - values.len() as f64, 0.0],
        ),
        Axis::linear(label, heights.copied()),
    )
    .upright("The test begins", 0.5 - comparison.actual.len() as f64)
    .line("", STYLES[0], numbered(values))
    .dots("Actual", STYLES[0], numbered(values));
    let lines = shown(comparison).zip(&STYLES[1..]);
    lines.fold(chart, |chart, ((name, forecasts), style)| {
        chart.line(name, style, numbered(forecasts))
    })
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
    let chart = Chart::new(
        format!(
            "Each network's validation error against its {}",
            label.to_lowercase()
        ),
        Axis::counts(label, points().map(|it| it.0)),
        Axis::linear("Validation RMSE", points().map(|it| it.1)),
    );
    let lines = curves.into_iter().zip(STYLES);
    lines.fold(chart, |chart, ((name, points), style)| {
        chart.line(name, style, points)
    })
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
