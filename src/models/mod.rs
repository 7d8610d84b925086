//! Statistics and planning mathematics. Nothing here knows SQL, HTTP, async or the clock: dates
//! and random seeds are passed in.

pub mod causes;
pub mod contest;
pub mod demand;
pub(crate) mod issues;
mod lanes;
pub mod life;
pub mod neural;
pub mod perceptron;
pub mod radial_basis;
pub mod reliability;
pub mod replacement;
pub(crate) mod sentences;
pub mod series;
pub mod spares;
pub(crate) mod wear;
