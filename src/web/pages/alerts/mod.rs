//! Running unattended: the alerts, who is told of them, and the feeds that bring records in.

mod connections;
mod feeds;
mod list;
mod mail;

use crate::web::http::{ADMIN, PLANNER, Route, VIEWER, get, post};

pub fn routes() -> Vec<Route> {
    vec![
        get("/alerts", VIEWER, list::show),
        post("/alerts", PLANNER, list::answer),
        get("/mail", VIEWER, mail::show),
        post("/mail", VIEWER, mail::save),
        get("/feeds", PLANNER, feeds::show),
        post("/feeds", PLANNER, feeds::edit),
        get("/connections", ADMIN, connections::show),
        post("/connections", ADMIN, connections::edit),
    ]
}
