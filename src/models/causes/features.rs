//! What the learner sees of a text.

use std::collections::BTreeMap;

use super::terms::ParsedText;
use super::words::Word;

/// Named features with their prominence in one text.
pub type Features = BTreeMap<String, f64>;

/// A write-up gives the fault first and the repair after, so a word's prominence fades over
/// about this many words, down to a floor.
const FADE_LENGTH: f64 = 14.0;
const FADE_FLOOR: f64 = 0.3;

const PAIR_PROMINENCE: f64 = 0.3;
const TERM_PROMINENCE: f64 = 2.0;
const FIRST_TERM_PROMINENCE: f64 = 1.4;

/// A word's first letters join what the stemmer cannot: slips, and other languages' endings.
const BEGINNING_LETTERS: usize = 4;
const BEGINNING_PROMINENCE: f64 = 0.5;

/// Words, their beginnings, pairs of neighbours, the categories whose terms appear, and which of
/// them comes first.
pub fn features(reading: &ParsedText) -> Features {
    let mut features = Features::new();
    let keys: Vec<String> = reading.words.iter().map(Word::key).collect();
    for (position, key) in keys.iter().enumerate() {
        let prominence = FADE_FLOOR + (-(position as f64) / FADE_LENGTH).exp();
        features.entry(key.clone()).or_insert(prominence);
        let Word {
            spelling, denied, ..
        } = &reading.words[position];
        if let Some((end, _)) = spelling
            .char_indices()
            .nth(BEGINNING_LETTERS)
            .filter(|_| !denied)
        {
            features
                .entry(format!("~{}", &spelling[..end]))
                .or_insert(BEGINNING_PROMINENCE * prominence);
        }
        if let Some(next) = keys.get(position + 1) {
            features
                .entry(format!("{key} {next}"))
                .or_insert(PAIR_PROMINENCE * prominence);
        }
    }
    let first = reading.matches.iter().map(|found| found.positions[0]).min();
    for found in &reading.matches {
        features.insert(format!("#{}", found.category), TERM_PROMINENCE);
        if Some(found.positions[0]) == first {
            features.insert(format!("^{}", found.category), FIRST_TERM_PROMINENCE);
        }
    }
    features
}

/// The smoothed inverse document frequency of something seen in `seen` of `texts` texts.
pub fn rarity(seen: usize, texts: usize) -> f64 {
    1.0 + ((1 + texts) as f64 / (1 + seen) as f64).ln()
}
