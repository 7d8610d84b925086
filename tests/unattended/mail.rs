//! Mail, as a real SMTP server and a real parser get it.

use serde_json::{Value, json};

use super::peers::Peer;
use super::{
    MAIL_PASSWORD, alerts, assert_kept_secret, fleet_with_limits, log_of, mail_server,
    serve_with_mail, subscribe,
};
use crate::support::{PASSWORD, Site, days_ago, eventually};

fn mail_to(peer: &Peer, name: &str, subject: &str) -> Value {
    let to = json!([format!("{name}@airline.example")]);
    peer.gets(subject, |it| {
        it["to"] == to && it["subject"].as_str().unwrap().starts_with(subject)
    })
}

fn text(mail: &Value) -> &str {
    mail["text"].as_str().unwrap()
}

fn welcome_path(mail: &Value) -> &str {
    text(mail)[text(mail).find("/welcome/").unwrap()..].trim()
}

#[test]
fn each_person_gets_the_kinds_and_stations_that_they_chose_and_nothing_when_there_is_nothing() {
    let (site, peer) = (fleet_with_limits(), mail_server());
    subscribe(&site, "all", &["--digest", "daily"]);
    subscribe(
        &site,
        "bergen",
        &["--digest", "weekly", "--stations", "BGO", "--urgent"],
    );
    subscribe(
        &site,
        "passed",
        &["--digest", "daily", "--kinds", "limit-passed"],
    );
    subscribe(
        &site,
        "stores",
        &["--digest", "daily", "--kinds", "shortage", "--urgent"],
    );
    subscribe(&site, "gone", &["--digest", "daily"]);
    site.ok(&["user", "disable", "gone"]);
    alerts(&site);
    let _server = serve_with_mail(&site, &peer, MAIL_PASSWORD, &[]);
    let named = |name, subject| {
        let mail = mail_to(&peer, name, subject);
        ["P1", "P2"].map(|it| text(&mail).contains(it))
    };
    assert_eq!(named("all", "2 open alerts, 2 new"), [true, true]);
    assert_eq!(named("bergen", "1 open alert, 1 new"), [false, true]);
    assert_eq!(named("passed", "1 open alert, 1 new"), [true, false]);
    alerts(&site);
    assert_eq!(site.value("select count(*) from messages"), "3");

    // The next day's digest leaves out what has been acknowledged.
    site.ok(&["alerts", "acknowledge", "limit-passed:1:P1"]);
    site.sql("update subscriptions set last_digest_on = last_digest_on - 1 where choices ->> 'digest' = 'daily'").unwrap();
    alerts(&site);
    assert_eq!(named("all", "1 open alert, 0 new"), [false, true]);
    assert_eq!(site.value("select count(*) from messages"), "4");
}

#[test]
fn an_urgent_alert_is_mailed_at_once_and_users_text_is_only_text() {
    let (site, peer) = (Site::new(), mail_server());
    subscribe(&site, "chief", &["--urgent"]);
    let _server = serve_with_mail(&site, &peer, MAIL_PASSWORD, &[]);
    let name = "Pumpé <b>x</b> =?utf-8?q?a=0D=0ABcc:_thief@else.example?=";
    site.import(&[
        "aircraft,hours_per_day\nN1,10",
        &format!("component,clock,hard_limit\n{name},hours,100"),
        &format!(
            "aircraft,component,serial,installed_on,hours_since_new\nN1,{name},S1,{},0",
            days_ago(20)
        ),
    ])
    .succeeded();
    let mail = mail_to(&peer, "chief", "Urgent");
    assert_eq!(
        mail["subject"],
        format!("Urgent: limit passed, {}", name.replace("=?", "= ?"))
    );
    assert!(
        text(&mail).contains(&format!("{name} S1 on N1 is past its limit")),
        "{mail}"
    );
    assert!(
        mail["html"] == false && !mail["headers"].as_array().unwrap().contains(&json!("bcc")),
        "{mail}"
    );
    for address in [
        "a@airline.example\r\nBcc: thief@else.example",
        "a@airline.example, thief@else.example",
    ] {
        site.run(&["user", "mail", "chief", "--email", address])
            .refused(&["is not a mail address"]);
    }
}

