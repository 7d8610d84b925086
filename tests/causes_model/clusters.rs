use onwing::models::causes::propose_clusters;

const UNRELATED: [&str; 6] = [
    "wrong paint colour, removed and replaced",
    "placard unreadable, removed and replaced",
    "coffee spilt inside, removed and replaced",
    "customer request, removed and replaced",
    "lease return condition, removed and replaced",
    "paperwork mislaid, removed and replaced",
];

#[test]
fn two_subjects_are_found_among_unrelated_texts() {
    let mut texts = vec![
        "wasp nest in probe",
        "found wasp nest",
        "WASP NESTS in the vent, R/R",
        "mud wasp nest",
        "wasp nest again",
        "tread separation",
        "tread separated at shoulder",
        "tread separation on takeoff",
        "LH tread separating",
    ];
    texts.extend(UNRELATED);
    for seed in 0..10 {
        let mut clusters = propose_clusters(&texts, seed).unwrap();
        assert_eq!(clusters, propose_clusters(&texts, seed).unwrap());
        let names: Vec<_> = clusters.iter().map(|cluster| &cluster.name).collect();
        assert_eq!(names, ["Wasp nest", "Tread separation"]);
        assert_eq!(clusters[0].members[0], 1, "the plainest text leads");
        assert_eq!(clusters[0].key_words, ["nest", "wasp"]);
        clusters[1].members.sort_unstable();
        assert_eq!(clusters[1].members, [5, 6, 7, 8]);
    }
}

#[test]
fn few_empty_or_unrelated_texts_give_nothing() {
    for texts in [
        &[][..],
        &["wasp", "wasp"],
        &["", " ", "?", "12"],
        &UNRELATED,
    ] {
        assert_eq!(propose_clusters(texts, 1).unwrap(), [], "{texts:?}");
    }
}

#[test]
fn identical_texts_give_one_cluster() {
    let clusters = propose_clusters(&["no sidetone"; 12], 1).unwrap();
    assert_eq!(clusters.len(), 1);
    assert_eq!(clusters[0].name, "No sidetone");
    assert_eq!(clusters[0].members, Vec::from_iter(0..12));
}

#[test]
fn members_of_a_long_list_keep_their_indices() {
    let mut texts = vec![""; 5000];
    texts.extend(["wasp nest"; 3]);
    let clusters = propose_clusters(&texts, 1).unwrap();
    assert_eq!(clusters[0].members, [5000, 5001, 5002]);
}
