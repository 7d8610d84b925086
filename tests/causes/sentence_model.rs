//! The real model, at the command line and in a server's jobs.

use serde_json::json;

use super::{MODEL, each, log, log_of, suggest, suggested};
use crate::support::{Site, eventually};

/// Few of a category's texts share a word, and no category's name gives it away.
#[rustfmt::skip]
const TAUGHT: [(&str, [&str; 8]); 3] = [
    ("Code W", ["oil trickles", "wet underneath", "pool of liquid", "damp patch", "fuel escapes", "drops of water", "juice gushing", "moist surface"]),
    ("Code S", ["thunderous roar", "shrill tone", "ticking sound", "screams", "a din is heard", "beeps", "growling", "deafening racket"]),
    ("Code D", ["gloomy", "pitch dark", "no glow", "shines poorly", "shadowy", "lacks brilliance", "murky beam", "gleam is gone"]),
];
const ASKED: [(&str, &str); 3] = [
    ("soggy", "Code W"),
    ("squawking", "Code S"),
    ("blackout", "Code D"),
];

fn taught() -> impl Iterator<Item = (&'static str, &'static str)> {
    TAUGHT
        .into_iter()
        .flat_map(|(category, texts)| texts.map(|text| (text, category)))
}

fn file(rows: impl IntoIterator<Item = (impl AsRef<str>, &'static str)>) -> String {
    let rows = rows
        .into_iter()
        .map(|(text, category)| format!("{},{category}\n", text.as_ref()));
    format!("text,category\n{}", String::from_iter(rows))
}

#[test]
fn a_model_that_shows_a_gain_sorts_texts_that_share_no_word_with_the_examples() {
    let files = [&*file(ASKED), &*file(taught())];
    let without = suggested(&files, &[]);
    assert!(without["model"].is_null() && each(&without, "category").iter().all(|it| it.is_null()));

    let with = suggested(&files, &["--model", MODEL]);
    assert_eq!(each(&with, "category"), ASKED.map(|it| it.1));
    let (model, scores) = (&with["model"], &with["model"]["cross_validation"]);
    assert_eq!(
        [&model["used"], &scores["texts"]],
        [&json!(true), &json!(24)]
    );
    assert!(scores["right_with_model"].as_u64() > scores["right_by_words"].as_u64());
    assert_eq!(suggested(&files, &["--model", MODEL]), with);
}

#[test]
fn a_model_that_shows_no_gain_changes_nothing() {
    let keyed = taught().enumerate().map(|(at, (text, _))| match at % 2 {
        0 => (format!("alpha {text}"), "Code A"),
        _ => (format!("omega {text}"), "Code O"),
    });
    let files = ["text\nalpha soggy\nsoggy\nomega", &*file(keyed)];
    let run = suggest(&files, &["--model", MODEL], &[]);
    assert!(run.stderr.contains("Not in use"), "{run:?}");
    let with: serde_json::Value = serde_json::from_str(&run.succeeded()).unwrap();
    assert_eq!(with["model"]["used"], false);
    assert_eq!(with["suggestions"], suggested(&files, &[])["suggestions"]);
}

#[test]
fn with_no_examples_it_offers_a_doubt_where_the_terms_find_nothing() {
    let files = ["component,text\nWidget,oil trickles out\nWidget,cracked\nWidget,1234"];
    let (without, with) = (
        suggested(&files, &[]),
        suggested(&files, &["--model", MODEL]),
    );
    assert!(each(&without, "category")[0].is_null());
    assert_eq!(each(&with, "category")[0], "Fluid leak");
    assert_eq!(each(&with, "doubtful")[0], true);
    for at in [1, 2] {
        assert_eq!(with["suggestions"][at], without["suggestions"][at]);
    }
}

#[test]
fn a_model_that_cannot_be_used_is_refused_with_the_reason() {
    let folder = tempfile::tempdir().unwrap();
    let refused = |model: &str, why: &[&str]| {
        suggest(&["text\nworn"], &["--model", model], &[]).refused(&[&[model], why].concat());
    };
    let (path, config) = (
        folder.path().to_str().unwrap(),
        folder.path().join("config.json"),
    );
    refused(path, &["it has no config.json"]);
    std::fs::write(&config, "{").unwrap();
    refused(path, &["config.json is not JSON"]);
    refused(config.to_str().unwrap(), &["it is a file"]);
    refused("./no/such/folder", &["there is no such folder"]);
    refused(
        "sentence-transformers/all-mpnet-base-v2",
        &["its architecture is mpnet", MODEL],
    );
}

fn site_with_examples() -> Site {
    let asked = ASKED.map(|(text, _)| (text, ""));
    let rows = taught().chain(asked).chain([("cracked", "")]);
    let site = Site::with(&[&log(rows.map(|(text, category)| ("widget", text, category)))]);
    site.add_user("planner");
    site
}

fn sorted(site: &Site) -> Vec<String> {
    let sql = "select coalesce(name, 'none') from suggestions left join categories on id = category_id order by removal_id";
    site.sql(sql).unwrap()
}

#[test]
fn a_server_sorts_with_the_model_reads_each_text_once_and_forgets_it_when_it_is_unset() {
    let site = site_with_examples();
    let server = site.serve_with(&["--cause-model", MODEL]);
    let client = server.sign_in("planner");
    eventually("the model has sorted them", || {
        sorted(&site) == ["Code W", "Code S", "Code D", "Cracked or broken"]
    });
    client
        .page("/causes/model")
        .says(&[MODEL, "In use. In cross-validation on 24 examples"]);

    site.finish_jobs();
    let (stored, tried) = (
        "select xmin::text || digest::text from text_meanings",
        "select tried_at from sentence_models",
    );
    let (before, tried_at) = (site.sql(stored).unwrap(), site.value(tried));
    site.import(&[&log_of(
        2,
        [("widget", "screeching", ""), ("widget", "sodden", "")],
    )])
    .succeeded();
    eventually("the new text is sorted", || {
        sorted(&site)
            .get(4..)
            .is_some_and(|new| new.contains(&"Code W".into()))
    });
    site.finish_jobs();
    let after = site.sql(stored).unwrap();
    assert!(after.len() == before.len() + 2 && before.iter().all(|it| after.contains(it)));
    assert_eq!(site.value(tried), tried_at);

    server.stop();
    let server = site.serve();
    eventually("words alone have sorted them", || {
        sorted(&site)[..4] == ["none", "none", "none", "Cracked or broken"]
    });
    server
        .sign_in("planner")
        .page("/causes/model")
        .says(&["No sentence model is set"]);
    assert_eq!(site.value("select count(*) from text_meanings"), "0");
}

#[test]
fn a_model_that_cannot_be_loaded_is_reported_and_the_words_go_on() {
    let site = site_with_examples();
    let server = site.serve_with(&["--cause-model", site.folder.path().to_str().unwrap()]);
    let client = server.sign_in("planner");
    eventually("it has been tried", || {
        site.value("select count(problem) from sentence_models") == "1"
    });
    site.finish_jobs();
    client
        .page("/causes/model")
        .says(&["Cannot use the model", "it has no config.json"]);
    assert_eq!(sorted(&site), ["none", "none", "none", "Cracked or broken"]);
}
