//! Reading a text as words: shorthand spelt out, inflection removed and denials marked.

use std::collections::BTreeSet;

use rust_stemmers::{Algorithm, Stemmer};
use serde::{Deserialize, Serialize};

use super::lexicon::{
    AFTER_LIT, CONTRASTS, FILLER, FINDINGS, NEGATORS, NO_DUTY, REFUSES, REPORTING, ROUTINE,
    SAME_WORD, SHORTHAND,
};

/// The cause comes early in a write-up, so reading no further bounds the cost and loses little.
const MAX_CHARACTERS: usize = 1500;

/// A sentence model's time grows with each word, and later ones add next to nothing.
const MAX_PLAIN_WORDS: usize = 40;

/// A denial covers at most this many words, as in "no sign of hydraulic fluid leak".
const DENIAL_REACH: usize = 4;

/// Stands for any punctuation that ends a clause.
const STOP: &str = ".";

/// A word that carries meaning.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Word {
    pub spelling: String,
    pub stem: String,
    /// Terms are read as texts are, so the denied word of "no power" matches only a denied
    /// "power", and the plain word of "leak" never matches "no leak".
    pub denied: bool,
    pub clause: usize,
}

impl Word {
    /// What tells this word from others: its stem, and whether it is denied.
    pub fn key(&self) -> String {
        let mark = if self.denied { "!" } else { "" };
        format!("{mark}{}", self.stem)
    }
}

pub fn read(text: &str) -> Vec<Word> {
    let text: String = text
        .chars()
        .take(MAX_CHARACTERS)
        .filter(|character| !matches!(character, '\'' | '’'))
        .flat_map(char::to_lowercase)
        .collect();
    mark_denials(&spell_out(&tokens(&text)))
}

/// A text's words, once each, without those of routine paperwork.
pub fn telling_words(text: &str) -> Vec<Word> {
    let mut met = BTreeSet::new();
    let mut words = read(text);
    words.retain(|word| {
        (word.denied || !ROUTINE.contains(word.stem.as_str())) && met.insert(word.key())
    });
    words
}

/// What like texts share: they differ only in case, numbers, sides, shorthand, inflection, the
/// order of their words and their paperwork. A text with nothing else is like itself alone.
pub fn gist(text: &str) -> String {
    let keys = BTreeSet::from_iter(telling_words(text).iter().map(Word::key));
    match keys.is_empty() {
        true => text.trim().to_lowercase(),
        false => Vec::from_iter(keys).join(" "),
    }
}

/// The start of a text as a sentence model can read it: in lower case, with its shorthand spelt out.
pub fn plain_words(text: &str) -> String {
    let text: String = text.chars().take(MAX_CHARACTERS).collect();
    let spelt = |word: &str| {
        let word = word.to_lowercase();
        let bare = word.trim_end_matches(['.', ',', ';', ':']);
        match SHORTHAND.get(bare).filter(|_| !NEGATORS.contains(bare)) {
            Some(meaning) => format!("{meaning}{}", &word[bare.len()..]),
            None => word,
        }
    };
    Vec::from_iter(text.split_whitespace().take(MAX_PLAIN_WORDS).map(spelt)).join(" ")
}

pub fn stem(word: &str) -> String {
    let word = SAME_WORD.get(word).copied().unwrap_or(word);
    Stemmer::create(Algorithm::English).stem(word).into_owned()
}

/// Runs of letters, runs of digits, and the punctuation that matters.
fn tokens(text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let run = |belongs: fn(char) -> bool| rest.find(|c| !belongs(c)).unwrap_or(rest.len());
        let length = if first.is_alphabetic() {
            let joined = run(|c| c.is_alphabetic() || matches!(c, '/' | '&'));
            if SHORTHAND.contains_key(&rest[..joined]) {
                joined
            } else {
                run(char::is_alphabetic)
            }
        } else if first.is_numeric() {
            // A decimal point ends no clause.
            rest[..run(|c| c.is_numeric() || c == '.')]
                .trim_end_matches('.')
                .len()
        } else {
            first.len_utf8()
        };
        match first {
            '.' | ';' | '!' | '?' | '(' | ')' | '\n' => tokens.push(STOP),
            ' ' if rest.starts_with(" - ") => tokens.push(STOP),
            '/' => tokens.push("or"),
            _ if matches!(first, ',' | ':') || first.is_alphanumeric() => {
                tokens.push(&rest[..length])
            }
            _ => {}
        }
        rest = &rest[length..];
    }
    tokens
}

