//! Measured wear: the fleet's, one unit's, an aircraft's readings, and the form that takes them.

mod fleet;
mod readings;
mod unit;
mod walk_round;

pub use unit::{WearSection, facts};
pub use walk_round::url_of as walk_round_url;

use crate::web::http::{MECHANIC, Route, VIEWER, get, post};

pub fn routes() -> Vec<Route> {
    vec![
        get("/wear", VIEWER, fleet::show),
        get("/wear/unit", VIEWER, unit::show),
        get("/aircraft/{id}/wear", VIEWER, readings::list),
        post("/aircraft/{id}/wear", MECHANIC, readings::void),
        get("/walk-round", MECHANIC, walk_round::form),
        post("/walk-round", MECHANIC, walk_round::submit),
    ]
}
