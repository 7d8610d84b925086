//! What a sentence model's trial found.

use super::InWords;
use crate::domain::words::counted;
use crate::models::causes::{FEWEST_TRIAL_TEXTS, MeaningUse};

impl InWords for MeaningUse {
    fn in_words(&self) -> String {
        let Some(scores) = self.scores() else {
            return format!(
                "Not tested yet: that needs {FEWEST_TRIAL_TEXTS} different texts that people have \
                 put in two or more categories. Until then it only offers a doubtful category \
                 where the words find none."
            );
        };
        let share = |right: usize| 100.0 * right as f64 / scores.texts.max(1) as f64;
        format!(
            "{} In cross-validation on {}, {:.1}% were sorted rightly with it, and {:.1}% by words alone.",
            match self.is_gain() {
                true => "In use.",
                false => "Not in use, because it gave no clear gain.",
            },
            counted(scores.texts, "example"),
            share(scores.right_with_model),
            share(scores.right_by_words),
        )
    }
}
