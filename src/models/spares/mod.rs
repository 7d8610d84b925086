//! From demand to stock: the shelf over time, the level to hold, and the best use of a budget.

mod budget;
mod level;
mod pool;
mod projection;
mod station;
mod turnaround;

pub use budget::{Allocation, Need, Outcome};
pub use level::{Level, pipeline_days};
pub use projection::{Projection, Shop, Shortages, Supply};
pub(crate) use {
    pool::{Away, RepairRoute, Repairs, SparesPool, Standards},
    station::{share_of, waiting_at_station},
    turnaround::{Turnaround, Visit},
};
