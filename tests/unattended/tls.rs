//! Mail and webhooks over TLS, as nearly every real server takes them.

use std::process::Command;

use super::peers::Peer;
use super::{MAIL_PASSWORD, fleet_with_limits, mail_server, mailing_server, subscribe};
use crate::support::{Run, Server, Site, eventually};

/// A file with a new key, and a certificate for 127.0.0.1 that it has signed itself.
fn certificate(site: &Site, name: &str) -> String {
    let request = "req -x509 -newkey rsa:2048 -nodes -keyout - -days 2 -subj /CN=peer \
                   -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE";
    let mut openssl = Command::new("openssl");
    let made = Run::of(openssl.args(request.split_whitespace()), "");
    site.file(name, made.succeeded())
}

fn serve(site: &Site, smtp_url: &str, trusted: &str) -> Server {
    let mut command = mailing_server(site, smtp_url, &[]);
    command
        .env("SSL_CERT_FILE", trusted)
        .env_remove("SSL_CERT_DIR");
    Server::start(command)
}

#[test]
fn messages_go_only_to_a_server_whose_certificate_is_trusted() {
    for (scheme, query) in [("smtps", ""), ("smtp", "?tls=required")] {
        let site = fleet_with_limits();
        let (own, other) = (certificate(&site, "own"), certificate(&site, "other"));
        let mail = Peer::start("mail.js", &[MAIL_PASSWORD, &own, scheme]);
        let receiver = Peer::start("receiver.js", &[&site.file("secret", ""), "0", &own]);
        let hook = format!("https://127.0.0.1:{}/ok", receiver.port);
        site.file("secret", site.ok(&["webhook", "add", &hook]));
        subscribe(&site, "chief", &["--urgent"]);
        let port = mail.port;
        let url = format!("{scheme}://onwing:{MAIL_PASSWORD}@127.0.0.1:{port}{query}");

        let server = serve(&site, &url, &other);
        let refused = "select count(distinct webhook_id is null) from deliveries d
                       join messages m on m.id = message_id where error like '%certificate%'";
        eventually("both are refused", || site.value(refused) == "2");
        server.stop();
        assert!(mail.received().is_empty() && receiver.received().is_empty());

        let _server = serve(&site, &url, &own);
        mail.gets("the mail", |it| it["to"][0] == "chief@airline.example");
        receiver.gets("a signed alert", |it| it["signed"] == true);
    }
}

#[test]
fn the_password_is_not_sent_in_plain_when_tls_is_required_and_not_offered() {
    let site = fleet_with_limits();
    let mail = mail_server();
    subscribe(&site, "chief", &["--urgent"]);
    let port = mail.port;
    let url = format!("smtp://onwing:{MAIL_PASSWORD}@127.0.0.1:{port}?tls=required");
    let _server = serve(&site, &url, &certificate(&site, "any"));
    eventually("the server is refused", || {
        site.value("select count(*) > 0 from deliveries where error like '%STARTTLS%'") == "true"
    });
    assert!(mail.received().is_empty());
}
