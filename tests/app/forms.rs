//! Every form that writes: sent twice it acts once, and sent stale it changes nothing.

use std::collections::BTreeSet;

use super::{at_once, log, small_fleet};
use crate::support::{Client, PASSWORD, Page, Site, days_ago};

type Typed = &'static [(&'static str, &'static str)];

struct FormCase {
    route: &'static str,
    /// Where it is posted, if that is not the page that holds it.
    action: Option<&'static str>,
    page: &'static str,
    selector: &'static str,
    /// What someone else saves first, in the same form.
    other: Typed,
    /// What is typed in the window that has become stale.
    stale: Typed,
    /// What is sent twice.
    twice: Typed,
}

/// These open a session or end one, or store no record. The others that no case has are tested apart.
const NO_FORM_OF_RECORDS: [&str; 5] = [
    "/purchases/provision",
    "/sign-in",
    "/sign-out",
    "/forgot",
    "/welcome/{secret}",
];
const TESTED_APART: [&str; 12] = [
    "/reliability",
    "/alerts",
    "/connections",
    "/feeds",
    "/mail",
    "/schedule/calendar",
    "/assembly/out",
    "/shortages",
    "/purchases/basket",
    "/import",
    "/password",
    "/aircraft/{id}/departure",
];

const fn case(
    route: &'static str,
    page: &'static str,
    selector: &'static str,
    [other, stale, twice]: [Typed; 3],
) -> FormCase {
    FormCase {
        route,
        action: None,
        page,
        selector,
        other,
        stale,
        twice,
    }
}

const fn posted_to(action: &'static str, case: FormCase) -> FormCase {
    FormCase {
        action: Some(action),
        ..case
    }
}

const TREAD: &str = r#"["tire","1",null]"#;
const MAIN: &str = "main form[method=post]:first-of-type";

