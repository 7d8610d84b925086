//! Who may do what.

use super::small_fleet;
use crate::support::days_ago;
use crate::support::{Client, PASSWORD, Site};
use std::collections::BTreeSet;

const ROLES: [&str; 4] = ["viewer", "mechanic", "planner", "admin"];

/// The least role for a route, stated apart from the router. A new route that writes is taken to
/// need a planner, until it is listed here.
fn least_role(method: &str, path: &str) -> Option<&'static str> {
    let is_any_of = |paths: &[&str]| paths.contains(&path);
    let is_under = |roots: &[&str]| roots.iter().any(|root| path.starts_with(root));
    if is_any_of(&[
        "/healthz",
        "/readyz",
        "/static/{file}",
        "/worker.js",
        "/sign-in",
        "/sign-in/sso",
        "/sign-in/sso/callback",
        "/forgot",
        "/calendar/{secret}",
        "/welcome/{secret}",
        "/api/v1/openapi.json",
    ]) {
        None
    } else if is_under(&["/accounts", "/connections"])
        || (method == "POST" && is_under(&["/jobs", "/formats"]))
    {
        Some("admin")
    } else if is_any_of(&["/sign-out", "/password", "/mail", "/schedule/calendar"]) {
        Some("viewer")
    } else if is_any_of(&[
        "/log",
        "/log/offline",
        "/readings",
        "/walk-round",
        "/causes/suggest",
        "/causes/review",
    ]) || path.ends_with("/correct")
        || (method == "POST"
            && is_any_of(&[
                "/findings/{id}",
                "/aircraft/{id}/readings",
                "/aircraft/{id}/flights",
                "/aircraft/{id}/flights/void",
                "/components/{id}/limits/units",
                "/schedule/unchecked",
                "/api/v1/removals",
                "/api/v1/removals/{id}/void",
                "/api/v1/usage",
                "/api/v1/units",
                "/api/v1/flights",
                "/api/v1/measurements",
                "/api/v1/installations",
                "/aircraft/{id}/wear",
                "/assembly/in",
                "/assembly/out",
                "/placements/{id}",
            ]))
    {
        Some("mechanic")
    } else if method == "POST"
        || is_under(&[
            "/audit",
            "/purchases/provision",
            "/causes/categories/",
            "/causes/model",
            "/import",
            "/export",
            "/jobs",
            "/feeds",
            "/api/v1/imports",
        ])
        || path.ends_with("/new")
        || path.ends_with("/edit")
        || path.ends_with("/merge")
    {
        Some("planner")
    } else {
        Some("viewer")
    }
}

#[test]
fn every_route_refuses_strangers_and_the_roles_that_may_not() {
    let site = small_fleet();
    ROLES.iter().for_each(|role| site.add_user(role));
    let tokens = ROLES.map(|role| site.ok(&["token", "create", role, "--role", role]));
    let server = site.serve_with(&["--no-worker"]);
    let clients = ROLES.map(|role| server.sign_in(role));
    let mut routes = onwing::route_list();
    routes.sort_by_key(|(_, path)| *path == "/sign-out");
    assert!(routes.len() > 50);

    for (method, pattern) in routes {
        let parts = pattern
            .split('/')
            .map(|part| if part.starts_with('{') { "1" } else { part });
        let path = Vec::from_iter(parts).join("/");
        let takes_token = pattern.starts_with("/api/") || pattern == "/metrics";
        let status = |client: &Client, token: &str| {
            let body = format!("csrf={}", client.csrf);
            let answer = client.send(
                &method,
                &path,
                &[("authorization", &format!("Bearer {}", token.trim()))],
                body.as_bytes(),
            );
            let is_sent_to_sign_in = answer.header("location").starts_with("/sign-in?next=");
            if is_sent_to_sign_in {
                401
            } else {
                answer.status
            }
        };
        let Some(least) = least_role(&method, pattern) else {
            assert_ne!(status(&server.stranger(), ""), 403, "{method} {pattern}");
            continue;
        };
        assert_eq!(
            status(&server.stranger(), "wrong"),
            401,
            "a stranger: {method} {pattern}"
        );
        let with_the_wrong_kind = if takes_token {
            status(&clients[3], "")
        } else {
            status(&server.stranger(), &tokens[3])
        };
        assert_eq!(with_the_wrong_kind, 401, "{method} {pattern}");
        if method == "POST" && !takes_token {
            assert_eq!(
                clients[3].post(&path, &[("csrf", &clients[2].csrf)]).status,
                403,
                "another's CSRF token: {pattern}"
            );
        }
        let allowed_from = ROLES.iter().position(|role| *role == least).unwrap();
        for (rank, role) in ROLES.iter().enumerate() {
            let status = status(&clients[rank], &tokens[rank]);
            let is_right = if rank < allowed_from {
                status == 403
            } else {
                ![401, 403].contains(&status) && status < 500
            };
            assert!(is_right, "{role}: {method} {pattern} gave {status}");
        }
    }
}

