use serde_json::{Value, json};

use super::{each, report, steady_then, valves};
use crate::support::Site;

const NEW_LEVEL: &str = "/reliability/levels/new";
const NEW_INVESTIGATION: &str = "/reliability/investigations/new";

fn valve(site: &Site, month: &str) -> Value {
    report(site, month)["types"][0]["components"][0].clone()
}

#[test]
fn levels_that_are_fixed_for_a_year_do_not_follow_a_rise() {
    let site = valves("2027-02-03", &steady_then(&[5; 13]));
    assert_eq!(valve(&site, "2026-12")["is_over"], false);
    let (_server, client) = site.visit_as("planner");
    let form = client.page(&format!("{NEW_LEVEL}?to=fix"));
    let fix = |typed| client.submit(NEW_LEVEL, &form, "form.card", typed);
    assert_eq!(fix(&[("from", "2026-01")]).status, 422);
    client
        .follow(&fix(&[("from", "2026-01"), ("reason", "Yearly review")]))
        .says(&["Yearly review", "Dec 2026"]);

    let [january, december, next] = ["2026-01", "2026-12", "2027-01"].map(|it| valve(&site, it));
    assert_eq!(
        (&december["level"], &december["is_over"]),
        (&january["level"], &json!(true))
    );
    assert_eq!(
        [&december["level_method"], &next["level_method"]],
        ["stated", "gamma-poisson"]
    );
    client
        .page("/audit")
        .says(&["Fixed 2 alert levels from Jan 2026 to Dec 2026"]);
    site.assert_copy_says_alike(&[
        &["export", "levels"],
        &["reliability", "--month", "2026-12"],
    ]);
}

#[test]
fn a_level_or_a_method_is_stated_with_a_reason_and_drives_the_alerts_too() {
    let site = valves("2026-02-03", &steady_then(&[3]));
    let rate_alerts = || {
        site.ok(&["alerts"])
            .matches("its alert level is 4.00")
            .count()
    };
    assert_eq!(rate_alerts(), 0);
    let (_server, client) = site.visit_as("planner");
    site.finish_jobs();
    let link = client
        .page("/reliability/levels")
        .attribute("td[data-label=Subject] a", "href");
    let typed = [
        ("level", "4"),
        ("from", "2026-01"),
        ("reason", "Agreed with the authority"),
    ];
    client.follow(&client.submit(NEW_LEVEL, &client.page(&link), "form.card", &typed));
    client.page("/reliability").says(&[
        "its alert level is 4.00",
        "valve: stated: Agreed with the authority",
    ]);
    assert_eq!(rate_alerts(), 1);

    site.import(&["sigmas,from,reason\n2.5,2025-06,Our manual"])
        .succeeded();
    let methods =
        ["2025-05", "2025-06", "2026-01"].map(|it| valve(&site, it)["level_method"].clone());
    assert_eq!(methods, ["gamma-poisson", "sigmas", "stated"]);
    site.ok(&[
        "imports",
        "undo",
        &site.value("select max(id) from imports"),
    ]);
    assert_eq!(valve(&site, "2025-06")["level_method"], "gamma-poisson");

    site.import(&["component,level,reason\nvalves of gold,1,typo"])
        .refused(&["line 2", "is not a component type"]);
    site.import(&["level,reason\n1,all"])
        .refused(&["or a chapter is required"]);
}

#[test]
fn an_alert_is_investigated_and_the_action_is_judged_once_there_is_enough_flying() {
    let site = valves("2026-02-03", &steady_then(&[9]));
    let (_server, client) = site.visit_as("planner");
    site.finish_jobs();
    let link = client
        .page("/reliability/investigations")
        .says(&["Not yet investigated"])
        .attribute(".findings a", "href");
    let opened = client.submit(
        NEW_INVESTIGATION,
        &client.page(&link),
        "form.card",
        &[("owner", "Engineering")],
    );
    let (path, page) = ("/reliability/investigations/1", client.follow(&opened));
    page.says(&[
        "valve on the ATR",
        "Once the action is done, enter its date",
    ]);
    client
        .page("/reliability/investigations")
        .says(&["No action yet"])
        .omits(&["Not yet investigated"]);
    let refused = client.submit(
        path,
        &page,
        "form.card",
        &[("done_on", "2026-02-01"), ("closed_on", "2026-02-02")],
    );
    refused.says(&[
        "Action: is required once the action is done",
        "Finding: is required to close the investigation",
    ]);
    let planned = [
        ("finding", "Seal =wrong"),
        ("action", "=New seal"),
        ("due_on", "2026-02-01"),
    ];
    client.follow(&client.submit(path, &page, "form.card", &planned));
    assert_eq!(
        client
            .page("/reliability/investigations")
            .texts("td[data-label=Due] small"),
        ["late"]
    );
    assert!(
        client
            .page("/reliability?format=csv&table=follow-up")
            .body
            .contains(",'=New seal,")
    );
    site.assert_copy_says_alike(&[&["export", "investigations"]]);

    let effects = |after: u32| {
        let site = valves(
            "2026-11-03",
            &steady_then(&[9, 9, 9, 9, after, after, after, after, after, after]),
        );
        site.import(&["component,month,owner,action\nvalve,2026-01,Engineering,New seal"])
            .succeeded();
        site.import(&["component,month,owner,done_on\nVALVE,Jan 2026,,2026-04-20"])
            .succeeded();
        ["2026-06", "2026-10"]
            .map(|month| each(&report(&site, month)["investigations"], "effect")[0].clone())
    };
    assert_eq!(effects(2), ["too early", "worked"]);
    assert_eq!(effects(9), ["too early", "not worked"]);
}

#[test]
fn levels_and_investigations_follow_a_component_type_that_is_merged_into_another() {
    let site = valves("2026-02-03", &steady_then(&[3]));
    site.import(&[
        "component,ata\nbleed valve,36",
        "component,level,from,reason\nvalve,4,2026-01,agreed",
        "component,month,owner\nvalve,2026-01,Engineering",
    ])
    .succeeded();
    let (_server, client) = site.visit_as("planner");
    let [valve, heir] = ["valve", "bleed valve"]
        .map(|it| site.value(&format!("select id from components where name = '{it}'")));
    let path = format!("/components/{valve}/merge");
    let merged =
        client.submit_and_confirm(&path, &client.page(&path), "#merge", &[("into", &heir)]);
    assert_eq!(merged.status, 303, "{:?}", merged.texts(".problems"));
    let report = report(&site, "2026-01");
    assert_eq!(each(&report["alerts"], "component"), ["bleed valve"]);
    assert_eq!(
        each(&report["investigations"], "component"),
        ["bleed valve"]
    );
}
