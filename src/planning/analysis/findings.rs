//! Everything that is reported of one set of lives.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::domain::life::Factor;
use crate::domain::position::natural_order;
use crate::models::contest::{Contest, Settings};
use crate::models::life::{
    Analysis, Comparison, Lives, NoFit, Options, Recurrence, Search, WeibullFit, analyse,
    compare_groups,
};
use crate::models::neural::{Cohort, NoModel, Study};
use crate::planning::lives::{FEWEST_FAILURES, ObservedLives};

pub struct Findings {
    pub options: Options,
    pub analysis: Result<Analysis, NoFit>,
    /// Those of the records and then those of the fit, each as a clause.
    pub warnings: Vec<String>,
    pub search: Search,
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
        let (analysis, search) = rayon::join(
            || analyse(&cohort.sample(), &options),
            || cohort.search(Factor::ALL, 1.0 - options.confidence),
        );
        warnings.extend(analysis.iter().flat_map(|it| it.warnings.clone()));
        Self {
            search,
            comparison: by.map(|factor| (factor, compare_groups(&cohort.by(factor)))),
            options,
            analysis,
            warnings,
            recurrence,
        }
    }
}

/// Whether any positions, aircraft, bases, part numbers or makers differ.
pub struct GroupTests {
    pub search: Search,
    /// Each factor that can be compared, on its own.
    pub tests: BTreeMap<Factor, Comparison>,
}

impl GroupTests {
    pub fn of(cohort: &ObservedLives, confidence: f64) -> Self {
        let test = |&it: &Factor| Some((it, compare_groups(&cohort.by(it)).ok()?));
        let (search, tests) = rayon::join(
            || cohort.search(Factor::ALL, 1.0 - confidence),
            || Factor::ALL.iter().filter_map(test).collect(),
        );
        Self { search, tests }
    }
}

/// The factor of the strongest difference.
pub fn oddest(search: &Search) -> Option<Factor> {
    search.differences.first()?.factor.parse().ok()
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
) -> (Result<Contest, NoModel>, Result<Study, NoModel>) {
    let Settings {
        network,
        ranks,
        seed,
        ..
    } = settings;
    rayon::join(
        || Contest::run(cohort, settings),
        || Study::new(cohort.lives(), network, ranks, seed),
    )
}
