//! Records in and out: the import pages, and data quality.

use crate::web::routes::Route;

pub fn routes() -> Vec<Route> {
    Vec::new()
}
