//! Suggesting categories, from terms at first and from people's confirmations as they gather.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::features::features;
use super::learner::Learner;
use super::taxonomy::Category;
use super::terms::Terms;

/// A suggestion with less confidence than this is doubtful, and a person should review it.
pub const REVIEW_THRESHOLD: f64 = 0.6;

/// A category with less confidence than this is not worth showing.
const MIN_CONFIDENCE: f64 = 0.15;

/// Bounds the cost of training.
const MAX_EXAMPLES: usize = 10_000;

/// Once people have overruled a category's terms this often, the learner has half of their say.
const OVERRULINGS_TO_HALVE: f64 = 1.5;

/// A text whose category a person has confirmed. Never make one from a suggestion.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Example {
    pub text: String,
    pub category: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Suggestion {
    pub category: String,
    /// Roughly the chance that a person would choose this category.
    pub confidence: f64,
    pub source: Source,
}

/// What gave a suggestion most of its confidence.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Source {
    Terms,
    Learnt,
}

/// Suggests categories for a text. The same categories and examples give the same categoriser.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Categoriser {
    names: Vec<String>,
    terms: Terms,
    learner: Learner,
    /// For each category, how often people chose each other one when the terms preferred it.
    overrulings: Vec<BTreeMap<usize, u32>>,
}

impl Categoriser {
    /// Where categories share a term, the first listed is preferred, so list general ones last.
    ///
    /// Give examples oldest first: of very many, each category's latest are kept. A category that
    /// only the examples name is added, with its name as its one term.
    pub fn new(categories: &[Category], examples: &[Example]) -> Self {
        let (categories, labels) = label(categories, examples);
        let terms = Terms::new(&categories);
        let mut overrulings = vec![BTreeMap::new(); categories.len()];
        let mut lessons = Vec::new();
        for index in latest_of_each(&labels, categories.len(), MAX_EXAMPLES) {
            let chosen = labels[index];
            let reading = terms.read(&examples[index].text);
            for &category in reading.chances(|_| true).keys() {
                let duel = reading.chances(|rival| rival == category || rival == chosen);
                if duel.get(&category) >= duel.get(&chosen) && category != chosen {
                    *overrulings[category].entry(chosen).or_default() += 1;
                }
            }
            lessons.push((features(&reading), chosen));
        }
        Self {
            names: categories.into_iter().map(|each| each.name).collect(),
            terms,
            learner: Learner::train(&lessons),
            overrulings,
        }
    }

    /// The allowed categories that fit the text, best first; none if nothing fits.
    ///
    /// Terms keep their chance until people overrule them. All the chance that they do not keep
    /// is the learner's to share out.
    pub fn suggest(&self, text: &str, allowed: impl Fn(&str) -> bool) -> Vec<Suggestion> {
        let weighed = self.weigh(text, allowed).into_iter();
        ranked(weighed.map(|it| (it.name, it.by_terms, it.by_learner)))
    }

    /// What a text's words say for each allowed category.
    pub(super) fn weigh(&self, text: &str, allowed: impl Fn(&str) -> bool) -> Vec<WordsFor<'_>> {
        let is_allowed = Vec::from_iter(self.names.iter().map(|name| allowed(name)));
        let allowed = |category: usize| is_allowed[category];
        let reading = self.terms.read(text);
        let mut by_terms = reading.chances(allowed);
        for (&category, chance) in &mut by_terms {
            *chance *= self.say_of_terms(category, allowed);
        }
        let learner_say = 1.0 - by_terms.values().sum::<f64>();
        let evidence = self.learner.evidence(&features(&reading));
        let learnt = self.learner.chances(evidence.clone(), allowed);
        let words_for = |category: usize| WordsFor {
            name: &self.names[category],
            by_terms: *by_terms.get(&category).unwrap_or(&0.0),
            by_learner: learner_say * learnt.get(&category).unwrap_or(&0.0),
            evidence: *evidence.get(&category).unwrap_or(&0.0),
        };
        let categories = (0..self.names.len()).filter(|&it| allowed(it));
        categories.map(words_for).collect()
    }

    /// Only a choice that is open now counts against the terms: what people call a worn brake
    /// says nothing of what they call a worn tire.
    fn say_of_terms(&self, category: usize, allowed: impl Fn(usize) -> bool) -> f64 {
        let overruled: u32 = self.overrulings[category]
            .iter()
            .filter(|&(&chosen, _)| allowed(chosen))
            .map(|(_, times)| times)
            .sum();
        OVERRULINGS_TO_HALVE / (OVERRULINGS_TO_HALVE + f64::from(overruled))
    }
}

/// A category's chance by terms and by the learner, and the learner's evidence for it.
pub(super) struct WordsFor<'a> {
    pub name: &'a str,
    pub by_terms: f64,
    pub by_learner: f64,
    pub evidence: f64,
}

/// From each category's name, its chance by terms and its chance by what was learnt.
pub(super) fn ranked<'a>(chances: impl Iterator<Item = (&'a str, f64, f64)>) -> Vec<Suggestion> {
    let worth_showing = chances.filter(|(_, terms, learnt)| terms + learnt >= MIN_CONFIDENCE);
    let mut suggestions = Vec::from_iter(worth_showing.map(|(name, terms, learnt)| Suggestion {
        category: name.to_owned(),
        confidence: terms + learnt,
        source: if learnt > terms {
            Source::Learnt
        } else {
            Source::Terms
        },
    }));
    suggestions.sort_by(|a, b| b.confidence.total_cmp(&a.confidence));
    suggestions
}

/// Every category, listed or only named by an example, and the index of each example's.
pub(super) fn label(listed: &[Category], examples: &[Example]) -> (Vec<Category>, Vec<usize>) {
    let mut categories = listed.to_vec();
    let mut indices: BTreeMap<&str, usize> = listed
        .iter()
        .enumerate()
        .map(|(index, category)| (category.name.as_str(), index))
        .collect();
    let mut labels = Vec::new();
    for example in examples {
        labels.push(*indices.entry(&example.category).or_insert_with(|| {
            categories.push(Category {
                name: example.category.clone(),
                terms: Vec::new(),
            });
            categories.len() - 1
        }));
    }
    (categories, labels)
}

/// The examples to learn from: every category's latest, then every one's next latest, and so on,
/// so that a flood of one cause does not push out the rare ones.
pub(super) fn latest_of_each(labels: &[usize], categories: usize, most: usize) -> Vec<usize> {
    let mut later = vec![0_usize; categories];
    let mut ranked = Vec::new();
    for (index, &label) in labels.iter().enumerate().rev() {
        ranked.push((later[label], index));
        later[label] += 1;
    }
    ranked.sort_unstable();
    ranked.truncate(most);
    ranked.into_iter().map(|(_, index)| index).collect()
}