/// Expands shorthand and drops numbers.
fn spell_out<'a>(mut tokens: &[&'a str]) -> Vec<&'a str> {
    let is_number = |token: &str| token.starts_with(char::is_numeric);
    let mut words = Vec::new();
    while let Some(&first) = tokens.first() {
        let pair = tokens
            .get(1)
            .and_then(|second| SHORTHAND.get(format!("{first} {second}").as_str()));
        let (meaning, length) = match (tokens, pair) {
            (_, Some(meaning)) => (*meaning, 2),
            // "No. 2 tire" denies nothing.
            (["no", STOP, next, ..], _) if is_number(next) => ("", 3),
            (["no", next, ..], _) if is_number(next) => ("", 2),
            (["light" | "lt", "on", rest @ ..], _)
                if rest.first().is_none_or(|next| AFTER_LIT.contains(next)) =>
            {
                ("light illuminated", 2)
            }
            (["not", verb, ..], _) if verb.ends_with("ing") => ("refuses not", 1),
            _ if is_number(first) => ("", 1),
            _ => (SHORTHAND.get(first).copied().unwrap_or(first), 1),
        };
        words.extend(meaning.split_whitespace());
        tokens = &tokens[length..];
    }
    words
}

fn mark_denials(tokens: &[&str]) -> Vec<Word> {
    let mut words: Vec<Word> = Vec::new();
    let mut clause = 0;
    let mut reach = 0;
    for (index, &token) in tokens.iter().enumerate() {
        let ahead = &tokens[index + 1..];
        let last_denied = words
            .last()
            .is_some_and(|last| last.denied && last.clause == clause);
        match token {
            // "No cracks, leaks or dents" denies all three.
            "or" if last_denied => reach = DENIAL_REACH,
            "," if last_denied && continues_list(ahead) => reach = DENIAL_REACH,
            "and" | ":" => reach = 0,
            _ if matches!(token, STOP | ",") || CONTRASTS.contains(token) => {
                clause += 1;
                reach = 0;
            }
            _ if denies_backwards(token, ahead) => {
                if let Some(last) = words.last_mut().filter(|last| last.clause == clause) {
                    last.denied |= FINDINGS.contains(last.stem.as_str());
                }
            }
            REFUSES if matches!(ahead, ["not", "to", verb, ..] | ["not", verb, ..] if NO_DUTY.contains(stem(verb).as_str())) =>
                {}
            _ if NEGATORS.contains(token) => reach = DENIAL_REACH,
            _ if REPORTING.contains(token) => reach = 0,
            _ if FILLER.contains(token) || token.len() == 1 => {}
            _ => {
                let stem = stem(token);
                let denied = reach > 0;
                reach = if FINDINGS.contains(stem.as_str()) {
                    0
                } else {
                    reach.saturating_sub(1)
                };
                words.push(Word {
                    spelling: token.to_owned(),
                    stem,
                    denied,
                    clause,
                });
            }
        }
    }
    words
}

/// Whether the tokens after a comma are more items of a list that ends in "or".
fn continues_list(ahead: &[&str]) -> bool {
    match ahead {
        ["or", ..] | [_, "or", ..] => true,
        [_, ",", rest @ ..] => continues_list(rest),
        _ => false,
    }
}

/// As in "leak not found", "leaks: none" and "crack free".
fn denies_backwards(token: &str, ahead: &[&str]) -> bool {
    match (token, ahead) {
        ("free", _) | ("none" | "nil" | "negative", [] | [STOP | ",", ..]) => true,
        ("not" | "none", [next, ..]) => REPORTING.contains(next),
        _ => false,
    }
}
