//! Everything that is reported of one set of lives.

use super::ObservedLives;
use crate::domain::life::Factor;
use crate::models::life::{
    Analysis, Comparison, NoFit, Options, Recurrence, Search, analyse, compare_groups,
};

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
