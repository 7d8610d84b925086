//! Everything that is reported of one set of lives.

use std::cmp::Reverse;

use super::groups::GroupTests;
use crate::domain::life::Factor;
use crate::domain::position::natural_order;
use crate::models::contest::{Contender, Contest, Settings};
use crate::models::life::{
    Analysis, Bounds, Comparison, Confidence, Lives, NoFit, Options, Recurrence, Verdict,
    WeibullFit, analyse, compare_groups,
};
use crate::models::neural::{Cohort, NoModel, Study};
use crate::planning::lives::{FEWEST_FAILURES, ObservedLives};

pub struct Findings {
    pub options: Options,
    pub analysis: Result<Analysis, NoFit>,
    /// Those of the records and then those of the fit, each as a clause.
    pub warnings: Vec<String>,
    pub groups: GroupTests,
    /// The β that the verdict was read from, where the fit's own would say otherwise or nothing.
    pub verdict_shape: Option<(f64, Bounds)>,
    /// Of the groups that were asked for.
    pub comparison: Option<(Factor, Result<Comparison, NoFit>)>,
    pub recurrence: Option<Recurrence>,
}

impl Findings {
    pub fn of(
        cohort: &ObservedLives,
        options: Options,
        by: Option<Factor>,
        recurrence: Option<Recurrence>,
        mut warnings: Vec<String>,
    ) -> Self {
        let (mut analysis, groups) = rayon::join(
            || analyse(&cohort.sample(), &options),
            || GroupTests::of(cohort, by.as_slice(), options.confidence),
        );
        warnings.extend(analysis.iter().flat_map(|it| it.warnings.clone()));
        if let Ok(it) = &mut analysis
            && groups.oddest().is_some()
        {
            // Groups that each wear out, but at different ages, can average to a β of 1.
            it.verdict = it.verdict.despite_poor_fit();
        }
        Self {
            groups,
            verdict_shape: analysis
                .as_ref()
                .ok()
                .and_then(|it| verdict_shape(it, cohort)),
            comparison: by.map(|factor| (factor, compare_groups(&cohort.by(factor)))),
            options,
            analysis,
            warnings,
            recurrence,
        }
    }
}

fn verdict_shape(analysis: &Analysis, cohort: &ObservedLives) -> Option<(f64, Bounds)> {
    let says_so = |bounds| {
        let verdict = Verdict::from_bounds(bounds);
        [verdict, verdict.despite_poor_fit()].contains(&analysis.verdict)
    };
    if analysis.beta_bounds.is_some_and(says_so) {
        return None;
    }
    let plain = WeibullFit::maximum_likelihood(&cohort.lives()).ok()?;
    let bounds = plain.beta_bounds(Confidence::Likelihood(analysis.confidence));
    says_so(bounds).then(|| (plain.curve().beta, bounds))
}

/// A fit for each of the `most` groups with the most failures, in the order of their levels.
pub fn largest_groups<'a>(
    groups: impl Iterator<Item = (&'a String, &'a Lives)>,
    most: usize,
) -> Vec<(&'a str, WeibullFit, &'a Lives)> {
    let mut groups = Vec::from_iter(groups.filter(|it| it.1.failures() >= FEWEST_FAILURES));
    groups.sort_by_key(|(_, lives)| Reverse(lives.failures()));
    groups.truncate(most);
    groups.sort_by_key(|(level, _)| natural_order(level));
    let fit = |(level, lives): (&'a String, _)| {
        Some((&**level, WeibullFit::maximum_likelihood(lives).ok()?, lives))
    };
    groups.into_iter().filter_map(fit).collect()
}

/// The contest of life models, and the papers' networks on the same lives.
pub fn contest_and_papers(
    cohort: &Cohort,
    settings: Settings,
) -> (Result<Contest<Contender>, NoModel>, Result<Study, NoModel>) {
    let Settings {
        network,
        ranks,
        seed,
        ..
    } = settings;
    rayon::join(
        || Contest::of_all(cohort, settings),
        || Study::new(cohort.lives(), network, ranks, seed),
    )
}
