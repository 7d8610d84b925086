//! A linear support vector machine for each category, against all the others, on TF-IDF features.
//!
//! A category's evidence is `w·x`, trained toward 2 on its own texts and 0 on the rest. There is
//! no intercept, so an unfamiliar text is evidence for nothing, however common a category is, and
//! even a single category can be learnt.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;
use serde::{Deserialize, Serialize};

use super::features::{Features, rarity};

const MAX_FEATURES: usize = 12_000;
const PASSES: usize = 12;
const OWN_EVIDENCE: f64 = 2.0;

/// The price of an error against the size of the weights: the machine's C.
const COST: f64 = 0.6;
/// Texts of a rare category cost more to get wrong, up to this factor.
const MAX_BALANCE: f64 = 4.0;

/// Evidence becomes chances by a softmax of this sharpness, in which "none of these" takes part
/// with a fixed evidence.
const SHARPNESS: f64 = 4.5;
const NONE_EVIDENCE: f64 = 0.5;
/// People disagree with each other, so no amount of evidence makes a category certain.
pub const MAX_CHANCE: f64 = 0.96;
/// With no texts of other categories, nothing shows which of a category's words matter. Its
/// ceiling starts below the review threshold, and this many other texts lift it half way.
pub const UNCONTRASTED_CHANCE: f64 = 0.55;
const CONTRASTS_TO_HALVE: f64 = 5.0;
/// Less evidence than this is a word or two shared by accident.
const MIN_EVIDENCE: f64 = 0.05;

/// Weights are stored as whole multiples of this, and most round to nothing.
const WEIGHT_STEP: f64 = 0.02;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Learner {
    texts_by_category: BTreeMap<usize, usize>,
    features: BTreeMap<String, Feature>,
}

/// The number of texts that had the feature, and its weight for each category, in steps.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Feature(usize, Vec<(usize, i16)>);

/// A text as columns with their values.
type FeatureRow = Vec<(usize, f64)>;

impl Learner {
    /// Learns from texts, each with the index of its category.
    pub fn train(examples: &[(Features, usize)]) -> Self {
        let vocabulary = commonest_features(examples);
        let columns: BTreeMap<&str, (usize, usize)> = vocabulary
            .iter()
            .enumerate()
            .map(|(column, &(name, seen))| (name, (column, seen)))
            .collect();
        let rows: Vec<FeatureRow> = examples
            .iter()
            .map(|(text, _)| unit_vector(text, examples.len(), |name| columns.get(name).copied()))
            .collect();
        let labels: Vec<usize> = examples.iter().map(|&(_, category)| category).collect();
        let mut texts_by_category = BTreeMap::new();
        for &label in &labels {
            *texts_by_category.entry(label).or_default() += 1;
        }

        let mut features: Vec<Feature> = vocabulary
            .iter()
            .map(|&(_, seen)| Feature(seen, Vec::new()))
            .collect();
        for (&category, &own_count) in &texts_by_category {
            let own: Vec<bool> = labels.iter().map(|&label| label == category).collect();
            let balance = rows.len() as f64 / (texts_by_category.len() * own_count) as f64;
            let weights = separate(&rows, &own, balance.min(MAX_BALANCE), features.len());
            for (Feature(_, steps), weight) in features.iter_mut().zip(weights) {
                match (weight / WEIGHT_STEP).round() as i16 {
                    0 => {}
                    step => steps.push((category, step)),
                }
            }
        }
        let names = vocabulary.iter().map(|&(name, _)| name.to_owned());
        Self {
            texts_by_category,
            features: names.zip(features).collect(),
        }
    }

