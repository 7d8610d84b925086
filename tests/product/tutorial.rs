//! docs/tutorial.md, followed step by step. What it quotes must be what a reader sees.

use crate::support::{PASSWORD, Page, Run, Server, Site, eventually};

const TUTORIAL: &str = include_str!("../../docs/tutorial.md");

/// The lines of its code blocks in this language.
fn blocks(language: &str) -> impl Iterator<Item = &'static str> {
    let blocks = TUTORIAL.split("```").skip(1).step_by(2);
    let own = blocks.filter_map(move |it| it.strip_prefix(language)?.strip_prefix('\n'));
    own.flat_map(str::lines)
}

#[track_caller]
fn both_say(page: &Page, phrases: &[&str]) {
    page.says(phrases);
    for phrase in phrases {
        assert!(
            TUTORIAL.contains(phrase),
            "the tutorial does not say {phrase:?}"
        );
    }
}

#[test]
fn it_leads_from_a_spreadsheet_to_a_purchase_order() {
    let site = Site::on("2027-01-04");
    let mut commands = blocks("sh").map(|line| {
        let words = Vec::from_iter(line.strip_prefix("onwing ").expect(line).split(' '));
        let mut command = site.command(&words);
        command.current_dir(site.folder.path());
        (words[0], command)
    });
    let mut next = |name: &str| {
        let (own, command) = commands.next().expect(name);
        assert_eq!(own, name);
        command
    };
    let mut printed = String::new();
    for name in ["simulate", "import", "forecast"] {
        printed += &Run::of(&mut next(name), "").succeeded();
    }
    printed += &std::fs::read_to_string(site.folder.path().join("example/removals.csv")).unwrap();
    for line in blocks("text") {
        assert!(printed.contains(line), "{line:?} is not in: {printed}");
    }

    let mut serve = next("serve");
    serve.args(["--listen", "127.0.0.1:0"]);
    let mut server = Server::start(serve);
    let (link, mut client) = (
        server.printed_link().replace(&server.url, ""),
        server.stranger(),
    );
    client.keep_session(&client.post(&link, &[("name", "planner"), ("password", PASSWORD)]));
    site.finish_jobs();
    both_say(
        &client.page("/"),
        &["Spares that you will need", "a stock count"],
    );

    Run::of(&mut next("import"), "").succeeded();
    eventually("there is advice", || {
        client.page("/purchases").texts("form.order button").len() == 3
    });
    site.finish_jobs();
    both_say(&client.page("/"), &["What to buy", "Main tire"]);
    let purchases = client.page("/purchases");
    both_say(&purchases, &["Buy 20 units now", "Mark as ordered"]);
    client.follow(&client.submit(
        "/purchases",
        &purchases,
        "form.order:first-child",
        &[("reference", "PO-1")],
    ));
    let order = client.page("/orders").attribute("tbody a", "href");
    both_say(&client.page(&order), &["PO-1", "Main tire", "38,000 EUR"]);
    site.finish_jobs();
    assert_eq!(
        client.page("/").texts("#buy li"),
        ["Nothing needs to be bought in the next 30 days."]
    );
    assert!(commands.next().is_none());
}
