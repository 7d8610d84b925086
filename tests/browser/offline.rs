//! Logging with no signal.

use serde_json::json;

use super::chromium::{PLAIN_HOST, Phone};
use super::{SAVE, at_the_aircraft, change, removals, sign_in};
use crate::support::{Server, Site, days_ago, eventually};

const READY: &str = "Ready for no signal";

#[track_caller]
fn has_pending(phone: &Phone, count: usize) {
    phone.comes_to(
        "return document.querySelectorAll('.pending').length",
        json!(count),
    );
}

/// Starts the server again where it was. While it is stopped, not even the service worker reaches it.
fn serve_again(site: &Site, url: &str) -> Server {
    Server::start(site.command(&["serve", "--listen", url.trim_start_matches("http://")]))
}

#[test]
fn entries_survive_a_closed_page_a_restart_and_an_ended_session_and_each_is_there_once() {
    let (site, server, phone) = at_the_aircraft();
    site.import(&["aircraft,type\nN2,Dash-8"]).succeeded();
    phone.open("/log?aircraft=N1");
    phone.sees("Ready for no signal: 2 aircraft kept");
    let errors = phone.devtools("Page.getInstallabilityErrors", json!({}));
    assert_eq!(errors["installabilityErrors"], json!([]));
    let url = server.url.clone();
    drop(server);

    change(&phone, "left", "NEW1");
    has_pending(&phone, 1);
    phone.tap(".brand");
    phone.sees("Which aircraft?");
    phone.back();
    phone.sees("Tap the position");
    phone.tap(".side.right input");
    phone.tap("#log > details:last-of-type > summary");
    phone.tap("[name=left_empty]");
    phone.tap(SAVE);
    has_pending(&phone, 2);

    // The page is closed, and opened from a QR label. The position that was left empty is filled.
    phone.open("/log?aircraft=N1&component=1&position=3");
    has_pending(&phone, 2);
    phone.comes_to("return document.forms.log.type.value", json!("fit"));
    assert_eq!(phone.value("hours"), "1080");
    phone.type_in("serial_on", "NEW3");
    phone.tap(SAVE);
    has_pending(&phone, 3);

    // Another aircraft robs the unit that only this phone knows to be fitted.
    drop(phone);
    let phone = Phone::new(&url, &site.folder.path().join("phone"));
    phone.open("/");
    has_pending(&phone, 3);
    phone.tap(".picker [value=N2]");
    phone.sees("Tap the position");
    has_pending(&phone, 3);
    phone.tap(".side.nose input");
    phone.tap("[name=type][value=fit]");
    phone.type_in("serial_on", "new1");
    phone.tap(SAVE);
    phone.sees("NEW1 is fitted to N1 position 1");
    phone.tap("[name=donor][value='left empty']");
    phone.tap(SAVE);
    has_pending(&phone, 4);

    site.sql("delete from sessions").unwrap();
    site.add_user_named("second", "mechanic");
    let _server = serve_again(&site, &url);
    phone.open("/log");
    phone.sees("4 entries by mechanic");
    sign_in(&phone, "second");
    phone.sees("Which aircraft?");
    phone.sees("4 entries by mechanic");
    assert_eq!(removals(&site), [""; 0]);
    phone.open("/sign-in");
    sign_in(&phone, "mechanic");
    phone.comes_to(
        "return document.querySelectorAll('#outbox .good').length",
        json!(4),
    );
    assert_eq!(removals(&site), ["1 T1 NEW1", "3 T3", "1 NEW1"]);
    let fitted = "select concat_ws(' ', aircraft_id, position, serial) from fitments where removal_id is null order by 1";
    assert_eq!(
        site.sql(fitted).unwrap(),
        ["1 3 NEW3", "1 5 T5", "2 5 NEW1"]
    );
}

#[test]
fn an_entry_that_is_refused_later_is_corrected_and_those_behind_it_follow() {
    let (site, _server, phone) = at_the_aircraft();
    phone.sees(READY);
    phone.set_signal(false);
    change(&phone, "left", "NEW1");
    has_pending(&phone, 1);
    phone.tap(".side.right input");
    phone.type_in("hours", "10800");
    phone.type_in("serial_on", "NEW3");
    phone.tap(SAVE);
    has_pending(&phone, 2);
    change(&phone, "right", "NEWER3");
    has_pending(&phone, 3);

    phone.set_signal(true);
    phone.sees("unusually far above");
    phone.sees("when the entry before it is corrected");
    let marks = "return [...document.querySelectorAll('[data-entry]')].map(it => it.textContent)";
    phone.comes_to(marks, json!(["Sent", "Pending"]));
    phone.open("/");
    phone.tap(".rejected button");
    phone.sees("This entry has not been recorded");
    assert_eq!(
        [phone.value("hours"), phone.value("serial_on")],
        ["10800", "NEW3"]
    );
    phone.type_in("hours", "1080");
    phone.tap(SAVE);
    phone.sees("The unit reached");
    assert_eq!(removals(&site), ["1 T1 NEW1", "3 T3 NEW3", "3 NEW3 NEWER3"]);
    phone.comes_to("return outbox.hidden", json!(true));
}

