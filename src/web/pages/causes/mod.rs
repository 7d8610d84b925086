//! Causes: the reports, the review queue, the taxonomy, and the sentence model.

mod model;
mod report;
mod review;
mod taxonomy;

pub use model::model;
pub use report::{report, rising_in_fleet, warm_up};
pub use review::{answer_proposal, confirm, review, suggest};
pub use taxonomy::{categories, category_form, save_category};
