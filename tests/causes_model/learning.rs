use onwing::models::causes::{Categoriser, Example, REVIEW_THRESHOLD, Source};

use super::{best, shipped};

fn examples(text: &str, category: &str, count: usize) -> Vec<Example> {
    let places = [
        "nose",
        "left main",
        "right main",
        "at the gate",
        "in the hangar",
    ];
    let example = |place| Example {
        text: format!("{text} {place}"),
        category: category.to_owned(),
    };
    places.iter().cycle().take(count).map(example).collect()
}

#[test]
fn confidence_in_a_new_phrase_grows_with_confirmations() {
    let confidence = |count| {
        let lessons = [
            examples("chevron marks", "Cut", count),
            examples("bald", "Worn out", 10),
        ];
        let categoriser = shipped(&lessons.concat());
        best(&categoriser, "Tires", "chevron marks").map_or(0.0, |found| {
            assert_eq!((&*found.category, found.source), ("Cut", Source::Learnt));
            found.confidence
        })
    };
    let growth = [0, 1, 3, 10].map(confidence);
    assert!(growth.is_sorted_by(|a, b| a < b), "{growth:?}");
    assert!(growth[3] > REVIEW_THRESHOLD);
}

#[test]
fn one_category_of_examples_does_not_claim_every_text() {
    let categoriser = shipped(&examples("tread gone", "Worn out", 500));
    assert_eq!(best(&categoriser, "Tires", "wrong paint colour"), None);
    let familiar_place = best(&categoriser, "Tires", "tread blistered in the hangar");
    assert!(familiar_place.is_none_or(|found| found.confidence < REVIEW_THRESHOLD));
    let found = best(&categoriser, "Tires", "left main tie bolt sheared").unwrap();
    assert_eq!(found.category, "Tie bolt sheared");
    assert!(found.confidence > REVIEW_THRESHOLD);
}

#[test]
fn agreeing_with_the_terms_never_lowers_confidence() {
    let confidence = |count| {
        let categoriser = shipped(&examples("worn", "Worn out", count));
        best(&categoriser, "Tires", "worn").unwrap().confidence
    };
    assert!([0, 1, 10].map(confidence).is_sorted());
}

#[test]
fn people_overrule_the_terms_but_not_with_one_slip() {
    let category = |count| {
        let categoriser = shipped(&examples("gash", "Side cut", count));
        best(&categoriser, "Tires", "gash").unwrap().category
    };
    assert_eq!(category(1), "Deep cut");
    assert_eq!(category(10), "Side cut");
}

#[test]
fn confirmations_on_brakes_leave_the_terms_of_tires_alone() {
    let categoriser = shipped(&examples("worn out", "Brake worn", 50));
    let found = best(&categoriser, "Tires", "worn out").unwrap();
    assert_eq!(found.category, "Worn out");
    assert!(found.confidence > REVIEW_THRESHOLD);
}

#[test]
fn a_text_that_people_disagree_on_is_doubtful() {
    let split = [examples("tilted", "A", 20), examples("tilted", "B", 20)].concat();
    let found = Categoriser::new(&[], &split).suggest("tilted", |_| true);
    assert_eq!(found.len(), 2);
    assert!(found[0].confidence < REVIEW_THRESHOLD);
}

#[test]
fn a_flood_of_one_cause_does_not_push_out_a_rare_one() {
    let flood = [
        examples("wasp nest", "Insects", 8),
        examples("bald", "Old", 40_000),
    ]
    .concat();
    let found = Categoriser::new(&[], &flood).suggest("wasp nest", |_| true);
    assert_eq!(found[0].category, "Insects");
}

#[test]
fn a_categoriser_is_repeatable_and_survives_storage() {
    let lessons = [
        examples("chevrons", "Cut", 7),
        examples("gash", "Side cut", 4),
    ]
    .concat();
    let stored = serde_json::to_string(&shipped(&lessons)).unwrap();
    let loaded: Categoriser = serde_json::from_str(&stored).unwrap();
    assert_eq!(loaded, shipped(&lessons));
}
