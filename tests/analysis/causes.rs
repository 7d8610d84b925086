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

#[test]
fn general_text_gets_general_categories() {
    let text = include_str!("../data/faults/causes-wrong-group.csv");
    let expected = ["Fluid leak", "Cracked or broken", "Wear"];
    assert_eq!(suggested(text, &[]), expected);
    let headed = text.replacen("text", "Description", 1);
    assert_eq!(suggested(&headed, &[]), expected);
}

#[test]
fn the_group_is_that_of_the_flag_or_the_component_or_the_part_in_the_text() {
    let named =
        "text\ntyre worn\nBRK leaking\nturbine blade cracked\nflat spot\nspeed brake leaking\n";
    assert_eq!(
        suggested(named, &[]),
        [
            "Worn out",
            "Brake leak",
            "Structure",
            "Flat spot",
            "Fluid leak"
        ]
    );
    let text =
        "component,text\nMain wheel,worn\nBrake,worn\nSeal,worn\n,worn\nPump,leak near tire\n";
    assert_eq!(
        suggested(text, &[]),
        ["Worn out", "Brake worn", "Wear", "Wear", "Fluid leak"]
    );
    assert_eq!(
        suggested(text, &["--group", "brake"])[..4],
        ["Brake worn"; 4]
    );
    let result = causes("suggest", "text\ncorroded\n", &["--group", "TYRES"]);
    let only = &result["suggestions"][0];
    assert_eq!([&only["group"], &only["category"]], ["Tires", "Corroded"]);

    let unknown = run_on("causes suggest", text, &["--group", "pumps"]);
    assert_eq!(unknown.code, Some(2));
    let why = "\"pumps\" is not one of: Tires, Brakes, Turbines, General";
    assert!(unknown.stderr.contains(why), "{unknown:?}");
}