#[rustfmt::skip]
const CASES: &[FormCase] = &[
    case("/components/{id}/issues", "/components/1/issues", "form.card",
        [&[("date", "2020-01-01"), ("quantity", "1")], &[("date", "2020-01-01"), ("quantity", "2")], &[("date", "2020-02-01"), ("quantity", "3")]]),
    posted_to("/purchases", case("/purchases", "/purchases", "form.order", [&[("quantity", "1")], &[("quantity", "2"), ("reference", "PO-7")], &[("quantity", "1")]])),
    case("/aircraft/new", "/aircraft/new", MAIN, [&[("aircraft", "N3")], &[("aircraft", "N3"), ("base", "OSL")], &[("aircraft", "N4")]]),
    case("/aircraft/{id}/edit", "/aircraft/3/edit", MAIN, [&[("base", "BGO")], &[("letter", "Q")], &[("letter", "C")]]),
    case("/types", "/types", MAIN, [&[("type", "ATR")], &[("type", "ATR")], &[("type", "CRJ")]]),
    case("/types/{id}", "/types/1?component=tire&position=1", "#position", [&[("name", "Outer")], &[("name", "Inner")], &[("side", "left")]]),
    case("/components/new", "/components/new", MAIN, [&[("component", "pump")], &[("component", "pump"), ("ata", "29")], &[("component", "valve")]]),
    case("/components/{id}/edit", "/components/1/edit", "form.card", [&[("ata", "32")], &[("lead_days", "9")], &[("lead_days", "8")]]),
    case("/components/{id}/parts", "/components/1/parts", "#part",
        [&[("part", "P-1"), ("maker", "Acme")], &[("part", "P-1"), ("maker", "Zenith")], &[("part", "P-2")]]),
    case("/components/{id}", "/components/1", "form.no-print", [&[("model", "lognormal")], &[("model", "weibull")], &[("model", "")]]),
    case("/components/{id}/spares", "/components/1/spares", "form.card", [&[("on_hand", "7")], &[("on_hand", "8")], &[("on_hand", "9")]]),
    case("/components/{id}/ledger", "/components/1/ledger", "form[action$=ledger]",
        [&[("movement", "issue"), ("quantity", "1")], &[("movement", "issue"), ("quantity", "2")], &[("movement", "issue"), ("quantity", "3")]]),
    posted_to("/components/1/ledger/reverse", case("/components/{id}/ledger/reverse", "/components/1/ledger", "form[action$=reverse]",
        [&[("entry", "movement-1")], &[("entry", "movement-2")], &[("entry", "movement-2")]])),
    case("/orders", "/orders", "form.card",
        [&[("component", "tire"), ("quantity", "1"), ("reference", "A1")], &[("component", "tire"), ("quantity", "2")], &[("component", "tire"), ("quantity", "3")]]),
    case("/orders/one", "/orders/one?number=A1", "form:has([value=reschedule])", [&[("due_on", "2090-01-01")], &[("due_on", "2090-02-01")], &[("due_on", "2090-03-01")]]),
    case("/loans", "/loans?component=tire&movement=borrow", "#book", [&[("quantity", "1")], &[("quantity", "2")], &[("quantity", "3")]]),
    case("/repairs/new", "/repairs/new?component=tire&serial=X", "form.card", [&[("vendor", "Acme")], &[("vendor", "Zenith")], &[("serial", "Y")]]),
    case("/repairs/{id}", "/repairs/1", "form.card", [&[("cost", "1")], &[("order", "R2")], &[("order", "R3")]]),
    case("/reliability/levels/new", "/reliability/levels/new?component=tire&reason=a", "form.card", [&[("level", "1")], &[("level", "2")], &[("level", "3")]]),
    case("/reliability/investigations/new", "/reliability/investigations/new?component=tire&month=2025-01", "form.card",
        [&[("owner", "A")], &[("owner", "B")], &[("month", "2025-02")]]),
    case("/reliability/investigations/{id}", "/reliability/investigations/1", "form.card", [&[("finding", "a")], &[("action", "b")], &[("action", "c")]]),
    case("/formats", "/formats", "form.card", [&[("dates", "yyyy-mm-dd")], &[("dates", "dd.mm.yyyy")], &[("dates", "d mmm yyyy")]]),
    case("/currencies", "/currencies", "form.card", [&[("currency", "USD"), ("rate", "2")], &[("currency", "USD"), ("rate", "3")], &[("currency", "EUR"), ("rate", "1")]]),
    case("/stations", "/stations", "form.card", [&[("station", "HUB")], &[("station", "HUB"), ("transit_days", "2")], &[("station", "WEST")]]),
    case("/components/{id}/replacement", "/components/1/replacement", "form.card", [&[("replace_at", "900")], &[("replace_at", "800")], &[("replace_at", "700")]]),
    posted_to("/schedule/unchecked", case("/schedule/unchecked", "/schedule/unchecked", "form.unchecked",
        [&[("made_on", "2025-01-01")], &[("made_on", "2025-02-01")], &[("made_on", "2025-03-01")]])),
    case("/components/{id}/limits", "/components/1/limits", "form[action$=limits]", [&[("limit", "1900")], &[("limit", "1800")], &[("limit", "1700"), ("age_from", "new")]]),
    posted_to("/components/1/limits/void", case("/components/{id}/limits/void", "/components/1/limits", "form[action$=void]",
        [&[("entry", "2"), ("reason", "a")], &[("entry", "3"), ("reason", "b")], &[("entry", "3"), ("reason", "c")]])),
    case("/components/{id}/limits/units", "/components/1/limits/units", "form.card",
        [&[("serial", "Z"), ("made_on", "2025-01-01")], &[("serial", "Z"), ("made_on", "2025-02-01")], &[("serial", "Y"), ("made_on", "2025-03-01")]]),
    case("/aircraft/{id}/flights", "/aircraft/3/flights", "form[action$=flights]",
        [&[("flight", "A"), ("hours_flown", "1")], &[("flight", "B"), ("hours_flown", "2")], &[("flight", "C"), ("hours_flown", "3")]]),
    posted_to("/aircraft/3/flights/void", case("/aircraft/{id}/flights/void", "/aircraft/3/flights", "form[action$=void]",
        [&[("entry", "1"), ("reason", "a")], &[("entry", "1"), ("reason", "b")], &[("entry", "2"), ("reason", "c")]])),
    posted_to("/walk-round", case("/walk-round", "/walk-round?aircraft=N1", "#walk-round", [&[(TREAD, "9")], &[(TREAD, "8")], &[(TREAD, "7")]])),
    case("/aircraft/{id}/wear", "/aircraft/1/wear", "#void", [&[("entry", "1"), ("reason", "a")], &[("entry", "1"), ("reason", "b")], &[("entry", "2"), ("reason", "c")]]),
    case("/schedule/flying", "/schedule/flying", "form.card",
        [&[("aircraft", "N1"), ("hours", "100")], &[("aircraft", "N1"), ("hours", "200")], &[("aircraft", "N1"), ("hours", "300")]]),
    case("/readings", "/readings", MAIN, [&[("hours_2", "5490")], &[("hours_2", "5495")], &[("hours_2", "5500")]]),
    case("/aircraft/{id}/readings", "/aircraft/1/readings", MAIN,
        [&[("reading", "1"), ("reason", "a")], &[("reading", "1"), ("reason", "b")], &[("reading", "2"), ("reason", "c")]]),
    posted_to("/log", case("/log", "/log?aircraft=N2&component=1&position=1", "#log", [&[("serial_on", "A")], &[("serial_on", "B")], &[("serial_on", "C")]])),
    case("/removals/{id}/correct", "/removals/100/correct", MAIN,
        [&[("part_on", "P-1"), ("reason", "a")], &[("cause", "cut"), ("reason", "b")], &[("cause", "odd noise"), ("reason", "c")]]),
    case("/installations/{id}/correct", "/installations/1/correct", MAIN,
        [&[("part", "P-1"), ("reason", "a")], &[("cycles", "7"), ("reason", "b")], &[("cycles", "8"), ("reason", "c")]]),
    posted_to("/findings/100", case("/findings/{id}", "/findings?q=T1", "form.row",
        [&[("finding", "pending")], &[("finding", "no fault found")], &[("finding", "confirmed")]])),
    case("/causes/review", "/causes/review", "form[action$=review]", [&[("removal_102", "3")], &[("removal_100", "4"), ("removal_102", "4")], &[("removal_100", "4")]]),
    posted_to("/causes/proposals/1", case("/causes/proposals/{id}", "/causes/review", "form[action$='/1']", [&[("name", "Odd")], &[("name", "Even")], &[("name", "Prime")]])),
    case("/causes/categories/new", "/causes/categories/new", MAIN,
        [&[("category", "Hail"), ("group", "General")], &[("category", "Hail"), ("group", "Tires")], &[("category", "Ice"), ("group", "General")]]),
    case("/causes/categories/{id}", "/causes/categories/2", MAIN, [&[("terms", "one")], &[("terms", "two")], &[("terms", "three")]]),
    case("/aircraft/{id}/merge", "/aircraft/3/merge", "#rename", [&[("name", "N5")], &[("name", "N6")], &[("name", "N7")]]),
    case("/types/{id}/merge", "/types/1/merge", "#rename", [&[("name", "737")], &[("name", "738")], &[("name", "739")]]),
    case("/components/{id}/merge", "/components/2/merge", "#rename", [&[("name", "a")], &[("name", "b")], &[("name", "c")]]),
    case("/positions/{id}/merge", "/positions/1/merge", "#rename", [&[("name", "LH")], &[("name", "RH")], &[("name", "2")]]),
    posted_to("/assembly/in?component=1&serial=T3", case("/assembly/in", "/assembly?component=1&serial=T3", "#put-in",
        [&[("serial", "A")], &[("serial", "B")], &[("serial", "C")]])),
    case("/placements/{id}", "/placements/900", MAIN,
        [&[("part", "P-1"), ("reason", "a")], &[("position", "2"), ("reason", "b")], &[("position", "3"), ("reason", "c")]]),
    case("/jobs", "/jobs", "form.card", [&[("when", "03:00")], &[("when", "04:00")], &[("when", "05:00")]]),
    case("/accounts", "/accounts", "form.row:has([value=second])",
        [&[("action", "role"), ("role", "planner")], &[("action", "role"), ("role", "mechanic")], &[("action", "link")]]),
    case("/import/{id}", "/import/9", "#accept",
        [&[("do", "check")], &[("do", "check"), ("encoding", "gbk")], &[("do", "check"), ("encoding", "windows-1250")]]),
];

