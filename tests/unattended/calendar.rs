//! The calendar feed, as a calendar program's parser reads it.

use super::peers::calendar_events;
use super::{assert_kept_secret, fleet_with_limits, logged_server, texts};
use crate::support::{Server, days_ago};

#[test]
fn a_new_forecast_moves_an_event_and_adds_none() {
    let site = fleet_with_limits();
    site.ok(&["refit"]);
    site.add_user("viewer");
    let link = site.ok(&["calendar", "link"]).trim().to_owned();
    let server = Server::start(logged_server(&site, &["--no-worker"]));
    let (stranger, viewer) = (server.stranger(), server.sign_in("viewer"));
    let read = || {
        [
            stranger.page(&link),
            viewer.page("/schedule/packages?days=365&format=ics"),
        ]
        .map(|it| calendar_events(&it.body))
    };
    let before = read();
    assert_eq!(
        texts(&before[0], "date"),
        [0, -20, -90].map(|it| days_ago(it).to_string())
    );
    assert_eq!(
        texts(&before[0], "summary")[..2],
        [
            "Past its limit: pump P1 in position 1 of N1",
            "Limit: pump P2 in position 1 of N2"
        ]
    );

    site.import(&["component,clock,hard_limit\npump,hours,1100"])
        .succeeded();
    site.ok(&["refit"]);
    for (before, after) in before.iter().zip(read()) {
        assert_eq!(
            texts(&after, "date"),
            [0, -30, -100].map(|it| days_ago(it).to_string())
        );
        assert_eq!(texts(&after, "uid"), texts(before, "uid"));
    }
    assert_kept_secret(&site, &server, &[&link["/calendar/".len()..][..64]]);
    site.ok(&["calendar", "revoke", &link]);
    assert_eq!(
        [link.as_str(), "/calendar/guess.ics"].map(|it| stranger.get(it).status),
        [404; 2]
    );
}

#[test]
fn a_link_is_its_makers_to_revoke_and_ends_with_their_account() {
    let site = fleet_with_limits();
    site.ok(&["refit"]);
    site.add_user("viewer");
    site.add_user("planner");
    let server = site.serve_with(&["--no-worker"]);
    let (owner, other, page) = (
        server.sign_in("viewer"),
        server.sign_in("planner"),
        "/schedule/calendar",
    );
    let (form, typed) = (
        owner.page(page),
        [
            ("name", "My phone"),
            ("aircraft", "N2"),
            ("days", "30"),
            ("limits", "yes"),
        ],
    );
    let link = owner
        .submit(page, &form, "form.card", &typed)
        .texts("#secret")[0]
        .replace(&server.url, "");
    assert_eq!(
        owner
            .follow(&owner.submit(page, &form, "form.card", &typed))
            .texts("form.row strong"),
        ["My phone"]
    );
    assert_eq!(
        texts(
            &calendar_events(&server.stranger().page(&link).body),
            "summary"
        ),
        ["Limit: pump P2 in position 1 of N2"]
    );

    other.page(page).omits(&["My phone"]);
    other
        .post(page, &[("revoke", "1")])
        .says(&["no calendar link 1"]);
    site.ok(&["user", "disable", "viewer"]);
    assert_eq!(server.stranger().get(&link).status, 404);
}
