//! What the commands, the API and the main pages say of a fixed fleet on a fixed day.
//!
//! When a change is meant, run with `INSTA_UPDATE=always` and read the difference in git.

pub mod outline;

use crate::support::{Client, Site};

const TODAY: &str = "2026-12-24";

/// The faults and special cases of real logs, so that the notes about them are pinned too.
const AWKWARD: [&str; 9] = [
    "aircraft,type,letter,hours_per_day,cycles_per_day,base,arrives_on
     SIM-706,Boeing 737,M,8,4.8,North,2027-03-01",
    "component,ata,clock,hard_limit,unit_cost,lead_days
     Cabin light,33,,,40,
     Fire bottle,26,,9000,,20
     Fuel pump,28,cycles,,3000,30",
    "aircraft,component,date
     SIM-701,Cabin light,2026-02-03
     SIM-701,Cabin light,2026-02-03
     SIM-702,Cabin light,2026-04-11
     SIM-701,Cabin light,2026-06-20
     SIM-703,Cabin light,2026-09-02
     SIM-702,Cabin light,2026-11-30",
    "aircraft,component,position,serial,installed_on
     SIM-801,Fire bottle,1,FB1,2025-01-10
     SIM-802,Fire bottle,1,FB2,2025-03-01
     SIM-131,Fuel pump,1,FP1,2025-01-10
     SIM-131,Fuel pump,2,FP2,2025-01-10",
    "aircraft,component,date,position,serial_on,left_empty
     SIM-131,Fuel pump,2026-05-02,1,FP3,no
     SIM-131,Fuel pump,2026-10-01,2,,yes",
    "component,on_hand,part,date
     Cabin light,1,,2026-06-01
     Fuel pump,0,,2026-01-01",
    "component,movement,quantity,date,due_on,reference
     Cabin light,order,5,2026-08-01,2026-10-01,PO-17",
    "component,replace_at,clock,date
     737 brake,900,hours,2026-11-01",
    "component,time,event
     Bleed valve,310,1
     Bleed valve,420,1
     Bleed valve,505,1
     Bleed valve,640,1
     Bleed valve,700,0",
];

fn fleet() -> Site {
    let site = Site::on(TODAY);
    let kinds = "components aircraft positions parts usage installations removals stock flying";
    let files = kinds.split(' ');
    let files = Vec::from_iter(files.map(|it| format!("tests/data/snapshot-fleet/{it}.csv")));
    site.ok(&Vec::from_iter(
        ["import"].into_iter().chain(files.iter().map(|it| &**it)),
    ));
    site.import(&AWKWARD).succeeded();
    site
}

#[test]
fn commands() {
    let site = fleet();
    // A refit stores its contests, which the others would each hold again.
    let commands: [&[&str]; 5] = [
        &["refit"],
        &["forecast"],
        &["schedule"],
        &["spares", "--budget", "90000", "--slower-repair", "10"],
        &["backtest", "--quarters", "3"],
    ];
    for command in commands {
        assert_unchanged(command[0], site.ok(command));
        let json = outline::of_json(&site.json(command));
        assert_unchanged(&format!("{} json", command[0]), json);
    }
}

#[test]
fn pages_and_api() {
    let site = fleet();
    site.ok(&["refit"]);
    site.add_user("planner");
    let token = site.ok(&["token", "create", "reader", "--role", "viewer"]);
    let server = site.serve_with(&["--no-worker"]);
    let client = server.sign_in("planner");
    let tab = |name: &str, tab: &str| {
        let id = site.value(&format!("select id from components where name = '{name}'"));
        format!("/components/{id}{tab}")
    };
    let pages = [
        ("dashboard", "/".to_owned()),
        ("schedule", "/schedule".into()),
        ("packages", "/schedule/packages?days=20".into()),
        ("spares", "/spares".into()),
        ("purchases", "/purchases?budget=90000".into()),
        ("backtest", "/backtest?component=Dash-8+tire".into()),
        ("reliability", "/reliability".into()),
        ("components", "/components".into()),
        ("life", tab("737 main tire", "")),
        ("life without a fit", tab("Cabin light", "")),
        ("stock", tab("Starter generator", "/spares")),
        ("what if", tab("Dash-8 tire", "/spares?more_flying=20")),
        ("replacement", tab("737 brake", "/replacement")),
        ("analysis", tab("Dash-8 tire", "/analysis")),
    ];
    for (name, path) in pages {
        assert_unchanged(&format!("{name} page"), text_of(&client, &path));
    }

    let bearer = format!("Bearer {}", token.trim());
    let api = |path: &str| {
        let headers = [("authorization", bearer.as_str())];
        client.send("GET", path, &headers, b"").json()
    };
    let plan = api("/api/v1/plans?component=Starter+generator");
    assert_unchanged("plan in the api", outline::of_json(&plan));
    let document = api("/api/v1/openapi.json");
    assert_unchanged("openapi", outline::of_openapi(document));
}

fn assert_unchanged(name: &str, text: String) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("expected");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name.replace(' ', "-"), text));
}

/// A line for each heading, paragraph and row, but for those that tell the time of day.
fn text_of(client: &Client, path: &str) -> String {
    let mut lines = client
        .page(path)
        .texts("main :is(h1, h2, p, li, tr, .tile):not(.values li)");
    lines.retain(|line| !line.contains(" UTC") && !line.contains(" ago"));
    lines.join("\n")
}
