//! Finding the categories' terms in a text, and weighing them against each other.

use std::collections::{BTreeMap, BTreeSet};
use std::iter;

use serde::{Deserialize, Serialize};

use super::lexicon::{REFUSES, VAGUE};
use super::spelling::Dictionary;
use super::taxonomy::Category;
use super::words::{self, Word};

/// How many other words may stand among a term's words, as in "*low* nose wheel *pressure*".
const MAX_GAP: usize = 2;

/// The confidence in a term that has no rival, as written and after mending its spelling.
const EXACT_CONFIDENCE: f64 = 0.9;
const MENDED_CONFIDENCE: f64 = 0.8;

/// Each further word makes a term this much stronger.
const WORD_FACTOR: f64 = 3.0;
/// "INOP" and "caution light" give way to any term that says what went wrong.
const VAGUE_FACTOR: f64 = 0.2;
/// Of categories that claim the very same words, all but the first listed are weakened.
const LATER_CATEGORY_FACTOR: f64 = 0.25;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Terms {
    /// For each category, its terms as the keys of their words.
    phrases: Vec<Vec<Vec<String>>>,
    dictionary: Dictionary,
}

/// A text with its spelling mended and its terms found.
pub struct ParsedText {
    pub words: Vec<Word>,
    /// In the order of their categories.
    pub matches: Vec<Match>,
}

/// One appearance of a term.
pub struct Match {
    pub category: usize,
    /// Indices into the words, ascending and never empty.
    pub positions: Vec<usize>,
    mended: bool,
}

impl Terms {
    pub fn new(categories: &[Category]) -> Self {
        let read: Vec<Vec<Vec<Word>>> = categories
            .iter()
            .map(|category| {
                iter::once(&category.name)
                    .chain(&category.terms)
                    .map(|term| read_term(term))
                    .collect()
            })
            .collect();
        let keys = |term: &Vec<Word>| term.iter().map(Word::key).collect();
        Self {
            phrases: read
                .iter()
                .map(|terms| terms.iter().map(keys).collect())
                .collect(),
            dictionary: Dictionary::new(read.iter().flatten().flatten()),
        }
    }

    pub fn read(&self, text: &str) -> ParsedText {
        let mut words = words::read(text);
        let mut mended = vec![false; words.len()];
        for (word, mended) in words.iter_mut().zip(&mut mended) {
            if let Some(stem) = self.dictionary.correction(word) {
                word.stem = stem.to_owned();
                *mended = true;
            }
        }
        let keys: Vec<String> = words.iter().map(Word::key).collect();
        let present = BTreeSet::from_iter(&keys);
        let mut matches = Vec::new();
        for (category, phrases) in self.phrases.iter().enumerate() {
            let found = phrases
                .iter()
                .filter(|phrase| phrase.iter().all(|key| present.contains(key)))
                .filter_map(|phrase| find(phrase, &keys, &words));
            matches.extend(found.map(|positions| Match {
                category,
                mended: positions.iter().any(|&position| mended[position]),
                positions,
            }));
        }
        ParsedText { words, matches }
    }
}

impl ParsedText {
    /// The chance of each allowed category by its terms alone. The chances sum to less than 1.
    pub fn chances(&self, allowed: impl Fn(usize) -> bool) -> BTreeMap<usize, f64> {
        let rivals: Vec<&Match> = self
            .matches
            .iter()
            .filter(|found| allowed(found.category))
            .collect();
        let mut strongest: BTreeMap<usize, (f64, &Match)> = BTreeMap::new();
        for &found in &rivals {
            if rivals.iter().any(|rival| rival.swallows(found)) {
                continue;
            }
            let strength = self.strength(found, &rivals);
            let best = strongest.entry(found.category).or_insert((strength, found));
            if strength > best.0 {
                *best = (strength, found);
            }
        }
        let total: f64 = strongest.values().map(|(strength, _)| strength).sum();
        strongest
            .into_iter()
            .map(|(category, (strength, found))| (category, found.confidence() * strength / total))
            .collect()
    }

    fn strength(&self, found: &Match, rivals: &[&Match]) -> f64 {
        let is_vague = |&at: &usize| {
            let word = &self.words[at];
            !word.denied && VAGUE.contains(word.stem.as_str())
        };
        let length = found.positions.len();
        let mut strength = match found.positions.iter().all(is_vague) {
            true => WORD_FACTOR * VAGUE_FACTOR * length.min(2) as f64,
            false => WORD_FACTOR.powi(length as i32),
        };
        let claimed_earlier =
            |rival: &&Match| rival.category < found.category && rival.positions == found.positions;
        if rivals.iter().any(claimed_earlier) {
            strength *= LATER_CATEGORY_FACTOR;
        }
        strength
    }
}

impl Match {
    /// Whether this match has all the words of the other and more, as "deep cut" has of "cut".
    fn swallows(&self, other: &Self) -> bool {
        self.positions.len() > other.positions.len()
            && other.positions.iter().all(|at| self.positions.contains(at))
    }

    fn confidence(&self) -> f64 {
        if self.mended {
            MENDED_CONFIDENCE
        } else {
            EXACT_CONFIDENCE
        }
    }
}

/// "Not opening" must match "fails to open" too, so the refusal is a term only by itself.
fn read_term(term: &str) -> Vec<Word> {
    let mut words = words::read(term);
    if words.len() > 1 {
        words.retain(|word| word.spelling != REFUSES);
    }
    words
}

/// Where a phrase's words first stand close together in one clause, in any order.
fn find(phrase: &[String], keys: &[String], words: &[Word]) -> Option<Vec<usize>> {
    let mut starts = (0..keys.len()).filter(|&start| phrase.contains(&keys[start]));
    starts.find_map(|start| {
        let mut wanted: Vec<&String> = phrase.iter().collect();
        let positions = (start..keys.len())
            .take(phrase.len() + MAX_GAP)
            .take_while(|&at| words[at].clause == words[start].clause)
            .filter(|&at| {
                let index = wanted.iter().position(|&key| *key == keys[at]);
                index.map(|index| wanted.swap_remove(index)).is_some()
            })
            .collect();
        wanted.is_empty().then_some(positions)
    })
}
