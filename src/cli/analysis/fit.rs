//! `fit`: everything that the life-data engine can say of a file.

use std::path::PathBuf;

use anyhow::{Result, anyhow, ensure};
use askama::Template;
use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use serde_json::{Value, json};

use super::lives::LivesFile;
use crate::cli::output::{Output, maybe, table};
use crate::domain::life::Factor;
use crate::domain::quantity::Clock;
use crate::models::life::{
    Analysis, BoundsMethod, Comparison, GroupFit, Method, Model, Options, Ranks, Recurrence,
};
use crate::planning::analysis::Findings;
use crate::planning::analysis::options::{BOUNDS, METHODS, MODELS, RANKS, Vocabulary};
use crate::planning::lives::ObservedLives;
use crate::web::AnalysisReport;
use crate::wording::analysis::{Figure, significant};
use crate::wording::{analysis as wording, left, right};

/// Enough to check against a published figure.
const DIGITS: usize = 6;
const MOST_AGES_SHOWN: usize = 10;
/// The keys that are null when there is no fit, so that a script finds the same ones either way.
#[rustfmt::skip]
const KEYS_OF_A_FIT: &[&str] = &[
    "model", "method", "distribution", "verdict", "beta", "eta", "t0", "mu", "sigma", "causes",
    "confidence", "bounds_method", "beta_bounds", "eta_bounds", "t0_bounds", "mu_bounds",
    "sigma_bounds", "b1", "b10", "median", "mean", "average_life", "log_likelihood", "r_squared",
    "ks_distance", "anderson_darling", "fit_p_value", "candidates", "worksheet",
];

const TERMS: &str = "\
Terms:
  Life                     A unit's age when it failed or was suspended
  Suspension               A unit that had not failed at its recorded age: it was still fitted, or
                           came off for another reason
  Weibull                  The usual distribution of ages at failure, described by β and η
  β (shape)                Above 1, units wear out. At 1, they fail at random. Below 1, they fail
                           early
  η (characteristic life)  The age by which 63% of units have failed
  B1, B10 life             The ages by which 1% and 10% of units have failed
  Median life              The age by which half of the units have failed
  Lognormal                A distribution in which the logarithm of the age at failure is normal
  Exponential              A distribution for random failures, whose rate does not change with age
  Maximum likelihood       Chooses the parameters that make the recorded lives most likely
  Rank regression          Fits a straight line through the points of a probability plot
  Confidence bounds        The range that is likely to hold the true value. Likelihood-ratio
                           bounds hold the values that fit nearly as well as the best, Fisher
                           bounds are a quick approximation, and bootstrap bounds come from
                           fitting many random samples";

#[derive(Args)]
#[command(after_help = TERMS)]
pub struct FitCommand {
    #[command(flatten)]
    lives: LivesFile,
    /// The life distribution to fit
    #[arg(long, default_value = "weibull", value_parser = one_of(&MODELS))]
    dist: Model,
    /// How to estimate the distribution's parameters
    #[arg(long, default_value = "mle", value_parser = one_of(&METHODS))]
    method: Method,
    /// How to estimate the share of units failed at each failure age (the plotting positions)
    #[arg(long, default_value = "benard", value_parser = one_of(&RANKS))]
    ranks: Ranks,
    /// Set t0, the age before which no unit fails, to K times the age of the first failure. --dist
    /// weibull3 estimates t0 instead
    #[arg(long, value_name = "K")]
    t0_factor: Option<f64>,
    /// Use this value for the Weibull shape β, and estimate only η (the Weibayes method)
    #[arg(long, value_name = "B")]
    shape: Option<f64>,
    /// How to calculate the confidence bounds [default: likelihood, where the model and the method have them]
    #[arg(long, value_parser = one_of(&BOUNDS))]
    bounds: Option<BoundsMethod>,
    /// The confidence level of the bounds (two-sided)
    #[arg(long, default_value_t = 0.95, value_name = "FRACTION")]
    confidence: f64,
    /// Also fit and compare the groups in this column: position, aircraft, base or part
    #[arg(long, value_name = "COLUMN")]
    by: Option<Factor>,
    /// Write the results and their plots as one self-contained page
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

impl FitCommand {
    pub fn run(self, out: Output) -> Result<()> {
        let options = self.options();
        if let Err(why) = options.check() {
            clap::Error::raw(ErrorKind::ArgumentConflict, format!("{why}\n")).exit();
        }
        let name = self.lives.file.display().to_string();
        let mut file = self.lives.read()?;
        let recurrence = file.recurrence(options.confidence);
        let cohort = ObservedLives::from_iter(&file.observed);
        let mut findings = Findings::of(&cohort, options, self.by, recurrence, file.warnings);
        if let (Ok(analysis), Some(asked)) = (&findings.analysis, self.bounds) {
            let warning = wording::other_bounds(analysis, asked);
            findings.warnings.extend(warning);
        }
        if let Some(path) = &self.report {
            let is_input = path.canonicalize().ok() == self.lives.file.canonicalize().ok();
            ensure!(
                !is_input,
                "{name}: the report would overwrite it; give the report another file name"
            );
            let page = AnalysisReport::new(&name, file.clock, &cohort, &findings).render()?;
            crate::files::whole_file::write(path, page.as_bytes())?;
        }
        out.print(&as_json(&findings, &cohort, file.clock), || {
            for_people(&findings, file.clock)
        })?;
        findings
            .analysis
            .map(drop)
            .map_err(|why| anyhow!("{name}: no fit: {why}"))
    }