#[test]
fn the_first_start_prints_a_set_up_link_that_works_once() {
    let site = Site::new();
    let mut server = site.serve();
    let link = server.printed_link().replace(&server.url, "");
    let mut client = server.stranger();
    client.page("/sign-in").says(&["There are no accounts yet"]);
    client
        .post(&link, &[("name", "Chief"), ("password", "short")])
        .says(&["at least 10 characters"]);
    let answer = client.post(&link, &[("name", "Chief"), ("password", PASSWORD)]);
    assert!(
        answer
            .header("set-cookie")
            .contains("HttpOnly; SameSite=Lax")
    );
    client.keep_session(&answer);
    client.page("/accounts").says(&["Chief"]);

    assert_eq!(
        server
            .stranger()
            .post(&link, &[("name", "Second"), ("password", PASSWORD)])
            .status,
        404
    );
    assert!(
        site.value("select password_hash from users")
            .starts_with("$argon2id$")
    );
    assert_eq!(
        site.value("select count(*) from revisions where new_row::text like '%argon2%'"),
        "0"
    );
}

#[test]
fn an_administrator_invites_and_disables_people_but_not_the_last_administrator() {
    let site = Site::new();
    let (server, admin) = site.visit_as("admin");
    let invited = admin.post(
        "/accounts",
        &[("action", "add"), ("name", "line 2"), ("role", "mechanic")],
    );
    let link = invited.texts("#secret")[0].replace(&server.url, "");
    let mut mechanic = server.stranger();
    mechanic.keep_session(&mechanic.post(&link, &[("password", PASSWORD)]));
    mechanic.page("/log");
    assert_eq!(server.stranger().get(&link).status, 404);

    admin.follow(&admin.post("/accounts", &[("action", "disable"), ("name", "line 2")]));
    assert_eq!(mechanic.get("/log").status, 303);
    admin
        .post(
            "/accounts",
            &[("action", "role"), ("name", "admin"), ("role", "viewer")],
        )
        .says(&["last administrator"]);
}

#[test]
fn signing_out_or_changing_the_password_ends_sessions() {
    let site = Site::new();
    let (server, first) = site.visit_as("viewer");
    let (second, third) = (server.sign_in("viewer"), server.sign_in("VIEWER"));
    first.post("/sign-out", &[]);
    assert_eq!([first.get("/").status, second.get("/").status], [303, 200]);
    let change = |current| {
        second.post(
            "/password",
            &[
                ("current_password", current),
                ("password", "another long one"),
            ],
        )
    };
    change("a wrong guess").says(&["the password is wrong"]);
    assert_eq!([change(PASSWORD).status, third.get("/").status], [303, 303]);
}

#[test]
fn guessing_passwords_is_throttled() {
    let site = Site::new();
    site.add_user("planner");
    site.add_user("viewer");
    let server = site.serve();
    let attempt = |password| {
        server
            .stranger()
            .post("/sign-in", &[("name", "planner"), ("password", password)])
            .status
    };
    assert_eq!(
        ["a", "b", "c", "d", "e", PASSWORD].map(attempt),
        [401, 401, 401, 401, 401, 429]
    );
    server.sign_in("viewer");
    site.sql("update sign_in_attempts set first_at = first_at - interval '16 minutes'")
        .unwrap();
    assert_eq!(attempt(PASSWORD), 303);
}

