//! `compare`: the papers' networks and the other life models, in-sample and on unseen lives.

use anyhow::{Context, Result};
use clap::Args;
use serde::Serialize;

use super::fit::one_of;
use super::lives::LivesFile;
use crate::cli::output::{Output, table};
use crate::domain::quantity::{Clock, grouped};
use crate::models::contest::{Contender, Contest, Settings};
use crate::models::life::Ranks;
use crate::models::neural::{Architecture, SizeError, Study};
use crate::planning::analysis::contest_and_papers;
use crate::planning::analysis::options::RANKS;
use crate::planning::lives::ObservedLives;
use crate::wording::contest as wording;

const TERMS: &str = "\
Terms:
  Life              A unit's age when it failed, or when it was last seen working
  Weibull           The usual distribution of ages at failure
  Back-propagation  The usual way to train a neural network, by reducing its error step by step
  RBF               A radial basis function network: a neural network made of bell-shaped curves,
                    each around a centre
  In-sample         Measured on the lives that a model was trained on
  Held-out          Measured on lives that were left out of training, which is the fair test
  MAPE              Mean absolute percentage error. Lower is better";

#[derive(Args)]
#[command(after_help = TERMS)]
pub struct CompareCommand {
    #[command(flatten)]
    lives: LivesFile,
    /// The size of the back-propagation neural network: its number of inputs and of hidden units
    #[arg(long, value_name = "INPUTS,HIDDEN", default_value = "3,6")]
    network: Architecture,
    /// How to estimate the share of units failed at each failure age (the plotting positions). The
    /// neural networks learn from these shares
    #[arg(long, default_value = "benard", value_parser = one_of(&RANKS))]
    ranks: Ranks,
}

#[derive(Serialize)]
struct CompareReport {
    #[serde(flatten)]
    contest: Contest<Contender>,
    /// Missing where the lives are too few for the papers' networks.
    papers: Option<Study>,
    clock: Option<Clock>,
    warnings: Vec<String>,
}

impl CompareCommand {
    pub fn run(self, out: Output) -> Result<()> {
        let mut file = self.lives.read()?;
        // Only its warning is wanted: one unit's total ages are not independent lives.
        file.recurrence(0.95);
        let cohort = ObservedLives::from_iter(&file.observed).with_covariates();
        let settings = Settings {
            network: self.network,
            ranks: self.ranks,
            ..Settings::default()
        };
        let (contest, papers) = contest_and_papers(&cohort, settings);
        let contest = contest
            .with_context(|| format!("{}: nothing to compare", self.lives.file.display()))?;
        let comparison = CompareReport {
            contest,
            papers: papers.ok(),
            clock: file.clock,
            warnings: file.warnings,
        };
        for warning in &comparison.warnings {
            eprintln!("warning: {warning}");
        }
        out.print(&comparison, || for_people(&comparison))
    }
}

fn for_people(comparison: &CompareReport) -> String {
    let contest = &comparison.contest;
    let mut paragraphs = vec![
        format!("{}\n{}\n", contest.reason, wording::contested(contest)),
        standings(contest),
    ];
    paragraphs.extend(wording::absentees(contest).map(|it| it + "\n"));
    paragraphs.push(wording::scoring(contest).join("\n") + "\n");
    paragraphs.extend(comparison.papers.iter().flat_map(papers));
    paragraphs.join("\n")
}

fn standings(contest: &Contest<Contender>) -> String {
    let shown = |number: Option<f64>, decimals: usize| {
        number.map_or(String::new(), |it| grouped(it, decimals))
    };
    let rows = contest.models.iter().map(|(&entrant, it)| {
        vec![
            wording::entrant(contest, entrant),
            shown(it.in_sample_mape, 2),
            shown(Some(it.in_sample_score), 4),
            shown(it.held_out_score, 4),
            wording::gain(contest, entrant).unwrap_or_default(),
        ]
    });
    table(&wording::standings(), rows)
}

fn papers(study: &Study) -> [String; 2] {
    let sizes = |title: &str, errors: &[SizeError]| {
        let each =
            |it: &SizeError| format!("{}-{}-1 {}%", it.inputs, it.hidden, grouped(it.mape, 2));
        let errors: Vec<_> = errors.iter().map(each).collect();
        format!("  {title:16}{}\n", errors.join("   "))
    };
    [
        format!(
            "Error on the lives that the networks were trained on, as in the published papers. It \
             does not show how well they forecast:\n{}{}{}",
            sizes("By inputs", &study.by_inputs),
            sizes("By hidden size", &study.by_hidden),
            sizes("RBF, by centres", &study.by_centres)
        ),
        wording::validation(study).join("\n"),
    ]
}
