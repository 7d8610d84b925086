//! `compare`, and the Networks and Series views.

use std::fmt::Write;

use chrono::{Datelike, Days, NaiveDate};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::support::{Site, assert_near};

const COMPONENT: &str = "component,clock\npump,days";

/// Four years of one position. A leak is followed by a life of about 8 days, and wear by one of 30.
fn removals(cause_matters: bool) -> (String, Vec<NaiveDate>) {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(3);
    let mut date = NaiveDate::from_ymd_opt(2020, 1, 15).unwrap();
    let (mut rows, mut dates) = (
        String::from("aircraft,component,position,date,category\n"),
        vec![],
    );
    while date.year() < 2024 {
        let [leaks, luck] = [rng.gen_bool(0.5), rng.gen_bool(0.5)];
        writeln!(
            rows,
            "N1,pump,1,{date},{}",
            if leaks { "Leak" } else { "Worn out" }
        )
        .unwrap();
        dates.push(date);
        let is_short = if cause_matters { leaks } else { luck };
        date = date + Days::new(if is_short { 6 } else { 28 } + rng.gen_range(0..5));
    }
    (rows, dates)
}

fn view(site: &Site, rest: &str) -> String {
    site.value("select '/components/' || id || '/analysis/' from components") + rest
}

#[test]
fn the_command_and_the_page_give_the_same_contest() {
    let ages = (1..=20).map(|rank| 100.0 * (-(1.0 - f64::from(rank) / 21.0).ln()).sqrt());
    let lives =
        "component,time\n".to_owned() + &String::from_iter(ages.map(|it| format!("pump,{it}\n")));
    let site = Site::with(&[COMPONENT, &lives]);
    let file = site.file("lives.csv", &lives);
    let result = site.json(&["compare", &file, "--network", "2,4", "--ranks", "mean"]);
    assert_eq!(result["chosen"], "weibull");
    assert_near(&result["models"]["backprop"]["in_sample_mape"], 0.0, 1.0);
    let score = result["models"]["backprop"]["held_out_score"]
        .as_f64()
        .unwrap();
    assert!(site.ok(&["compare", &file]).contains("Weibull (chosen)"));
    assert_eq!(
        site.run(&["compare", &file, "--network", "3"]).code,
        Some(2)
    );
    let one = site.file("one.csv", "time,event\n5,0");
    site.run(&["compare", &one])
        .refused(&["one.csv", "nothing to compare"]);

    let (_server, client) = site.visit_as("viewer");
    let page = client.page(&view(&site, "networks?inputs=2&hidden=4&ranks=mean"));
    page.says(&[
        "No other model is clearly better than the Weibull",
        "network 2-4-1",
        &format!("{score:.4}"),
        "70/30 validation",
    ]);
    assert_eq!(client.get(&view(&site, "networks?hidden=100")).status, 422);
}

#[test]
fn series_are_the_logs_own_gaps_and_whole_months() {
    let (rows, dates) = removals(true);
    let site = Site::with(&[COMPONENT, &rows]);
    let (_server, client) = site.visit_as("viewer");
    let latest = |query: &str| {
        let page = client.page(&view(
            &site,
            &format!("series?test=1&lags=1&hidden=2&{query}"),
        ));
        let cells = page.texts("td[data-label='Actual']");
        cells[0].parse::<f64>().unwrap()
    };
    let lead = client
        .page(&view(&site, "series?lags=1&hidden=2"))
        .texts(".lead");
    assert!(
        lead[0].contains(" days, with") && lead[0].ends_with(" days."),
        "{lead:?}"
    );
    let gap = dates[dates.len() - 1] - dates[dates.len() - 2];
    assert_eq!(latest("of=gaps"), gap.num_days() as f64);
    let in_may = dates
        .iter()
        .filter(|it| (it.year(), it.month()) == (2023, 5));
    assert_eq!(latest("of=months&to=2023-06-29"), in_may.count() as f64);

    let short = client.page(&view(&site, "series?of=months&to=2020-06-30"));
    short.says(&["gives 5 values"]);
    let unflown = client.get(&view(&site, "series?explanatory=hours+flown"));
    assert_eq!(unflown.says(&["not on record"]).status, 422);
}

#[test]
fn inputs_are_ranked_only_where_the_network_beats_the_mean() {
    for cause_matters in [true, false] {
        let site = Site::with(&[COMPONENT, &removals(cause_matters).0]);
        let (_server, client) = site.visit_as("viewer");
        let page = client.page(&view(&site, "series?lags=1&hidden=2"));
        page.says(&["Improvement over AR", "Sensitivity to the lags"]);
        let inputs = page.texts("text.slant");
        assert_eq!(
            inputs.first().map(|it| it.starts_with("After")),
            cause_matters.then_some(true)
        );
    }
}

#[test]
fn a_network_that_loses_to_the_mean_on_the_test_is_no_clear_help() {
    let (rows, _) = removals(true);
    // In the last year, each cause is followed by the other's life.
    let swapped = |row: &str| match row.rsplit_once(',') {
        Some((rest, "Leak")) if rest.contains("2023") => format!("{rest},Worn out\n"),
        Some((rest, _)) if rest.contains("2023") => format!("{rest},Leak\n"),
        _ => format!("{row}\n"),
    };
    let site = Site::with(&[COMPONENT, &String::from_iter(rows.lines().map(swapped))]);
    let (_server, client) = site.visit_as("viewer");
    client
        .page(&view(&site, "series?lags=1&hidden=2&test=20"))
        .says(&["no clear help", "but not on the values held back"])
        .omits(&["clearly beat"]);
}

#[test]
fn on_a_long_log_a_page_does_not_wait_for_training_and_then_shows_the_same() {
    let site = Site::with(&[COMPONENT, &removals(true).0]);
    site.add_user("viewer");
    let server = site.serve_with(&["--no-worker"]);
    let client = server.sign_in("viewer");
    let paths =
        ["networks", "series", "series?lags=2"].map(|it| format!("/components/1/analysis/{it}"));
    let at_once = paths.clone().map(|it| client.page(&it).texts("main table"));
    assert!(at_once.iter().all(|it| !it.is_empty()) && at_once[1] != at_once[2]);

    site.sql("insert into removal_counts values (1000000)")
        .unwrap();
    let waiting = paths.clone().map(|it| client.page(&it));
    let waiting = Vec::from_iter(waiting.iter().filter(|it| it.header("refresh") == "2"));
    assert!(!waiting.is_empty());
    for page in waiting {
        page.says(&["are being trained"]);
    }
    for (path, at_once) in paths.iter().zip(at_once) {
        crate::support::eventually("the training ends", || {
            client.page(path).header("refresh").is_empty()
        });
        assert_eq!(client.page(path).texts("main table"), at_once);
    }
}
