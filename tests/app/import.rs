use rand::SeedableRng;
use rand::seq::SliceRandom;

use crate::support::{FLEET, KINDS, Site, days_ago};

fn rows(site: &Site, kind: &str) -> usize {
    site.ok(&["export", kind]).lines().count() - 1
}

#[test]
fn each_bad_row_is_named_and_nothing_is_written() {
    let site = Site::new();
    let files = [
        "aircraft,component,date,hours,type
         N1,tire,2024-01-05,100,unscheduled
         N1,tire,2024-02-30,110,
         N1,tire,2024-03-01,-5,
         N1,,2024-03-02,,sometimes
         N1,tire,2999-01-01,,",
        "aircraft,hours_per_day\nN1,8",
    ];
    site.import(&files).refused(&[
        "0.csv, line 3: date: \"2024-02-30\"",
        "line 4: hours: -5 is negative",
        "line 5: component: is required; type: \"sometimes\" is not one of",
        "line 6: date: 2999-01-01 is in the future",
    ]);
    assert_eq!(rows(&site, "aircraft"), 0);

    site.import_with(&files, &["--skip-bad-rows", "--dry-run"])
        .succeeded();
    assert_eq!(rows(&site, "aircraft"), 0);
    site.import_with(&files, &["--skip-bad-rows"]).succeeded();
    assert_eq!((rows(&site, "aircraft"), rows(&site, "removals")), (1, 1));
}

#[test]
fn rows_that_contradict_the_record_are_refused_with_the_reason() {
    let site = Site::with(&[
        "aircraft,component,position,serial,installed_on,hours\nN1,tire,1,A,2024-01-10,100",
    ]);
    let installation = |row: &str| {
        site.import(&[&format!(
            "aircraft,component,position,serial,installed_on,removed_on\n{row}"
        )])
    };
    installation("N1,tire,1,B,2024-02-01,")
        .refused(&["line 2: position: position 1 already holds A"]);
    installation("N2,tire,1,A,2024-02-01,")
        .refused(&["line 2: serial: A is fitted to N1 position 1 since 2024-01-10"]);
    installation("N2,tire,1,C,2024-02-01,2024-01-01")
        .refused(&["line 2: removed_on: 2024-01-01 is before"]);
    let removal = |row: &str| {
        site.import(&[&format!(
            "aircraft,component,position,serial_off,date,hours\n{row}"
        )])
    };
    removal("N1,tire,1,A,2024-02-01,90")
        .refused(&["line 2: hours: the unit would come off at 90 hours"]);
    removal("N1,tire,1,A,2024-01-01,")
        .refused(&["line 2: date: A would come off on 2024-01-01, before it is fitted"]);
    assert_eq!(
        (rows(&site, "installations"), rows(&site, "removals")),
        (1, 0)
    );
}

#[test]
fn a_second_import_adds_only_what_is_new_and_matches_equal_rows_by_count() {
    let first = "aircraft,component,installed_on,removed_on
                 N1,lamp,2024-01-01,
                 N1,lamp,2024-01-01,
                 N1,lamp,2024-01-01,2024-02-01";
    let site = Site::with(&[first]);
    site.import(&[first, first]).succeeded();
    assert_eq!(
        (rows(&site, "installations"), rows(&site, "removals")),
        (3, 1)
    );

    let later = "aircraft,component,installed_on,removed_on
                 N1,lamp,2024-01-01,2024-03-01
                 N1,lamp,2024-01-01,
                 N1,lamp,2024-01-01,2024-02-01
                 N1,lamp,2024-03-01,";
    site.import(&[later]).succeeded();
    site.import(&[first]).succeeded();
    assert_eq!(
        (rows(&site, "installations"), rows(&site, "removals")),
        (4, 2)
    );
    assert_eq!(
        site.json(&["schedule"])["units"].as_array().unwrap().len(),
        2
    );
}

