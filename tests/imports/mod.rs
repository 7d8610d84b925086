//! Records in and out: the forms that files take, the import page, undo, exports and the API.

mod api;
mod audit;
mod downloads;
mod export;
mod faults;
mod flying;
mod forms;
mod identity;
mod overlap;
mod page;
mod quality;
mod undo;

use crate::support::{KINDS, Site};

/// Every record, as text.
fn records(site: &Site) -> String {
    KINDS.map(|kind| site.ok(&["export", kind])).concat()
}
