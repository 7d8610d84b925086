//! Renaming, merging and deleting.

use std::collections::BTreeSet;

use super::{log, on_hand, on_wing, small_fleet};
use crate::support::{Client, Page, Site, days_ago};

fn preview(client: &Client, path: &str, form: &str, typed: &[(&str, &str)]) -> Page {
    client.submit(path, &client.page(path), form, typed)
}

#[track_caller]
fn confirm(client: &Client, path: &str, preview: &Page) -> Page {
    client.follow(&client.submit(
        path,
        preview,
        "main form",
        &[("reason", "one and the same")],
    ))
}

#[test]
fn two_spellings_of_an_aircraft_become_one_and_the_old_one_still_works() {
    let site = small_fleet();
    let [a, b, c] = [30, 20, 15].map(days_ago);
    let header = "aircraft,component,position,date,hours,serial_on";
    let file = format!(
        "{header}\nN1,tire,1,{a},1200,\nN-1,tire,1,{a},1200,\nN-1,tire,3,{b},1300,T9\nN-1,light,,{c},,\nN1,light,,{c},,"
    );
    let plan = |aircraft, hours| format!("aircraft,month,hours\n{aircraft},2040-01,{hours}");
    site.import(&["aircraft\nTWIN"]).succeeded();
    site.respell("aircraft", "TWIN", "N-1");
    site.import(&[&file, &plan("N1", 100), &plan("N-1", 200)])
        .succeeded();
    let (_server, client) = site.visit_as("planner");
    let path = client
        .page("/quality?kind=duplicate")
        .attribute("tbody a[href$=merge]", "href")
        .replace("#merge", "");

    let before = on_wing(&site);
    let asked = preview(&client, &path, "#merge", &[("into", "1")]);
    asked.says(&[
        "N-1 is merged into N1",
        "1 planned month, 3 removals",
        "voids 2 events",
        "the record of N1 is kept",
    ]);
    assert_eq!(on_wing(&site), before);
    confirm(&client, &path, &asked).says(&["N1"]);
    assert_eq!(
        on_wing(&site),
        ["N1", "N1 1", "N1 3 T9", "N2 1 U1", "N2 3 U3"]
    );
    assert_eq!(
        site.value("select string_agg(hours::text, ' ') from flying_plan"),
        "100"
    );
    client
        .page("/audit")
        .says(&["Merged aircraft N-1 into N1", "one and the same"]);
    site.finish_jobs();

    let again = site.import(&[&file]);
    assert!(again.stderr.contains("N-1 was read as N1"), "{again:?}");
    assert_eq!(
        site.value("select count(*) from removals where not voided"),
        "3"
    );
    assert_eq!(site.value("select count(*) from aircraft"), "2");
}

#[test]
fn a_merge_that_would_put_two_units_in_one_place_is_refused() {
    let site = small_fleet();
    let (_server, client) = site.visit_as("planner");
    let refused = preview(&client, "/aircraft/2/merge", "#merge", &[("into", "1")]);
    assert_eq!(refused.status, 409);
    refused.says(&[
        "for tire on N1",
        "already holds",
        "Correct or void that entry first",
    ]);
}

#[test]
fn merged_component_types_keep_the_stricter_limit_and_all_their_stock() {
    let site = small_fleet();
    let day = days_ago(45);
    site.import(&[
        "component,clock,hard_limit,lead_days\ntyre,hours,1500,20\nwheel,cycles,,",
        &format!("aircraft,component,position,serial,part,installed_on\nN1,tyre,2,Y2,P-1,{day}"),
        &format!("component,on_hand,date\ntyre,3,{}", days_ago(42)),
        "component,replace_at,clock\ntyre,900,hours\ntire,1200,hours",
    ])
    .succeeded();
    let (_server, client) = site.visit_as("planner");
    preview(&client, "/components/3/merge", "#merge", &[("into", "1")])
        .says(&["Wheel is measured in cycles, and tire in hours"]);
    let asked = preview(&client, "/components/2/merge", "#merge", &[("into", "1")]);
    asked.says(&["the stricter one, 1,500 h", "added up, to 8 on hand"]);
    confirm(&client, "/components/2/merge", &asked);
    site.finish_jobs();

    assert_eq!(on_hand(&site), "8");
    assert_eq!(
        site.value(
            "select concat_ws(' ', name, hard_limit, lead_days) from components where id < 3"
        ),
        "tire 1500 20"
    );
    assert_eq!(
        site.value("select string_agg(age::text, ' ') from policies"),
        "1200"
    );
    assert_eq!(
        site.value("select count(*) from due_units where component_id = 1"),
        "5"
    );
    client
        .page("/unit?component=1&serial=Y2")
        .says(&["Fitted to N1 position 2", "P-1"]);
}

