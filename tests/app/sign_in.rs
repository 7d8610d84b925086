//! Locks, links and proxies. Every client here has the same address, as it has behind a proxy.

use crate::support::{Client, PASSWORD, Server, Site};

fn serve_for(names: &[&str]) -> (Site, Server) {
    let site = Site::new();
    for name in names {
        site.add_user_named(name, "mechanic");
    }
    let server = site.serve_with(&["--no-worker"]);
    (site, server)
}

fn attempt(client: &Client, name: &str, password: &str) -> u16 {
    let fields = [("name", name), ("password", password)];
    client.post("/sign-in", &fields).status
}

/// The statuses, in rising order.
fn at_once(server: &Server, count: usize, password: &str) -> Vec<u16> {
    let mut statuses: Vec<_> = std::thread::scope(|scope| {
        let send = || attempt(&server.stranger(), "ann", password);
        let senders = Vec::from_iter((0..count).map(|_| scope.spawn(send)));
        senders.into_iter().map(|it| it.join().unwrap()).collect()
    });
    statuses.sort_unstable();
    statuses
}

fn lock(server: &Server, name: &str) {
    let tries = ["a", "b", "c", "d", "e", PASSWORD];
    let statuses = tries.map(|password| attempt(&server.stranger(), name, password));
    assert_eq!(statuses, [401, 401, 401, 401, 401, 429]);
}

fn link(site: &Site, name: &str) -> String {
    site.ok(&["user", "link", name]).trim().to_owned()
}

#[test]
fn retries_on_a_locked_name_cost_the_others_nothing() {
    let (_site, server) = serve_for(&["ann", "bob"]);
    let client = server.stranger();
    lock(&server, "ann");
    for _ in 0..60 {
        assert_eq!(attempt(&client, " ANN", "again"), 429);
    }
    let bob = ["typo", "typo", PASSWORD].map(|password| attempt(&client, "bob", password));
    assert_eq!(bob, [401, 401, 303]);
}

#[test]
fn an_address_with_many_failures_gets_one_try_at_each_name() {
    let (site, server) = serve_for(&["ann", "bob"]);
    let client = server.stranger();
    for number in 0..50 {
        assert_eq!(attempt(&client, &format!("guess {number}"), "x"), 401);
    }
    assert_eq!(attempt(&client, "ann", PASSWORD), 303);
    let bob = ["x", PASSWORD].map(|password| attempt(&client, "bob", password));
    assert_eq!(bob, [401, 429]);
    site.sql("update sign_in_attempts set first_at = now() - interval '16 minutes' where subject like 'address %'")
        .unwrap();
    assert_eq!(attempt(&client, "bob", PASSWORD), 303);
}

#[test]
fn right_passwords_at_once_all_pass_and_wrong_ones_get_five_answers() {
    let (_site, server) = serve_for(&["ann"]);
    assert_eq!(at_once(&server, 60, PASSWORD), [303; 60]);
    assert_eq!(
        at_once(&server, 20, "a guess"),
        [&[401; 5][..], &[429; 15]].concat()
    );
}

#[test]
fn nobody_else_can_lock_a_user_out_of_a_browser_that_they_have_used() {
    let (site, server) = serve_for(&["ann", "bob", "eve"]);
    let used_by = |names: &[&str]| {
        let mut browser = server.stranger();
        for name in names {
            let answer = browser.post("/sign-in", &[("name", name), ("password", PASSWORD)]);
            let cookies = answer.headers.get_all("set-cookie");
            let marks = cookies.iter().next_back().unwrap().to_str().unwrap();
            browser.cookie = marks.split(';').next().unwrap().to_owned();
        }
        browser
    };
    let (tablet, eves_phone) = (used_by(&["ann", "bob"]), used_by(&["eve"]));
    assert_eq!(tablet.get("/log").status, 303, "a mark is no session");
    for name in ["ann", "bob"] {
        lock(&server, name);
        assert_eq!(attempt(&tablet, name, PASSWORD), 303);
        assert_eq!(attempt(&eves_phone, name, PASSWORD), 429);
    }
    let guesses = ["a", "b", "c", "d", "e", PASSWORD].map(|it| attempt(&tablet, "ann", it));
    assert_eq!(guesses, [401, 401, 401, 401, 401, 429]);

    // A new password makes the old marks worthless.
    server
        .stranger()
        .post(&link(&site, "bob"), &[("password", PASSWORD)]);
    lock(&server, "bob");
    assert_eq!(attempt(&tablet, "bob", PASSWORD), 429);
}

