//! From demand to stock: the shelf over time, the level to hold, and the best use of a budget.

mod budget;
mod level;
mod projection;

pub use budget::{Allocation, Need, Outcome};
pub use level::{Level, pipeline_days};
pub use projection::{Projection, Shop, Shortages, Supply};