/// With no spare, so that there is something to order. Its next event has the id 100.
fn site_with_every_form() -> Site {
    let site = small_fleet();
    site.sql("select setval('event_ids', 99)::text").unwrap();
    site.import(&[
        &format!("aircraft,date,hours\nN1,{},1410", days_ago(9)),
        "component,on_hand\ntire,0",
        &format!(
            "aircraft,component,date,position,value\nN1,tire,{0},1,9\nN1,tire,{0},3,9",
            days_ago(9)
        ),
        "component,clock,limit,age_from\ntire,days,20 years,new",
    ])
    .succeeded();
    site.add_user_named("second", "viewer");
    site
}

/// Every write leaves a change, or asks for a job.
fn writes(site: &Site) -> usize {
    let count = "select count(*) + (select count(*) from job_requests where task = 'advance_import') from changes";
    site.value(count).parse().unwrap()
}

#[test]
fn every_form_acts_once_and_never_on_records_that_it_has_not_seen() {
    let posts = onwing::route_list()
        .into_iter()
        .filter(|(method, path)| method == "POST" && !path.starts_with("/api/"));
    let walked = CASES
        .iter()
        .map(|it| it.route)
        .chain(NO_FORM_OF_RECORDS)
        .chain(TESTED_APART);
    assert_eq!(
        BTreeSet::from_iter(walked),
        BTreeSet::from_iter(posts.map(|it| it.1))
    );

    let site = site_with_every_form();
    site.add_user("admin");
    let server = site.serve_with(&["--no-worker"]);
    let client = server.sign_in("admin");
    log(
        &client,
        "N1",
        1,
        &[("hours", "1500"), ("serial_on", "T8"), ("cause", "odd")],
    );
    log(
        &client,
        "N1",
        3,
        &[("hours", "1500"), ("serial_on", "T9"), ("cause", "odd")],
    );
    site.sql(
        "insert into imports (id, actor, files, stage) overriding system value values (9, 'admin', '{a.csv}', 'checked')",
    )
    .unwrap();

    for case in CASES {
        let (route, action) = (case.route, case.action.unwrap_or(case.page));
        let open = || {
            as_a_worker_would(&site, route);
            client.page(case.page)
        };
        let send =
            |page: &Page, typed| client.submit_and_confirm(action, page, case.selector, typed);
        let window = open();
        let saved = send(&open(), case.other);
        assert_eq!(
            saved.status,
            303,
            "{route}: {:?}",
            saved.texts(".problems, .lead")
        );
        as_a_worker_would(&site, "/import/{id}");
        let before = writes(&site);
        let refused = send(&window, case.stale);
        assert_eq!((refused.status, writes(&site)), (409, before), "{route}");
        assert_eq!(refused.texts(".problems").len(), 1, "{route}");
        let kept = refused.fields("main form");
        // A row that is no longer there cannot be offered again.
        let is_gone = |name| {
            ["reading", "removal_102"].contains(&name)
                || route.contains("proposals")
                || (name == "entry" && route.starts_with("/aircraft/"))
        };
        let is_button = |name| ["action", "do"].contains(&name);
        for (name, value) in case
            .stale
            .iter()
            .filter(|it| !is_gone(it.0) && !is_button(it.0))
        {
            assert!(
                kept.contains(&(name.to_string(), value.to_string())),
                "{route} lost {name}: {kept:?}"
            );
        }

        let (mut page, mut selector, before) = (open(), case.selector, writes(&site));
        let mut answers = at_once(2, |_| client.submit(action, &page, selector, case.twice));
        if answers[0].asks() {
            (page, selector) = (answers.remove(0), "form:has([name=warned])");
            answers = at_once(2, |_| client.submit(action, &page, selector, case.twice));
        }
        answers.push(client.submit(action, &page, selector, case.twice));
        for answer in &answers {
            assert!(
                answer.status < 400,
                "{route}: {:?}",
                answer.texts(".problems, .lead")
            );
        }
        assert_eq!(writes(&site), before + 1, "{route}");
        client.follow(&answers[2]);
    }
}