#[test]
fn only_the_newest_link_works_and_it_unlocks_the_name() {
    let (site, server) = serve_for(&["ann", "bob"]);
    let client = server.stranger();
    lock(&server, "ann");
    let [old, bobs, new] = ["ann", "bob", "ann"].map(|name| link(&site, name));
    let choose = |link: &str| {
        client
            .post(link, &[("password", "a fresh password")])
            .status
    };
    assert_eq!([client.get(&old).status, choose(&old)], [404, 404]);
    assert_eq!([choose(&new), client.get(&bobs).status], [303, 200]);
    assert_eq!(attempt(&client, "ann", "a fresh password"), 303);
}

#[test]
fn only_the_newest_set_up_link_works() {
    let site = Site::new();
    let links = [(); 2].map(|()| {
        let mut server = site.serve_with(&["--no-worker"]);
        (server.printed_link().replace(&server.url, ""), server)
    });
    let statuses = links.map(|(link, server)| server.stranger().get(&link).status);
    assert_eq!(statuses, [404, 200]);
}

#[test]
fn enabling_a_user_brings_back_no_session_or_link() {
    let (site, server) = serve_for(&["ann"]);
    let (session, link) = (server.sign_in("ann"), link(&site, "ann"));
    site.ok(&["user", "role", "ann", "planner"]);
    session.page("/log");
    site.ok(&["user", "disable", "ann"]);
    lock(&server, "ann");
    site.ok(&["user", "enable", "ann"]);
    assert_eq!(["/log", &link].map(|it| session.get(it).status), [303, 404]);
    server.sign_in("ann");
}

#[test]
fn an_upgrade_ends_the_sessions_of_disabled_users_and_all_older_links() {
    let (site, server) = serve_for(&["ann", "bob"]);
    let (ann, bob) = (server.sign_in("ann"), server.sign_in("bob"));
    let newest = link(&site, "bob");
    site.sql(
        "drop index sign_in_links_one_for_a_user;
         delete from _sqlx_migrations where version = 13;
         set session_replication_role = replica;
         update users set disabled = true where name = 'ann';
         insert into sign_in_links select name::bytea, id, now() + interval '1 day' from users",
    )
    .unwrap();
    site.ok(&["user", "enable", "ann"]);
    assert_eq!([ann.get("/log").status, bob.get("/log").status], [303, 200]);
    assert_eq!(site.value("select count(*) from sign_in_links"), "1");
    bob.page(&newest);
}

#[test]
fn a_proxy_may_rewrite_the_host_once_the_public_url_is_set() {
    let site = Site::new();
    site.add_user("viewer");
    let server = site.serve_with(&["--no-worker", "--public-url", "http://Hangar.test:80/"]);
    let body = serde_urlencoded::to_string([("name", "viewer"), ("password", PASSWORD)]).unwrap();
    let from = |origin| {
        let (client, headers) = (server.stranger(), [("origin", origin)]);
        client
            .send("POST", "/sign-in", &headers, body.as_bytes())
            .status
    };
    assert_eq!(["http://hangar.test", &server.url].map(from), [303; 2]);
    let others = [
        "http://hangar.test:81",
        "https://hangar.test",
        "http://hangar.test.invalid",
        "null",
    ];
    assert_eq!(others.map(from), [403; 4]);
}
