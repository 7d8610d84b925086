//! Guessing from the nearest phrase, where there are too few examples to learn from.

use std::collections::{BTreeMap, BTreeSet};

use crate::models::causes::categoriser::{Suggestion, ranked};
use crate::models::causes::learner::UNCONTRASTED_CHANCE;
use crate::models::sentences::{Meaning, Meanings};

/// Of a softmax of cosines, counted in standard deviations since each model has its own range.
const SHARPNESS: f64 = 2.5;

/// No guess is sure enough to apply.
pub fn suggest(
    phrases: &BTreeMap<String, BTreeSet<String>>,
    meanings: &Meanings,
    text: &Meaning,
    allowed: impl Fn(&str) -> bool,
) -> Vec<Suggestion> {
    let (mut all, mut nearest) = (Vec::new(), Vec::new());
    for (name, phrases) in phrases.iter().filter(|(name, _)| allowed(name)) {
        let known = phrases.iter().filter_map(|it| meanings.get(it));
        let cosines = Vec::from_iter(known.map(|it| text.along(it.numbers())));
        nearest.extend(
            cosines
                .iter()
                .copied()
                .reduce(f64::max)
                .map(|it| (name, it)),
        );
        all.extend(cosines);
    }
    let mean = all.iter().sum::<f64>() / all.len() as f64;
    let variance = all.iter().map(|it| (it - mean).powi(2)).sum::<f64>() / all.len() as f64;
    let odds = |cosine: f64| (SHARPNESS * (cosine - mean) / variance.sqrt().max(1e-6)).exp();
    let total: f64 = nearest.iter().map(|it| odds(it.1)).sum();
    let chance = |cosine| UNCONTRASTED_CHANCE * odds(cosine) / total;
    ranked(
        nearest
            .iter()
            .map(|&(name, cosine)| (name.as_str(), 0.0, chance(cosine))),
    )
}
