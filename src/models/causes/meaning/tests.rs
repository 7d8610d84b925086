//! With made-up meanings, so that what they know is known.

use super::*;
use crate::models::causes::REVIEW_THRESHOLD;
use crate::models::sentences::Meaning;

/// A word of its own for each number, which no spelling mends into another.
fn word(number: usize) -> String {
    let letter = |at: usize| char::from(b'b' + (at % 20) as u8);
    format!("q{}{}x", letter(number), letter(number / 20))
}

/// Along `axis`, and a little along another that `noise` picks.
fn meaning(axis: usize, noise: usize) -> Meaning {
    let mut numbers = vec![0.0; 12];
    numbers[axis] = 1.0;
    numbers[4 + noise % 7] = 0.2 + 0.02 * noise as f32;
    Meaning::new(numbers).unwrap()
}

/// Forty examples, of A and B in turn.
fn examples(
    text: impl Fn(usize) -> String,
    axis: impl Fn(usize) -> usize,
) -> (Vec<Example>, Meanings) {
    let example = |at| Example {
        text: text(at),
        category: ["A", "B"][at % 2].into(),
    };
    let meanings = (0..40).map(|at| (text(at), meaning(axis(at), at)));
    ((0..40).map(example).collect(), meanings.collect())
}

fn run(examples: &[Example], meanings: &Meanings) -> MeaningUse {
    MeaningTrial::new(&[], examples).run(meanings, |_, _| true)
}

#[test]
fn meanings_that_tell_what_words_cannot_are_kept_and_are_not_sure_of_a_strange_text() {
    let (examples, mut meanings) = examples(word, |at| at % 2);
    let found = run(&examples, &meanings);
    let scores = TrialScores {
        texts: 40,
        right_by_words: 0,
        right_with_model: 40,
    };
    assert_eq!((found.is_gain(), found.scores()), (true, Some(scores)));
    let stored = serde_json::to_string(&found).unwrap();
    assert_eq!(
        serde_json::from_str::<MeaningUse>(&stored).unwrap(),
        run(&examples, &meanings)
    );

    meanings.insert("familiar".into(), meaning(1, 3));
    let mut strange = vec![0.0; 12];
    (strange[1], strange[11]) = (0.5, 1.0);
    meanings.insert("strange".into(), Meaning::new(strange).unwrap());
    let words = Categoriser::new(&[], &examples);
    let suggest = |text| found.suggest(&words, &meanings, text, |_| true);
    for (text, is_sure) in [("familiar", true), ("strange", false)] {
        let best = &suggest(text)[0];
        assert_eq!(
            (&*best.category, best.confidence >= REVIEW_THRESHOLD),
            ("B", is_sure)
        );
    }
    assert_eq!(suggest("never embedded"), []);
    let only_a = found.suggest(&words, &meanings, "familiar", |name| name == "A");
    assert!(
        only_a
            .iter()
            .all(|it| it.category == "A" && it.confidence < REVIEW_THRESHOLD)
    );
}

#[test]
fn meanings_that_add_nothing_are_not_used() {
    let text = |at| format!("{} {}", ["rime", "soot"][at % 2], word(at));
    let (examples, meanings) = examples(text, |at| at / 2 % 2);
    let found = run(&examples, &meanings);
    assert_eq!(
        (found.is_gain(), found.scores().unwrap().right_by_words),
        (false, 40)
    );
    assert_eq!(found.texts_for([&text(0)]), [""; 0]);
    let words = Categoriser::new(&[], &examples);
    assert_eq!(
        found.suggest(&words, &meanings, &text(0), |_| true),
        words.suggest(&text(0), |_| true)
    );
}

#[test]
fn like_texts_share_a_fold_and_a_repeat_counts_once() {
    let (examples, meanings) = examples(|at| format!("#{at} {}", word(at % 20)), |at| at % 2);
    let twice = [examples.clone(), examples].concat();
    let scores = run(&twice, &meanings).scores().unwrap();
    assert_eq!((scores.texts, scores.right_by_words), (40, 0));
}

#[test]
fn with_few_examples_the_nearest_is_only_a_doubt() {
    let (examples, mut meanings) = examples(word, |at| at % 2);
    let found = run(&examples[..4], &meanings);
    assert_eq!(found.scores(), None);
    meanings.insert("new".into(), meaning(1, 5));
    let best = &found.suggest(
        &Categoriser::new(&[], &examples[..4]),
        &meanings,
        "new",
        |_| true,
    )[0];
    assert!(best.category == "B" && best.confidence < REVIEW_THRESHOLD);
}

#[test]
fn a_gain_within_chance_is_none() {
    let is_gain =
        |won, lost| judge(&[vec![(false, true); won], vec![(true, false); lost]].concat()).1;
    assert_eq!(
        [is_gain(0, 0), is_gain(1, 0), is_gain(2, 0)],
        [false, false, true]
    );
    assert_eq!(
        [is_gain(54, 46), is_gain(56, 44), is_gain(0, 9)],
        [false, true, false]
    );
}
