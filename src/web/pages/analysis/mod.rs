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
mod slicing;
mod tabs;
mod training;

pub use report::AnalysisReport;
use tabs::{AnalysisTab, show};

use super::component;
use crate::web::http::{PLANNER, Route, VIEWER, get, post};

#[rustfmt::skip]
pub fn routes() -> Vec<Route> {
    vec![
        post("/components/{id}", PLANNER, component::pin),
        get("/components/{id}/analysis", VIEWER, |request| show(request, AnalysisTab::Fit, fit::draw)),
        get("/components/{id}/analysis/compare", VIEWER, |request| show(request, AnalysisTab::Compare, compare::draw)),
        get("/components/{id}/analysis/positions", VIEWER, |request| show(request, AnalysisTab::Positions, papers::positions)),
        get("/components/{id}/analysis/worksheet", VIEWER, |request| show(request, AnalysisTab::Worksheet, papers::worksheet)),
        get("/components/{id}/analysis/networks", VIEWER, |request| show(request, AnalysisTab::Networks, networks::draw)),
        get("/components/{id}/analysis/series", VIEWER, |request| show(request, AnalysisTab::Series, series::draw)),
        get("/components/{id}/analysis/repairs", VIEWER, |request| show(request, AnalysisTab::Repairs, repairs::draw)),
        get("/components/{id}/analysis/records", VIEWER, |request| show(request, AnalysisTab::Records, records::draw)),
        get("/components/{id}/analysis/history", VIEWER, history::show),
    ]
}
