//! The planners' widest tables, at desk and phone width.

use serde_json::json;

use super::chromium::Phone;
use super::sign_in;
use crate::support::Site;

#[test]
fn no_column_is_out_of_sight_at_a_desk_and_no_page_is_wider_than_a_phone() {
    let site = Site::on("2026-12-24");
    site.import(&[
        "aircraft,hours_per_day,cycles_per_day\nZZ-QAA,8,8",
        "component,age_from,limit_hours,limit_cycles,limit_days,planned_cost,failure_cost
         Starter generator,overhaul,10000,12000,6 years,45000,160000",
        "component,serial,overhauled_on,expires_on\nStarter generator,SG000001,2021-01-01,2027-06-01",
        "aircraft,component,installed_on,position,serial,hours_since_overhaul,cycles_since_overhaul
         ZZ-QAA,Starter generator,2026-01-01,1,SG000001,7500,7500
         ZZ-QAA,Starter generator,2026-01-01,2,SG000002,,",
        "aircraft,component,date\nZZ-QAA,Main wheel,2025-12-01\nZZ-QAA,Main wheel,2026-03-01
         ZZ-QAA,Main wheel,2026-05-15\nZZ-QAA,Main wheel,2026-08-30\nZZ-QAA,Main wheel,2026-10-30",
        "component,wear_new,wear_limit,wear_unit\nMain wheel,12,2,mm",
        "aircraft,component,date,position,value\nZZ-QAA,Main wheel,2026-11-15,,10
         ZZ-QAA,Main wheel,2026-12-01,,7.5\nZZ-QAA,Main wheel,2026-12-20,,5.5",
        "component,installed_on,serial,parent_serial,hours_since_new,cycles_since_new
         Generator armature,2026-01-01,GA000001,SG000001,17500,17500",
        "component,on_hand\nStarter generator,1",
        "station,main\nHUB,yes\nFAR NORTH,no",
        "component,serial,part,order,vendor,sent_on,promised_on,cost,currency
         Starter generator,SG000003,24-4202-3,RO13119,Northern Aero Repair,2026-10-01,2026-11-01,12000,USD",
        "component,movement,quantity,reference,supplier,due_on,unit_cost,currency
         Starter generator,order,2,PO-1,Northern Aero Supply,2027-02-01,34000,USD
         Starter generator,borrow,1,L-1,Northern Airways,2027-02-01,,",
    ])
    .succeeded();
    site.ok(&["webhook", "add", "http://alerts.northern-airways.invalid/"]);
    site.ok(&["refit"]);
    site.add_user("admin");
    let server = site.serve_with(&["--no-worker"]);
    let browser = Phone::new(&server.url, &site.folder.path().join("browser"));
    browser.open("/");
    sign_in(&browser, "admin");
    browser.sees("Limits that cannot be checked");
    let pages = [
        "/",
        "/alerts",
        "/mail",
        "/connections",
        "/schedule/calendar",
        "/shortages",
        "/spares",
        "/purchases?budget=100000",
        "/purchases/budget",
        "/purchases/provision",
        "/schedule",
        "/schedule/due?days=365",
        "/schedule/unchecked",
        "/components/1/limits",
        "/components/1/limits/units",
        "/components/1/limits/what-if?limit=12000",
        "/components/1/spares",
        "/components/1/ledger",
        "/components/1/parts",
        "/stations?station=HUB",
        "/repairs",
        "/repairs/1",
        "/repairs/vendors?vendor=Northern+Aero+Repair",
        "/orders",
        "/orders/one?number=PO-1",
        "/loans",
        "/reliability",
        "/reliability/levels",
        "/reliability/levels/new",
        "/reliability/investigations",
        "/reliability/investigations/new",
        "/causes/model",
        "/wear",
        "/walk-round?aircraft=ZZ-QAA",
        "/aircraft/1/wear",
        "/assembly?component=1&serial=SG000001",
        "/unit?component=1&serial=SG000001",
    ];
    for path in pages {
        browser.open(path);
        let width = browser.run("return document.documentElement.scrollWidth");
        assert_eq!(width, 360, "{path}");
    }
    let desk = json!({ "width": 1280, "height": 800, "deviceScaleFactor": 1, "mobile": false });
    let cut_off = "return [innerWidth, ...[...document.querySelectorAll('.grid')]
        .filter(it => it.scrollWidth > it.clientWidth).map(it => it.scrollWidth)]";
    // A reading that is cut short looks like another number.
    browser.open("/aircraft/1/wear");
    assert_eq!(browser.run(cut_off), json!([360]));
    for path in pages {
        browser.open(path);
        browser.devtools("Emulation.setDeviceMetricsOverride", desk.clone());
        assert_eq!(browser.run(cut_off), json!([1280]), "{path}");
    }
}