#[test]
fn one_removal_told_in_both_files_counts_once_in_either_order() {
    let installations = "aircraft,component,position,serial,installed_on,removed_on
                         N1,pump,1,A,2024-01-01,2024-02-01
                         N1,pump,1,B,2024-02-01,";
    let removals = "aircraft,component,position,date,cause,serial_on\nN1,pump,1,2024-02-01,leak,B";
    let exports = [[installations, removals], [removals, installations]].map(|[first, second]| {
        let site = Site::with(&[first]);
        site.import(&[second]).succeeded();
        assert_eq!(site.value("select count(*) from fitments"), "2");
        site.ok(&["export", "removals"])
    });
    assert_eq!(exports[0], exports[1]);
    assert_eq!(exports[0].lines().count(), 2);
    assert!(
        exports[0].contains("unscheduled,leak,,,,A,,B,no"),
        "{}",
        exports[0]
    );
}

#[test]
fn an_export_of_every_kind_imports_as_the_same_records_and_forecast() {
    let site = Site::with_fleet();
    let extras = [
        "component,on_hand,part,date,on_order,due_on\nbrake,6,BK-1,2023-11-01,2,2024-02-01",
        "component,hours,event,count,entry\nbrake,2100.25,1,2,\nbrake,1.5e3,0,1,100",
        "component,lower,upper\nradio,100,900\nradio,4000,inf",
        "component,part,maker\nbrake,BK-1,\"Smith, Jones\"",
        "aircraft,component,installed_on,removed_on,cycles_on_wing,hours_since_new\nN701TX,valve,2022-01-01,2022-06-01,700,12:20",
        "aircraft,component,date,cause,category,finding\nN702TX,valve,2022-03-01,=1+1 -> stuck,Stuck fast,\"confirmed, scrapped\"",
    ];
    site.import(&extras).succeeded();

    let plans = [
        "component,movement,quantity,part,date\nbrake,receive,2,BK-1,2023-11-01\nbrake,receive,2,BK-1,2023-11-01",
        "aircraft,month,until,hours\nN701TX,2024-01,2024-03,500",
        "component,replace_at,clock,date\nbrake,1800,hours,2023-12-01",
        "aircraft,arrives_on,type\nN706TX,2024-02-01,B737",
        "component,maker_mtbur\nvalve,9000",
    ];
    site.import(&plans).succeeded();
    site.import(&plans).succeeded();
    assert_eq!(
        ["movements", "flying", "policies"].map(|kind| rows(&site, kind)),
        [2, 3, 1]
    );

    let (copy, all) = (
        Site::new(),
        site.folder.path().join("all.zip").display().to_string(),
    );
    site.ok(&["export", "all", "--output", &all]);
    copy.ok(&["import", &all]);
    let exported = KINDS.map(|kind| site.ok(&["export", kind]));
    assert_eq!(KINDS.map(|kind| copy.ok(&["export", kind])), exported);
    let forecast = ["forecast", "--horizon", "90d"];
    assert_eq!(copy.json(&forecast), site.json(&forecast));
}

#[test]
fn a_log_entered_in_shuffled_batches_gives_the_same_ages() {
    let in_order = Site::with_fleet();
    let log = std::fs::read_to_string(FLEET[0]).unwrap();
    let (header, rows) = log.split_once('\n').unwrap();
    let mut rows: Vec<_> = rows.lines().collect();
    rows.shuffle(&mut rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1));

    let shuffled = Site::new();
    for (index, batch) in rows.chunks(140).enumerate() {
        shuffled
            .import(&[&format!("{header}\n{}", batch.join("\n"))])
            .succeeded();
        shuffled.ok(&["import", FLEET[4 - index]]);
    }
    assert_eq!(shuffled.json(&["schedule"]), in_order.json(&["schedule"]));
}

#[test]
fn columns_can_be_mapped_and_unknown_ones_are_noted() {
    let site = Site::new();
    let file = format!("Kite,Thing,Zeit,Colour\nn1,Tire,{},red", days_ago(3));
    let flags = [
        "--map",
        "Kite=aircraft",
        "--map",
        "thing=component",
        "--map",
        "Zeit=date",
    ];
    let run = site.import_with(&[&file], &flags);
    assert!(run.stderr.to_lowercase().contains("colour"), "{run:?}");
    assert!(run.succeeded().contains("Created 1 aircraft: N1"));
    assert_eq!(
        site.import_with(&[&file], &["--map", "Kite=nothing"]).code,
        Some(2)
    );
}
