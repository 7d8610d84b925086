//! The planner's pages: the schedule, spares and stock, policies, and the reports on them.

mod advice;
mod backtest;
mod basket;
mod calendar;
mod flying;
mod icalendar;
mod issues;
mod ledger;
mod packages;
mod provision;
mod purchases;
mod replacement;
pub mod schedule;
pub mod shortages;
mod spares;
mod spending;
mod stock;
mod what_if;

use crate::domain::account::Role;
use crate::web::http::{ANYONE, Access, PLANNER, Route, VIEWER, get, post};

#[rustfmt::skip]
pub fn routes() -> Vec<Route> {
    vec![
        get("/schedule", VIEWER, schedule::list),
        get("/schedule/packages", VIEWER, packages::list),
        get("/schedule/flying", VIEWER, flying::show),
        post("/schedule/flying", PLANNER, flying::save),
        get("/schedule/calendar", VIEWER, calendar::show),
        post("/schedule/calendar", VIEWER, calendar::edit),
        get("/calendar/{secret}", ANYONE, calendar::feed),
        get("/spares", VIEWER, spares::list),
        get("/purchases", VIEWER, purchases::list),
        post("/purchases", PLANNER, purchases::mark_ordered),
        post("/purchases/basket", PLANNER, purchases::order_basket),
        get("/purchases/budget", VIEWER, spending::budget),
        get("/purchases/surplus", VIEWER, spending::surplus),
        get("/purchases/provision", PLANNER, provision::show),
        post("/purchases/provision", Access::Upload(Role::Planner), provision::answer),
        get("/shortages", VIEWER, shortages::show),
        post("/shortages", PLANNER, shortages::decide),
        get("/components/{id}/issues", VIEWER, issues::show),
        post("/components/{id}/issues", PLANNER, issues::save),
        get("/backtest", VIEWER, backtest::show),
        get("/components/{id}/spares", VIEWER, stock::spares),
        post("/components/{id}/spares", PLANNER, stock::count_stock),
        get("/components/{id}/ledger", VIEWER, ledger::show),
        post("/components/{id}/ledger", PLANNER, ledger::book),
        post("/components/{id}/ledger/reverse", PLANNER, ledger::reverse),
        get("/components/{id}/replacement", VIEWER, replacement::show),
        post("/components/{id}/replacement", PLANNER, replacement::adopt),
    ]
}
