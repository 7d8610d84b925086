//! The promise that a release's data keeps opening, and keeps its meaning.
//! tests/data/releases/README.md says what each folder holds.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use onwing::models::causes::shipped_taxonomy;
use serde::Deserialize;
use serde_json::Value;

use crate::snapshots::outline;
use crate::support::{Client, Page, Site};

struct Release(PathBuf);

/// What was sent to a release while its database was made.
#[derive(Deserialize)]
struct Sent {
    today: String,
    token: String,
    import_to_undo: String,
    entries: Vec<SentEntry>,
}

#[derive(Deserialize)]
struct SentEntry {
    is_form: bool,
    key: String,
    fields: BTreeMap<String, String>,
    /// The page of the event that it recorded.
    location: String,
}

#[test]
fn each_releases_backup_opens_whole_and_its_export_imports() {
    for release in Release::all() {
        let (restored, imported) = (Site::blank(), Site::new());
        restored.ok(&["db", "restore", &release.path("onwing.backup")]);
        imported.ok(&["import", &release.path("export.zip")]);

        release.assert_rows_are_in(&restored);
        release.assert_records_are_in(&restored);
        release.assert_records_are_in(&imported);
        assert_eq!(
            imported.ok(&["export", "removals"]),
            restored.ok(&["export", "removals"])
        );

        // Its stored results and its accounts work before any refit.
        let server = restored.serve_with(&["--no-worker"]);
        let client = server.sign_in("admin");
        for page in [
            "/",
            "/schedule",
            "/spares",
            "/purchases",
            "/backtest",
            "/reliability",
            "/components/1",
            "/components/1/analysis",
            "/audit",
            "/import",
        ] {
            client.page(page);
        }
        restored.ok(&["refit"]);
    }
}

#[test]
fn stored_plans_say_what_they_said_and_a_refit_changes_only_what_is_meant_to() {
    for (release, sent) in Release::with_answers() {
        let site = release.restored(&sent);
        let server = site.serve_with(&["--no-worker"]);
        let client = server.sign_in("admin");
        let mut pages = ["/", "/schedule", "/spares", "/purchases", "/backtest"]
            .map(String::from)
            .to_vec();
        for id in site
            .sql("select id::text from components order by components.id")
            .unwrap()
        {
            pages.extend(
                ["", "/spares", "/replacement"].map(|tab| format!("/components/{id}{tab}")),
            );
        }
        let bearer = format!("Bearer {}", sent.token);
        let assert_answers = |stage: &str| {
            for list in ["plans", "fits", "schedule"] {
                let path = format!("/api/v1/{list}?limit=1000");
                let answer = client.send("GET", &path, &[("authorization", &bearer)], b"");
                assert_eq!(answer.status, 200, "{}", answer.body);
                let name = format!("{stage}api-{list}");
                release.assert_answer(&name, &outline::of_json(&answer.json()));
            }
            let texts = pages.iter().map(|path| text_of(&client, path));
            release.assert_answer(&format!("{stage}pages"), &String::from_iter(texts));
        };
        assert_answers("");
        site.ok(&["refit"]);
        assert_answers("refitted-");
    }
}

#[test]
fn a_backup_and_an_export_give_the_figures_that_they_gave() {
    for (release, sent) in Release::with_answers() {
        let imported = Site::on(sent.today.clone().leak());
        imported.ok(&["import", &release.path("export.zip")]);
        // An export has no pinned models, so its figures are its own.
        for (source, site) in [("backup", release.restored(&sent)), ("export", imported)] {
            for command in ["forecast", "schedule", "spares"] {
                let answer = outline::of_json(&site.json(&[command]));
                release.assert_answer(&format!("{source}-{command}"), &answer);
            }
        }
    }
}

