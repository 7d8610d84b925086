//! The planner's pages: the schedule, spares and stock.

pub mod schedule;
pub mod spares;
mod stock;

use crate::web::routes::{PLANNER, Route, VIEWER, get, post};

pub fn routes() -> Vec<Route> {
    vec![
        get("/schedule", VIEWER, schedule::list),
        get("/spares", VIEWER, spares::list),
        get("/components/{id}/spares", VIEWER, stock::spares),
        post("/components/{id}/spares", PLANNER, stock::count_stock),
    ]
}
