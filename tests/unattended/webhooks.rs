//! Webhooks, as a receiver with the reference library gets them.

use std::collections::BTreeSet;

use super::peers::Peer;
use super::{alerts, assert_kept_secret, fleet_with_limits, logged_server, texts};
use crate::support::{Server, Site, eventually};

/// On any free port, if that is 0.
fn receiver(site: &Site, port: u16) -> Peer {
    let secret = site.folder.path().join("secret");
    Peer::start(
        "receiver.js",
        &[secret.to_str().unwrap(), &port.to_string()],
    )
}

/// The receiver checks against the secret of the last that was added.
fn add(site: &Site, receiver: &Peer, manner: &str) {
    site.file(
        "secret",
        site.ok(&["webhook", "add", &format!("{}/{manner}", receiver.url())]),
    );
}

fn until_all_are_sent(site: &Site) {
    eventually("all are sent", || {
        site.value("select count(*) > 0 and bool_and(sent_at is not null) from messages") == "true"
    });
}

#[test]
fn each_new_alert_is_posted_once_and_signed_and_its_secrets_are_shown_nowhere() {
    let site = fleet_with_limits();
    site.add_user("admin");
    let (peer, server) = (
        receiver(&site, 0),
        Server::start(logged_server(&site, &["--no-worker"])),
    );
    let admin = server.sign_in("admin");
    let page = admin.page("/connections");
    let add = |url: &str| admin.submit("/connections", &page, "form.card", &[("url", url)]);
    add("ftp://receiver.invalid").says(&["must be a web address"]);
    let url = format!("{}/key-in-the-path/ok", peer.url());
    let secret = add(&url).texts("#secret").remove(0);
    admin
        .follow(&add(&url))
        .says(&["already saved", "Webhook 1"])
        .omits(&["Webhook 2"]);
    site.file("secret", &secret);

    let server = Server::start(logged_server(&site, &[]));
    until_all_are_sent(&site);
    let open = alerts(&site);
    site.finish_jobs();
    let got = peer.received();
    assert_eq!(
        Vec::from_iter(got.iter().map(|it| &it["signed"])),
        [true; 2]
    );
    for alert in &open {
        let body = &peer.gets("the alert", |it| it["body"]["key"] == alert["key"])["body"];
        assert!(
            ["kind", "component", "since", "text"]
                .iter()
                .all(|it| body[it] == alert[it]),
            "{body}"
        );
    }
    admin
        .page("/connections")
        .says(&[texts(&got, "id")[0], "Sent"]);

    // The receiver's check can fail.
    site.file("secret", "whsec_d3Jvbmc=");
    admin.follow(&admin.post("/connections", &[("webhook", "1"), ("action", "test")]));
    assert_eq!(
        peer.gets("the test", |it| it["body"]["type"] == "test")["signed"],
        false
    );
    assert_kept_secret(
        &site,
        &server,
        &[secret.trim_start_matches("whsec_"), "key-in-the-path"],
    );
    admin
        .follow(&admin.post("/connections", &[("webhook", "1"), ("action", "remove")]))
        .omits(&["Webhook 1"]);
}

#[test]
fn a_worker_that_is_killed_while_it_sends_loses_nothing_and_the_repeat_has_the_same_id() {
    let site = fleet_with_limits();
    let peer = receiver(&site, 0);
    add(&site, &peer, "hang-once");
    alerts(&site);
    let server = site.serve();
    let first = peer.gets("a request", |_| true);
    drop(server);

    let _server = site.serve();
    until_all_are_sent(&site);
    let got = peer.received();
    assert!(
        got.iter().filter(|it| **it == first).count() >= 2,
        "{got:#?}"
    );
    assert_eq!(BTreeSet::from_iter(texts(&got, "id")).len(), 2);
    assert!(got.iter().all(|it| it["signed"] == true));
}

#[test]
fn a_receiver_that_was_down_gets_all_that_it_missed() {
    let site = fleet_with_limits();
    let peer = receiver(&site, 0);
    add(&site, &peer, "ok");
    let port = peer.port;
    drop(peer);
    let _server = site.serve();
    eventually("a try has failed", || {
        site.value("select count(*) > 0 from deliveries where error is not null") == "true"
    });
    let waiting = site.json(&["webhook", "log"])["messages"]
        .as_array()
        .unwrap()
        .clone();
    assert_eq!(texts(&waiting, "state"), ["waiting"; 2]);

    let peer = receiver(&site, port);
    until_all_are_sent(&site);
    for id in texts(&waiting, "id") {
        assert_eq!(peer.gets(id, |it| it["id"] == id)["signed"], true);
    }
    assert_eq!(peer.received().len(), 2);
}

#[test]
fn a_redirect_is_not_followed_and_receivers_that_hang_hold_up_nothing_else() {
    let site = fleet_with_limits();
    let peer = receiver(&site, 0);
    for manner in [&["hang"; 8][..], &["redirect", "ok"]].concat() {
        add(&site, &peer, manner);
    }
    let _server = site.serve();
    let tries = |condition: &str| {
        site.value(&format!("select count(*) from deliveries d join messages m on m.id = message_id where {condition}"))
    };
    eventually("the good one has both", || tries("error is null") == "2");
    eventually("the redirect is refused", || {
        tries("error like '%redirects are not followed'") != "0"
    });
    eventually("one has timed out", || {
        tries("error like 'no answer%'") != "0"
    });
    // Neither waited for one that hung.
    assert_eq!(
        tries("error like 'no answer%' and tried_at < (select max(sent_at) from messages)"),
        "0"
    );
    assert!(!texts(&peer.received(), "manner").contains(&"elsewhere"));
}
