//! Neural networks as forecasters.
//!
//! A network cannot follow a trend beyond the values that it has seen, and wastes its few samples
//! on learning a cycle. So it forecasts the error of a plain rule, from that rule's latest errors.
//! Over the mean, that is the same as working on the values themselves.

use super::baselines::{Baseline, Rule};
use super::error::SeriesError;
use super::history::{Forecaster, History};
use crate::models::perceptron::{self, Activation, Perceptron, Samples};
use crate::models::radial_basis::{self, RadialBasis};

const MAX_STEPS: usize = 20;
const RADIAL_WIDTH: f64 = 2.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NetworkFamily {
    RadialBasis,
    Perceptron(Activation),
}

/// Everything that decides which network a history gives.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct NetworkDesign {
    pub family: NetworkFamily,
    pub rule: Rule,
    pub lags: usize,
    pub hidden: usize,
    pub weight_decay: f64,
    /// Networks from this many random starts are averaged.
    pub starts: u64,
    pub seed: u64,
}

pub struct Network {
    inputs: NetworkInputs,
    committee: Committee,
}

/// Networks that differ only in their random start, and answer with their mean.
pub struct Committee {
    members: Vec<EnsembleMember>,
}

impl NetworkDesign {
    pub fn fit(&self, history: History) -> Result<Network, SeriesError> {
        let inputs = NetworkInputs {
            baseline: self.rule.fit(history.values),
            lags: self.lags,
            explanatory_steps: matches!(self.rule, Rule::Drift | Rule::SeasonalNaive(_)),
        };
        let samples = history.samples(
            self.rule.warm_up() + self.lags,
            |past| inputs.of(past),
            |index| inputs.error_at(history, index),
        )?;
        let seeds = (0..self.starts).map(|start| self.seed.wrapping_add(start));
        let committee =
            Committee::train(self.family, self.hidden, self.weight_decay, &samples, seeds)?;
        Ok(Network { inputs, committee })
    }
}

impl Forecaster for Network {
    fn next(&self, history: History) -> f64 {
        self.inputs.baseline.next(history) + self.committee.predict(&self.inputs.of(history))
    }

    fn describe(&self) -> String {
        let lags = self.inputs.lags;
        let plural = if lags == 1 { "" } else { "s" };
        format!(
            "{lags} lag{plural} and a hidden layer of {}, correcting {}",
            self.committee.hidden_units(),
            self.inputs.baseline.describe()
        )
    }
}

impl Committee {
    pub fn train(
        family: NetworkFamily,
        hidden_units: usize,
        weight_decay: f64,
        samples: &Samples,
        seeds: impl Iterator<Item = u64>,
    ) -> Result<Self, SeriesError> {
        let train = |seed| match family {
            NetworkFamily::RadialBasis => {
                let training = radial_basis::RadialTraining {
                    centres: hidden_units,
                    width: RADIAL_WIDTH,
                    weight_decay,
                };
                training.fit(samples, seed).map(EnsembleMember::RadialBasis)
            }
            NetworkFamily::Perceptron(hidden) => {
                let training = perceptron::Training {
                    hidden_units,
                    hidden,
                    output: Activation::Linear,
                    weight_decay,
                    max_steps: MAX_STEPS,
                };
                Ok(EnsembleMember::Perceptron(training.fit(samples, seed)))
            }
        };
        Ok(Self {
            members: seeds.map(train).collect::<Result<_, _>>()?,
        })
    }

    pub fn predict(&self, inputs: &[f64]) -> f64 {
        let answers = self.members.iter().map(|member| match member {
            EnsembleMember::RadialBasis(network) => network.predict(inputs),
            EnsembleMember::Perceptron(network) => network.predict(inputs),
        });
        answers.sum::<f64>() / self.members.len() as f64
    }

    /// A radial basis network may have fewer than were asked for.
    fn hidden_units(&self) -> usize {
        match &self.members[0] {
            EnsembleMember::RadialBasis(network) => network.centres(),
            EnsembleMember::Perceptron(network) => network.hidden_units(),
        }
    }
}

enum EnsembleMember {
    RadialBasis(RadialBasis),
    Perceptron(Perceptron),
}

/// A baseline's latest errors, and the last explanatory value.
struct NetworkInputs {
    baseline: Baseline,
    lags: usize,
    /// Where the series is taken in steps, so is its explanatory variable, which may trend too.
    explanatory_steps: bool,
}

impl NetworkInputs {
    fn of(&self, history: History) -> Vec<f64> {
        let errors = (1..=self.lags).map(|lag| self.error_at(history, history.len() - lag));
        let explanatory = match history.explanatory {
            Some([.., before, last]) if self.explanatory_steps => Some(last - before),
            values => values.and_then(<[f64]>::last).copied(),
        };
        errors.chain(explanatory).collect()
    }

    fn error_at(&self, history: History, index: usize) -> f64 {
        history.values[index] - self.baseline.next(history.until(index))
    }
}
