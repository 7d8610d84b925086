//! The reliability report on paper.

use serde_json::json;

use super::chromium::Phone;
use super::sign_in;
use crate::support::Site;

/// Each with its size in inches, and the width in pixels that its margins leave.
const PAPERS: [(&str, f64, f64, u32); 2] = [("A4", 8.27, 11.69, 717), ("Letter", 8.5, 11.0, 739)];

fn sheets(browser: &Phone, width: f64, height: f64) -> usize {
    use base64::Engine;
    let printed = browser.devtools(
        "Page.printToPDF",
        json!({ "paperWidth": width, "paperHeight": height }),
    );
    let pdf = base64::prelude::BASE64_STANDARD
        .decode(printed["data"].as_str().unwrap())
        .unwrap();
    String::from_utf8_lossy(&pdf)
        .matches("/Type /Page\n")
        .count()
}

#[test]
fn the_regional_airlines_summary_fits_one_sheet_however_much_it_has_to_say() {
    let site = Site::on("2026-12-24");
    site.import_regional();
    site.ok(&["refit"]);
    site.add_user("planner");
    let server = site.serve_with(&["--no-worker"]);
    let browser = Phone::new(&server.url, &site.folder.path().join("browser"));
    browser.open("/");
    sign_in(&browser, "planner");
    browser.comes_to("return location.pathname", json!("/"));
    let assert_prints_cleanly = || {
        for (paper, width, height, pixels) in PAPERS {
            browser.open("/reliability");
            let sheet =
                json!({ "width": pixels, "height": 1000, "deviceScaleFactor": 1, "mobile": false });
            browser.devtools("Emulation.setDeviceMetricsOverride", sheet);
            browser.devtools("Emulation.setEmulatedMedia", json!({ "media": "print" }));
            assert_eq!(
                browser.run("return document.documentElement.scrollWidth <= innerWidth"),
                true,
                "{paper}"
            );
            assert!(
                (3..=12).contains(&sheets(&browser, width, height)),
                "{paper}"
            );
            browser.run("document.querySelector('.report-body').remove()");
            assert_eq!(sheets(&browser, width, height), 1, "{paper}");
        }
    };
    assert_prints_cleanly();

    let names = site.sql("select name from components").unwrap();
    let rows = |rest: &str| String::from_iter(names.iter().map(|it| format!("\n{it},{rest}")));
    site.import(&[
        &format!(
            "component,level_3_months,from,reason{}",
            rows("0,2026-01,a test")
        ),
        &format!(
            "component,month,owner,due_on,action{}",
            rows(&format!(
                "2026-11,Engineering,2027-01-31,{}",
                "Replace it. ".repeat(40)
            ))
        ),
    ])
    .succeeded();
    site.ok(&["reliability", "--month", "2026-11", "--issue"]);
    assert_prints_cleanly();
    browser.open("/reliability");
    browser.sees("more follow this summary");
}
