use serde_json::json;

use super::{each, report, steady_then, valves};
use crate::support::{Site, assert_near};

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
        "radio had 4 unscheduled removals in Dec 2023",
        "ATA 23",
        "4 of 5",
        "radio A had 3 unscheduled removals from 9 Dec to 23 Dec 2023",
    ]);
    assert_eq!(december.texts("td[data-label=Hours]"), ["310"]);
    assert_eq!(december.texts("a[href^='/unit']"), ["A"]);
    let csv = client.page("/reliability?month=2023-12&format=csv").body;
    for figure in [",620.0,4,6.452,alert,", ",1460.0,", ",7300.0,"] {
        assert!(csv.contains(figure), "no {figure} in {csv}");
    }
    client.page("/reliability?month=2023-11").says(&[
        "Nothing is over its alert level",
        "No rogue unit was found among 3 serials",
    ]);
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
        "the 100 component types that matter most",
        "The export has all 103",
    ]);
    assert_eq!(december.texts("td[data-label=Component]").len(), 100);
    assert_eq!(december.texts(".findings strong")[0], "lamp 102");
    let csv = client.page("/reliability?month=2023-12&format=csv").body;
    assert_eq!(csv.lines().count(), 1 + 103);
}

#[test]
fn every_rate_is_over_the_flying_of_the_aircraft_that_carry_the_part() {
    // In June the turboprop flies 300 hours, and the jet 600. Both carry a lamp.
    let records = [
        "component,ata,maker_mtbur,clock\npropeller,61,40000,cycles\nlamp,33,,",
        "aircraft,date,hours,cycles\nP1,2025-05-31,0,0\nP1,2025-06-30,300,600\nJ1,2025-05-31,0,0\nJ1,2025-06-30,600,200",
        "aircraft,component,position,installed_on
         P1,propeller,1,2025-05-31\nP1,propeller,2,2025-05-31\nP1,lamp,1,2025-05-31\nJ1,lamp,1,2025-05-31",
        "aircraft,component,position,date\nP1,propeller,1,2025-06-10\nP1,propeller,2,2025-06-12\nJ1,lamp,1,2025-06-20",
    ];
    let site = Site::on("2025-07-02");
    site.import(&records).succeeded();
    let fleet = &report(&site, "2025-06")["types"][0];
    assert_eq!(each(&fleet["chapters"], "chapter"), ["33", "61"]);
    assert_eq!(each(&fleet["chapters"], "flown"), [900.0, 300.0]);
    assert_eq!(each(&fleet["components"], "flown"), [900.0, 600.0]);

    site.import(&["aircraft,type\nP1,ATR\nJ1,Jet"]).succeeded();
    let types = &report(&site, "2025-06")["types"];
    assert_eq!(each(types, "aircraft_type"), ["ATR", "Jet"]);
    assert_eq!(each(&types[0]["components"], "unscheduled"), [0, 2]);
    assert_eq!(each(&types[1]["components"], "component"), ["lamp"]);
    assert_near(&types[1]["components"][0]["rate"], 1000.0 / 600.0, 1e-9);

    site.ok(&["refit"]);
    let (_server, client) = site.visit_as("viewer");
    let page = client.page("/reliability");
    // The maker counts cycles: 1,200 of them, over two removals.
    assert!(page.texts("td[data-label=Achieved]")[0].starts_with("600 "));
    assert_eq!(page.texts("td[data-label^=Against]"), ["Below"]);
    let counts = page.texts("td[data-label=Unscheduled] a");
    for (count, link) in counts
        .iter()
        .zip(page.attributes("td[data-label=Unscheduled] a", "href"))
    {
        assert_eq!(
            &client.page(&link).texts("tbody tr").len().to_string(),
            count,
            "{link}"
        );
    }
    assert!(counts.len() > 5);
}