#[test]
fn a_position_is_renamed_merged_and_deleted() {
    let site = small_fleet();
    let file = format!(
        "aircraft,component,position,date,serial_on\nN1,tire,LH,{},T9",
        days_ago(5)
    );
    site.import(&[&file, "type,component,position\nB737,tire,7"])
        .succeeded();
    let (_server, client) = site.visit_as("planner");
    let path = |code: &str| {
        format!(
            "/positions/{}/merge",
            site.value(&format!("select id from positions where code = '{code}'"))
        )
    };
    let tidy = |code, form, typed: &[(&str, &str)]| {
        let path = path(code);
        confirm(&client, &path, &preview(&client, &path, form, typed));
    };
    tidy(
        "LH",
        "#merge",
        &[(
            "into",
            &site.value("select id from positions where code = '3'"),
        )],
    );
    tidy("1", "#rename", &[("name", "rh")]);
    tidy("7", "#delete", &[]);
    assert_eq!(
        on_wing(&site),
        ["N1 3 T9", "N1 RH T1", "N2 3 U3", "N2 RH U1"]
    );
    preview(&client, &path("3"), "#delete", &[])
        .says(&["cannot be deleted", "2 installations, 1 removal"]);
    preview(&client, &path("3"), "#rename", &[("name", "RH")]).says(&["merge them"]);

    site.import(&[&file]).succeeded();
    assert_eq!(
        site.value("select string_agg(code, ' ' order by code) from positions"),
        "3 RH"
    );
    assert_eq!(site.value("select count(*) from removals"), "1");
}

#[test]
fn what_is_unused_can_be_deleted_and_types_can_be_merged() {
    let site = small_fleet();
    site.import(&[
        "aircraft,type\nN3,737-800\nN4,ATR",
        "type,component,position\n737-800,pump,1\n737-800,tire,1\n737-800,tire,2",
    ])
    .succeeded();
    let (_server, client) = site.visit_as("planner");
    site.finish_jobs();
    let tidy = |path, form, typed: &[(&str, &str)]| {
        confirm(&client, path, &preview(&client, path, form, typed))
    };
    for path in ["/aircraft/1/merge", "/components/1/merge", "/types/3/merge"] {
        assert_eq!(preview(&client, path, "#delete", &[]).status, 409, "{path}");
    }
    for path in ["/aircraft/4/merge", "/components/2/merge", "/types/3/merge"] {
        tidy(path, "#delete", &[]);
    }
    tidy("/types/2/merge", "#merge", &[("into", "1")]);
    site.finish_jobs();
    assert_eq!(site.ok(&["export", "positions"]).lines().count(), 1 + 3);
    assert_eq!(
        site.value("select string_agg(name, ' ') from aircraft_types"),
        "B737"
    );
    client
        .page("/audit")
        .says(&["Deleted aircraft N4", "Deleted component type pump"]);
}

