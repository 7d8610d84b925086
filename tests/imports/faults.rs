//! Files that are easy to misread, each with its right result.

use serde_json::json;

use crate::support::{Run, Site, assert_near, onwing};

const TODAY: &str = "2026-12-23";

fn path(name: &str) -> String {
    format!("tests/data/faults/{name}")
}

fn import(site: &Site, name: &str, flags: &[&str]) -> Run {
    site.run(&[&["import", &path(name)], flags].concat())
}

/// On an empty database, with its notes.
#[track_caller]
fn imported(name: &str, flags: &[&str]) -> (Site, String) {
    let site = Site::on(TODAY);
    let run = import(&site, name, flags);
    let notes = run.stderr.clone();
    run.succeeded();
    (site, notes)
}

/// The first column of each row of `select`, with spaces between.
fn all(site: &Site, select: &str) -> String {
    site.sql(select).unwrap().join(" ")
}

fn stock(site: &Site) -> String {
    all(
        site,
        "select name || '=' || sum(on_hand) from stock_counts join components c on c.id = component_id group by name order by 1",
    )
}

#[test]
fn a_placeholder_date_does_not_cut_the_forecast() {
    let site = Site::on(TODAY);
    let log = std::fs::read_to_string(path("placeholder-date.csv")).unwrap();
    for date in ["1900-01-01", "1970-01-01", "2000-01-01"] {
        site.import(&[&log.replace("1900-01-01", date)]).refused(&[
            "line 31",
            date,
            "placeholder",
            "--skip-bad-rows",
        ]);
    }
    import(&site, "placeholder-date.csv", &["--skip-bad-rows"]).succeeded();
    let forecast = site.json(&["forecast", "--horizon", "12m"]);
    assert_near(&forecast["components"]["Brake"]["mean"], 7.3, 0.4);
}

#[test]
fn life_data_is_read_as_other_packages_write_it() {
    let fit = |name: &str, flags: &[&str]| -> serde_json::Value {
        let run = Run::of(
            &mut onwing(&[&["--json", "fit", &path(name)], flags].concat()),
            "",
        );
        serde_json::from_str(&run.succeeded()).unwrap()
    };
    for name in ["censor-column.csv", "event-words.csv"] {
        let fit = fit(name, &[]);
        assert_eq!(
            (&fit["failures"], &fit["suspensions"]),
            (&json!(8), &json!(15))
        );
        assert_near(&fit["eta"], 2046.0, 1.0);
    }
    let map = [
        "--map",
        "Start=lower",
        "--map",
        "End=upper",
        "--map",
        "Frequency=count",
    ];
    let intervals = fit("interval-star.csv", &map);
    assert_eq!(
        (&intervals["failures"], &intervals["suspensions"]),
        (&json!(16), &json!(14))
    );
    assert_eq!(intervals, fit("interval-star.csv", &[]));
}

#[test]
fn stock_is_added_up_over_places_and_only_what_can_be_fitted_is_on_hand() {
    let files = [
        ("stock-locations.csv", "Brake=8 Starter=6"),
        ("stock-condition.csv", "Brake=2 Starter=1"),
        ("stock-on-hand.csv", "Brake=6 Starter=3"),
    ];
    for (name, on_hand) in files {
        let (site, _) = imported(name, &[]);
        import(&site, name, &[]).succeeded();
        assert_eq!(stock(&site), on_hand);
    }
    let site = Site::on(TODAY);
    let by_serial = "Description,P/N,S/N,Condition,Expiry
        Slide,S1,A,SV,2027-05-01
        Slide,S1,A,SV,2027-05-01
        Slide,S1,B,OH,2026-05-01
        Slide,S1,NSN,NEW,
        Slide,S1,NSN,NEW,
        Slide,S1,C,At vendor,";
    let run = site.import(&[by_serial]);
    assert!(
        run.stderr
            .contains("did not count as on hand: 1 expired, 1 in repair"),
        "{run:?}"
    );
    assert_eq!(
        all(
            &site,
            "select on_hand || ' ' || in_repair from stock_counts"
        ),
        "3 1"
    );
}

#[test]
fn no_unit_in_stock_is_counted_twice_or_lost() {
    let counts = [
        ("Bin,Qty", "A1,2|A2,3|Total,5", 5),
        ("Bin,Qty", "A1,2|A2,3|,5", 5),
        ("Serial,On Hand", "A,3|B,3|C,3", 3),
        ("Location,Qty", "Main,4|Quarantine,3|U/S rack,2", 4),
        ("Bin,On Hand,Date", "A1,2,2026-11-01|A2,3,2026-12-01", 5),
        (
            "Bin,On Hand,Date",
            "A1,2,2026-11-01|A2,3,2026-11-01|A1,1,2026-12-01",
            1,
        ),
        (
            "Bin,On Hand,Expiry",
            "A1,2,2026-12|A2,3,11/2026|A3,1,No expiry",
            3,
        ),
    ];
    let site = Site::on(TODAY);
    for (at, (header, rows, on_hand)) in counts.into_iter().enumerate() {
        let rows = String::from_iter(rows.split('|').map(|it| format!("Brake,P{at},{it}\n")));
        site.import(&[&format!("Component,Part,{header}\n{rows}")])
            .succeeded();
        let last = format!(
            "select on_hand from stock_counts where part = 'P{at}' order by date desc limit 1"
        );
        assert_eq!(site.value(&last), on_hand.to_string(), "{rows}");
    }
    site.import(&["Component,Bin,On Hand,On Order\nPump,A1,2,5\nPump,A2,3,5"])
        .refused(&["line 3: on_order"]);
}

