use std::fmt::Write;

use serde_json::Value;

use crate::support::{Run, assert_near, onwing};

/// Runs a command on a file with this text.
pub fn run_on(command: &str, text: &str, flags: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("given.csv");
    std::fs::write(&path, text).unwrap();
    let words = Vec::from_iter(command.split(' '));
    Run::of(onwing(&words).arg(path).args(flags), "")
}

fn fit(text: &str, flags: &[&str]) -> Value {
    let run = run_on("fit", text, &[flags, &["--json"]].concat());
    serde_json::from_str(&run.succeeded()).unwrap()
}

/// Ages whose mean ranks lie exactly on a Weibull's line.
pub fn on_the_line(count: u32, beta: f64, eta: f64) -> impl Iterator<Item = f64> {
    let share = move |rank| f64::from(rank) / f64::from(count + 1);
    (1..=count).map(move |rank| eta * (-(-share(rank)).ln_1p()).powf(beta.recip()))
}

fn three_bases(odd_eta: f64) -> String {
    let mut text = String::from("time,base\n");
    for (base, count, eta) in [
        ("North", 30, 1000.0),
        ("<i>Desert</i>", 20, odd_eta),
        ("Coast", 25, 1000.0),
    ] {
        on_the_line(count, 3.0, eta).for_each(|age| writeln!(text, "{age},{base}").unwrap());
    }
    text
}

#[test]
fn the_search_for_t0_recovers_a_delayed_line() {
    let rows: String = on_the_line(12, 2.0, 100.0)
        .map(|age| format!("{}\n", age + 50.0))
        .collect();
    let flags = ["--dist", "weibull3", "--method", "rry", "--ranks", "mean"];
    let result = fit(&format!("time\n{rows}"), &flags);
    assert_eq!(result["status"], "ok");
    assert_near(&result["t0"], 50.0, 0.01);
    assert_near(&result["eta"], 150.0, 0.01);
    assert_near(&result["beta"], 2.0, 0.001);
}

#[test]
fn one_column_of_ages_serves_the_whole_file() {
    let text = "hours,cycles\n100,10\n200,20\n600,60\n";
    assert_near(&fit(text, &["--dist", "exponential"])["eta"], 300.0, 1e-6);
    assert_near(
        &fit(text, &["--dist", "exponential", "--time", "cycles"])["eta"],
        30.0,
        1e-6,
    );
    run_on("fit", "hours,cycles\n100,10\n,20\n", &[]).refused(&["given.csv", "line 3", "hours"]);
}

#[test]
fn no_fit_prints_its_json_and_fails() {
    let run = run_on("fit", "time\n5\n5\n5\n0\n", &["--json"]);
    let result: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!((run.code, &result["status"]), (Some(1), &"no_fit".into()));
    assert!(result["reason"].as_str().unwrap().contains("fix the shape"));
    assert_eq!(result["dead_on_fit"], 1);
    let keys = |result: &Value| Vec::from_iter(result.as_object().unwrap().keys().cloned());
    assert_eq!(keys(&result), keys(&fit("time\n1\n2\n", &[])));
}

#[test]
fn options_that_contradict_each_other_are_wrong_usage() {
    let run = run_on(
        "fit",
        "time\n1\n2\n",
        &["--dist", "lognormal", "--shape", "2"],
    );
    assert_eq!(run.code, Some(2));
}

#[test]
fn an_odd_base_is_found_unasked_and_like_ones_are_not() {
    let found = fit(&three_bases(400.0), &[]);
    assert_eq!(found["differences"].as_array().unwrap().len(), 1);
    assert_eq!(found["differences"][0]["level"], "<i>Desert</i>");
    let alike = fit(&three_bases(1000.0), &["--by", "base"]);
    assert_eq!(alike["differences"], serde_json::json!([]));
    assert!(alike["comparison"]["p_value"].as_f64().unwrap() > 0.5);
    assert_eq!(
        fit(&three_bases(400.0), &["--only", "base=coast"])["failures"],
        25
    );
}

#[test]
fn total_ages_and_successive_lives_give_one_mean_cumulative_function() {
    let total = fit(
        "unit,time,event\nA,10,1\nA,30,1\nA,50,0\nB,20,1\nB,50,0\n",
        &[],
    );
    let gaps = "unit,time,event\nA,10,1\nA,20,1\nA,20,0\nB,20,1\nB,30,0\n";
    let successive = fit(gaps, &["--successive"]);
    assert_eq!(total["recurrence"], successive["recurrence"]);
    assert_near(
        &total["recurrence"]["mean_cumulative"][2]["mean"],
        1.5,
        1e-12,
    );
    assert!(
        total["warnings"][0]
            .as_str()
            .unwrap()
            .contains("not independent")
    );
    assert!(fit("unit,time\nA,10\nB,20\nC,35\n", &[])["recurrence"].is_null());
}

