//! The models of a series.

use crate::models::series::{SeriesComparison, SeriesModel};

pub fn model_name(comparison: &SeriesComparison, model: SeriesModel) -> String {
    let is_chosen = model == comparison.chosen;
    model.label().to_owned() + if is_chosen { " (chosen)" } else { "" }
}
