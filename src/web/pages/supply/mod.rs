//! The supply chain: part numbers, stations, orders, repairs, loans and exchange rates.

mod board;
mod currencies;
mod loans;
mod order;
mod orders;
mod parts;
mod repair;
pub mod stations;
mod vendors;

pub use order::url_of as order_url;
pub use repair::{new_url as new_repair_url, unit_orders};
pub use vendors::url_of as vendor_url;

use crate::web::http::{PLANNER, Route, VIEWER, get, post};

#[rustfmt::skip]
pub fn routes() -> Vec<Route> {
    vec![
        get("/components/{id}/parts", VIEWER, parts::show),
        post("/components/{id}/parts", PLANNER, parts::save),
        get("/stations", VIEWER, stations::show),
        post("/stations", PLANNER, stations::save),
        get("/currencies", VIEWER, currencies::show),
        post("/currencies", PLANNER, currencies::save),
        get("/orders", VIEWER, orders::list),
        post("/orders", PLANNER, orders::place),
        get("/orders/one", VIEWER, order::show),
        post("/orders/one", PLANNER, order::change),
        get("/loans", VIEWER, loans::list),
        post("/loans", PLANNER, loans::book),
        get("/repairs", VIEWER, board::show),
        get("/repairs/vendors", VIEWER, vendors::show),
        get("/repairs/new", PLANNER, repair::show),
        post("/repairs/new", PLANNER, repair::save),
        get("/repairs/{id}", VIEWER, repair::show),
        post("/repairs/{id}", PLANNER, repair::save),
    ]
}
