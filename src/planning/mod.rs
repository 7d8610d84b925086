//! From records to plans. Nothing here knows SQL, HTTP, async or the clock.
//!
//! The modules are stages, listed in their order. Each may use only those above it.

pub mod records;

pub mod lives;

pub mod life_model;

pub mod wear;

pub mod demand;

pub mod repairs;

pub mod supply;

pub mod schedule;

pub mod reliability;

pub mod plan;

pub mod purchases;

pub mod shortages;

pub mod next_file;

pub mod alerts;

pub mod spending;

pub mod provision;

pub mod replacement;

pub mod interval;

pub mod backtest;

pub mod analysis;

pub mod causes;

#[cfg(test)]
mod example;

use serde::{Deserialize, Serialize};

/// Below this many failures, every page says that the data are thin.
pub const THIN_DATA: u64 = 10;
/// Fixed, so that the same records always give the same plan.
const SEED: u64 = 1;

/// A note in a stored result. Results are kept for good, so a note's variants and fields keep their
/// names. Those that 0.1.0 stored hold finished sentences.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum OrSentence<T> {
    Note(T),
    Sentence(String),
}

fn stored<T>(notes: impl IntoIterator<Item = T>) -> Vec<OrSentence<T>> {
    notes.into_iter().map(OrSentence::Note).collect()
}
