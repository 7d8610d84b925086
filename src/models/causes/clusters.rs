//! Proposing new categories from the texts that fit none.
//!
//! K-means splits the texts' TF-IDF vectors into more groups than are likely to exist. Groups about
//! the same thing are then joined, and texts far from their group's centre are let go, so that
//! unrelated texts give no proposal at all.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use linfa::DatasetBase;
use linfa::traits::{Fit, Predict};
use linfa_clustering::{KMeans, KMeansError};
use ndarray::{Array1, Array2, Axis};
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256Plus;
use serde::{Deserialize, Serialize};

use super::features::rarity;
use super::words::{Word, telling_words};

const MAX_TEXTS: usize = 1500;
const MAX_WORDS: usize = 200;
const MAX_GROUPS: usize = 30;
const MIN_MEMBERS: usize = 3;
const MAX_KEY_WORDS: usize = 5;
const MAX_NAME_WORDS: usize = 3;

/// Groups whose centres have at least this cosine are about the same thing.
const SAME_SUBJECT: f64 = 0.6;
/// The least cosine between a member and its group's centre.
const BELONGS: f64 = 0.5;

/// Texts that seem to share a cause.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cluster {
    pub name: String,
    /// Words that most members have, most telling first.
    pub key_words: Vec<String>,
    /// Indices into the texts, most typical first.
    pub members: Vec<usize>,
}

