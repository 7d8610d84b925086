//! What a sentence model's vectors add to the words, and the trial that decides whether they do.

mod blend;
mod kernel;
mod nearest;

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::categoriser::{Categoriser, Example, Suggestion, label, latest_of_each};
use super::taxonomy::Category;
use super::words::gist;
use crate::models::sentences::Meanings;
use blend::{Blend, HeldOut, TextEvidence};
use kernel::MeaningKernel;

/// With fewer texts that are unlike each other, cross-validation shows nothing.
pub const FEWEST_TRIAL_TEXTS: usize = 10;
/// Bounds the cost of a trial.
const MOST_TEXTS: usize = 4000;
const FOLDS: usize = 5;

/// The examples to try a model on: each text once for each of its categories.
pub struct MeaningTrial {
    categories: Vec<Category>,
    /// Each with its index among those that were given, and its fold.
    examples: Vec<(usize, Example, usize)>,
    unlike_texts: usize,
}

/// How many held-out examples got their own category first.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct TrialScores {
    pub texts: usize,
    pub right_by_words: usize,
    pub right_with_model: usize,
}

/// What a trial found, with all that is needed to act on it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum MeaningUse {
    /// The examples were too few. The model decides nothing, but where words find no category it
    /// offers the one with the nearest phrase, as a doubt.
    Untried {
        phrases: BTreeMap<String, BTreeSet<String>>,
    },
    NoGain {
        scores: TrialScores,
    },
    Gain {
        scores: TrialScores,
        kernel: MeaningKernel,
        blend: Blend,
    },
}

impl MeaningTrial {
    /// Give examples oldest first.
    pub fn new(categories: &[Category], examples: &[Example]) -> Self {
        let (categories, labels) = label(categories, examples);
        let latest = examples
            .iter()
            .enumerate()
            .map(|(at, it)| ((&it.text, labels[at]), at));
        let mut distinct = Vec::from_iter(BTreeMap::from_iter(latest).into_values());
        distinct.sort_unstable();
        let own_labels = Vec::from_iter(distinct.iter().map(|&at| labels[at]));
        let mut kept = latest_of_each(&own_labels, categories.len(), MOST_TEXTS);
        // Dealt out category by category, each fold gets its share of each.
        kept.sort_unstable_by_key(|&at| (own_labels[at], at));
        // Like texts share a fold, or the words would seem to know a text that they had only seen.
        let mut folds = BTreeMap::new();
        let dealt = kept.into_iter().map(|at| {
            let (example, next) = (&examples[distinct[at]], folds.len() % FOLDS);
            let fold = *folds.entry(gist(&example.text)).or_insert(next);
            (distinct[at], example.clone(), fold)
        });
        Self {
            categories,
            examples: dealt.collect(),
            unlike_texts: folds.len(),
        }
    }

    /// The texts whose meanings must be known before it is run.
    pub fn texts(&self) -> Vec<String> {
        let names = self.categories.iter().map(|it| it.name.clone());
        let texts = self.examples.iter().map(|(_, it, _)| it.text.clone());
        match self.is_possible() {
            true => names.chain(texts).collect(),
            false => self.phrases().into_values().flatten().collect(),
        }
    }

    /// Cross-validates the words alone against the words with the meanings. `allowed` says whether
    /// the example of that index could have been given a category.
    pub fn run(&self, meanings: &Meanings, allowed: impl Fn(usize, &str) -> bool) -> MeaningUse {
        if !self.is_possible() {
            let phrases = self.phrases();
            return MeaningUse::Untried { phrases };
        }
        let mut held_out = Vec::new();
        for fold in 0..FOLDS {
            let seen = self.examples.iter().filter(|it| it.2 != fold);
            let seen = Vec::from_iter(seen.map(|it| it.1.clone()));
            let words = Categoriser::new(&self.categories, &seen);
            let kernel = MeaningKernel::learn(&self.categories, &seen, meanings);
            for (index, example, _) in self.examples.iter().filter(|it| it.2 == fold) {
                let (text, allowed) = (&example.text, |name: &str| allowed(*index, name));
                let Some(meaning) = meanings.get(text) else {
                    continue;
                };
                let by_words = words.suggest(text, allowed).into_iter().next();
                let evidence = TextEvidence::of(&words, &kernel, text, meaning, meanings, allowed);
                held_out.push(HeldOut {
                    own: evidence.place_of(&example.category),
                    is_right_by_words: by_words.is_some_and(|it| it.category == example.category),
                    evidence,
                });
            }
        }
        let blend = Blend::fit(&held_out);
        let outcomes = held_out
            .iter()
            .map(|it| (it.is_right_by_words, blend.is_right(it)));
        let (scores, is_gain) = judge(&Vec::from_iter(outcomes));
        if !is_gain {
            return MeaningUse::NoGain { scores };
        }
        let all = Vec::from_iter(self.examples.iter().map(|it| it.1.clone()));
        let kernel = MeaningKernel::learn(&self.categories, &all, meanings);
        MeaningUse::Gain {
            scores,
            kernel,
            blend,
        }
    }

