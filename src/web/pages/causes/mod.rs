//! Causes: the reports, the review queue, and the taxonomy.

mod report;
mod review;
mod taxonomy;

pub use report::report;
pub use review::{accept_proposal, confirm, review, suggest};
pub use taxonomy::{categories, category_form, save_category};
