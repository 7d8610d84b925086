//! Pages and the API. They read through `store`, and write only through `actions`.

mod api;
mod charts;
mod count_cache;
mod format;
mod health;
mod http;
mod metrics;
mod pages;
mod routes;
mod warm_up;
mod widgets;

pub use health::probes;
pub use http::{App, serve};
pub use pages::analysis::AnalysisReport;
pub use pages::reliability;
pub use routes::{route_list, router};
pub use warm_up::keep_warm;