#[test]
fn invitations_and_password_links_are_mailed_and_kept_nowhere() {
    let (site, peer) = (Site::new(), mail_server());
    site.add_user("admin");
    let server = serve_with_mail(&site, &peer, MAIL_PASSWORD, &[]);
    let invite = [
        ("action", "add"),
        ("name", "Line 2"),
        ("role", "mechanic"),
        ("email", "line@airline.example"),
    ];
    server
        .sign_in("admin")
        .post("/accounts", &invite)
        .says(&["being mailed to line@airline.example"]);
    let (invitation, mut newcomer) = (mail_to(&peer, "line", "Your account"), server.stranger());
    newcomer.keep_session(&newcomer.post(welcome_path(&invitation), &[("password", PASSWORD)]));

    let stranger = server.stranger();
    stranger.page("/sign-in").says(&["forgotten my password"]);
    let answers = ["LINE@airline.example", "line 2", "no such person"]
        .map(|it| stranger.post("/forgot", &[("name", it)]).texts("main"));
    assert!(answers.iter().all(|it| *it == answers[0]));
    let reset = mail_to(&peer, "line", "Choose a password");
    stranger
        .page(welcome_path(&reset))
        .says(&["A password for Line 2"]);
    eventually("no link is kept", || {
        site.sql("select body from messages").unwrap() == ["", ""]
    });
    let links = [&invitation, &reset].map(|it| welcome_path(it).trim_start_matches("/welcome/"));
    assert_kept_secret(&site, &server, &[links[0], links[1], MAIL_PASSWORD]);
}

#[test]
fn a_person_chooses_their_mail_and_a_new_address_needs_their_password() {
    let (site, peer) = (fleet_with_limits(), mail_server());
    let (plain, client) = site.visit_as("viewer");
    site.finish_jobs();
    client.page("/mail").says(&["No mail server is set"]);
    client.page("/alerts").says(&["P1"]);
    drop(plain);

    let server = serve_with_mail(&site, &peer, MAIL_PASSWORD, &[]);
    let client = server.sign_in("viewer");
    let page = client.page("/mail");
    let save = |typed: &[(&str, &str)]| {
        client.submit(
            "/mail",
            &page,
            "main form",
            &[
                &[("digest", "daily"), ("hour", "0"), ("station:OSL", "yes")],
                typed,
            ]
            .concat(),
        )
    };
    save(&[]).says(&["is required to get mail"]);
    save(&[("email", "me@airline.example")]).says(&["password is wrong"]);
    for _twice in 0..2 {
        let saved = client.follow(&save(&[
            ("email", "me@airline.example"),
            ("password", PASSWORD),
        ]));
        assert!(
            saved
                .fields("main form")
                .contains(&("station:OSL".into(), "yes".into()))
        );
    }
    assert_eq!(
        site.value("select count(*) from changes where summary = 'Set the mail of viewer'"),
        "1"
    );
    assert!(
        text(&mail_to(&peer, "me", "1 open alert"))
            .contains(&format!("{}/schedule?aircraft=1", server.url))
    );
    client.follow(&client.post("/mail", &[("action", "test")]));
    mail_to(&peer, "me", "Test");
}

#[test]
fn mail_waits_through_a_wrong_password_and_one_bad_mailbox_stops_no_other() {
    let (site, peer) = (fleet_with_limits(), mail_server());
    subscribe(&site, "nobody", &["--urgent"]);
    subscribe(&site, "chief", &["--urgent"]);
    let server = serve_with_mail(&site, &peer, "a-wrong-password", &[]);
    eventually("a try has failed", || {
        site.value("select count(*) > 0 from deliveries") == "true"
    });
    server.stop();
    assert!(log_of(&site).contains("not delivered") && !log_of(&site).contains("a-wrong-password"));

    let _server = serve_with_mail(&site, &peer, MAIL_PASSWORD, &[]);
    let id = site.value("select public_id from messages where recipient like 'chief@%'");
    assert_eq!(
        mail_to(&peer, "chief", "Urgent")["id"],
        format!("<{id}@airline.example>")
    );
    eventually("the other is an alert", || {
        site.ok(&["alerts"])
            .contains("1 message could not be delivered by mail")
    });
}

#[test]
fn the_reliability_report_of_last_month_is_mailed_once() {
    let (site, peer) = (Site::on("2026-03-04"), mail_server());
    let log = "aircraft,component,date\nN1,valve,2026-01-01\nN1,valve,2026-02-10\nN1,valve,2026-02-20\nN1,valve,2026-03-03";
    site.import(&["aircraft,hours_per_day\nN1,10", log])
        .succeeded();
    subscribe(&site, "engineer", &["--report"]);
    let _server = serve_with_mail(&site, &peer, MAIL_PASSWORD, &[]);
    let mail = mail_to(&peer, "engineer", "Reliability report for February 2026");
    // 2 in 28 days of 10 hours.
    assert!(
        text(&mail).contains("2 unscheduled removals, or 7.1 for each 1,000 aircraft hours"),
        "{mail}"
    );
    alerts(&site);
    assert_eq!(site.value("select count(*) from messages"), "1");
}
