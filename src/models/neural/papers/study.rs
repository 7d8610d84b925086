//! The papers' figure, tables and validation, for any lives.

use rand::SeedableRng;
use rand::seq::index;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::ranked::mape;
use super::{Architecture, Design, Ranked};
use crate::models::life::{Curve, Lives, Ranks, WeibullFit};
use crate::models::neural::NoModel;

const INPUTS: [usize; 4] = [1, 2, 3, 4];
const HIDDEN: [usize; 6] = [2, 4, 6, 10, 15, 20];
const HELD_BACK: f64 = 0.3;

/// What the papers report. Every error is in-sample, and says nothing of how a net forecasts.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Study {
    pub architecture: Architecture,
    /// One point for each failure, thinned evenly to 100.
    pub figure: Vec<FigurePoint>,
    /// The back-propagation net with 1 to 4 inputs and the chosen hidden size.
    pub by_inputs: Vec<SizeError>,
    /// The same with the chosen inputs and 2 to 20 hidden units.
    pub by_hidden: Vec<SizeError>,
    /// The RBF net with more and more centres, up to one for each point.
    pub by_centres: Vec<SizeError>,
    pub validation: Validation,
}

/// The probability of failure by one failure's age: its rank, and each model's value.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct FigurePoint {
    pub age: f64,
    pub actual: f64,
    /// By maximum likelihood.
    pub weibull: f64,
    pub backprop: f64,
    pub rbf: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SizeError {
    pub inputs: usize,
    pub hidden: usize,
    /// In percent.
    pub mape: f64,
}

/// The back-propagation net trained on 70% of the points and asked for the rest.
///
/// As in the thesis, all lives are ranked and lagged before they are split, so the training rows
/// already hold the lives held back. It tests interpolation, not forecasting.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Validation {
    pub training_mape: f64,
    pub held_back_mape: f64,
    pub held_back: Vec<Prediction>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Prediction {
    pub age: f64,
    pub actual: f64,
    pub predicted: f64,
}

impl Study {
    pub fn new(
        lives: &Lives,
        architecture: Architecture,
        ranks: Ranks,
        seed: u64,
    ) -> Result<Self, NoModel> {
        let weibull = WeibullFit::maximum_likelihood(lives)?.curve();
        let ranked = Ranked::new(lives, ranks)?;
        let Architecture { inputs, hidden } = architecture;
        let backprop = Design::Backprop(architecture).train(&ranked, seed)?;
        let rbf = Design::radial_basis(inputs, &ranked).train(&ranked, seed)?;
        let figure = (ranked.points().iter())
            .zip(backprop.outputs().zip(rbf.outputs()))
            .map(|(point, (backprop, rbf))| FigurePoint {
                age: point.age,
                actual: point.probability,
                weibull: weibull.probability_of_failure(point.age),
                backprop,
                rbf,
            });

        let error_of = |design: Design| {
            let (inputs, hidden) = match design {
                Design::Backprop(size) => (size.inputs, size.hidden),
                Design::RadialBasis { inputs, centres } => (inputs, centres),
                Design::Grnn { inputs } => (inputs, ranked.points().len()),
            };
            let mape = match design {
                Design::Backprop(size) if size == architecture => backprop.in_sample_mape(),
                _ => design.train(&ranked, seed)?.in_sample_mape(),
            };
            Ok(SizeError {
                inputs,
                hidden,
                mape,
            })
        };
        let table = |designs: &[Design]| -> Result<_, NoModel> {
            designs.par_iter().copied().map(error_of).collect()
        };
        let sized = |inputs, hidden| Design::Backprop(Architecture { inputs, hidden });
        let mut centres = Vec::from([8, 4, 2, 1].map(|each| ranked.points().len().div_ceil(each)));
        centres.dedup();
        let radial = |centres| Design::RadialBasis { inputs, centres };
        Ok(Self {
            architecture,
            figure: figure.collect(),
            by_inputs: table(&INPUTS.map(|inputs| sized(inputs, hidden)))?,
            by_hidden: table(&HIDDEN.map(|hidden| sized(inputs, hidden)))?,
            by_centres: table(&Vec::from_iter(centres.into_iter().map(radial)))?,
            validation: Validation::new(&ranked, architecture, seed)?,
        })
    }
}

impl Validation {
    fn new(ranked: &Ranked, architecture: Architecture, seed: u64) -> Result<Self, NoModel> {
        let points = ranked.points();
        let count = (HELD_BACK * points.len() as f64).round() as usize;
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let places = index::sample(&mut rng, points.len(), count).into_vec();
        let network = Design::Backprop(architecture).train_without(&places, ranked, seed)?;
        let (mut training, mut held_back) = (Vec::new(), Vec::new());
        for (place, (point, predicted)) in points.iter().zip(network.outputs()).enumerate() {
            let part = if places.contains(&place) {
                &mut held_back
            } else {
                &mut training
            };
            part.push(Prediction {
                age: point.age,
                actual: point.probability,
                predicted,
            });
        }
        let error = |part: &[Prediction]| mape(part.iter().map(|it| (it.actual, it.predicted)));
        Ok(Self {
            training_mape: error(&training),
            held_back_mape: error(&held_back),
            held_back,
        })
    }
}
