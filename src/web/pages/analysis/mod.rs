//! The engineer's pages: life-data analysis of any slice.

use crate::web::routes::Route;

pub fn routes() -> Vec<Route> {
    Vec::new()
}