fn as_a_worker_would(site: &Site, route: &str) {
    match route {
        "/purchases" | "/schedule/unchecked" => drop(site.ok(&["refit"])),
        "/assembly/in" => {
            site.sql(
                "select setval('event_ids', 899)::text where not exists (select from placements)",
            )
            .unwrap();
            site.import(&[
                "component,part_of\nbearing,tire",
                "component,installed_on,serial,parent_serial\nbearing,2026-01-01,X,T3",
            ])
            .succeeded();
        }
        "/causes/review" => {
            let doubts = "(100, null, 0, false), (102, null, 0, false)";
            site.sql(&format!(
                "insert into suggestions values {doubts} on conflict do nothing"
            ))
            .unwrap();
        }
        "/causes/proposals/{id}" => {
            let proposal = "(1, 'Tires', 'Odd', '{odd}', '{100}')";
            site.sql(&format!("insert into proposals overriding system value values {proposal} on conflict do nothing")).unwrap();
        }
        "/import/{id}" => {
            drop(site.sql("update imports set stage = 'checked' where stage = 'checking'"))
        }
        _ => {}
    }
}

#[test]
fn an_answer_for_a_silent_aircraft_acts_once_and_never_over_another() {
    let site = Site::on("2026-12-23");
    site.ok(&["import", "tests/data/faults/departed-aircraft.csv"]);
    site.add_user("planner");
    let server = site.serve_with(&["--no-worker"]);
    let client = server.sign_in("planner");
    let (window, stale, before) = (client.page("/"), client.page("/"), writes(&site));
    let action = &window.attributes("#departures form", "action")[0];
    let form = format!("form[action='{action}']");
    let answer = |page, typed| client.submit(action, page, &form, &[("action", typed)]);
    for saved in at_once(2, |_| answer(&window, "still flies")) {
        assert_eq!(saved.status, 303);
    }
    let refused = answer(&stale, "retire");
    assert_eq!((refused.status, writes(&site)), (409, before + 1));
    refused.says(&["someone has already answered"]);
}