#[test]
fn pages_carry_a_strict_policy_and_signing_in_leads_only_to_this_server() {
    let site = Site::new();
    let (server, client) = site.visit_as("viewer");
    let policy = client
        .page("/")
        .header("content-security-policy")
        .to_owned();
    assert!(policy.starts_with("default-src 'none'") && !policy.contains("unsafe"));

    let credentials = [("name", "viewer"), ("password", PASSWORD)];
    let lands_on = |next: &str| {
        server
            .stranger()
            .post(&format!("/sign-in?next={next}"), &credentials)
            .header("location")
            .to_owned()
    };
    assert_eq!(
        ["/spares", "//elsewhere.invalid", "/%5Celsewhere.invalid"].map(lands_on),
        ["/spares", "/", "/"]
    );
    let body = serde_urlencoded::to_string(credentials).unwrap();
    assert_eq!(
        server
            .stranger()
            .send(
                "POST",
                "/sign-in",
                &[("sec-fetch-site", "cross-site")],
                body.as_bytes()
            )
            .status,
        403
    );
}

#[test]
fn pages_are_compressed_and_no_two_carry_the_same_csrf_token() {
    let site = Site::new();
    let (_server, client) = site.visit_as("planner");
    let plain = client.page("/password");
    let packed = client.send("GET", "/password", &[("accept-encoding", "gzip")], b"");
    assert_eq!(
        [&plain, &packed].map(|it| it.header("content-encoding")),
        ["", "gzip"]
    );
    assert!(packed.bytes.len() < plain.bytes.len() / 2);

    let token = plain.attribute("input[name=csrf]", "value");
    assert_ne!(token, client.csrf);
    let sign_out = |token: &str| client.post("/sign-out", &[("csrf", token)]).status;
    let with_another_salt = format!("{}{}", &token[..64], &client.csrf[64..]);
    assert_eq!(
        [&with_another_salt, &token[..64], ""].map(sign_out),
        [403; 3]
    );
    assert_eq!(sign_out(&token), 303);
}

#[test]
fn nobody_is_offered_a_link_that_refuses_them() {
    let site = small_fleet();
    let flawed = format!(
        "aircraft,component,position,date,serial_off,left_empty,cause\nN1,tire,1,{0},T7,yes,odd\nN-1,tyre,1,{0},,,",
        days_ago(5)
    );
    site.import(&[&flawed]).succeeded();
    site.add_user("viewer");
    let (server, mechanic) = site.visit_as("mechanic");
    site.finish_jobs();
    let empty = Site::new();
    let (other_server, newcomer) = empty.visit_as("viewer");
    empty.add_user("mechanic");
    for client in [
        server.sign_in("viewer"),
        mechanic,
        newcomer,
        other_server.sign_in("mechanic"),
    ] {
        let (mut waiting, mut seen) = (vec![("/".to_owned(), String::new())], BTreeSet::new());
        while let Some((path, from)) = waiting.pop() {
            let page = client.get(&path);
            assert!(
                page.status < 400,
                "{from} offers {path}, which gives {}",
                page.status
            );
            let links = page
                .attributes("a[href^='/'], a[href^=http]", "href")
                .into_iter();
            let links = links.map(|it| it.split('#').next().unwrap().replace(&client.url, ""));
            // The manual cites other sites.
            let links = links.filter(|it| it.starts_with('/'));
            let shape = |link: &str| match link.split_once('?') {
                Some((path, _)) if path != "/quality" => path.replace(char::is_numeric, ""),
                _ => link.replace(char::is_numeric, ""),
            };
            waiting.extend(
                links
                    .filter(|it| seen.insert(shape(it)))
                    .map(|it| (it, path.clone())),
            );
        }
        assert!(seen.len() > 12, "{seen:?}");
    }
}