    /// For each category that any of the text's features has a weight for.
    pub fn evidence(&self, text: &Features) -> BTreeMap<usize, f64> {
        let known = |name: &str| {
            let Feature(seen, steps) = self.features.get(name)?;
            Some((steps, *seen))
        };
        let texts = self.texts_by_category.values().sum();
        let mut evidence = BTreeMap::new();
        for (steps, value) in unit_vector(text, texts, known) {
            for &(category, step) in steps {
                *evidence.entry(category).or_default() += value * f64::from(step) * WEIGHT_STEP;
            }
        }
        evidence
    }

    /// The chance of each allowed category that has any evidence. The chances sum to less than 1.
    pub fn chances(
        &self,
        mut evidence: BTreeMap<usize, f64>,
        allowed: impl Fn(usize) -> bool,
    ) -> BTreeMap<usize, f64> {
        let texts: usize = self.texts_by_category.values().sum();
        evidence.retain(|&category, evidence| *evidence >= MIN_EVIDENCE && allowed(category));
        let odds = |evidence: f64| (SHARPNESS * (evidence - NONE_EVIDENCE)).exp();
        let total = 1.0 + evidence.values().copied().map(odds).sum::<f64>();
        evidence
            .into_iter()
            .map(|(category, evidence)| {
                let others = texts - self.texts_by_category[&category];
                (category, ceiling(others) * odds(evidence) / total)
            })
            .collect()
    }
}

/// The greatest chance that a category can have, given how many texts belong to the others.
fn ceiling(other_texts: usize) -> f64 {
    let doubt = CONTRASTS_TO_HALVE / (CONTRASTS_TO_HALVE + other_texts as f64);
    MAX_CHANCE - doubt * (MAX_CHANCE - UNCONTRASTED_CHANCE)
}

/// Features with the number of texts that have them, commonest first.
fn commonest_features(examples: &[(Features, usize)]) -> Vec<(&str, usize)> {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for name in examples.iter().flat_map(|(text, _)| text.keys()) {
        *counts.entry(name).or_default() += 1;
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(name, seen)| (Reverse(seen), name.contains(' ')));
    counts.truncate(MAX_FEATURES);
    counts
}

/// The known part of a text's TF-IDF vector. Unknown features count toward its length, so a text
/// that is mostly new yields little evidence.
fn unit_vector<T>(
    text: &Features,
    texts: usize,
    known: impl Fn(&str) -> Option<(T, usize)>,
) -> Vec<(T, f64)> {
    let mut vector = Vec::new();
    let mut squares = 0.0;
    for (name, prominence) in text {
        let (item, seen) = known(name).unzip();
        let value = prominence * rarity(seen.unwrap_or(1), texts);
        squares += value * value;
        vector.extend(item.map(|item| (item, value)));
    }
    for (_, value) in &mut vector {
        *value /= squares.sqrt();
    }
    vector
}

/// Minimises `½‖w‖² + Σ cost·shortfall²` by coordinate descent on the dual problem.
fn separate(rows: &[FeatureRow], own: &[bool], balance: f64, columns: usize) -> Vec<f64> {
    let mut weights = vec![0.0; columns];
    let mut multipliers = vec![0.0; rows.len()];
    let mut order: Vec<usize> = (0..rows.len()).collect();
    // The problem is convex: the order changes how fast the optimum is reached, not where it is.
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    for _ in 0..PASSES {
        order.shuffle(&mut rng);
        for &index in &order {
            let (sign, target, cost) = if own[index] {
                (1.0, OWN_EVIDENCE, COST * balance)
            } else {
                (-1.0, 0.0, COST)
            };
            let row = &rows[index];
            let evidence: f64 = row.iter().map(|&(at, value)| weights[at] * value).sum();
            let softness = 0.5 / cost;
            let gradient = sign * (evidence - target) + softness * multipliers[index];
            // Rows are no longer than 1, so this step never overshoots.
            let change = (-gradient / (1.0 + softness)).max(-multipliers[index]);
            if change != 0.0 {
                multipliers[index] += change;
                for &(at, value) in row {
                    weights[at] += sign * change * value;
                }
            }
        }
    }
    weights
}