#[test]
fn delays_come_from_files_forms_and_programs_and_are_added_up_by_component_and_cause() {
    let site = Site::on("2025-07-02");
    site.import(&["aircraft,component,date,category,quantity,Delay (min)
         N1,tire,2024-06-30,Flat spot,,999
         N1,tire,2025-01-05,Flat spot,2,1:10
         N1,tire,2025-06-05,Flat spot,,30
         N1,tire,2025-06-06,Deep cut,,0
         N1,radio,2025-06-07,Intermittent,,240"])
        .succeeded();
    let token = site.ok(&["token", "create", "erp", "--role", "mechanic"]);
    let (_server, client) = site.visit_as("planner");
    let mut row = json!({ "aircraft": "N1", "component": "radio", "date": "2025-06-20", "delay_minutes": -5 });
    assert_eq!(
        client.api("/api/v1/removals", &token, None, &row).json()["field"],
        "delay_minutes"
    );
    row["delay_minutes"] = 45.into();
    assert_eq!(
        client.api("/api/v1/removals", &token, None, &row).status,
        201
    );
    let id = site.value("select id from removals where delay_minutes = 45");
    let path = format!("/removals/{id}/correct");
    let typed = [("delay_minutes", "50"), ("reason", "tech log")];
    client.submit_and_confirm(&path, &client.page(&path), "main form[method=post]", &typed);
    client
        .page(&format!("/removals/{id}"))
        .says(&["50 minutes"]);

    let costliest = &report(&site, "2025-06")["costliest_delays"];
    assert_eq!(each(costliest, "component"), ["radio", "tire", "radio"]);
    assert_eq!(each(costliest, "minutes_12_months"), [240, 100, 50]);
    assert_eq!(each(costliest, "delays_12_months"), [1, 2, 1]);
    assert_eq!(each(costliest, "minutes"), [240, 30, 50]);
    site.finish_jobs();
    let page = client.page("/reliability?month=2025-06");
    assert_eq!(page.texts("td[data-label='Minutes of delay']"), ["320"]);
    let links = page.attributes("td[data-label=Delays] a", "href");
    assert_eq!(client.page(&links[1]).texts("tbody tr").len(), 2);
    site.assert_copy_says_alike(&[&["export", "removals"]]);

    // A column of codes is not a column of minutes.
    site.import(&["aircraft,component,date,Delay Min\nN1,tire,2025-06-25,CNX"])
        .succeeded();
}

#[test]
fn the_command_the_api_and_the_workbook_give_one_report() {
    let site = valves("2026-02-03", &steady_then(&[9]));
    let token = site.ok(&["token", "create", "erp", "--role", "viewer"]);
    let before_any_refit = site.json(&["reliability"]);
    assert_eq!(each(&before_any_refit["alerts"], "component"), ["valve"]);
    assert_eq!(each(&before_any_refit["chapter_alerts"], "chapter"), ["36"]);
    assert!(
        site.ok(&["reliability"])
            .contains("- valve had 9 unscheduled removals in Jan 2026, where about 2 are usual.")
    );

    site.ok(&["refit"]);
    let server = site.serve_with(&["--no-worker"]);
    let bearer = format!("Bearer {}", token.trim());
    let ask = |query| {
        server.stranger().send(
            "GET",
            &format!("/api/v1/reliability?{query}"),
            &[("authorization", &bearer)],
            b"",
        )
    };
    assert_eq!(ask("month=2026-01").json(), before_any_refit);
    assert_eq!(
        ask("month=2026-01&sigmas=3").json()["alerts"][0]["level_method"],
        "sigmas"
    );
    assert_eq!(
        ["month=2027-01", "revision=3", "moth=1"].map(|it| ask(it).status),
        [422, 404, 422]
    );
    // As after an upgrade, when plans are there but their histories are not.
    site.sql("with gone as (delete from past_months) delete from carriers")
        .unwrap();
    assert_eq!(ask("month=2026-01").json(), before_any_refit);

    let path = site.file("report.zip", "");
    site.ok(&["reliability", "--output", &path]);
    let mut files = zip::ZipArchive::new(std::fs::File::open(path).unwrap()).unwrap();
    let months = std::io::read_to_string(files.by_name("months.csv").unwrap()).unwrap();
    assert!(
        months.contains("ATR,36,valve,2026-01-01,620,unit hours,9,0,0,0"),
        "{months}"
    );
    site.run(&["reliability", "--month", "2026-03"])
        .refused(&["has not begun"]);
    Site::new()
        .run(&["reliability"])
        .refused(&["no records yet"]);
}
