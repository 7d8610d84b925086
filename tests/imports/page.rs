use crate::support::{Client, Page, Site, eventually};

const LOG: &str =
    "Kite,Thing,When,Reason\nN1,pump,01/02/2020,leak\nN1,pump,03/04/2020,leak\nN1,pump,soon,leak\n";

fn upload(client: &Client, csrf: &str, content: &[u8]) -> Page {
    let head = format!(
        "--cut\r\nContent-Disposition: form-data; name=\"csrf\"\r\n\r\n{csrf}\r\n\
         --cut\r\nContent-Disposition: form-data; name=\"files\"; filename=\"<b>log.csv\"\r\n\r\n"
    );
    let body = [head.as_bytes(), content, b"\r\n--cut--\r\n"].concat();
    client.send(
        "POST",
        "/import",
        &[("content-type", "multipart/form-data; boundary=cut")],
        &body,
    )
}

/// The import's page once its job has ended.
#[track_caller]
fn settled(client: &Client, answer: &Page) -> Page {
    eventually("the job ends", || {
        client.follow(answer).header("refresh").is_empty()
    });
    client.follow(answer)
}

#[test]
fn a_file_is_mapped_previewed_imported_mended_and_undone() {
    let site = Site::new();
    let (_server, client) = site.visit_as("planner");
    let send = |content: &[u8]| settled(&client, &upload(&client, &client.csrf, content));
    let press = |path, page: &Page, form, changes: &[_]| {
        settled(&client, &client.submit(path, page, form, changes))
    };
    let removals = || site.value("select string_agg(date::text, ' ' order by date) from removals");

    let page = send(LOG.as_bytes());
    page.says(&["<b>log.csv", "has no column aircraft"]);
    let columns = [
        ("do", "check"),
        ("column_0_0", "aircraft"),
        ("column_0_1", "component"),
        ("column_0_2", "date"),
    ];
    let page = press("/import/1", &page, "#reading", &columns);
    page.says(&["is ambiguous", "choose day-first or month-first"]);
    let page = press(
        "/import/1",
        &page,
        "#reading",
        &[("do", "check"), ("dates_0", "day-first")],
    );
    page.says(&[
        "3 rows: 2 new, 0 updated, 0 already there and 1 refused",
        "\"soon\" is not a date",
    ]);
    assert_eq!(removals(), "null");
    press("/import/1", &page, "#accept", &[("do", "accept")]).says(&["Imported."]);
    assert_eq!(removals(), "2020-02-01 2020-04-03");

    let refused = client.page("/import/1?format=csv").body;
    assert!(refused.contains("refused_because,refused_notation,Kite,Thing,When,Reason\n4,"));
    let page = send(refused.replace(",soon,", ",2020-05-05,").as_bytes());
    page.says(&["1 row: 1 new", "mapping last chosen"]);
    press("/import/2", &page, "#accept", &[("do", "accept")]);

    press("/import/1", &page, "details", &[("do", "undo")]).says(&["Undone."]);
    assert_eq!(removals(), "2020-05-05");
    assert_eq!(
        client.page("/import").texts("td .badge"),
        ["Imported", "Undone"]
    );
    assert_eq!(site.value("select count(*) from uploads"), "0");
}

#[test]
fn an_upload_waits_in_the_database_for_any_worker() {
    let site = Site::new();
    site.add_user("planner");
    let server = site.serve_with(&["--no-worker"]);
    let client = server.sign_in("planner");
    let large = format!("aircraft,base\nN1,Oslo{}", " ".repeat(3 << 20));
    let answer = upload(&client, &client.csrf, large.as_bytes());
    client.follow(&answer).says(&["Checking"]);
    assert_eq!(client.post("/import/1", &[("do", "accept")]).status, 409);
    let _other = site.serve();
    settled(&client, &answer).says(&["1 new"]);
    client
        .follow(&client.post("/import/1", &[("do", "discard")]))
        .says(&["Nothing has been imported"]);
}

#[test]
fn uploads_are_guarded_and_an_unreadable_one_says_why() {
    let site = Site::new();
    site.add_user("mechanic");
    let (server, client) = site.visit_as("planner");
    let mechanic = server.sign_in("mechanic");
    assert_eq!(upload(&client, "forged", b"aircraft\nN1").status, 403);
    assert_eq!(
        upload(&mechanic, &mechanic.csrf, b"aircraft\nN1").status,
        403
    );
    assert_eq!(client.post("/import", &[]).status, 422);
    settled(&client, &upload(&client, &client.csrf, b"%PDF-1.4")).says(&["is a PDF"]);
    settled(
        &client,
        &upload(
            &client,
            &client.csrf,
            b"aircraft,date,hours\nN1,2020-01-01,1\x002\n",
        ),
    )
    .says(&["1 refused"]);
}

#[test]
fn the_command_line_writes_refused_rows_and_remembers_the_mapping() {
    let site = Site::new();
    let refused = site.file("refused.csv", "");
    let flags = [
        "--map",
        "kite=aircraft",
        "--map",
        "Thing=component",
        "--map",
        "When=date",
        "--dates",
        "dmy",
        "--skip-bad-rows",
        "--bad-rows",
        &refused,
    ];
    site.import_with(&[LOG], &flags).succeeded();
    let mended = std::fs::read_to_string(&refused)
        .unwrap()
        .replace(",soon,", ",2020-05-05,");
    site.import(&[&mended]).succeeded();
    assert_eq!(site.value("select count(*) from removals"), "3");
}