#[test]
fn an_old_key_repeats_its_own_entry_and_refuses_any_other() {
    for (release, sent) in Release::with_answers() {
        let site = release.restored(&sent);
        let server = site.serve_with(&["--no-worker"]);
        let client = server.sign_in("admin");
        for entry in &sent.entries {
            let again = entry.send(&client, &sent.token, &[]);
            let expected = match entry.is_form {
                true => (303, format!("{}?done=repeat", entry.location)),
                // That release named a page, which a token cannot open.
                false => (200, format!("/api/v1{}", entry.location)),
            };
            let answer = (again.status, again.header("location").to_owned());
            assert_eq!(answer, expected, "{}: {}", entry.key, again.body);

            for change in [("cause", "another"), ("cycles", "7"), ("type", "other")] {
                let other = entry.send(&client, &sent.token, &[change]);
                assert_eq!(other.status, 409, "{}: {change:?}", entry.key);
                let why = if entry.is_form {
                    "already saved an entry"
                } else {
                    "already used"
                };
                assert!(other.body.contains(why), "{}", other.body);
            }
        }
        release.assert_records_are_in(&site);
        assert_eq!(
            site.value("select count(*) from receipts"),
            sent.entries.len().to_string()
        );
    }
}

#[test]
fn an_old_import_can_be_undone() {
    for (release, sent) in Release::with_answers() {
        let site = release.restored(&sent);
        let records = || {
            [
                "aircraft",
                "components",
                "usage",
                "installations",
                "removals",
            ]
            .map(|it| site.ok(&["export", it]))
            .concat()
        };
        let before = records();
        site.ok(&["imports", "undo", &sent.import_to_undo]);
        let after = records();
        let gone = before
            .lines()
            .filter(|row| !after.lines().any(|it| it == *row));
        release.assert_answer(
            "undone",
            &String::from_iter(gone.map(|it| format!("{it}\n"))),
        );
    }
}

#[test]
fn a_hard_limit_that_was_raised_before_limits_had_dates_is_found_in_the_audit_trail() {
    let site = Site::on("2026-12-25");
    site.ok(&["db", "restore", "tests/data/releases/raised-limit.backup"]);
    assert_eq!(
        site.value("select string_agg(amount || ' ' || clock, ', ') from limits"),
        "1500 hours"
    );
    let forecast = site.ok(&["forecast"]);
    let mut pump = forecast.lines().filter(|it| it.starts_with("pump  "));
    assert!(
        pump.any(|it| it.contains("the dates of its limits")),
        "{forecast}"
    );
}

impl Release {
    fn all() -> Vec<Self> {
        let paths = fs::read_dir("tests/data/releases")
            .unwrap()
            .map(|it| it.unwrap().path());
        let releases = Vec::from_iter(paths.filter(|path| path.is_dir()).map(Self));
        assert!(!releases.is_empty());
        releases
    }

    fn with_answers() -> Vec<(Self, Sent)> {
        let releases = Vec::from_iter(Self::all().into_iter().filter_map(|release| {
            let sent = fs::read(release.path("sent.json")).ok()?;
            Some((release, serde_json::from_slice(&sent).unwrap()))
        }));
        assert!(!releases.is_empty());
        releases
    }

    fn path(&self, name: &str) -> String {
        self.0.join(name).display().to_string()
    }

    fn restored(&self, sent: &Sent) -> Site {
        let site = Site::on(sent.today.clone().leak());
        site.ok(&["db", "restore", &self.path("onwing.backup")]);
        site
    }

    fn assert_rows_are_in(&self, site: &Site) {
        for line in fs::read_to_string(self.path("rows.txt")).unwrap().lines() {
            let (table, rows) = line.split_once(' ').unwrap();
            // The standard categories that have come since are added by a change of their own.
            let widening =
                "select id from changes where summary like 'Added the new standard categories%'";
            let added = match table {
                "categories" => format!(
                    "change_id in ({widening}) and id not in (select row_id from revisions where table_name = 'categories')"
                ),
                "changes" => format!("id in ({widening})"),
                "revisions" => format!("change_id in ({widening})"),
                _ => "false".into(),
            };
            assert_eq!(
                site.value(&format!("select count(*) from {table} where not ({added})")),
                rows,
                "{table}"
            );
        }
    }

    /// Each value that was exported is still there, and its file has no other rows.
    #[track_caller]
    fn assert_records_are_in(&self, site: &Site) {
        let again = site.folder.path().join("again.zip");
        site.ok(&["export", "all", "--output", again.to_str().unwrap()]);
        let (mut then, mut now) = (cells(&self.0.join("export.zip")), cells(&again));
        assert_categories_only_grew(&take_categories(&mut then), &take_categories(&mut now));
        assert!(then.len() > 500);
        for (place, value) in &then {
            assert_eq!(now.get(place), Some(value), "{:?}: {place:?}", self.0);
        }
        for (file, row, column) in now.keys() {
            let had = |row| then.contains_key(&(file.clone(), row, column.clone()));
            assert!(
                had(*row) || !had(0),
                "{:?}: row {row} of {file} is new",
                self.0
            );
        }
    }