#[test]
fn changed_categories_and_an_empty_type_survive_a_full_export() {
    let site = small_fleet();
    let (_server, client) = site.visit_as("planner");
    log(
        &client,
        "N1",
        1,
        &[("hours", "1500"), ("cause", "cord showing")],
    );
    site.finish_jobs();
    let id = |name: &str| site.value(&format!("select id from categories where name = '{name}'"));
    let page = |name| format!("/causes/categories/{}", id(name));
    for (name, heir, effect) in [
        ("Cord shown", id("Fluid leak"), "1 suggested) go there"),
        ("Brake worn", "".into(), "is deleted"),
    ] {
        let (path, typed) = (page(name), [("action", "delete"), ("heir", &heir)]);
        let asked = preview(&client, &path, "main form:last-of-type", &typed);
        client.follow(&client.submit(&path, asked.says(&[effect]), "main form", &typed));
    }
    for (name, typed) in [
        ("Fluid leak", ("category", "Seepage")),
        ("Cracked or broken", ("terms", "")),
    ] {
        client.follow(&preview(
            &client,
            &page(name),
            "main form:first-of-type",
            &[typed],
        ));
    }
    client.follow(&client.post("/types", &[("type", "A220")]));
    site.finish_jobs();
    assert_eq!(
        site.value("select category_id from suggestions"),
        id("Seepage")
    );
    assert!(
        site.value("select terms from categories where name = 'Seepage'")
            .contains("cord")
    );

    let archive = site.folder.path().join("all.zip").display().to_string();
    site.ok(&["export", "all", "-o", &archive]);
    let copy = Site::new();
    let state = |site: &Site| {
        let categories = BTreeSet::from_iter(
            site.ok(&["export", "categories"])
                .lines()
                .map(str::to_owned),
        );
        (
            categories,
            site.sql("select name from aircraft_types order by 1")
                .unwrap(),
        )
    };
    let shipped = state(&copy);
    for _ in 0..2 {
        copy.ok(&["import", &archive]);
        assert_eq!(state(&copy), state(&site));
    }
    copy.ok(&["imports", "undo", "1"]);
    assert_eq!(state(&copy), shipped);
}

#[test]
fn the_old_file_undoes_no_merge_and_its_import_cannot_be_undone() {
    let day = days_ago(9);
    let files = [
        "component,clock,hard_limit\nGen,hours,3000\nGenn,hours,5000".to_owned(),
        format!("aircraft,retired_on\nF-1,\nF1,{}", days_ago(1)),
        "component,on_hand\nGen,5\nGenn,3".into(),
        format!(
            "aircraft,component,position,date,hours,cycles,cause\nF-1,Gen,1,{day},90,,leak\nF1,Genn,1,{day},90,40,LEAK"
        ),
    ];
    let files = files.each_ref().map(String::as_str);
    let site = Site::with(&["aircraft\nF-1\nTWIN"]);
    site.respell("aircraft", "TWIN", "F1");
    site.import(&files).succeeded();
    let (_server, client) = site.visit_as("planner");
    let [edit, readings] = ["/components/2/edit", "/readings"].map(|path| client.page(path));
    for path in ["/aircraft/2/merge", "/components/2/merge"] {
        confirm(
            &client,
            path,
            &preview(&client, path, "#merge", &[("into", "1")]),
        );
    }
    assert_eq!(
        client
            .submit("/components/2/edit", &edit, "form.card", &[])
            .status,
        404
    );
    let typed = [("hours_1", "100"), ("hours_2", "101")];
    client
        .submit("/readings", &readings, "main form", &typed)
        .says(&["typed 101 hours has been merged"]);

    site.import(&files[..3]).succeeded();
    let state = "select concat_ws(' ', hard_limit, retired_on, cause, cycles) from components, aircraft, removals where not voided";
    assert_eq!(
        (site.value(state), on_hand(&site)),
        ("3000 leak 40".into(), "8".into())
    );
    site.run(&["imports", "undo", "2"])
        .refused(&["depends on it", "Merged component type Genn"]);
}

#[test]
fn a_movement_that_a_late_one_has_overdrawn_survives_a_full_export() {
    let site = small_fleet();
    for age in [5, 20] {
        site.import(&[&format!(
            "component,movement,quantity,date\ntire,issue,4,{}",
            days_ago(age)
        )])
        .succeeded();
    }
    let (archive, copy) = (
        site.folder.path().join("all.zip").display().to_string(),
        Site::new(),
    );
    site.ok(&["export", "all", "-o", &archive]);
    copy.ok(&["import", &archive]);
    let movements = copy.ok(&["export", "movements"]);
    assert_eq!(
        (movements.matches(",yes").count(), &movements),
        (1, &site.ok(&["export", "movements"]))
    );
}
