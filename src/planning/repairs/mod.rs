//! Repairs: how long each vendor takes, how long its units then last, and what is out or late.

mod board;
mod lasting;
mod turnaround;
mod vendors;

pub use board::{
    LONGEST_WAIT_DAYS, OpenRepair, RepairBoard, RepairRecords, WaitingUnit, has_waited_too_long,
};
pub use lasting::VendorLife;
pub use turnaround::{RepairTimes, vendor_turnarounds};
pub use vendors::{RepairFigures, VendorRecord, VendorWork};
