//! Assemblies: the status sheet with its shop forms, and correcting what went inside.

mod placement;
mod sheet;
mod tree;

pub use sheet::url_of as sheet_url;
pub use tree::{grid as tree, inside};

use crate::web::http::{MECHANIC, Route, VIEWER, get, post};

pub fn routes() -> Vec<Route> {
    vec![
        get("/assembly", VIEWER, sheet::show),
        post("/assembly/in", MECHANIC, sheet::put_in),
        post("/assembly/out", MECHANIC, sheet::take_out),
        get("/placements/{id}", VIEWER, placement::show),
        post("/placements/{id}", MECHANIC, placement::correct),
    ]
}
