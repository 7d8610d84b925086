use crate::support::{Site, days_ago};

#[test]
fn each_weakness_is_found_once_and_links_to_its_mend() {
    let site = Site::with(&[
        &format!(
            "aircraft,date,hours\nN1,2020-01-01,100\nN1,2020-02-01,9000\nN1,2020-03-01,300\nN1,{},900",
            days_ago(1)
        ),
        "aircraft,component,position,serial,installed_on,removed_on
         N1,pump,1,A,2020-01-01,
         N2,pump,1,A,2020-05-01,
         N1,pump,2,B,2020-01-01,2020-01-01
         N1,pump,3,C,2020-01-01,
         N1,pump,4,,2020-01-01,",
        "aircraft,component,position,date,serial_off
         N1,pump,1,2020-03-01,X
         N1,pump,3,2020-03-01,Y
         N1,pump,4,2020-04-01,
         N1,pump,4,2020-04-02,",
    ]);
    let (_server, client) = site.visit_as("planner");
    let expected: [(_, &[_]); 8] = [
        (
            "disorder",
            &["9000 hours is more than the 300 that follows it"],
        ),
        (
            "two+places",
            &["A is next seen on N2 on 2020-05-01, with no removal between"],
        ),
        ("duplicate", &["Much like a removal on 2020-04-01"]),
        ("stale", &["No hours or cycles are on record"]),
        ("empty", &["A unit came off and none went on"]),
        (
            "lost",
            &["C was fitted, and another unit later came off in its place"],
        ),
        (
            "age",
            &[
                "X came off, but its installation is not on record",
                "Y came off, but its installation is not on record",
            ],
        ),
        ("zero", &["B came off without having flown"]),
    ];
    for (kind, found) in expected {
        let page = client.page(&format!("/quality?kind={kind}"));
        assert_eq!(page.texts("td:nth-child(4)"), found, "{kind}");
        client.page(&page.attribute("td:last-child a", "href"));
    }
    site.import(&[&format!("aircraft,date,hours\nN2,{},5", days_ago(0))])
        .succeeded();
    client
        .page("/quality?kind=stale")
        .says(&["No problem of this kind was found"]);
}

#[test]
fn a_sound_history_has_only_gone_stale() {
    let site = Site::with_fleet();
    let on_order = format!("aircraft,type,arrives_on\nN9,B737,{}", days_ago(-30));
    site.import(&[&on_order]).succeeded();
    site.add_user("viewer");
    let server = site.serve_with(&["--no-worker"]);
    let counts = server
        .sign_in("viewer")
        .page("/quality")
        .texts(".tile strong");
    assert_eq!(
        counts,
        ["0", "0", "0", "0", "0", "0", "0", "5", "0", "0", "0", "0"]
    );
}
