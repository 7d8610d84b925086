//! The pieces that pages are built from. Each renders through a template, which escapes its text.

mod diagram;
mod exports;
mod field;
mod freshness;
mod grid;
mod pager;

pub use diagram::{PositionDiagram, Spot};
pub use exports::Exports;
pub use freshness::FreshnessBanner;
pub use grid::{Grid, Item, Tone, window};
pub use pager::Pager;
