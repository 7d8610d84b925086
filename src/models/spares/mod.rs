//! From demand to stock: the shelf over time, the level to hold, and the best use of a budget.

mod budget;
mod knapsack;
mod level;
mod network;
mod pool;
mod portfolio;
mod projection;
mod station;
mod turnaround;
mod waits;

pub use budget::{Allocation, Need, Outcome};
pub use level::{Level, pipeline_days};
pub use projection::{Projection, Shop, Shortages, Supply};
pub(crate) use {
    network::{StationDemand, StockCurve},
    pool::{Away, RepairRoute, Repairs, SparesPool, Standards},
    portfolio::{Achieved, FittedUnits, Portfolio, SparesClaim, StockGoal},
    station::share_of,
    turnaround::{Turnaround, Visit},
    waits::Waits,
};
