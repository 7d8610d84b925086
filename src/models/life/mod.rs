//! Life distributions, and fitting them to censored and truncated lives.

mod bounds;
mod curve;
mod family;
mod jet;
mod kaplan_meier;
mod likelihood;
mod line_fit;
mod lives;
mod no_fit;
mod normal;
mod posterior;
mod ranks;
mod solve;
mod weibull;
mod weibull_fit;

pub use bounds::{Bounds, Confidence};
pub use curve::Curve;
pub use kaplan_meier::{KaplanMeier, Step};
pub use lives::{End, InvalidLife, Life, Lives};
pub use no_fit::NoFit;
pub use posterior::posterior_draws;
pub use ranks::{PlottingPosition, Ranks, plotting_positions};
pub use weibull::Weibull;
pub use weibull_fit::WeibullFit;
