//! The main jobs with no mouse and no touch.

use serde_json::json;

use super::ENTER;
use super::chromium::Phone;
use crate::support::{PASSWORD, Site, days_ago};

const TAB: &str = "\u{e004}";
const ESCAPE: &str = "\u{e00c}";
const RIGHT: &str = "\u{e014}";
const DOWN: &str = "\u{e015}";

#[track_caller]
fn tab_to(browser: &Phone, selector: &str) {
    let is_there = format!("return document.activeElement.matches({selector:?})");
    let reached = (0..120).any(|_| {
        browser.press(TAB);
        browser.run(&is_there) == true
    });
    assert!(reached, "the Tab key never reaches {selector}");
}

fn go_to(browser: &Phone, typed: &str, first_found: &str) {
    browser.comes_to("return document.readyState", json!("complete"));
    browser.press(&format!("/{typed}"));
    browser.comes_to(
        "return document.querySelector('.found a').firstChild.data",
        json!(first_found),
    );
    browser.press(&format!("{DOWN}{ENTER}"));
    browser.comes_to(
        "return document.querySelector('h1').firstChild.data.trim()",
        json!(first_found),
    );
}

#[test]
fn one_can_search_log_order_and_read_a_chart_and_a_term() {
    let rows = (1..=12).map(|it| format!("\nN1,Main tire,{},1", days_ago(30 * it)));
    let site = Site::with(&[
        &format!(
            "aircraft,component,date,position{}",
            String::from_iter(rows)
        ),
        "component,lead_days\nMain tire,60",
        "component,on_hand\nMain tire,1",
    ]);
    site.add_user("planner");
    let server = site.serve();
    site.finish_jobs();
    let browser = Phone::new(&server.url, &site.folder.path().join("browser"));
    browser.open("/");
    browser.run("document.activeElement.blur()");
    tab_to(&browser, "[name=name]");
    browser.press(&format!("planner{TAB}{PASSWORD}{ENTER}"));
    browser.sees("What to buy");

    go_to(&browser, "n1", "N1");
    tab_to(&browser, ".wheel");
    browser.press(ENTER);
    browser.sees("Tap the position");
    tab_to(&browser, "[name=cause]");
    browser.press("deep cut");
    tab_to(&browser, "#log .save");
    browser.press(ENTER);
    browser.comes_to(
        "return location.pathname.startsWith('/removals/')",
        json!(true),
    );
    assert_eq!(
        site.value("select position from removals where cause = 'deep cut'"),
        "1"
    );
    site.finish_jobs();

    go_to(&browser, "purch", "Purchases");
    tab_to(&browser, "form.order [name=reference]");
    browser.press(&format!("PO-9{ENTER}"));
    browser.sees("Saved.");
    assert_eq!(site.value("select reference from stock_movements"), "PO-9");

    go_to(&browser, "what ch", "What changed");
    tab_to(&browser, ".plot");
    let readout = || browser.run("return document.querySelector('.readout').textContent");
    let first = readout();
    browser.press(RIGHT);
    assert!(readout() != first && readout().as_str().unwrap().contains("Unscheduled: "));

    tab_to(&browser, ".term");
    browser.press(ENTER);
    browser.comes_to(
        "return document.querySelector('.meaning').textContent.length > 30",
        json!(true),
    );
    browser.press(ESCAPE);
    assert_eq!(
        browser.run("return document.querySelector('.meaning').textContent"),
        ""
    );
}
