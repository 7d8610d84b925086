//! A ridge regression for each category on the texts' meanings: 1 on its own texts, 0 on the rest.

use std::collections::BTreeMap;

use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

use crate::models::causes::categoriser::Example;
use crate::models::causes::taxonomy::Category;
use crate::models::sentences::{Meaning, Meanings};

/// The price of large weights, as a share of a text's mean squared distance from the centre. So it
/// suits a model whose vectors all lie close together as well as one that spreads them.
const RIDGE: f64 = 0.3;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Directions(BTreeMap<String, CategoryDirection>);

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct CategoryDirection {
    weights: Vec<f32>,
    offset: f64,
    /// The direction of the mean of its texts.
    centre: Vec<f32>,
}

impl Directions {
    /// Each category's name counts as one of its texts, so one with no examples has a direction too.
    pub fn learn(categories: &[Category], examples: &[Example], meanings: &Meanings) -> Self {
        let places = BTreeMap::from_iter(categories.iter().map(|it| &it.name).zip(0_usize..));
        let names = categories.iter().map(|it| (&it.name, &it.name));
        let texts = names.chain(examples.iter().map(|it| (&it.text, &it.category)));
        let known = |(text, name)| Some((meanings.get::<String>(text)?.numbers(), places[name]));
        let rows: Vec<(&[f32], usize)> = texts.filter_map(known).collect();
        let Some(width) = rows.first().map(|it| it.0.len()) else {
            return Self::default();
        };
        let count = rows.len() as f64;
        let numbers = rows.iter().flat_map(|it| it.0).map(|&it| f64::from(it));
        let texts = DMatrix::from_iterator(width, rows.len(), numbers);
        let mut own = DMatrix::zeros(rows.len(), categories.len());
        for (row, &(_, category)) in rows.iter().enumerate() {
            own[(row, category)] = 1.0;
        }
        let (mean, shares, sums) = (texts.column_mean(), own.row_mean(), &texts * &own);
        let mut scatter = &texts * texts.transpose() - &mean * mean.transpose() * count;
        let ridge = RIDGE * scatter.trace() / count;
        scatter += DMatrix::from_diagonal_element(width, width, ridge.max(1e-6));
        let Some(solver) = scatter.cholesky() else {
            return Self::default();
        };
        let weights = solver.solve(&(&sums - &mean * &shares * count));
        let direction = |(name, at): (&String, usize)| {
            let centre = sums.column(at).try_normalize(0.0)?;
            let direction = CategoryDirection {
                weights: weights.column(at).iter().map(|&it| it as f32).collect(),
                offset: shares[at] - weights.column(at).dot(&mean),
                centre: centre.iter().map(|&it| it as f32).collect(),
            };
            Some((name.clone(), direction))
        };
        Self(places.into_iter().filter_map(direction).collect())
    }

    /// The regression's value for a category, and the cosine with its centre. Both are 0 for a
    /// category that has been added since.
    pub fn measure(&self, category: &str, meaning: &Meaning) -> (f64, f64) {
        self.0.get(category).map_or((0.0, 0.0), |it| {
            (
                meaning.along(&it.weights) + it.offset,
                meaning.along(&it.centre),
            )
        })
    }
}
