//! Life distributions, and fitting them to censored and truncated lives.
//!
//! [`analyse`] is the entry point: a [`Sample`] and [`Options`] go in, and an [`Analysis`] or a
//! [`NoFit`] comes out. Forecasts need only a [`Curve`], and [`uncertainty_draws`] of it.
//! [`compare_groups`] and [`find_differences`] ask whether one curve serves all units, and
//! [`Recurrence`] describes units that are repaired and fail again.

mod analysis;
mod bounds;
mod coarse;
mod distribution;
mod estimate;
mod goodness;
mod groups;
mod kaplan_meier;
mod line;
mod lives;
mod no_fit;
mod numeric;
mod ranks;
mod recurrence;
mod resample;
mod sample;

pub use analysis::{
    Analysis, BoundsMethod, Candidate, CauseFit, CurvePoint, LifeEstimate, Method, Model, Options,
    Plots, PointEstimate, Verdict, analyse, point_estimate, rejects_fit, uncertainty_draws,
};
pub(crate) use analysis::{Warning, analyse_with_warnings};
pub use bounds::Bounds;
pub use distribution::{Competing, Curve, Distribution, Lognormal, Mixture, Weibull};
pub use estimate::{Worksheet, WorksheetRow};
pub use goodness::ks_distance;
pub use groups::{
    Comparison, Contrast, Difference, GroupFit, LabelledLife, Search, compare_groups,
    find_differences,
};
pub use kaplan_meier::{KaplanMeier, Step};
pub use line::{Confidence, Contour, WeibullFit, posterior_draws};
pub use lives::{End, InvalidLife, Life, Lives};
pub use no_fit::NoFit;
pub(super) use numeric::gamma::GammaQuantiles;
pub use ranks::{PlottingPosition, Ranks, plotting_positions};
pub use recurrence::{CrowAmsaa, CumulativePoint, Recurrence, Trend, TrendTest};
pub use sample::Sample;
