//! Records in and out: the import pages, and data quality.

mod history;
mod import;
mod mapping;
mod quality;
mod template;

use crate::domain::account::Role;
use crate::web::http::{Access, PLANNER, Route, VIEWER, get, post};

pub fn routes() -> Vec<Route> {
    vec![
        get("/import", PLANNER, history::show),
        post("/import", Access::Upload(Role::Planner), history::upload),
        get("/import/{id}", PLANNER, import::show),
        post("/import/{id}", PLANNER, import::act),
        get("/import/template", PLANNER, template::download),
        get("/export", PLANNER, history::export),
        get("/quality", VIEWER, quality::show),
    ]
}