    fn options(&self) -> Options {
        Options {
            model: self.dist,
            method: self.method,
            ranks: self.ranks,
            t0_factor: self.t0_factor,
            shape: self.shape,
            bounds: self.bounds.unwrap_or_default(),
            confidence: self.confidence,
            plots: self.report.is_some(),
            ..Options::default()
        }
    }
}

pub fn one_of<T>(choice: &'static Vocabulary<T>) -> impl TypedValueParser<Value = T>
where
    T: Copy + PartialEq + Send + Sync,
{
    let words = choice
        .0
        .iter()
        .map(|it| PossibleValue::new(it.1).help(it.2));
    PossibleValuesParser::new(words).try_map(|word| choice.parse(&word))
}

fn as_json(findings: &Findings, cohort: &ObservedLives, clock: Option<Clock>) -> Value {
    let mut result = match &findings.analysis {
        Ok(analysis) => json!(analysis),
        Err(_) => {
            let lives = cohort.lives();
            let counts = [
                ("failures", json!(lives.failures())),
                ("suspensions", json!(lives.suspensions())),
                ("dead_on_fit", json!(lives.dead_on_fit())),
            ];
            let nulls = KEYS_OF_A_FIT.iter().map(|&key| (key, Value::Null));
            nulls.chain(counts).collect()
        }
    };
    let reason = findings.analysis.as_ref().err().map(ToString::to_string);
    result["status"] = json!(if reason.is_none() { "ok" } else { "no_fit" });
    result["reason"] = json!(reason);
    result["warnings"] = json!(findings.warnings);
    result["clock"] = json!(clock);
    result["groups_tried"] = json!(findings.groups.search.groups_tried);
    result["differences"] = json!(findings.groups.search.differences);
    let comparison = findings.comparison.as_ref();
    result["comparison"] = json!(comparison.and_then(|it| it.1.as_ref().ok()));
    result["recurrence"] = json!(findings.recurrence);
    if let Some(keys) = result.as_object_mut() {
        keys.remove("plots");
    }
    result
}

fn for_people(findings: &Findings, clock: Option<Clock>) -> String {
    let mut parts = Vec::from_iter(findings.recurrence.iter().map(|it| repairs(it, clock)));
    let warnings = findings.warnings.iter();
    parts.push(warnings.map(|it| format!("Warning: {it}.\n")).collect());
    let analysis = findings.analysis.as_ref().ok();
    parts.extend(analysis.map(|it| {
        let summary = wording::summary(it, clock.map_or("", Clock::unit));
        let evidence = wording::evidence(it, &findings.options);
        let basis = wording::verdict_basis(findings)
            .map(|it| it + "\n")
            .unwrap_or_default();
        format!(
            "{}. {summary}\n{basis}{evidence}\n",
            wording::pattern(it.verdict)
        )
    }));
    let differences = wording::differences(&findings.groups).into_iter();
    parts.push(differences.map(|it| it + "\n").collect());
    parts.extend(analysis.map(figures));
    if let Some((factor, comparison)) = &findings.comparison {
        parts.push(match comparison {
            Ok(comparison) => groups(
                *factor,
                comparison,
                &wording::factor_finding(&findings.groups, *factor),
            ),
            Err(why) => format!("No comparison by {factor}: {why}.\n"),
        });
    }
    parts.retain(|part: &String| !part.is_empty());
    parts.join("\n")
}

fn figures(analysis: &Analysis) -> String {
    let row = |it: Figure| {
        let bounds = it.bounds.map(|it| wording::range(it, DIGITS));
        vec![it.name, significant(it.value, DIGITS), maybe(bounds)]
    };
    let all = wording::estimates(analysis)
        .into_iter()
        .chain(wording::checks(analysis));
    table(&[left(""), right("Estimate"), left("Bounds")], all.map(row))
}

fn groups(factor: Factor, comparison: &Comparison, finding: &str) -> String {
    let row = |(name, it): (&String, &GroupFit)| {
        let beta = maybe(it.curve.map(|it| significant(it.beta, DIGITS)));
        let eta = maybe(it.curve.map(|it| significant(it.eta, DIGITS)));
        let [failures, suspensions] = [it.failures, it.suspensions].map(|it| it.to_string());
        vec![name.clone(), failures, suspensions, beta, eta]
    };
    let headings = [
        left("Group"),
        right("Failures"),
        right("Suspensions"),
        right("β"),
        right("η"),
    ];
    let rows = table(&headings, comparison.groups.iter().map(row));
    format!("By {factor}: {finding}\n{rows}")
}

fn repairs(recurrence: &Recurrence, clock: Option<Clock>) -> String {
    let points = &recurrence.mean_cumulative;
    let every = points.len().div_ceil(MOST_AGES_SHOWN).max(1);
    let rows = points.iter().rev().step_by(every).rev().map(|it| {
        vec![
            significant(it.age, 3),
            it.units_watched.to_string(),
            significant(it.mean, 3),
            maybe(it.bounds.map(|it| wording::range(it, 3))),
        ]
    });
    let headings = [
        right("Age"),
        right("Units observed"),
        right("Mean failures so far"),
        left("Bounds"),
    ];
    wording::trend(recurrence, clock) + "\n" + &table(&headings, rows)
}