#[test]
fn a_late_entry_changes_neither_what_is_shown_as_fitted_nor_the_next_entrys_date() {
    let (_site, _server, phone) = at_the_aircraft();
    phone.sees(READY);
    let today = phone.value("date");
    phone.set_signal(false);
    change(&phone, "left", "NEW1");
    has_pending(&phone, 1);
    phone.tap(".side.left input");
    phone.run(&format!(
        "document.forms.log.date.value = '{}'",
        days_ago(3)
    ));
    phone.type_in("hours", "1050");
    phone.type_in("serial_on", "OLDER");
    phone.tap(SAVE);
    has_pending(&phone, 2);
    assert_eq!(
        [phone.value("date"), phone.value("hours")],
        [today, json!("1080")]
    );
    assert_eq!(
        phone.run("return document.querySelector('.side.left small').textContent"),
        "NEW1"
    );
}

#[test]
fn a_busy_server_is_obeyed_and_an_entry_left_by_the_last_release_is_sent() {
    let (site, _server, phone) = at_the_aircraft();
    let fields = json!({ "key": "k", "made_at": "1", "aircraft": "N1", "component": site.value("select name from components"),
        "position": "5", "date": days_ago(0), "hours": "1080", "serial_on": "OLD5" });
    let entry = json!({ "key": "k", "title": "tire 5 on N1", "fields": fields, "state": "waiting", "problems": [] });
    phone.run(&format!(
        "localStorage.setItem('onwing outbox \"mechanic\" k', JSON.stringify({entry}))"
    ));
    phone.open("/log?aircraft=N1");
    phone.sees("Sent: tire 5 on N1");

    let lock = site.hold("select pg_advisory_xact_lock(hashtext('onwing import'))");
    change(&phone, "left", "NEW1");
    phone.sees("when the server is less busy");
    drop(lock);
    phone.open("/log?aircraft=N1");
    has_pending(&phone, 1);
    phone.run(
        "const now = Date.now; Date.now = () => now() + 15000; dispatchEvent(new Event('online'))",
    );
    eventually("it is sent", || removals(&site) == ["5 OLD5", "1 T1 NEW1"]);
}

#[test]
fn plain_http_is_told_of_and_the_date_is_the_phones() {
    let (site, server, phone) = at_the_aircraft();
    drop(phone);
    let phone = Phone::new(
        &server.url.replace("127.0.0.1", PLAIN_HOST),
        &site.folder.path().join("phone"),
    );
    phone.open("/log?aircraft=N1");
    sign_in(&phone, "mechanic");
    phone.sees("This address is not HTTPS");
    // These two zones never have the same date.
    let dates = ["Pacific/Kiritimati", "Pacific/Pago_Pago"].map(|zone| {
        phone.devtools(
            "Emulation.setTimezoneOverride",
            json!({ "timezoneId": zone }),
        );
        phone.open("/log?aircraft=N1");
        assert_eq!(
            phone.value("date"),
            phone.run("return new Date().toLocaleDateString('sv')")
        );
        phone.value("date")
    });
    assert_ne!(dates[0], dates[1]);
    phone.set_signal(false);
    change(&phone, "left", "NEW1");
    has_pending(&phone, 1);
    phone.set_signal(true);
    phone.sees("Sent: ");
}

#[test]
fn nothing_that_is_served_needs_more_than_ios_15_or_chrome_100() {
    let site = Site::new();
    let (_server, client) = site.visit_as("mechanic");
    let files = client.page("/log/offline").json()["files"].take();
    let urls = files
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["url"].as_str().unwrap());
    let too_new = [
        "AbortSignal.timeout",
        "checkVisibility",
        "light-dark(",
        "(width ",
        ".inert",
        ".at(",
        "findLast",
        "structuredClone",
        "randomUUID",
        "toSorted",
        "hasOwn(",
    ];
    for url in urls.chain(["/worker.js"]) {
        let text = client.page(url).body;
        assert_eq!(too_new.iter().find(|it| text.contains(*it)), None, "{url}");
        assert!(!(url.contains(".js?") && text.contains(":has(")), "{url}");
    }
}

#[test]
fn a_walk_round_opens_and_saves_with_no_signal_and_asks_about_a_reading_that_rises() {
    let (site, server, phone) = at_the_aircraft();
    let fitted = format!(
        "aircraft,component,installed_on,position\nN1,tire,{0},1\nN1,tire,{0},3",
        days_ago(9)
    );
    let earlier = format!(
        "aircraft,component,date,position,value\nN1,tire,{},1,6",
        days_ago(1)
    );
    site.import(&[
        "component,wear_new,wear_limit,wear_unit\ntire,12,2,mm",
        &fitted,
        &earlier,
    ])
    .succeeded();
    phone.open("/walk-round?aircraft=N1");
    phone.sees(READY);
    let url = server.url.clone();
    drop(server);

    phone.open("/walk-round?aircraft=N1");
    phone.sees("Last 6 mm");
    phone.type_in(r#"["tire","1",null]"#, "11");
    phone.type_in(r#"["tire","3",null]"#, "7.5");
    phone.sees("Was the unit changed?");
    phone.tap(SAVE);
    has_pending(&phone, 1);
    phone.sees("Last 7.5");

    let _server = serve_again(&site, &url);
    phone.open("/walk-round");
    phone.sees("Not recorded: Walk-round of N1");
    phone.tap(".rejected button");
    phone.sees("This entry has not been recorded");
    phone.type_in(r#"["tire","1",null]"#, "5.5");
    phone.tap(SAVE);
    phone.sees("Wear readings");
    let saved = site
        .sql("select position || ' ' || value from measurements order by id")
        .unwrap();
    assert_eq!(saved, ["1 6", "1 5.5", "3 7.5"]);
    has_pending(&phone, 0);
}