#[test]
fn an_upload_or_a_new_password_sent_twice_acts_once() {
    let site = Site::new();
    let (_server, client) = site.visit_as("planner");
    let part = |disposition: &str, value: &str| {
        format!("--x\r\nContent-Disposition: form-data; name={disposition}\r\n\r\n{value}\r\n")
    };
    let fields = client.page("/import").fields("form[enctype]");
    let mut body = String::from_iter(
        fields
            .iter()
            .map(|(name, value)| part(&format!("\"{name}\""), value)),
    );
    body += &(part("\"files\"; filename=\"a.csv\"", "aircraft,type\nN1,B737") + "--x--\r\n");
    let kind = [("content-type", "multipart/form-data; boundary=x")];
    let pages = at_once(3, |_| {
        client
            .send("POST", "/import", &kind, body.as_bytes())
            .header("location")
            .to_owned()
    });
    assert_eq!(pages, [pages[0].as_str(); 3]);
    assert_eq!(
        site.value("select '/import/' || string_agg(id::text, ' ') from imports"),
        pages[0]
    );

    let (page, typed) = (
        client.page("/password"),
        [
            ("current_password", PASSWORD),
            ("password", "another long one"),
        ],
    );
    at_once(3, |_| {
        client.submit("/password", &page, "main form", &typed)
    });
    assert_eq!(
        site.value("select count(*) from changes where summary like 'Set the password%'"),
        "1"
    );
}

