//! The review queue by keyboard.

use serde_json::json;

use super::chromium::Phone;
use super::{ENTER, sign_in};
use crate::support::{Site, days_ago};

#[test]
fn a_page_of_doubts_is_settled_with_keys_alone() {
    // The more removals a text has, the earlier its row.
    let causes = [
        ("bent and corroded", 12),
        ("moth", 5),
        ("newt", 4),
        ("toad", 3),
        ("wren", 2),
        ("yak", 1),
    ];
    let rows =
        causes.map(|(cause, count)| format!("N1,widget,{},{cause}\n", days_ago(3)).repeat(count));
    let site = Site::with(&[&format!("aircraft,component,date,cause\n{}", rows.concat())]);
    site.ok(&["refit"]);
    site.add_user("planner");
    let server = site.serve_with(&["--no-worker"]);
    let browser = Phone::new(&server.url, &site.folder.path().join("browser"));
    browser.open("/causes/review");
    sign_in(&browser, "planner");
    browser.sees("27 to review");
    assert_eq!(
        browser.run("return document.documentElement.scrollWidth"),
        360
    );
    let desk = json!({ "width": 1280, "height": 800, "deviceScaleFactor": 1, "mobile": false });
    browser.devtools("Emulation.setDeviceMetricsOverride", desk);
    browser.sees("yes to the suggestion");
    let suggested = browser.run("return document.querySelector('[name=agree]').textContent");

    // Yes; "Stuck", whose letters are keys too; the same twice; and the second of those taken back.
    browser.press(&format!("ycstu{ENTER}rrkn"));
    browser.press(&format!("xxtwear{ENTER}"));
    assert_eq!(
        browser.run("return document.querySelectorAll('.chosen').length"),
        3
    );
    browser.press("s");
    browser.sees("3 to review");
    let sql = "select distinct cause || ': ' || name from removals join categories c on c.id = category_id order by 1";
    let agreed = suggested
        .as_str()
        .unwrap()
        .replace("Yes", "bent and corroded");
    assert_eq!(
        site.sql(sql).unwrap(),
        [
            &agreed,
            "moth: Stuck",
            "newt: Stuck",
            "wren: Wear",
            "yak: Wear"
        ]
    );
}