#[test]
fn the_report_holds_its_plots_and_styles_and_keeps_text_as_text() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("report.html");
    fit(&three_bases(400.0), &["--report", path.to_str().unwrap()]);
    let text = std::fs::read_to_string(path).unwrap();
    let page = scraper::Html::parse_document(&text);
    let count = |selector| {
        page.select(&scraper::Selector::parse(selector).unwrap())
            .count()
    };
    assert_eq!((count("figure.chart"), count("style")), (8, 1));
    assert_eq!(count("i, link, script, [src], [href]"), 0);
    assert!(text.contains("Desert") && !text.contains("NaN"));
}

#[test]
fn an_empty_interval_changes_nothing() {
    let table = "lower,upper,count\n0,100,3\n200,300,5\n300,inf,2\n";
    assert_eq!(fit(&format!("{table}100,200,0\n"), &[]), fit(table, &[]));
}

#[test]
fn a_failure_needs_an_upper_age() {
    for upper in ["", "inf"] {
        let text = format!("lower,upper,event\n50,80,1\n100,{upper},1\n");
        run_on("fit", &text, &[]).refused(&["line 3", "no upper age"]);
    }
}

#[test]
fn spellings_of_a_base_or_a_unit_are_one() {
    let text = "time,base,unit\n10,North,a\n25,North,a\n40,NORTH.,A\n20,Coast,b\n45,Coast,B.\n";
    let tidy = "time,base,unit\n10,North,a\n25,North,a\n40,North,a\n20,Coast,b\n45,Coast,b\n";
    for flags in [["--by", "base"], ["--only", "base=north"]] {
        assert_eq!(fit(text, &flags), fit(tidy, &flags));
    }
}

#[test]
fn bounds_of_another_kind_than_asked_for_are_pointed_out() {
    let warns = |flags: &[&str]| {
        let warnings = fit("time\n10\n25\n40\n45\n", flags)["warnings"].to_string();
        warnings.contains("so the ranges are")
    };
    assert!(warns(&["--method", "rry", "--bounds", "likelihood"]));
    assert!(!warns(&["--method", "rry"]) && !warns(&["--bounds", "fisher"]));
}

#[test]
fn the_plots_close_in_when_few_units_fail() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("report.html");
    let is_close = |survivors: u32| {
        let text = format!("time,event,count\n100,1,2\n300,1,3\n400,0,{survivors}\n");
        fit(&text, &["--report", path.to_str().unwrap()]);
        let page = std::fs::read_to_string(&path).unwrap();
        page.contains("Share failed (%)") && page.contains("Share surviving (%)")
    };
    assert!(is_close(1000) && !is_close(1));
}

#[test]
fn two_tests_of_trend_that_disagree_are_said_to() {
    // The failures balance about the middle of the watch, but half of them come at its very start.
    let rows = [0.01, 0.1, 1.0, 900.0, 950.0, 990.0].map(|age| format!("A,{age},1\n"));
    let text = format!("unit,hours,event\n{}A,1000,0\n", rows.concat());
    let said = run_on("fit", &text, &[]).succeeded();
    assert!(
        said.contains("It is not clear whether") && !said.contains("no trend"),
        "{said}"
    );
    let expected_by = said.split("by the age of ").nth(1).unwrap();
    assert!(
        expected_by.lines().next().unwrap().ends_with(" h."),
        "{said}"
    );
}

#[test]
fn counts_are_grouped() {
    let said = run_on("fit", "time,count\n10,500\n20,500\n30,82", &[]).succeeded();
    assert!(said.contains("1,082 failures"), "{said}");
}

#[test]
fn a_position_or_an_aircraft_is_one_level_in_any_spelling() {
    let file = |spellings: [&[&str]; 2]| {
        let mut text = String::from("time,position,aircraft\n");
        for (spellings, eta) in spellings.into_iter().zip([1000.0, 3000.0]) {
            for (age, spelling) in on_the_line(18, 3.0, eta).zip(spellings.iter().cycle()) {
                writeln!(text, "{age},{spelling}").unwrap();
            }
        }
        text
    };
    let plain = file([&["LH,G-ZZAA"], &["2,G-ZZAB"]]);
    let mixed = file([
        &["L/H,GZZAA", "LH,G-ZZAA", "Left,G ZZAA"],
        &["No. 2,GZZAB", "02,G-ZZAB", "2,GZZAB"],
    ]);
    for flags in [
        &["--by", "position"][..],
        &["--by", "aircraft"],
        &["--only", "position=left hand"],
        &["--only", "aircraft=g zzab"],
    ] {
        assert_eq!(fit(&mixed, flags), fit(&plain, flags), "{flags:?}");
    }
}