#[test]
fn a_stale_form_shows_the_other_change_and_keeps_it_when_saved_again() {
    let site = small_fleet();
    let (_server, client) = site.visit_as("planner");
    let correction = log(&client, "N1", 1, &[("hours", "1500"), ("serial_on", "T9")]);
    let [entry, component] = [&correction, "/components/1/edit"].map(|path| client.page(path));

    let finding = correction
        .replace("removals", "findings")
        .replace("/correct", "");
    client.follow(&client.post(
        &finding,
        &[("finding", "confirmed"), ("outcome", "repaired")],
    ));
    let refused = client.submit(
        &correction,
        &entry,
        "main form",
        &[("cause", "cut"), ("reason", "forgot it")],
    );
    refused.says(&[
        "changed by planner (Recorded the shop finding",
        "Outcome: has been changed to \"repaired\"",
    ]);
    client.follow(&client.submit(&correction, &refused, "main form", &[]));
    assert_eq!(
        site.value("select concat_ws(' ', cause, finding, outcome) from removals"),
        "cut confirmed repaired"
    );

    site.import(&["component,hard_limit\ntire,1800"])
        .succeeded();
    let save = |page, typed| client.submit("/components/1/edit", page, "form.card", typed);
    let mistyped = save(&component, &[("lead_days", "soon")]);
    assert_eq!(mistyped.status, 422);
    let refused = save(&mistyped, &[("lead_days", "30")]);
    refused.says(&["Hard limit: has been changed to \"1800\""]);
    client.follow(&save(&refused, &[]));
    assert_eq!(
        site.value("select hard_limit || ' ' || lead_days from components"),
        "1800 30"
    );
}

#[test]
fn a_change_that_was_under_way_when_the_form_opened_makes_it_stale() {
    let site = small_fleet();
    let (_server, client) = site.visit_as("planner");
    let lock = site.hold("lock table imports");
    let mut import = site
        .command(&[
            "import",
            &site.file("limit.csv", "component,hard_limit\ntire,1800"),
        ])
        .spawn()
        .unwrap();
    lock.is_waited_for();
    let form = client.page("/components/1/edit");
    drop(lock);
    assert!(import.wait().unwrap().success());
    assert_eq!(
        client
            .submit("/components/1/edit", &form, "form.card", &[])
            .status,
        409
    );
}

fn statuses(
    client: &Client,
    path: &str,
    typed: impl Fn(usize) -> Vec<(&'static str, String)> + Sync,
) -> Vec<u16> {
    let pages = at_once(4, |_| client.page(path));
    let mut statuses = at_once(4, |number| {
        let typed = typed(number);
        let typed = Vec::from_iter(typed.iter().map(|(name, value)| (*name, value.as_str())));
        client
            .submit(path, &pages[number], "main form", &typed)
            .status
    });
    statuses.sort();
    statuses
}

#[test]
fn of_corrections_or_voidings_at_once_one_succeeds() {
    let site = small_fleet();
    let (_server, client) = site.visit_as("mechanic");
    let path = log(&client, "N1", 1, &[("hours", "1500")]);
    let correct = |number| {
        vec![
            ("serial_on", format!("S{number}")),
            ("reason", "misread".into()),
        ]
    };
    assert_eq!(statuses(&client, &path, correct), [303, 409, 409, 409]);
    let mut voidings = at_once(4, |_| {
        client
            .post(&path, &[("action", "void"), ("reason", "twice")])
            .status
    });
    voidings.sort();
    assert_eq!(voidings, [303, 409, 409, 409]);
    assert_eq!(
        site.value("select count(*) from changes where summary like 'Voided%'"),
        "1"
    );
}
