//! Recognising misspellings of the words that terms are made of.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::lexicon::{LOOKALIKES, SAME_WORD};
use super::words::{Word, stem};

/// In a shorter word, most wrong letters make another real word, as "front" is to "frost".
const LONG_WORD: usize = 8;

/// Right spellings, each with its stem.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Dictionary(BTreeMap<String, String>);

impl Dictionary {
    pub fn new<'a>(words: impl Iterator<Item = &'a Word>) -> Self {
        let mut spellings = BTreeMap::new();
        for word in words {
            spellings.insert(word.spelling.clone(), word.stem.clone());
            spellings.insert(word.stem.clone(), word.stem.clone());
        }
        let stems: BTreeSet<String> = spellings.values().cloned().collect();
        let variants = SAME_WORD.keys().map(|&form| (form.to_owned(), stem(form)));
        spellings.extend(variants.filter(|(_, stem)| stems.contains(stem)));
        Self(spellings)
    }

    /// The stem that the writer meant, if the word is a misspelling of a known one.
    pub fn correction(&self, word: &Word) -> Option<&str> {
        let spelling = word.spelling.as_str();
        let is_real = LOOKALIKES.contains(spelling) || SAME_WORD.contains_key(spelling);
        if is_real || self.0.contains_key(&word.stem) {
            return None;
        }
        // People seldom mistype a first letter, and "track" is no "crack".
        let initial = word.spelling.chars().next()?;
        self.0
            .range(initial.to_string()..)
            .take_while(|(known, _)| known.starts_with(initial))
            .filter_map(|(known, stem)| Some((slips(&word.spelling, known)?, stem.as_str())))
            .min()
            .map(|(_, stem)| stem)
    }
}

/// The number of typing slips between two words, if few enough for words of their length.
fn slips(typed: &str, known: &str) -> Option<usize> {
    let letters = |word: &str| {
        let mut letters: Vec<char> = word.chars().collect();
        letters.sort_unstable();
        letters
    };
    let allowed = match known.len() {
        ..4 => return None,
        // Only a swap: any other change to so short a word makes another word.
        4 if typed.len() != 4 || letters(typed) != letters(known) => return None,
        4..10 => 1,
        _ => 2,
    };
    if typed.len().abs_diff(known.len()) > allowed {
        return None;
    }
    if known.len() < LONG_WORD && typed.len() == known.len() {
        let changed = Vec::from_iter(typed.chars().zip(known.chars()).filter(|(a, b)| a != b));
        if matches!(changed[..], [(a, b)] if !is_easily_typed_for(a, b)) {
            return None;
        }
    }
    Some(strsim::osa_distance(typed, known)).filter(|&distance| distance <= allowed)
}

/// One vowel for another, or the key beside the right one.
fn is_easily_typed_for(a: char, b: char) -> bool {
    const KEYS: &str = "qwertyuiop asdfghjkl zxcvbnm";
    let places = KEYS.find(a).zip(KEYS.find(b));
    [a, b].iter().all(|it| "aeiou".contains(*it)) || places.is_some_and(|(a, b)| a.abs_diff(b) == 1)
}
