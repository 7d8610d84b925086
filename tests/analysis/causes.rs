use serde_json::{Value, json};

use super::fit::run_on;

fn causes(command: &str, text: &str, flags: &[&str]) -> Value {
    let run = run_on(
        &format!("causes {command}"),
        text,
        &[flags, &["--json"]].concat(),
    );
    serde_json::from_str(&run.succeeded()).unwrap()
}

fn suggested(text: &str, flags: &[&str]) -> Vec<Value> {
    let result = causes("suggest", text, flags);
    let suggestions = result["suggestions"].as_array().unwrap().iter();
    suggestions.map(|it| it["category"].clone()).collect()
}

#[test]
fn a_blank_text_keeps_its_row() {
    for (text, expected) in [
        ("text\nworn\n\ncracked\n\n\n", &[true, false, true][..]),
        ("text\n\"\"\nworn\ncracked\n", &[false, true, true]),
        ("text\n\"worn\n\nout\"\ncracked\n", &[true, true]),
        ("text\n\nworn\n\ncracked\n\n", &[true, true]),
    ] {
        let has_category = suggested(text, &[]).into_iter().map(|it| it.is_string());
        assert_eq!(Vec::from_iter(has_category), expected, "{text:?}");
    }
}

#[test]
fn spellings_are_tabled_under_the_commonest() {
    let text = "cause,aircraft,count\nwear,A,1\nwear,B,1\nWear,A,5\nWEAR.,B,2\n";
    let expected = json!([{ "cause": "Wear", "counts": [6, 3], "total": 9 }]);
    assert_eq!(causes("table", text, &[])["causes"], expected);
}

#[test]
fn spellings_are_learnt_as_one_category() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("taught.csv");
    let taught = "text,category\nsmoke,Odour\nsmell,Odour\nfumes,ODOUR.\nsplit,Crack\n";
    std::fs::write(&path, taught).unwrap();
    let flags = ["--learn-from", path.to_str().unwrap()];
    assert_eq!(suggested("text\nfumes\n", &flags), ["Odour"]);
}
