use crate::support::{Client, KINDS, Page, Site, eventually};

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
    let page = press("/import/1", &page, "#accept", &columns);
    page.says(&["is ambiguous", "choose day-first or month-first"]);
    let page = press(
        "/import/1",
        &page,
        "#accept",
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
fn a_choice_that_was_not_previewed_is_previewed_and_not_imported() {
    let site = Site::new();
    let (_server, client) = site.visit_as("planner");
    let log = b"Tail,Component,Date,Why,Units\nN1,tire,2025-01-13,cut,2\n";
    let page = settled(&client, &upload(&client, &client.csrf, log));
    let press = |page: &Page, changes: &[_]| {
        settled(
            &client,
            &client.submit("/import/1", page, "#accept", changes),
        )
    };
    page.says(&[
        "could change what its rows mean",
        "\"2\" on line 2 may be a quantity",
    ])
    .omits(&["--map"]);
    press(&page, &[("do", "check")]).says(&["may be a quantity"]);

    let page = press(
        &client.page("/import/1"),
        &[("do", "check"), ("column_0_4", "")],
    );
    page.says(&["Left out: Why, Units", "Tail as aircraft"]);
    assert_eq!(page.texts("#first-rows tbody tr").len(), 1);

    let page = press(
        &page,
        &[
            ("do", "accept"),
            ("column_0_3", "cause"),
            ("column_0_4", "quantity"),
        ],
    );
    page.says(&["so nothing was imported", "read 1 row as 2 removals"]);
    assert_eq!(page.texts("#first-rows td:last-child"), ["cut", "cut"]);
    assert_eq!(site.value("select count(*) from removals"), "0");

    press(&page, &[("do", "accept")])
        .says(&["Imported."])
        .omits(&["nothing was imported"]);
    assert_eq!(
        site.value("select count(*) from removals where cause = 'cut'"),
        "2"
    );
}

#[test]
fn a_file_with_no_known_heading_is_mapped_in_one_step() {
    let site = Site::new();
    let (_server, client) = site.visit_as("planner");
    let file = std::fs::read("tests/data/faults/no-known-heading.csv").unwrap();
    let page = settled(&client, &upload(&client, &client.csrf, &file));
    let columns = [
        ("column_0_0", "date"),
        ("column_0_1", "aircraft"),
        ("column_0_2", "component"),
        ("column_0_3", "position"),
        ("column_0_4", "cause"),
    ];
    for (field, ours) in columns {
        assert!(
            page.attributes(&format!("[name={field}] option"), "value")
                .contains(&ours.into())
        );
    }
    let page = settled(
        &client,
        &client.submit(
            "/import/1",
            &page,
            "#accept",
            &[&columns[..], &[("do", "check")]].concat(),
        ),
    );
    settled(
        &client,
        &client.submit("/import/1", &page, "#accept", &[("do", "accept")]),
    )
    .says(&["Imported."]);
    assert_eq!(
        site.value("select string_agg(cause, ' ' order by date) from removals"),
        "verschlissen undicht"
    );
}

#[test]
fn a_sheet_for_each_station_is_added_up_once_that_is_said() {
    let site = Site::new();
    let (_server, client) = site.visit_as("planner");
    let sheet = |name| {
        format!(
            "<Worksheet ss:Name='{name}'><Table><Row><Cell>Component<Cell>On Hand<Row><Cell>Brake<Cell>2</Table>"
        )
    };
    let file = sheet("LGW") + &sheet("MAN");
    let page = settled(&client, &upload(&client, &client.csrf, file.as_bytes()));
    page.says(&["1 refused", "If each sheet is a station"])
        .omits(&["--sheet"]);
    let said = [
        ("do", "check"),
        ("sheet_names_0", "station"),
        ("sheet_names_1", "station"),
    ];
    let page = settled(
        &client,
        &client.submit("/import/1", &page, "#accept", &said),
    );
    settled(
        &client,
        &client.submit("/import/1", &page, "#accept", &[("do", "accept")]),
    );
    assert_eq!(site.value("select on_hand from stock_counts"), "4");
}

#[test]
fn a_template_is_offered_for_each_kind() {
    let site = Site::new();
    let (_server, client) = site.visit_as("planner");
    let kinds = client
        .page("/import")
        .attributes("[action='/import/template'] option", "value");
    assert_eq!(kinds.len(), KINDS.len());
    for kind in kinds {
        let name = client
            .page(&format!("/import/template?kind={kind}"))
            .header("content-disposition")
            .to_owned();
        assert!(name.contains(&format!("{kind}-template-")), "{name}");
    }
    let file = site.file("stock.xlsx", "");
    site.ok(&["export", "stock", "--template", "--output", &file]);
    assert_eq!(site.json(&["import", &file])["files"][0]["kind"], "stock");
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