#[derive(Debug, thiserror::Error)]
#[error("the texts could not be clustered ({0}); try again with another seed")]
pub struct ClusterError(#[from] KMeansError);

/// The coherent clusters among the texts, largest first. Of very many texts, the last are used.
pub fn propose_clusters(
    texts: &[impl AsRef<str>],
    seed: u64,
) -> Result<Vec<Cluster>, ClusterError> {
    let corpus = Corpus::new(texts);
    if corpus.texts.len() < MIN_MEMBERS {
        return Ok(Vec::new());
    }
    let groups = corpus.join_alike(corpus.split(seed)?);
    let mut clusters: Vec<Cluster> = groups
        .iter()
        .filter_map(|group| corpus.describe(&corpus.core(group)))
        .collect();
    clusters.sort_by_key(|cluster| Reverse(cluster.members.len()));
    Ok(clusters)
}

/// The texts that share a word with others. A group is a list of its rows.
struct Corpus {
    /// Each text's index among those given, and its words.
    texts: Vec<(usize, Vec<Word>)>,
    /// The key of each column's word.
    columns: Vec<String>,
    vectors: Array2<f64>,
}

impl Corpus {
    fn new(texts: &[impl AsRef<str>]) -> Self {
        let mut texts: Vec<(usize, Vec<Word>)> = texts
            .iter()
            .enumerate()
            .skip(texts.len().saturating_sub(MAX_TEXTS))
            .map(|(index, text)| (index, telling_words(text.as_ref())))
            .collect();
        let text_count = texts.len();
        let mut seen: BTreeMap<String, usize> = BTreeMap::new();
        for word in texts.iter().flat_map(|(_, words)| words) {
            *seen.entry(word.key()).or_default() += 1;
        }
        let mut columns: Vec<String> = seen.keys().cloned().collect();
        columns.retain(|key| seen[key] >= MIN_MEMBERS);
        columns.sort_by_key(|key| Reverse(seen[key]));
        columns.truncate(MAX_WORDS);
        texts.retain(|(_, words)| words.iter().any(|word| columns.contains(&word.key())));

        let mut vectors = Array2::zeros((texts.len(), columns.len()));
        for (mut vector, (_, words)) in vectors.rows_mut().into_iter().zip(&texts) {
            // Rare words have no column but count toward the length: a text made mostly of them
            // is close to no centre.
            let weight = |word: &Word| rarity(seen[&word.key()].max(MIN_MEMBERS), text_count);
            let squares: f64 = words.iter().map(|word| weight(word).powi(2)).sum();
            for word in words {
                let key = word.key();
                if let Some(column) = columns.iter().position(|column| *column == key) {
                    vector[column] = weight(word) / squares.sqrt();
                }
            }
        }
        Self {
            texts,
            columns,
            vectors,
        }
    }

    fn split(&self, seed: u64) -> Result<Vec<Vec<usize>>, KMeansError> {
        // K-means accepts more groups than there are different rows, and then leaves some empty.
        let different: BTreeSet<Vec<u64>> = self
            .vectors
            .outer_iter()
            .map(|row| row.iter().map(|value| value.to_bits()).collect())
            .collect();
        let count = (self.texts.len() / 2).min(different.len()).min(MAX_GROUPS);
        let model = KMeans::params_with_rng(count, Xoshiro256Plus::seed_from_u64(seed))
            .n_runs(2)
            .max_n_iterations(30)
            .fit(&DatasetBase::from(self.vectors.view()))?;
        let labels: Array1<usize> = model.predict(&self.vectors);
        let mut groups = vec![Vec::new(); count];
        for (row, &label) in labels.iter().enumerate() {
            groups[label].push(row);
        }
        groups.retain(|group| !group.is_empty());
        Ok(groups)
    }

    fn join_alike(&self, mut groups: Vec<Vec<usize>>) -> Vec<Vec<usize>> {
        loop {
            let centres: Vec<_> = groups.iter().map(|group| self.centre(group)).collect();
            let closest = (0..groups.len())
                .flat_map(|later| (0..later).map(move |earlier| (earlier, later)))
                .map(|(earlier, later)| (centres[earlier].dot(&centres[later]), earlier, later))
                .max_by(|a, b| a.0.total_cmp(&b.0));
            match closest {
                Some((cosine, earlier, later)) if cosine >= SAME_SUBJECT => {
                    let joining = groups.remove(later);
                    groups[earlier].extend(joining);
                }
                _ => return groups,
            }
        }
    }

    /// The rows that belong to a group, most typical first.
    fn core(&self, group: &[usize]) -> Vec<usize> {
        let centre = self.centre(group);
        let cosine = |row: usize| self.vectors.row(row).dot(&centre);
        let mut core = group.to_vec();
        core.retain(|&row| cosine(row) >= BELONGS);
        core.sort_by(|&a, &b| cosine(b).total_cmp(&cosine(a)).then(a.cmp(&b)));
        core
    }

    /// None if the group is too small, or no word is common to most of it.
    fn describe(&self, group: &[usize]) -> Option<Cluster> {
        if group.len() < MIN_MEMBERS {
            return None;
        }
        let centre = self.centre(group);
        let mut shared: Vec<usize> = (0..self.columns.len()).collect();
        shared.retain(|&column| {
            let have = |&&row: &&usize| self.vectors[(row, column)] > 0.0;
            2 * group.iter().filter(have).count() > group.len()
        });
        shared.sort_by(|&a, &b| centre[b].total_cmp(&centre[a]));

        // Words are spelt, and ordered in the name, as the most typical members have them.
        let written: Vec<&Word> = group.iter().flat_map(|&row| &self.texts[row].1).collect();
        let places: Vec<usize> = shared
            .iter()
            .take(MAX_KEY_WORDS)
            .filter_map(|&at| written.iter().position(|w| w.key() == self.columns[at]))
            .collect();
        let name_places: BTreeSet<usize> = places.iter().copied().take(MAX_NAME_WORDS).collect();
        Some(Cluster {
            name: name(name_places.iter().map(|&place| written[place]))?,
            key_words: places.iter().map(|&at| phrase([written[at]])).collect(),
            members: group.iter().map(|&row| self.texts[row].0).collect(),
        })
    }

    /// The direction of a group's mean, of length 1.
    fn centre(&self, group: &[usize]) -> Array1<f64> {
        let sum = self.vectors.select(Axis(0), group).sum_axis(Axis(0));
        &sum / sum.dot(&sum).sqrt()
    }
}

/// The words as a phrase in sentence case, or none if there are no words.
fn name<'a>(words: impl IntoIterator<Item = &'a Word>) -> Option<String> {
    let phrase = phrase(words);
    let mut letters = phrase.chars();
    Some(letters.next()?.to_uppercase().chain(letters).collect())
}

fn phrase<'a>(words: impl IntoIterator<Item = &'a Word>) -> String {
    let mut parts = Vec::new();
    let mut denying = false;
    for word in words {
        if word.denied && !denying {
            parts.push("no");
        }
        denying = word.denied;
        parts.push(&word.spelling);
    }
    parts.join(" ")
}
