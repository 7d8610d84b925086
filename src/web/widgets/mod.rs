//! The pieces that pages are built from. Each renders through a template, which escapes its text.

mod advice;
mod diagram;
mod exports;
mod field;
mod freshness;
mod gear;
mod grid;
mod pager;

pub use advice::{RecordDoubts, next_step};
pub use diagram::{PositionDiagram, Spot};
pub use exports::Exports;
pub use freshness::FreshnessBanner;
pub use gear::GearDrawing;
pub use grid::{Grid, Item, Tone, window};
pub use pager::Pager;