#[test]
fn two_rows_that_name_one_unit_each_are_one_change() {
    let site = Site::with(&["Tail,Component,Date,Pos,S/N Off,S/N On
        N1,Brake,2025-01-14,1,A1,
        N1,Brake,2025-01-14,1,,A2
        N1,Brake,2025-01-15,2,,B2"]);
    assert_eq!(site.value("select count(*) from removals"), "2");
    assert_eq!(
        all(
            &site,
            "select serial from fitments where off_date is null order by 1"
        ),
        "A2 B2"
    );
}

#[test]
fn a_quantity_is_so_many_removals_once() {
    let (site, notes) = imported("removal-qty.csv", &[]);
    assert!(notes.contains("read 4 rows as 12 removals"), "{notes}");
    let again = site.json(&["import", &path("removal-qty.csv"), "--map", "Qty=quantity"]);
    assert_eq!(again["files"][0]["already_there"], 4);
    assert_eq!(site.value("select count(*) from removals"), "12");
    site.ok(&["imports", "undo", "1"]);
    assert_eq!(site.value("select count(*) from removals"), "0");
}

#[test]
fn the_api_refuses_a_quantity_that_it_would_log_as_one() {
    let site = Site::new();
    let token = site.ok(&["token", "create", "feed", "--role", "mechanic"]);
    let server = site.serve_with(&["--no-worker"]);
    let send = |quantity: i32| {
        let body = json!({ "aircraft": "N1", "component": "tire", "date": "2025-01-13", "quantity": quantity });
        server
            .stranger()
            .api("/api/v1/removals", token.trim(), None, &body)
            .status
    };
    assert_eq!([send(4), send(1)], [422, 201]);
}

#[test]
fn a_row_of_several_units_is_refused_whole() {
    let site = Site::with(&["aircraft,component,position,installed_on\nN1,tire,2,2025-01-13"]);
    let rows =
        "Tail;Component;Pos;Installed;Qty\nN1;tire;1,2;2025-02-13;2\nN1;tire;3,4;2025-02-13;2";
    let run = site.import_with(&[rows], &["--skip-bad-rows"]);
    assert_eq!(run.stderr.matches("line 2: position").count(), 1, "{run:?}");
    assert_eq!(
        all(&site, "select position from installations order by 1"),
        "2 3 4"
    );
}

#[test]
fn rows_that_say_install_are_installations() {
    let (site, _) = imported("install-remove-rows.csv", &[]);
    import(&site, "install-remove-rows.csv", &[]).succeeded();
    assert_eq!(
        all(&site, "select serial_off from removals order by date"),
        "A101 A102"
    );
    assert_eq!(
        all(&site, "select serial from installations order by date"),
        "A101 A102 A103"
    );
    let lives = "select concat(serial, ':', off_date - on_date) from fitments order by on_date";
    assert_eq!(all(&site, lives), "A101:96 A102:213 A103:");
}

#[test]
fn a_side_before_a_number_is_part_of_the_position() {
    let site = Site::with(&[
        "aircraft,component,date,position\nN1,Brake,2025-01-13,LH_1\nN1,Brake,2025-01-14,RH_1\nN1,Brake,2025-01-15,LH 1",
    ]);
    assert_eq!(
        site.value("select count(distinct position) from removals"),
        "2"
    );
}

#[test]
fn a_stray_quotation_mark_swallows_no_row() {
    let (site, notes) = imported("stray-quote.csv", &[]);
    assert!(notes.contains("not closed in 1 row (line 3)"), "{notes}");
    assert_eq!(site.value("select count(*) from removals"), "5");
}

#[test]
fn a_log_is_not_taken_for_a_list_of_components() {
    let site = Site::on(TODAY);
    import(&site, "log-read-as-components.csv", &[]).refused(&[
        "removals",
        "no column aircraft",
        "--map",
    ]);
    import(
        &site,
        "log-read-as-components.csv",
        &["--map", "machine=aircraft"],
    )
    .succeeded();
    assert_eq!(site.value("select count(*) from removals"), "3");
}

#[test]
fn placeholders_are_no_names_and_no_serials() {
    let (site, notes) = imported("na-as-name.csv", &["--skip-bad-rows"]);
    assert!(notes.contains("line 3: component: is required"), "{notes}");
    assert_eq!(
        all(
            &site,
            "select name from components union all select code from positions"
        ),
        "Brake 1"
    );
    let (site, _) = imported("placeholder-serials.csv", &[]);
    assert_eq!(
        site.value("select count(*) from removals where serial_off is null and serial_on is null"),
        "4"
    );
}

#[test]
fn workbooks_are_read_as_people_build_them() {
    let workbooks = [
        (
            "dates-1904.xlsx",
            "date::text",
            "2026-01-14 2026-04-20 2026-11-19",
            "44574 is 2026-01-14",
        ),
        (
            "two-row-header.xlsx",
            "concat(part_off, serial_off, part_on, serial_on)",
            "ST-7A101ST-7A102 ST-7A102ST-7A103",
            "as one header",
        ),
        (
            "sheet-per-aircraft.xlsx",
            "registration",
            "N11ZZ N11ZZ N12ZZ N12ZZ",
            "took the aircraft from its name: N12ZZ",
        ),
        (
            "struck-out-row.xlsx",
            "date::text",
            "2026-01-14 2026-02-14 2026-11-14",
            "--struck-rows read",
        ),
    ];
    let of_removals = |site: &Site, what| {
        all(
            site,
            &format!(
                "select {what} from removals join aircraft a on a.id = aircraft_id order by 1"
            ),
        )
    };
    for (name, what, stored, note) in workbooks {
        let (site, notes) = imported(name, &[]);
        assert!(notes.contains(note), "{notes}");
        assert_eq!(of_removals(&site, what), stored);
    }
    let (site, _) = imported(
        "struck-out-row.xlsx",
        &["--struck-rows", "read", "--hidden-rows", "skip"],
    );
    assert_eq!(of_removals(&site, "registration"), "N11ZZ N12ZZ N12ZZ");
}

#[test]
fn a_component_named_total_survives_an_export() {
    let files = [
        "aircraft,component,date\nN1,Total,2025-01-13\nN1,Brake,2025-01-13",
        "component,unit_cost,clock\nBrake,5,\nTotal,5,hours",
        "component,on_hand,date\nBrake,2,2025-02-01\nTotal,2,2025-02-01",
        "component,time,event,mode\nBrake,7,1,\nTotal,7,1,leak",
    ];
    let site = Site::with(&files);
    assert_eq!(stock(&site), "Brake=2 Total=2");
    for name in ["all.xlsx", "all.zip"] {
        let (file, copy) = (site.file(name, ""), Site::new());
        site.ok(&["export", "all", "--output", &file]);
        copy.ok(&["import", &file]);
        assert_eq!(super::records(&copy), super::records(&site));
    }
    let copy = Site::with(&[&site.ok(&["export", "components"]).replace(",hours,", ",,")]);
    assert_eq!(
        all(&copy, "select name || unit_cost from components order by 1"),
        "Brake5 Total5"
    );
}

#[test]
fn an_earlier_export_opens_whole_with_its_placeholders_and_falling_totals() {
    let site = Site::new();
    let mut removals = site.ok(&["export", "removals"]) + "UNKNOWN,NA,1900-01-01\n";
    for (month, hours) in (1..).zip([2000, 2100, 2200, 40, 140, 240]) {
        removals += &format!("N1,pump,2025-0{month}-13,{month},{hours}\n");
    }
    let run = site.import(&[&removals]);
    assert!(
        run.stderr
            .contains("kept 1 cell such as 1900-01-01 in date as exported"),
        "{run:?}"
    );
    assert_eq!(site.value("select count(*) from removals"), "7");
}

#[test]
fn a_policy_with_no_clock_takes_that_of_its_component() {
    let site = Site::with(&[
        "component,clock\nBrake,cycles\nPump,",
        "component,replace_at\nBrake,900",
    ]);
    assert_eq!(site.value("select clock from policies"), "cycles");
    site.import(&["component,replace_at\nPump,900"])
        .refused(&["clock", "Pump has no clock"]);
}

#[test]
fn a_limit_in_the_column_of_its_clock_is_kept_and_so_is_a_second() {
    let site = Site::new();
    let limits = "Component,Limit (hours),Limit (days)\nStarter,1500,\nSlide,,1095\nHub,10000,2190";
    site.import(&[limits]).succeeded();
    assert_eq!(
        all(
            &site,
            "select concat(name, hard_limit, clock) from components order by 1"
        ),
        "Hub10000hours Slide1095days Starter1500hours"
    );
    assert_eq!(
        all(&site, "select concat(amount, clock) from limits"),
        "2190days"
    );
}

#[test]
fn an_import_is_undone_at_once_beside_a_worker() {
    let site = Site::on(TODAY);
    let _server = site.serve();
    for pause in 0..12 {
        let id = site.json(&["import", &path("undo-race.csv")])["id"].to_string();
        // Each undo meets the worker at another stage of its jobs.
        std::thread::sleep(std::time::Duration::from_millis(40 * pause));
        site.ok(&["imports", "undo", &id]);
        assert_eq!(site.value("select count(*) from components"), "0");
    }
}
