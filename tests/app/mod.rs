//! The product as its users meet it: the binary, a real PostgreSQL, and HTTP.

mod access;
mod api;
mod caches;
mod causes;
mod constraints;
mod demo;
mod forecast;
mod forms;
mod import;
mod load;
mod merging;
mod private_database;
mod random_entries;
mod record_keeping;
mod removals;
mod sign_in;
mod typing;
mod warnings;

use serde_json::Value;

use crate::support::{Client, Page, Site, days_ago};

/// Two 737s that fly 10 hours a day. Each has had two tires fitted for 50 days, and 5 are in stock.
fn small_fleet() -> Site {
    let (fitted, read, counted) = (days_ago(50), days_ago(10), days_ago(40));
    Site::with(&[
        "aircraft,type,letter,hours_per_day
         N1,B737,A,10
         N2,B737,B,10",
        "component,symbol,clock,hard_limit
         tire,P,hours,2000",
        &format!(
            "aircraft,component,position,serial,installed_on,hours
             N1,tire,1,T1,{fitted},1000
             N1,tire,3,T3,{fitted},1000
             N2,tire,1,U1,{fitted},5000
             N2,tire,3,U3,{fitted},5000"
        ),
        &format!("aircraft,date,hours\nN1,{read},1400\nN2,{read},5400"),
        &format!("component,on_hand,date\ntire,5,{counted}"),
    ])
}

/// The schedule's entry for the unit with this serial.
#[track_caller]
fn fitted(site: &Site, serial: &str) -> Value {
    let schedule = site.json(&["schedule"]);
    let unit = schedule["units"]
        .as_array()
        .unwrap()
        .iter()
        .find(|unit| unit["serial"] == serial);
    unit.cloned().unwrap_or(Value::Null)
}

fn on_hand(site: &Site) -> String {
    let stock = site.ok(&["export", "stock"]);
    stock
        .lines()
        .nth(1)
        .unwrap()
        .split(',')
        .nth(1)
        .unwrap()
        .to_owned()
}

/// The logging form, as a QR label opens it for a tire of the small fleet.
fn open_form(client: &Client, aircraft: &str, position: u32) -> Page {
    client.page(&format!(
        "/log?aircraft={aircraft}&component=1&position={position}"
    ))
}

fn save(client: &Client, form: &Page, typed: &[(&str, &str)]) -> Page {
    client.submit("/log", form, "#log", typed)
}

/// Logs a removal of the small fleet's tire, whatever the warnings, and returns its correction form's path.
#[track_caller]
fn log(client: &Client, aircraft: &str, position: u32, typed: &[(&str, &str)]) -> String {
    let saved = client.submit_and_confirm(
        "/log",
        &open_form(client, aircraft, position),
        "#log",
        typed,
    );
    client.follow(&saved);
    saved.header("location").replace("?done=saved", "/correct")
}

/// Each fitted unit's aircraft, position and serial.
fn on_wing(site: &Site) -> Vec<String> {
    let sql = "select concat_ws(' ', registration, position, serial) from fitments
         join aircraft a on a.id = aircraft_id where removal_id is null and not is_lost order by 1";
    site.sql(sql).unwrap()
}

/// Runs `work` on this many threads at once.
fn at_once<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    std::thread::scope(|scope| {
        let work = &work;
        let threads = Vec::from_iter((0..count).map(|number| scope.spawn(move || work(number))));
        threads.into_iter().map(|it| it.join().unwrap()).collect()
    })
}

/// Saves the small fleet's tire with these changes.
fn edit_tire(client: &Client, typed: &[(&str, &str)]) -> Page {
    let path = "/components/1/edit";
    client.submit(path, &client.page(path), "form.card", typed)
}
