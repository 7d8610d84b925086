//! The order in which doubts teach most.

use std::collections::BTreeSet;

use super::words::{Word, telling_words};

/// How much of a text's worth is lost if an earlier one has all its words.
const OVERLAP_COST: f64 = 0.8;

/// The indices of texts, the worthiest first. A text counts for less the more it is like one before
/// it, since that one's answer will have taught much the same.
pub fn most_informative_first(texts: &[(&str, f64)]) -> Vec<usize> {
    let keys = |text| BTreeSet::from_iter(telling_words(text).iter().map(Word::key));
    let words = Vec::from_iter(texts.iter().map(|it| keys(it.0)));
    let mut waiting = Vec::from_iter((0..texts.len()).map(|at| (at, 0.0)));
    let mut order = Vec::new();
    let worth = |&(at, overlap): &(usize, f64)| texts[at].1 * (1.0 - OVERLAP_COST * overlap);
    while let Some(best) =
        (0..waiting.len()).min_by(|&a, &b| worth(&waiting[b]).total_cmp(&worth(&waiting[a])))
    {
        let (chosen, _) = waiting.remove(best);
        for (at, overlap) in &mut waiting {
            let shared = words[*at].intersection(&words[chosen]).count();
            *overlap = overlap.max(shared as f64 / words[*at].len().max(1) as f64);
        }
        order.push(chosen);
    }
    order
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::models::causes::gist;

    #[test]
    fn a_text_like_an_earlier_one_waits_behind_a_new_one() {
        let texts = [
            ("odd", 1.0),
            ("zebra stripe", 9.0),
            ("zebra stripe wide", 8.0),
            ("moth", 5.0),
            ("", 1.0),
        ];
        assert_eq!(most_informative_first(&texts), [1, 3, 2, 0, 4]);
    }

    #[test]
    fn like_texts_differ_only_in_what_says_nothing_of_the_cause() {
        assert_eq!(
            gist("#2 LH BRK squeaks, R/R"),
            gist("Right brake squeaking")
        );
        assert_ne!(gist("leak"), gist("no leak"));
        assert_ne!(gist("removed"), gist("see log 12"));
    }
}
