//! The pieces that pages are built from. Each renders through a template, which escapes its text.

mod exports;
mod form;
mod grid;
mod layout;
mod standing;

pub use exports::Exports;
pub use form::{Form, status_of};
pub use grid::{Grid, Item, Tone, window};
pub use layout::{Layout, Spot};
pub use standing::Standing;
