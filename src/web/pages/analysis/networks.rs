//! The papers' networks on a slice, and the fair test that they lacked.

use super::blocks::{Block, Blocks, figure, table};
use super::tabs::Subject;
use super::training::TrainingCache;
use crate::actions::Result;
use crate::domain::fields::Problem;
use crate::models::contest::{Contender, Contest, Settings};
use crate::models::neural::{Architecture, FigurePoint, NoModel, SizeError, Study};
use crate::planning::analysis::contest_and_papers;
use crate::web::charts::{Axis, Chart, STYLES};
use crate::web::widgets::{Grid, Item};
use crate::wording::{capitalised, contest as wording, right};

/// Larger networks take too long for a page. `onwing compare` has them.
const MOST_INPUTS: i32 = 6;
const MOST_HIDDEN: i32 = 20;

type ContestAndPapers = (Result<Contest<Contender>, NoModel>, Result<Study, NoModel>);

static TRAINED: TrainingCache<ContestAndPapers> = TrainingCache::new();

pub fn draw(subject: &Subject) -> Result<Blocks> {
    let settings = Settings {
        network: architecture(subject)?,
        ranks: subject.options.ranks,
        ..Settings::default()
    };
    let cohort = subject.selection.with_covariates();
    let mut blocks = Blocks::default();
    let train = |(cohort, settings)| contest_and_papers(&cohort, settings);
    let Some(trained) = TRAINED.result(subject, (cohort, settings), train)? else {
        return Ok(Blocks::while_training());
    };
    let (contest, study) = &*trained;
    let contest = match contest {
        Ok(contest) => contest,
        Err(why) => {
            blocks.warn(format!("there is nothing to compare: {why}"));
            return Ok(blocks);
        }
    };
    lay_out_contest(&mut blocks, contest, subject);
    match study {
        Ok(study) => lay_out_papers(&mut blocks, study, subject),
        Err(why) => blocks.warn(format!("the papers' networks cannot be shown: {why}")),
    }
    Ok(blocks)
}

fn architecture(subject: &Subject) -> Result<Architecture> {
    let usual = Architecture::default();
    let (inputs, hidden) = subject.request.filters().read(|fields| {
        let mut size = |name, most| fields.whole(name, 1..=most).map(|it| it as usize);
        (
            size("inputs", MOST_INPUTS).unwrap_or(usual.inputs()),
            size("hidden", MOST_HIDDEN).unwrap_or(usual.hidden()),
        )
    })?;
    let size = Architecture::new(inputs, hidden);
    Ok(size.map_err(|why| Problem::invalid("hidden", why.to_string()))?)
}

fn lay_out_contest(blocks: &mut Blocks, contest: &Contest<Contender>, subject: &Subject) {
    blocks.push(Block::Lead {
        eyebrow: subject.name(),
        headline: match contest.chosen {
            Contender::WEIBULL => {
                "No other model is clearly better than the Weibull on these lives.".into()
            }
            winner => format!("The {winner} is the best model for these lives."),
        },
        summary: capitalised(contest.why()),
        details: vec![wording::contested(contest)],
    });
    if !subject.planned_with.is_empty() {
        blocks.push(Block::Notice(format!(
            "Forecasts use a separate model comparison, based on age alone and on all removals that need a spare. {}",
            subject.planned_with.join(" ")
        )));
    }
    blocks.doubt(&subject.selection);
    let rows = contest.models.iter().map(|(&entrant, it)| {
        vec![
            Item::text(wording::entrant(contest, entrant)),
            Item::number(it.in_sample_mape, 2),
            Item::number(it.in_sample_score, 4),
            Item::number(it.held_out_score, 4),
            Item::maybe(wording::gain(contest, entrant)),
        ]
    });
    let standings = Grid::new(&wording::standings(), rows);
    blocks.main_table("Model comparison", standings, subject.request);
    let notes = wording::scoring(contest).into_iter();
    blocks.footnote(Vec::from_iter(notes.chain(wording::absentees(contest))).join(" "));
}

fn lay_out_papers(blocks: &mut Blocks, study: &Study, subject: &Subject) {
    let chart = curves(study, subject.age_label());
    blocks.plot("Actual, Weibull and network F(t), in-sample", chart);
    blocks.push(Block::Tables(vec![
        ("In-sample error by inputs", errors(&study.by_inputs)),
        ("In-sample error by hidden size", errors(&study.by_hidden)),
    ]));
    blocks.footnote(format!(
        "These are the papers' tables for the back-propagation network. With {} weights for {} \
         points the network can memorise the points, so judge it by the held-out score.",
        study.architecture.weight_count(),
        study.figure.len()
    ));
    let held_back = study.validation.held_back.iter().map(|it| {
        vec![
            figure(it.age),
            Item::number(it.actual, 4),
            Item::number(it.predicted, 4),
        ]
    });
    let headings = [right("Age"), right("Actual F(t)"), right("Network F(t)")];
    let (held_back, rbf) = (table(&headings, held_back), errors(&study.by_centres));
    blocks.push(Block::Tables(vec![
        ("70/30 validation: the points held back", held_back),
        ("In-sample error of the RBF network", rbf),
    ]));
    blocks.footnote(wording::validation(study).join(" "));
}

fn curves(study: &Study, age_label: String) -> Chart {
    let points =
        |pick: fn(&FigurePoint) -> f64| study.figure.iter().map(move |it| (it.age, pick(it)));
    let backprop = format!("Back-propagation {}", study.architecture);
    Chart::new(
        "The failures' ranks, and each model's probability of failure at their ages",
        Axis::linear(age_label, study.figure.iter().map(|it| it.age)),
        Axis::share("Probability of failure, F(t)"),
    )
    .dots("Actual", STYLES[0], points(|it| it.actual))
    .line("Weibull", STYLES[0], points(|it| it.weibull))
    .line(&backprop, STYLES[1], points(|it| it.backprop))
    .line("RBF", STYLES[2], points(|it| it.rbf))
}

fn errors(sizes: &[SizeError]) -> Grid {
    let row = |it: &SizeError| {
        vec![
            Item::count(it.inputs as i64),
            Item::count(it.hidden as i64),
            Item::number(it.mape, 2),
        ]
    };
    let headings = [right("Inputs"), right("Hidden units"), right("MAPE, %")];
    table(&headings, sizes.iter().map(row))
}
