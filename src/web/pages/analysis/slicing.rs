//! A slice in the address: its fields, the choices that its form offers, and its name.

use crate::domain::life::{Factor, Population};
use crate::planning::analysis::{AnalysisRecords, Slice};
use crate::web::http::Form;
use crate::web::pages::own_labels;
use crate::wording::{capitalised, day};

pub const SLICE_FIELDS: &[&str] = &[
    "position",
    "aircraft",
    "base",
    "part",
    "maker",
    "cause",
    "from",
    "to",
    "population",
    "clock",
    "age_from",
];

/// Values with their labels.
type LabelledValues = Vec<(String, String)>;

/// What `analysis/slice.html` offers.
pub struct Levels {
    /// Those that some record has, but for the position, which is typed.
    pub factors: Vec<(Factor, String, LabelledValues)>,
    pub causes: LabelledValues,
    pub populations: LabelledValues,
}

impl Levels {
    pub fn of(records: &AnalysisRecords) -> Self {
        let factor = |&factor: &Factor| {
            let choices = own_labels(records.levels(factor));
            (factor != Factor::Position && !choices.is_empty())
                .then(|| (factor, capitalised(factor), choices))
        };
        let others = [Population::Overhaul, Population::Demand];
        Self {
            factors: Factor::ALL.iter().filter_map(factor).collect(),
            causes: own_labels(records.causes()),
            populations: others
                .map(|it| (it.to_string(), events(it).to_owned()))
                .into(),
        }
    }
}

pub fn is_given(form: &Form, fields: &[&str]) -> bool {
    fields.iter().any(|field| form.values.get(field).is_some())
}

/// "Failures · position P3A · from 1 May 2025".
pub fn name(slice: &Slice) -> String {
    let mut parts = vec![events(slice.population).to_owned()];
    parts.extend(slice.only.is_empty().then(|| "whole fleet".to_owned()));
    for (factor, level) in &slice.only {
        parts.push(format!("{factor} {level}"));
    }
    parts.extend(slice.cause.as_ref().map(|cause| format!("cause {cause}")));
    parts.extend(slice.from.map(|from| format!("from {}", day(from))));
    parts.extend(slice.to.map(|to| format!("to {}", day(to))));
    parts.join(" · ")
}

pub fn events(population: Population) -> &'static str {
    match population {
        Population::Failure => "Failures",
        Population::Overhaul => "Overhauls",
        Population::Demand => "All removals that need a spare",
    }
}
