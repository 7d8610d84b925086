//! The library behind the `onwing` binary. docs/architecture.md is the map.

mod actions;
mod cli;
mod domain;
mod files;
mod formats;
mod jobs;
#[doc(hidden)]
pub mod models;
mod planning;
mod remote;
#[doc(hidden)]
pub mod simulate;
mod store;
mod views;
mod web;
mod wording;

#[doc(hidden)]
pub use cli::run;
#[doc(hidden)]
pub use store::private::PrivateServer;
#[doc(hidden)]
pub use web::route_list;
