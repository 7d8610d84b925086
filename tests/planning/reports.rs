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
fn the_reliability_report_agrees_with_a_count_by_hand() {
    // Two radios fly 10 h a day. One comes off in March, and one four times in December.
    let site = Site::with(&[
        "component,ata\nradio,23-10",
        "aircraft,date,hours\nN1,2022-12-31,0\nN1,2023-12-31,3650",
        "aircraft,component,position,serial,installed_on\nN1,radio,1,A,2022-12-31\nN1,radio,2,B,2022-12-31",
        "aircraft,component,position,date,serial_off,serial_on,finding
         N1,radio,2,2023-03-10,B,C,confirmed
         N1,radio,1,2023-12-02,A,A,no fault found
         N1,radio,1,2023-12-09,A,A,no fault found
         N1,radio,1,2023-12-16,A,A,no fault found
         N1,radio,1,2023-12-23,A,A,no fault found",
    ]);
    site.ok(&["refit"]);
    let (_server, client) = site.visit_as("viewer");
    let december = client.page("/reliability?month=2023-12");
    december.says(&[
        "December 2023",
        "310 hours flown",
        "ATA 23",
        "4 of 5",
        "Above its alert level",
    ]);
    assert_eq!(december.texts("a[href^='/unit']"), ["A"]);
    let csv = client.page("/reliability?month=2023-12&format=csv").body;
    for figure in [",620.0,4,6.452,alert,", ",1460.0,", ",7300.0,"] {
        assert!(csv.contains(figure), "no {figure} in {csv}");
    }
    client
        .page("/reliability?month=2023-11")
        .says(&["Nothing crossed", "No serial kept coming off"]);
    assert_eq!(client.get("/reliability?month=soon").status, 422);

    let rogues = december.attribute("a[href*='table=rogues']", "href");
    assert!(client.page(&rogues).body.contains("A,radio,4,"));
    let workbook = client.page(&december.attribute(".title a[href$=xlsx]", "href"));
    let sheets = zip::ZipArchive::new(std::io::Cursor::new(workbook.bytes)).unwrap();
    assert!(sheets.index_for_name("xl/worksheets/sheet5.xml").is_some());
}

#[test]
fn a_long_reliability_report_shows_what_came_off_most_and_exports_all() {
    // Of 103 lamps, the first stays on, and the last comes off twice in December.
    let fitted = (0..103).map(|it| format!("N1,lamp {it},1,2022-12-31\n"));
    let removed = (1..103).map(|it| format!("N1,lamp {it},1,2023-12-10\n"));
    let site = Site::with(&[
        "aircraft,date,hours\nN1,2022-12-31,0\nN1,2023-12-31,3650",
        &format!(
            "aircraft,component,position,installed_on\n{}",
            String::from_iter(fitted)
        ),
        &format!(
            "aircraft,component,position,date\n{}N1,lamp 102,1,2023-12-20\nN1,lamp 99,1,2023-06-01",
            String::from_iter(removed)
        ),
    ]);
    site.ok(&["refit"]);
    site.add_user("viewer");
    let server = site.serve_with(&["--no-worker"]);
    let client = server.sign_in("viewer");
    let december = client.page("/reliability?month=2023-12");
    december.says(&[
        "the 100 component types with the most removals",
        "The export has all 103",
    ]);
    assert_eq!(december.texts("td[data-label=Component]").len(), 100);
    assert_eq!(december.texts("td[data-label^=Above] a")[0], "lamp 102");
    let csv = client.page("/reliability?month=2023-12&format=csv").body;
    assert_eq!(csv.lines().count(), 1 + 103);
    let june = client.page("/reliability?month=2023-06");
    assert_eq!(june.texts("td[data-label=Component] a"), ["lamp 99"]);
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
