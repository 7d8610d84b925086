//! A kernel ridge regression for each category on the texts' meanings.
//!
//! Two texts are alike by `exp(γ·(cosine − 1))`. The cosine is taken from the mean of the examples,
//! so that it suits a model whose vectors all lie close together as well as one that spreads them.
//! A category's target is 1 on its own texts and 0 on the rest, less its share of them. So a text
//! that is like none is evidence for nothing, however common a category is.

use std::collections::BTreeMap;

use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

use crate::models::causes::categoriser::{Example, label, latest_of_each};
use crate::models::causes::taxonomy::Category;
use crate::models::sentences::{Meaning, Meanings};

const GAMMA: f64 = 2.0;
const RIDGE: f64 = 0.3;
/// The cost of learning grows with the cube of this.
const MOST_EXAMPLES: usize = 1000;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct MeaningKernel {
    /// Each category's place in an anchor's weights.
    places: BTreeMap<String, usize>,
    mean: Vec<f32>,
    anchors: Vec<KernelAnchor>,
}

/// A text that was learnt from. Its meaning is looked up, so as not to be stored twice.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct KernelAnchor {
    text: String,
    category: usize,
    along_mean: f64,
    weights: Vec<f32>,
}

/// What a text's meaning says for one category.
#[derive(Clone, Copy)]
pub struct MeaningFor {
    pub evidence: f64,
    /// With the nearest of its texts.
    pub cosine: f64,
    /// Whether it has more texts than its name.
    pub has_examples: bool,
}

const NOTHING: MeaningFor = MeaningFor {
    evidence: 0.0,
    cosine: -1.0,
    has_examples: false,
};

impl MeaningKernel {
    /// Each category's name counts as one of its texts, so one with no examples can be found too.
    pub fn learn(categories: &[Category], examples: &[Example], meanings: &Meanings) -> Self {
        let (categories, labels) = label(categories, examples);
        let latest = latest_of_each(&labels, categories.len(), MOST_EXAMPLES).into_iter();
        let names = categories.iter().map(|it| &it.name).zip(0..);
        let texts = names
            .clone()
            .chain(latest.map(|at| (&examples[at].text, labels[at])));
        let known =
            texts.filter_map(|(text, category)| Some((text, category, meanings.get(text)?)));
        let rows = Vec::from_iter(known);
        let (count, width) = (
            rows.len(),
            rows.first().map_or(0, |it| it.2.numbers().len()),
        );

        let numbers = rows
            .iter()
            .flat_map(|it| it.2.numbers())
            .map(|&it| f64::from(it));
        let vectors = DMatrix::from_iterator(width, count, numbers);
        let mean = Vec::from_iter(vectors.column_mean().iter().map(|&it| it as f32));
        let along_mean = Vec::from_iter(rows.iter().map(|it| it.2.along(&mean)));
        let (products, centred) = (vectors.transpose() * &vectors, cosine_from(&mean));
        let alike = DMatrix::from_fn(count, count, |a, b| match a == b {
            true => 1.0 + RIDGE,
            false => likeness(centred(products[(a, b)], along_mean[a], along_mean[b])),
        });
        let own = DMatrix::from_fn(count, categories.len(), |row, it| {
            f64::from(rows[row].1 == it)
        });
        let shares = own.row_mean();
        let targets = own.map_with_location(|_, category, it| it - shares[category]);
        let Some(weights) = alike.cholesky().map(|it| it.solve(&targets)) else {
            return Self::default();
        };
        let anchors = rows
            .iter()
            .enumerate()
            .map(|(row, &(text, category, _))| KernelAnchor {
                text: text.clone(),
                category,
                along_mean: along_mean[row],
                weights: weights.row(row).iter().map(|&it| it as f32).collect(),
            });
        Self {
            places: names.map(|(name, at)| (name.clone(), at)).collect(),
            mean: mean.clone(),
            anchors: anchors.collect(),
        }
    }

    /// Those whose meanings [`measure`](Self::measure) needs.
    pub fn texts(&self) -> impl Iterator<Item = &String> {
        self.anchors.iter().map(|it| &it.text)
    }

    /// Gives what the meaning says for a category. That is nothing for one that has been added since.
    pub fn measure(&self, meaning: &Meaning, meanings: &Meanings) -> impl Fn(&str) -> MeaningFor {
        let (along_mean, centred) = (meaning.along(&self.mean), cosine_from(&self.mean));
        let mut all = vec![NOTHING; self.places.len()];
        for anchor in &self.anchors {
            let Some(other) = meanings.get(&anchor.text) else {
                continue;
            };
            let cosine = centred(
                meaning.along(other.numbers()),
                along_mean,
                anchor.along_mean,
            );
            let alike = likeness(cosine);
            for (category, &weight) in all.iter_mut().zip(&anchor.weights) {
                category.evidence += alike * f64::from(weight);
            }
            let own = &mut all[anchor.category];
            own.cosine = cosine.max(own.cosine);
            own.has_examples |= !self.places.contains_key(&anchor.text);
        }
        move |category| self.places.get(category).map_or(NOTHING, |&at| all[at])
    }
}

/// Gives the cosine of two meanings as seen from `mean`, from their product with each other and
/// each one's product with it.
fn cosine_from(mean: &[f32]) -> impl Fn(f64, f64, f64) -> f64 + use<> {
    let square: f64 = mean.iter().map(|&it| f64::from(it).powi(2)).sum();
    move |product, a, b| {
        let distance = |along_mean: f64| (1.0 - 2.0 * along_mean + square).max(1e-5).sqrt();
        (product - a - b + square) / (distance(a) * distance(b))
    }
}

fn likeness(cosine: f64) -> f64 {
    (GAMMA * (cosine.min(1.0) - 1.0)).exp()
}
