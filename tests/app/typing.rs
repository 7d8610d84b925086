//! What people type, and what they look for.

use super::{edit_tire, log, small_fleet};
use crate::support::{Site, days_ago};

#[test]
fn forms_take_numbers_as_pages_print_them_and_never_guess_at_a_point() {
    let site = small_fleet();
    let (_server, client) = site.visit_as("planner");
    log(&client, "N2", 1, &[("hours", "5,506"), ("cycles", "2 300")]);
    assert_eq!(
        site.value("select seconds / 3600 || ' ' || cycles from removals"),
        "5506 2300"
    );

    let edit = |typed: &[(&str, &str)]| edit_tire(&client, typed);
    edit(&[("unit_cost", "200.000")]).says(&["For thousands write 200000"]);
    client.follow(&edit(&[
        ("unit_cost", "200,000"),
        ("hard_limit", "2,500 h"),
        ("planned_cost", "12.1250"),
    ]));
    client.follow(&edit(&[]));
    assert_eq!(
        site.value("select concat_ws(' ', unit_cost, hard_limit, planned_cost) from components"),
        "200000 2500 12.125"
    );
    client.page("/purchases?budget=200,000");
    assert_eq!(
        site.ok(&["spares", "--budget", "200,000"]),
        site.ok(&["spares", "--budget", "200000"])
    );
    assert_eq!(client.get("/purchases?budget=200.000").status, 422);
}

#[test]
fn search_finds_a_position_in_words_and_says_when_it_has_more() {
    let rows = (1..=45).map(|it| {
        format!(
            "N{},Main tire,{},S{it},{}\n",
            it % 3,
            it / 3 + 1,
            days_ago(9)
        )
    });
    let site = Site::with(&[&format!(
        "aircraft,component,position,serial,installed_on\n{}",
        String::from_iter(rows)
    )]);
    let (_server, client) = site.visit_as("viewer");
    let search = |text: &str| client.get(&format!("/search?q={}", text.replace(' ', "+")));
    for text in ["main tire 3", "Tyre no. 3", "3 main"] {
        assert_eq!(
            search(text).header("location"),
            "/removals?component=1&position=3",
            "{text}"
        );
    }
    assert_eq!(
        search("n1 tire 3").header("location"),
        "/removals?aircraft=1&component=1&position=3"
    );
    search("main tire 99").says(&["Nothing found"]);
    let cut = search("S");
    let all = client.page(
        &cut.says(&["the first 40 units"])
            .attribute(".notice a", "href"),
    );
    assert_eq!(all.omits(&["the first"]).texts("tbody tr").len(), 45);
}

#[test]
fn case_is_folded_beyond_ascii_in_a_database_with_the_c_locale() {
    let site = Site::in_c_locale();
    let day = days_ago(3);
    site.import(&[&format!(
        "aircraft,component,date,cause\nN1,Ölpumpe,{day},Überdruck (1.5)"
    )])
    .succeeded();
    site.import(&[&format!("aircraft,component,date\nN2,ölPUMPE,{day}")])
        .succeeded();
    assert_eq!(
        site.value("select lower('Ö') || count(*) from components"),
        "Ö1"
    );

    site.add_user_named("Åsa", "admin");
    let server = site.serve();
    let client = server.sign_in("åSA");
    assert_eq!(
        client
            .post("/components/new", &[("component", "ölpumpe")])
            .status,
        409
    );
    assert_eq!(
        client
            .post("/accounts", &[("action", "add"), ("name", "åsa")])
            .status,
        409
    );
    client
        .page("/removals?q=%C3%BCberdruck+(1.")
        .says(&["Überdruck"]);
    client.page("/audit?q=%C3%A5sa").says(&["Added admin Åsa"]);
}
