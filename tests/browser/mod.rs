//! The shop floor in a real browser, at phone width.

mod accessibility;
mod chromium;
mod keyboard;
mod layout;
mod offline;
mod printing;
mod review;

use chromium::Phone;

use crate::support::{PASSWORD, Server, Site, days_ago};

const ENTER: &str = "\u{e007}";
const SAVE: &str = "main .save";

/// A mechanic signed in on a phone, at the form for a Dash-8 with a tire on each side and the nose.
fn at_the_aircraft() -> (Site, Server, Phone) {
    let (fitted, name) = (
        days_ago(10),
        "tire with a very long name_that_has_no_spaces_in_it_at_all_0123456789",
    );
    let rows = [1, 3, 5].map(|position| format!("N1,{name},{position},T{position},{fitted},1000"));
    let site = Site::with(&[
        "aircraft,type,letter,hours_per_day\nN1,Dash-8,A,8",
        &format!("component,symbol\n{name},P"),
        &format!(
            "aircraft,component,position,serial,installed_on,hours\n{}",
            rows.join("\n")
        ),
    ]);
    site.add_user("mechanic");
    let server = site.serve();
    let phone = Phone::new(&server.url, &site.folder.path().join("phone"));
    phone.open("/log");
    sign_in(&phone, "mechanic");
    phone.tap(".picker button");
    phone.sees("Tap the position");
    (site, server, phone)
}

fn sign_in(phone: &Phone, name: &str) {
    phone.type_in("name", name);
    phone.type_in("password", &format!("{PASSWORD}{ENTER}"));
}

fn change(phone: &Phone, side: &str, serial: &str) {
    phone.tap(&format!(".side.{side} input"));
    phone.type_in("hours", "1080");
    phone.type_in("serial_on", serial);
    phone.tap(SAVE);
}

fn removals(site: &Site) -> Vec<String> {
    site.sql("select concat_ws(' ', position, serial_off, serial_on) from removals order by id")
        .unwrap()
}

#[test]
fn a_removal_is_logged_with_taps_and_a_scanner() {
    let (site, _server, phone) = at_the_aircraft();
    phone.tap(SAVE);
    phone.sees("Tap the position first");
    phone.tap(".side.right input");
    assert_eq!(
        [phone.value("serial_off"), phone.value("hours")],
        ["T3", "1000"]
    );
    phone.type_in("hours", "1080");
    phone.tap("[name=hours] + button");
    assert_eq!(phone.value("hours"), "1080:");
    phone.type_in("hours", "1080:30");
    phone.type_in("cause", "cord showing");
    phone.sees("Cord shown ·");
    phone.tap("#suggestions button");
    phone.type_in("serial_on", &format!("scanned-1{ENTER}"));
    assert_eq!(
        phone.run("return document.activeElement.name"),
        "part_on",
        "the scanner's Enter moves on"
    );

    let too_small = "return [...document.querySelectorAll('main :is(button, summary, label, .crumb a), header .button')]
        .filter(it => it.checkVisibility() && it.getBoundingClientRect().height < 44).map(it => it.outerHTML)";
    assert_eq!(phone.run(too_small), serde_json::json!([]));
    phone.run("const save = document.querySelector('#log .save'); save.click(); save.click()");
    phone.sees("The unit reached 80.5 h");
    assert_eq!(removals(&site), ["3 T3 SCANNED-1"]);
    assert_eq!(
        site.value("select name from categories where id in (select category_id from removals)"),
        "Cord shown"
    );

    site.finish_jobs();
    for path in [
        "/log?aircraft=N1",
        "/",
        "/aircraft/1",
        "/components/1",
        "/components/1/spares",
        "/schedule",
        "/removals",
        "/causes",
        "/readings",
    ] {
        phone.open(path);
        assert_eq!(
            phone.run("return document.documentElement.scrollWidth"),
            360,
            "{path}"
        );
    }
}

#[test]
fn a_mistake_is_caught_before_saving_and_another_is_mended_after() {
    let (site, _server, phone) = at_the_aircraft();
    phone.tap(".side.nose input");
    phone.type_in("hours", "10800");
    phone.type_in("serial_on", "WRONG");
    phone.tap(SAVE);
    phone.sees("unusually far above");
    assert_eq!(phone.value("serial_on"), "WRONG");
    phone.type_in("hours", "1080");
    phone.tap(SAVE);

    phone.tap("a[href$='/correct']");
    phone.type_in("serial_on", "RIGHT");
    phone.type_in("reason", "scanned the box");
    phone.tap("button[value=correct]");
    phone.sees("serial on: WRONG → RIGHT");
    assert_eq!(removals(&site), ["5 T5 RIGHT"]);
}

#[test]
fn a_long_form_is_narrowed_by_typing() {
    let (site, _server, phone) = at_the_aircraft();
    let rows = (1..=12).map(|it| format!("N1,pump {it},1,S{it}X,{}\n", days_ago(10)));
    let header = "aircraft,component,position,serial,installed_on";
    site.import(&[&format!("{header}\n{}", String::from_iter(rows))])
        .succeeded();
    phone.open("/log?aircraft=N1");
    phone.run("finder.value = 'Pump s7x'; finder.dispatchEvent(new Event('input'))");
    assert_eq!(
        phone.run("return document.querySelectorAll('.layout:not([hidden])').length"),
        1
    );
    phone.tap(".layout:not([hidden]) input");
    assert_eq!(phone.value("serial_off"), "S7X");
}
