//! The papers' networks, which map a sorted failure time and those before it to its rank.

mod grnn;
mod network;
mod ranked;
mod study;

use std::fmt;
use std::str::FromStr;

pub use network::Design;
pub use ranked::Ranked;
use serde::{Deserialize, Serialize};
pub use study::{FigurePoint, Prediction, SizeError, Study, Validation};

use super::NoModel;

/// The size of the back-propagation net. It is read as `3,6` and shown as `3-6-1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Architecture {
    inputs: usize,
    hidden: usize,
}

impl Architecture {
    pub fn new(inputs: usize, hidden: usize) -> Result<Self, NoModel> {
        let allowed = (1..=12).contains(&inputs) && (1..=100).contains(&hidden);
        allowed
            .then_some(Self { inputs, hidden })
            .ok_or(NoModel::Architecture)
    }

    pub fn inputs(self) -> usize {
        self.inputs
    }

    pub fn hidden(self) -> usize {
        self.hidden
    }

    pub fn weight_count(self) -> usize {
        1 + self.hidden * (self.inputs + 2)
    }
}

impl Default for Architecture {
    fn default() -> Self {
        Self {
            inputs: 3,
            hidden: 6,
        }
    }
}

impl FromStr for Architecture {
    type Err = NoModel;

    fn from_str(text: &str) -> Result<Self, NoModel> {
        let size = |text: &str| text.trim().parse().map_err(|_| NoModel::Architecture);
        let (inputs, hidden) = text.split_once(',').ok_or(NoModel::Architecture)?;
        Self::new(size(inputs)?, size(hidden)?)
    }
}

impl fmt::Display for Architecture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{}-1", self.inputs, self.hidden)
    }
}
