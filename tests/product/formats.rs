use crate::support::Site;

#[test]
fn pages_and_forms_follow_the_setting_but_files_and_json_do_not() {
    let site = Site::on("2026-12-24");
    site.import(&[
        "aircraft,date,hours\nN1,2026-01-01,10000\nN1,2026-12-04,12345.5",
        "aircraft,component,date\nN1,pump,2026-03-04",
    ])
    .succeeded();
    let machine_read = || {
        [
            site.ok(&["export", "usage"]),
            site.json(&["schedule"]).to_string(),
        ]
    };
    let before = machine_read();
    let (_server, client) = site.visit_as("admin");
    client.page("/aircraft/1").says(&["12,345.5 on 4 Dec 2026"]);

    let chosen = [("dates", "dd.mm.yyyy"), ("numbers", "1 234,5")];
    client.follow(&client.submit("/formats", &client.page("/formats"), "form.card", &chosen));
    client.page("/aircraft/1").says(&["12 345,5 on 04.12.2026"]);
    client
        .page("/audit")
        .says(&["Set the formats to dd.mm.yyyy"]);
    assert_eq!(machine_read(), before);

    let enter = |hours| {
        client.submit(
            "/readings",
            &client.page("/readings"),
            "main form[method=post]",
            &[("hours_1", hours)],
        )
    };
    enter("12,400").says(&["could be read in two ways"]);
    client.follow(&enter("12\u{a0}400,5"));
    assert!(site.ok(&["export", "usage"]).contains("12400.5"));

    // A running server follows a change that another process makes.
    site.ok(&["formats", "--dates", "mm/dd/yyyy"]);
    client.page("/aircraft/1").says(&["12 400,5 on 12/24/2026"]);
    let refused = site.run(&["formats", "--numbers", "1.234,5"]);
    assert!(refused.stderr.contains("is not one of: \"1,234.5\""));
}
