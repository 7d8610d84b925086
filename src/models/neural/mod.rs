//! Networks that model a life curve.
//!
//! [`Study`] reproduces the papers' networks and their in-sample figures. [`HazardEnsemble`] is a
//! network built for planning. Whether any of them deserves to be used is for the
//! [`contest`](super::contest) to say.

mod cohort;
mod hazard;
mod papers;
mod warped;

pub use cohort::{Cohort, Covariates};
pub(super) use cohort::{Member, batches, pool};
pub(super) use hazard::HazardNetwork;
pub use hazard::{HazardEnsemble, Inputs};
pub use papers::{Architecture, FigurePoint, Prediction, SizeError, Study, Validation};
pub(super) use papers::{Design, Ranked};
use serde::{Deserialize, Serialize};
pub use warped::WarpedWeibull;

use super::life::NoFit;

/// Why a model cannot be learnt. Each message names the cause and a remedy.
#[derive(Clone, Debug, PartialEq, thiserror::Error, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum NoModel {
    #[error(transparent)]
    NoFit(#[from] NoFit),
    #[error(
        "a network needs {needed} failures and there are {found}; use the Weibull until there are more"
    )]
    TooFewFailures { found: u64, needed: u64 },
    #[error("the failures are at fewer than three different ages; use the Weibull")]
    TooFewAges,
    #[error("a network takes 1 to 12 inputs and 1 to 100 hidden units; give both, as in 3,6")]
    Architecture,
    #[error("the network could not be trained on these lives; use the Weibull")]
    Untrainable,
}
