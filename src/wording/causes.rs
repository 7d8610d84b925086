//! What a sentence model's trial found.

use super::InWords;
use crate::domain::quantity::grouped;
use crate::domain::words::counted;
use crate::models::causes::{FEWEST_TRIAL_TEXTS, MeaningUse};

impl InWords for MeaningUse {
    fn in_words(&self) -> String {
        let Some(scores) = self.scores() else {
            return format!(
                "Not tested yet. The test needs {FEWEST_TRIAL_TEXTS} different texts that people have \
                 sorted into at least two categories. Until then, the model only suggests a \
                 category, marked as doubtful, when the words of a text match no category."
            );
        };
        let share = |right: usize| grouped(100.0 * right as f64 / scores.texts.max(1) as f64, 1);
        format!(
            "{} In cross-validation on {}, {}% were sorted correctly with the model, and {}% by their words alone.",
            match self.is_gain() {
                true => "In use.",
                false => "Not in use, because the model gave no clear improvement.",
            },
            counted(scores.texts, "example"),
            share(scores.right_with_model),
            share(scores.right_by_words),
        )
    }
}
