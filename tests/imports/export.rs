use std::io::Cursor;

use calamine::{Data, Reader, Xlsx};

use super::records;
use crate::support::Site;

#[test]
fn a_full_export_gives_the_same_records_and_forecasts() {
    let site = Site::with_fleet();
    let more = [
        "component,on_hand,date,on_order,due_on\nbrake,9,2023-06-01,2,2024-03-01",
        "component,time,event\nbrake,1.234,0\nbrake,1900.5,1",
        "aircraft,component,installed_on,removed_on,serial\n007,=pump,2022-01-01,2022-09-01,0012\n007,=pump,2022-09-01,,",
    ];
    site.import(&more).succeeded();
    let forecast =
        |site: &Site| site.json(&["forecast", "--as-of", "2023-12-31", "--horizon", "30d"]);
    let (all, expected) = (records(&site), forecast(&site));
    for name in ["all.xlsx", "all.zip"] {
        let (path, copy) = (site.file(name, ""), Site::new());
        site.ok(&["export", "all", "--output", &path]);
        copy.ok(&["import", &path]);
        assert_eq!(records(&copy), all, "{name}");
        assert_eq!(forecast(&copy), expected, "{name}");
    }
    assert_eq!(site.run(&["export", "all"]).code, Some(2));
}

#[test]
fn a_table_downloads_as_a_workbook_in_which_text_stays_text() {
    let site = Site::with(&["aircraft,component,date,hours,cause\nN1,pump,2020-01-02,12:30,=1+1"]);
    let (_server, client) = site.visit_as("viewer");
    let links = client.page("/removals").attributes(".pager a", "href");
    let file = client.page(links.iter().find(|it| it.contains("format=xlsx")).unwrap());
    let mut workbook = Xlsx::new(Cursor::new(file.bytes)).unwrap();
    assert!(workbook.worksheet_formula("removals").unwrap().is_empty());
    let sheet = workbook.worksheet_range("removals").unwrap();
    assert!(matches!(sheet[(1, 2)], Data::DateTime(date) if date.as_f64() == 43_832.0));
    assert_eq!(
        [&sheet[(1, 4)], &sheet[(1, 7)]],
        [&Data::Float(12.5), &Data::String("=1+1".into())]
    );
}

#[test]
fn a_policy_that_a_lowered_limit_has_overtaken_still_imports_from_an_export() {
    let site = Site::with(&[
        "component,clock,hard_limit\nvalve,hours,1000",
        "aircraft,component,position,installed_on,hours\nN1,valve,1,2025-01-01,0",
        "aircraft,date,hours\nN1,2025-02-01,300",
        "component,replace_at,clock,date\nvalve,900,hours,2025-01-01",
    ]);
    site.import(&["component,hard_limit\nvalve,800"])
        .succeeded();
    let (archive, copy) = (site.file("all.zip", ""), Site::new());
    site.ok(&["export", "all", "--output", &archive]);
    copy.ok(&["import", &archive]);
    assert_eq!(
        copy.ok(&["export", "policies"]),
        site.ok(&["export", "policies"])
    );
    let forecast = copy.ok(&["forecast", "--as-of", "2025-02-01"]);
    assert!(
        forecast.contains("(replace at 900 h) has no effect"),
        "{forecast}"
    );
}