    fn is_possible(&self) -> bool {
        let categories = BTreeSet::from_iter(self.examples.iter().map(|it| &it.1.category));
        self.unlike_texts >= FEWEST_TRIAL_TEXTS && categories.len() > 1
    }

    /// All that is known to belong to each category.
    fn phrases(&self) -> BTreeMap<String, BTreeSet<String>> {
        let of = |category: &Category| {
            let examples = self
                .examples
                .iter()
                .filter(|it| it.1.category == category.name);
            let phrases = examples.map(|it| &it.1.text).chain(&category.terms);
            (
                category.name.clone(),
                phrases.chain([&category.name]).cloned().collect(),
            )
        };
        self.categories.iter().map(of).collect()
    }
}

/// From whether each text was right without the model and with it. A gain must be more than its
/// standard error, which comes from the texts on which the two differ.
fn judge(outcomes: &[(bool, bool)]) -> (TrialScores, bool) {
    let count = |is_so: fn(&&(bool, bool)) -> bool| outcomes.iter().filter(is_so).count();
    let scores = TrialScores {
        texts: outcomes.len(),
        right_by_words: count(|it| it.0),
        right_with_model: count(|it| it.1),
    };
    let gain = scores.right_with_model as f64 - scores.right_by_words as f64;
    (scores, gain > (count(|it| it.0 != it.1) as f64).sqrt())
}

impl MeaningUse {
    pub fn scores(&self) -> Option<TrialScores> {
        match self {
            Self::Untried { .. } => None,
            Self::NoGain { scores } | Self::Gain { scores, .. } => Some(*scores),
        }
    }

    pub fn is_gain(&self) -> bool {
        matches!(self, Self::Gain { .. })
    }

    /// The texts whose meanings it needs in order to sort these.
    pub fn texts_for<'a>(&'a self, sorted: impl IntoIterator<Item = &'a String>) -> Vec<String> {
        let mut texts = BTreeSet::from_iter(sorted);
        match self {
            Self::Untried { phrases } if !texts.is_empty() => {
                texts.extend(phrases.values().flatten())
            }
            Self::Gain { kernel, .. } if !texts.is_empty() => texts.extend(kernel.texts()),
            Self::NoGain { .. } => texts.clear(),
            _ => {}
        }
        texts.into_iter().cloned().collect()
    }

    /// As [`Categoriser::suggest`], which decides alone on a text whose meaning is not known.
    pub fn suggest(
        &self,
        words: &Categoriser,
        meanings: &Meanings,
        text: &str,
        allowed: impl Fn(&str) -> bool,
    ) -> Vec<Suggestion> {
        match (
            self,
            meanings
                .get(text)
                .filter(|_| text.contains(char::is_alphabetic)),
        ) {
            (Self::Gain { kernel, blend, .. }, Some(meaning)) => blend.suggest(&TextEvidence::of(
                words, kernel, text, meaning, meanings, allowed,
            )),
            (Self::Untried { phrases }, Some(meaning)) => match words.suggest(text, &allowed) {
                none if none.is_empty() => nearest::suggest(phrases, meanings, meaning, allowed),
                found => found,
            },
            _ => words.suggest(text, allowed),
        }
    }
}

#[cfg(test)]
mod tests;
