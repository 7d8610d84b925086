use crate::support::{Site, days_ago};
use crate::valves;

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
}
