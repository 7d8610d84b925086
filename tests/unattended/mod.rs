//! Records that flow in, and people who are told, with real peers at the other end.

mod alerts;
mod api;
mod backups;
mod calendar;
mod folder;
mod mail;
mod package;
mod peers;
mod sign_on;
mod source_ids;
// Elsewhere, the system does not take its certificates from SSL_CERT_FILE.
#[cfg(target_os = "linux")]
mod tls;
mod webhooks;

use std::fs::File;
use std::process::Command;

use peers::Peer;
use serde_json::Value;

use crate::support::{Server, Site, days_ago};

const MAIL_PASSWORD: &str = "pass-of-the-mail-server";

/// Each aircraft flies 10 hours a day, and each pump has a limit of 1,000. P1 is past it, P2 has 20
/// days left, and P3 has 90.
fn fleet_with_limits() -> Site {
    let [p1, p2, p3] = [120, 80, 10].map(days_ago);
    Site::with(&[
        "aircraft,hours_per_day,base\nN1,10,OSL\nN2,10,BGO",
        "component,clock,hard_limit\npump,hours,1000",
        &format!(
            "aircraft,component,position,serial,installed_on,hours,hours_since_new
             N1,pump,1,P1,{p1},0,0\nN2,pump,1,P2,{p2},0,0\nN2,pump,2,P3,{p3},700,0"
        ),
        &format!("aircraft,date,hours\nN1,{0},1200\nN2,{0},800", days_ago(0)),
    ])
}

/// The open ones, once the plans are up to date.
fn alerts(site: &Site) -> Vec<Value> {
    site.ok(&["refit"]);
    site.json(&["alerts"])["alerts"].as_array().unwrap().clone()
}

fn texts<'a>(items: &'a [Value], key: &str) -> Vec<&'a str> {
    items.iter().map(|it| it[key].as_str().unwrap()).collect()
}

/// `serve`, with all that it logs kept for [`log_of`].
fn logged_server(site: &Site, flags: &[&str]) -> Command {
    let mut command = site.command(&[&["serve", "--listen", "127.0.0.1:0"], flags].concat());
    let log = File::options()
        .create(true)
        .append(true)
        .open(site.folder.path().join("log"));
    command
        .env("ONWING_LOG", "onwing=debug")
        .stderr(log.unwrap());
    command
}

fn log_of(site: &Site) -> String {
    std::fs::read_to_string(site.folder.path().join("log")).unwrap()
}

fn mail_server() -> Peer {
    Peer::start("mail.js", &[MAIL_PASSWORD])
}

/// As [`logged_server`], sending its mail to `smtp_url`.
fn mailing_server(site: &Site, smtp_url: &str, flags: &[&str]) -> Command {
    let mut command = logged_server(site, flags);
    command.env("ONWING_SMTP_URL", smtp_url);
    command.env("ONWING_MAIL_FROM", "onwing <onwing@airline.example>");
    command
}

fn serve_with_mail(site: &Site, mail: &Peer, password: &str, flags: &[&str]) -> Server {
    let url = format!("smtp://onwing:{password}@127.0.0.1:{}", mail.port);
    Server::start(mailing_server(site, &url, flags))
}

/// Adds a planner whose address is NAME@airline.example, and who gets what `flags` ask for.
fn subscribe(site: &Site, name: &str, flags: &[&str]) {
    site.add_user_named(name, "planner");
    let address = format!("{name}@airline.example");
    site.ok(&[
        &["user", "mail", name, "--email", &address, "--hour", "0"],
        flags,
    ]
    .concat());
}

/// Looks in the log, the audit trail, the export, the API's lists and each page that an administrator has.
#[track_caller]
fn assert_kept_secret(site: &Site, server: &Server, secrets: &[&str]) {
    site.add_user_named("auditor", "admin");
    let (client, token) = (
        server.sign_in("auditor"),
        site.ok(&["token", "create", "auditor", "--role", "admin"]),
    );
    let bearer = format!("Bearer {}", token.trim());
    let routes = onwing::route_list()
        .into_iter()
        .filter(|it| it.0 == "GET" && !it.1.contains('{') && it.1 != "/export");
    let paths = routes
        .map(|it| it.1)
        .chain(["/connections?format=csv", "/audit?format=csv"]);
    let mut places = Vec::from_iter(paths.map(|path| {
        let page = client.send("GET", path, &[("authorization", &bearer)], b"");
        (path.to_owned(), format!("{:?} {}", page.headers, page.body))
    }));
    let mut export =
        zip::ZipArchive::new(std::io::Cursor::new(client.page("/export").bytes)).unwrap();
    for at in 0..export.len() {
        places.push((
            "the export".into(),
            std::io::read_to_string(export.by_index(at).unwrap()).unwrap(),
        ));
    }
    let trail = "select r::text from revisions r union all select c::text from changes c";
    places.push(("the audit trail".into(), site.sql(trail).unwrap().concat()));
    assert!(
        log_of(site).contains("/connections"),
        "requests are not in the log"
    );
    places.push(("the log".into(), log_of(site)));
    for (place, text) in places {
        assert!(
            !secrets.iter().any(|it| text.contains(it)),
            "a secret is in {place}: {text}"
        );
    }
}
