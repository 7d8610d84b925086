//! The reliability programme: the monthly report, its alert levels, and investigations.

mod cells;
mod charts;
mod investigations;
mod levels;
mod report;
mod tables;
mod workbook;

pub use investigations::investigation_link;
pub use report::draft;
pub use tables::as_text;
pub use workbook::workbook;

use crate::web::http::{PLANNER, Route, VIEWER, get, post};

#[rustfmt::skip]
pub fn routes() -> Vec<Route> {
    vec![
        get("/reliability", VIEWER, report::show),
        post("/reliability", PLANNER, report::issue),
        get("/reliability/issued", VIEWER, report::issued),
        get("/reliability/levels", VIEWER, levels::list),
        get("/reliability/levels/new", PLANNER, levels::form),
        post("/reliability/levels/new", PLANNER, levels::save),
        get("/reliability/investigations", VIEWER, investigations::list),
        get("/reliability/investigations/new", PLANNER, investigations::show),
        post("/reliability/investigations/new", PLANNER, investigations::save),
        get("/reliability/investigations/{id}", VIEWER, investigations::show),
        post("/reliability/investigations/{id}", PLANNER, investigations::save),
    ]
}
