//! The engineer's pages: life-data analysis of any slice.

mod blocks;
mod compare;
mod fit;
mod history;
mod importance;
mod networks;
mod papers;
mod records;
mod repairs;
mod report;
mod series;
mod shell;
mod slicing;

pub use report::Report;
use shell::{View, show};

use crate::web::pages::component;
use crate::web::routes::{PLANNER, Route, VIEWER, get, post};

#[rustfmt::skip]
pub fn routes() -> Vec<Route> {
    vec![
        post("/components/{id}", PLANNER, component::pin),
        get("/components/{id}/analysis", VIEWER, |visit| show(visit, View::Fit, fit::draw)),
        get("/components/{id}/analysis/compare", VIEWER, |visit| show(visit, View::Compare, compare::draw)),
        get("/components/{id}/analysis/positions", VIEWER, |visit| show(visit, View::Positions, papers::positions)),
        get("/components/{id}/analysis/worksheet", VIEWER, |visit| show(visit, View::Worksheet, papers::worksheet)),
        get("/components/{id}/analysis/networks", VIEWER, |visit| show(visit, View::Networks, networks::draw)),
        get("/components/{id}/analysis/series", VIEWER, |visit| show(visit, View::Series, series::draw)),
        get("/components/{id}/analysis/repairs", VIEWER, |visit| show(visit, View::Repairs, repairs::draw)),
        get("/components/{id}/analysis/records", VIEWER, |visit| show(visit, View::Records, records::draw)),
        get("/components/{id}/analysis/history", VIEWER, history::show),
    ]
}
