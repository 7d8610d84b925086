//! Turning the evidence of words and of meaning into chances.
//!
//! Terms keep their chance, as they do without a model. The rest is shared out by a softmax of
//! `a·words + b·meaning`. The weights are those that made the held-out examples' own categories
//! likeliest, so the chances are calibrated on the operator's own texts.

use serde::{Deserialize, Serialize};

use super::kernel::{MeaningFor, MeaningKernel};
use crate::models::causes::categoriser::{Categoriser, Suggestion, ranked};
use crate::models::causes::learner::{MAX_CHANCE, UNCONTRASTED_CHANCE};
use crate::models::sentences::{Meaning, Meanings};

const WORD_WEIGHTS: [f64; 8] = [0.0, 0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 5.0];
const MEANING_WEIGHTS: [f64; 9] = [1.0, 2.0, 3.0, 4.0, 5.0, 6.5, 8.0, 10.0, 13.0];
/// A few examples that are all sorted rightly would otherwise ask for certainty. These are the
/// standard deviations of normal priors around 0.
const WORD_PRIOR: f64 = 3.0;
const MEANING_PRIOR: f64 = 6.0;
/// One mislabelled example must not outweigh many others.
const LEAST_CHANCE: f64 = 0.002;
/// A text is strange to a category if it is further from it than all but this share of the held-out
/// examples were from theirs.
const STRANGE_SHARE: f64 = 0.05;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Blend {
    of_words: f64,
    of_meaning: f64,
    least_cosine: f64,
}

/// What speaks for each category that a text may have.
pub struct TextEvidence(Vec<CategoryEvidence>);

struct CategoryEvidence {
    name: String,
    /// The chances that the terms and the learner of words give it.
    by_terms: f64,
    by_learner: f64,
    of_words: f64,
    of_meaning: f64,
    cosine: f64,
    has_examples: bool,
}

/// An example, as seen by models that had not learnt from it.
pub struct HeldOut {
    pub evidence: TextEvidence,
    /// The place of its category in the evidence.
    pub own: Option<usize>,
    pub is_right_by_words: bool,
}

impl TextEvidence {
    pub fn of(
        words: &Categoriser,
        kernel: &MeaningKernel,
        text: &str,
        meaning: &Meaning,
        meanings: &Meanings,
        allowed: impl Fn(&str) -> bool,
    ) -> Self {
        let measured = kernel.measure(meaning, meanings);
        let each = words.weigh(text, allowed).into_iter().map(|it| {
            let MeaningFor {
                evidence: of_meaning,
                cosine,
                has_examples,
            } = measured(it.name);
            CategoryEvidence {
                name: it.name.to_owned(),
                by_terms: it.by_terms,
                by_learner: it.by_learner,
                of_words: it.evidence,
                of_meaning,
                cosine,
                has_examples,
            }
        });
        Self(each.collect())
    }

    pub fn place_of(&self, category: &str) -> Option<usize> {
        self.0.iter().position(|it| it.name == category)
    }
}

impl Blend {
    pub fn fit(held_out: &[HeldOut]) -> Self {
        let known = Vec::from_iter(
            held_out
                .iter()
                .filter_map(|it| Some((&it.evidence, it.own?))),
        );
        let mut cosines = Vec::from_iter(known.iter().map(|(all, own)| all.0[*own].cosine));
        cosines.sort_by(f64::total_cmp);
        let strange = (STRANGE_SHARE * cosines.len() as f64) as usize;
        let least_cosine = cosines.get(strange).copied().unwrap_or(1.0);
        let surprise = |blend: &Self| {
            let each = known.iter().map(|&(evidence, own)| {
                let chance = evidence.0[own].by_terms + blend.shares(evidence)[own];
                -(chance + LEAST_CHANCE).ln()
            });
            let prior = (blend.of_words / WORD_PRIOR).hypot(blend.of_meaning / MEANING_PRIOR);
            each.sum::<f64>() + prior * prior / 2.0
        };
        let blends = WORD_WEIGHTS.into_iter().flat_map(|of_words| {
            MEANING_WEIGHTS.map(|of_meaning| Self {
                of_words,
                of_meaning,
                least_cosine,
            })
        });
        let best = blends
            .map(|it| (surprise(&it), it))
            .min_by(|a, b| a.0.total_cmp(&b.0));
        best.expect("there are weights to try").1
    }

    pub fn is_right(&self, example: &HeldOut) -> bool {
        let best = self.suggest(&example.evidence).into_iter().next();
        best.is_some_and(|it| example.evidence.place_of(&it.category) == example.own)
    }

    /// The softmax must choose even among categories that all fit badly. So meaning alone never
    /// makes it sure of a strange text.
    pub fn suggest(&self, evidence: &TextEvidence) -> Vec<Suggestion> {
        let chances = evidence
            .0
            .iter()
            .zip(self.shares(evidence))
            .map(|(it, share)| {
                let most = match it.cosine < self.least_cosine {
                    true => it.by_learner.max(UNCONTRASTED_CHANCE),
                    false => 1.0,
                };
                (it.name.as_str(), it.by_terms, share.min(most))
            });
        ranked(chances)
    }

    /// Each category's part of the chance that the terms leave.
    fn shares(&self, TextEvidence(all): &TextEvidence) -> Vec<f64> {
        // The many categories that people have never used count as one, or they would drown the rest.
        let unused = all.iter().filter(|it| !it.has_examples).count() as f64;
        let odds = |it: &CategoryEvidence| {
            let prior = if it.has_examples { 1.0 } else { 1.0 / unused };
            prior * (self.of_words * it.of_words + self.of_meaning * it.of_meaning).exp()
        };
        let odds = Vec::from_iter(all.iter().map(odds));
        let left = 1.0 - all.iter().map(|it| it.by_terms).sum::<f64>();
        let scale = MAX_CHANCE * left / odds.iter().sum::<f64>();
        odds.into_iter().map(|it| it * scale).collect()
    }
}