    /// Only a missing answer is ever written, so that none is replaced by accident.
    #[track_caller]
    fn assert_answer(&self, name: &str, now: &str) {
        let path = self.0.join(format!("answers/{name}.txt"));
        if std::env::var_os("RECORD_ANSWERS").is_some() && !path.exists() {
            fs::create_dir_all(self.0.join("answers")).unwrap();
            fs::write(&path, now).unwrap();
        }
        let then = fs::read_to_string(&path).unwrap_or_else(|why| panic!("{path:?}: {why}"));
        for (line, (then, now)) in (1..).zip(then.lines().zip(now.lines())) {
            assert_eq!(now, then, "line {line} of {path:?}");
        }
        assert_eq!(now.lines().count(), then.lines().count(), "{path:?}");
    }
}

impl SentEntry {
    fn send(&self, client: &Client, token: &str, changes: &[(&str, &str)]) -> Page {
        let mut fields = BTreeMap::from_iter(self.fields.iter().map(|it| (&**it.0, &**it.1)));
        fields.extend(changes.iter().copied());
        if self.is_form {
            fields.insert("key", &self.key);
            return client.post("/log", &Vec::from_iter(fields));
        }
        client.api(
            "/api/v1/removals",
            token,
            Some(&self.key),
            &Value::from_iter(fields),
        )
    }
}

/// A line for each heading, paragraph and row, but for those that go by the real clock.
fn text_of(client: &Client, path: &str) -> String {
    let mut lines = client
        .page(path)
        .texts("main :is(h1, h2, p, li, tr, .tile):not(.values li)");
    let clocked = [" UTC", " ago", "The nightly forecast update has not run"];
    lines.retain(|line| !clocked.iter().any(|it| line.contains(it)));
    format!("## {path}\n{}\n", lines.join("\n"))
}

type Cells = BTreeMap<(String, usize, String), String>;
type Rows = BTreeMap<String, BTreeMap<String, String>>;

/// The categories of an export, by name, since new standard ones come in between.
fn take_categories(cells: &mut Cells) -> Rows {
    let mut rows = BTreeMap::<_, BTreeMap<_, _>>::new();
    for ((_, row, column), value) in
        cells.extract_if(.., |(file, ..), _| file.contains("categories"))
    {
        rows.entry(row).or_default().insert(column, value);
    }
    rows.into_values()
        .map(|it| (it["category"].clone(), it))
        .collect()
}

/// All that is new is standard: a whole category, or terms after those that one had.
fn assert_categories_only_grew(then: &Rows, now: &Rows) {
    let shipped = Vec::from_iter(shipped_taxonomy().into_iter().flat_map(|it| it.categories));
    assert!(then.keys().all(|name| now.contains_key(name)));
    for (name, row) in now {
        let standard = shipped.iter().find(|it| it.name == *name);
        let Some(earlier) = then.get(name) else {
            assert!(standard.is_some(), "{name} is new");
            continue;
        };
        for (column, value) in earlier
            .iter()
            .filter(|(column, value)| row[*column] != **value)
        {
            assert_eq!(column, "terms", "{name}");
            let added = row[column].strip_prefix(&format!("{value}, ")).expect(name);
            assert!(
                added
                    .split(", ")
                    .all(|term| standard.unwrap().terms.iter().any(|it| it == term)),
                "{name}"
            );
        }
    }
}

/// Each value of a full export, by its file, row and column.
fn cells(export: &Path) -> Cells {
    let mut archive = zip::ZipArchive::new(fs::File::open(export).unwrap()).unwrap();
    let mut cells = BTreeMap::new();
    for index in 0..archive.len() {
        let file = archive.by_index(index).unwrap();
        let name = format!("{:?}", file.name());
        let mut reader = csv::Reader::from_reader(file);
        for (row, record) in reader.deserialize::<BTreeMap<String, String>>().enumerate() {
            let record = record.unwrap().into_iter();
            cells.extend(record.map(|(column, value)| ((name.clone(), row, column), value)));
        }
    }
    cells
}
