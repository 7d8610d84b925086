use super::valves;
use crate::support::{Site, days_ago};

#[test]
fn close_work_is_packaged_and_exported_with_whether_a_spare_is_there() {
    let site = valves();
    let name = "valve; \"aft\", with a name long enough to be folded — ééééééééééééééééééééééééé";
    let quoted = format!("\"{}\"", name.replace('"', "\"\""));
    site.import(&[
        "component,on_hand\nvalve,1",
        &format!("component,clock,hard_limit\n{quoted},hours,1050"),
        &format!("component,time,event,count\n{quoted},1000,0,100000000"),
        &format!(
            "aircraft,component,position,installed_on,hours\nN1,{quoted},1,{},0",
            days_ago(90)
        ),
    ])
    .succeeded();
    let units = site.json(&["schedule"])["units"].take();
    let chance = units[0]["chance_of_spare"].as_f64().unwrap();
    assert!(
        (chance - 0.5).abs() < 0.01,
        "two are due, and there is one spare"
    );

    let (_server, client) = site.visit_as("viewer");
    site.finish_jobs();
    let titles = |query: &str| {
        client
            .page(&format!("/schedule/packages{query}"))
            .texts(".package h2")
    };
    let date = days_ago(-10).format("%-d %b %Y");
    assert_eq!(
        titles(""),
        [
            format!("N1, {date}: 2 units"),
            format!("N2, {date}: 1 unit")
        ]
    );
    assert_eq!([titles("?window=4").len(), titles("?days=9").len()], [3, 0]);
    assert_eq!(
        client
            .page("/schedule/packages?format=csv")
            .body
            .lines()
            .count(),
        4
    );

    let calendar = client.page("/schedule/packages?format=ics").body;
    assert!(calendar.split("\r\n").all(|line| line.len() <= 75));
    let unfolded = calendar.replace("\r\n ", "");
    assert_eq!(
        unfolded
            .matches(&format!(
                "DTSTART;VALUE=DATE:{}",
                days_ago(-10).format("%Y%m%d")
            ))
            .count(),
        2
    );
    assert!(
        unfolded.contains(&name.replace(';', "\\;").replace(',', "\\,")),
        "{unfolded}"
    );
}

#[test]
fn units_that_are_due_together_are_listed_in_one_order_wherever_they_are_stored() {
    let rows = ["A", "B", "C"].map(|serial| format!("N1,lamp,{serial},{}\n", days_ago(10)));
    let site = Site::with(&[&format!(
        "aircraft,component,serial,installed_on\n{}",
        rows.concat()
    )]);
    site.ok(&["refit"]);
    site.sql("update due_units set chance = chance where detail ->> 'serial' = 'A'")
        .unwrap();
    site.add_user("viewer");
    let server = site.serve_with(&["--no-worker"]);
    let file = server.sign_in("viewer").page("/schedule?format=csv").body;
    let serials = file.lines().skip(1).filter_map(|it| it.split(',').nth(4));
    assert_eq!(Vec::from_iter(serials), ["A", "B", "C"]);
}
