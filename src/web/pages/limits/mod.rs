//! Limits: a component type's own, its units' dates, what is due, and what cannot be checked.

mod component;
mod due_list;
mod interval;
mod unchecked;
mod units;

pub use units::dates_url;

use crate::web::http::{MECHANIC, PLANNER, Route, VIEWER, get, post};

#[rustfmt::skip]
pub fn routes() -> Vec<Route> {
    vec![
        get("/components/{id}/limits", VIEWER, component::show),
        post("/components/{id}/limits", PLANNER, component::enter),
        post("/components/{id}/limits/void", PLANNER, component::void),
        get("/components/{id}/limits/units", VIEWER, units::list),
        post("/components/{id}/limits/units", MECHANIC, units::enter),
        get("/components/{id}/limits/what-if", VIEWER, interval::show),
        get("/schedule/due", VIEWER, due_list::show),
        get("/schedule/unchecked", VIEWER, unchecked::list),
        post("/schedule/unchecked", MECHANIC, unchecked::complete),
    ]
}
