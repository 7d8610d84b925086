//! The thesis's perceptron on lagged times and causes, and what each input is worth to it.

use super::blocks::{Block, Blocks, table};
use crate::domain::words::counted;
use crate::models::series::{
    CauseStudy, Failure, Input, SensitivityPoint, SeriesError, SeriesOptions, study_causes,
};
use crate::planning::analysis::is_a_help;
use crate::web::charts::{Axis, Chart, STYLES};
use crate::web::widgets::Item;
use crate::wording::analysis::significant;
use crate::wording::right;

const USUAL_LAGS: usize = 3;

pub fn study(failures: &[Failure], options: &SeriesOptions) -> Result<CauseStudy, SeriesError> {
    study_causes(
        failures,
        options.lags.unwrap_or(USUAL_LAGS),
        options.test,
        options.seed,
    )
}

pub fn lay_out(blocks: &mut Blocks, study: &Result<CauseStudy, SeriesError>) {
    let study = match study {
        Ok(study) => study,
        Err(why) => return blocks.footnote(format!("The causes cannot be studied: {why}.")),
    };
    let is_a_help = is_a_help(study);
    let headline = match is_a_help {
        true => "Earlier failures help to forecast the next.",
        false => "Earlier failures and their causes were no clear help.",
    };
    let summary = match (study.beats_mean, is_a_help) {
        (_, true) => "The network clearly beat the plain mean in cross-validation.",
        (true, false) => {
            "The network beat the plain mean in cross-validation but not on the values held back, \
             so its inputs are not ranked."
        }
        (false, _) => {
            "The network did not clearly beat the plain mean, so its inputs are not ranked."
        }
    };
    blocks.push(Block::Lead {
        eyebrow: "An MLP on lagged times and cause categories".into(),
        headline: headline.into(),
        summary: summary.into(),
        details: vec![format!(
            "It has {}, chosen by 4-fold cross-validation. On the last {} its RMSE is {}, and the \
             RMSE of the plain mean is {}.",
            counted(study.hidden, "hidden unit"),
            counted(study.actual.len(), "value"),
            significant(study.network.rmse, 3),
            significant(study.mean.rmse, 3)
        )],
    });
    let row = |it: &SensitivityPoint| {
        vec![
            Item::count(it.size as i64),
            Item::number(it.validation_rmse, 2),
        ]
    };
    let sizes = study.by_hidden.iter().map(row);
    let headings = [right("Hidden units"), right("Cross-validated RMSE")];
    blocks.table(
        "The network's error by hidden size",
        table(&headings, sizes),
    );
    if is_a_help {
        blocks.plot("The importance of each input", chart(study));
    }
}

fn chart(study: &CauseStudy) -> Chart {
    let names = study.importances.iter().map(|it| match &it.input {
        Input::Lag(lag) => (format!("Time {lag} before"), String::new()),
        Input::Cause(cause) => (format!("After {cause}"), String::new()),
    });
    let heights = || study.importances.iter().map(|it| it.added_error);
    Chart::new(
        "How much the network's error grows when each input is shuffled",
        Axis::categories(names),
        Axis::linear("RMSE added by shuffling the input", heights().chain([0.0])),
    )
    .columns("", STYLES[0], heights())
}
