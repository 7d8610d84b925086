//! Units inside others: a disk in a module in an engine.

mod files;
mod forms;

use serde_json::Value;

use crate::support::Site;

const TODAY: &str = "2026-12-24";
const TYPES: &str = "component,part_of,clock,age_from,hard_limit,repair_days
    disk,Module,cycles,new,15000,
    module,engine,cycles,,,
    engine,,cycles,,,90";
/// N1 flies 10 cycles a day, and N2 flies 4.
const FLEET: [&str; 2] = [
    "aircraft,type,cycles_per_day\nN1,Q400,10\nN2,Q400,4",
    "aircraft,date,cycles\nN1,2026-01-01,1000\nN1,2026-12-24,4570\nN2,2026-01-01,20000\nN2,2026-12-24,21428",
];
const INSTALLED: &str =
    "aircraft,component,installed_on,position,serial,parent_serial,cycles_since_new
    N1,disk,2026-01-01,,D1,M1,13000
    N1,module,2026-01-01,,M1,E1,
    N1,engine,2026-01-01,1,E1,,
    N2,engine,2026-01-01,2,E2,,
    ,module,2026-01-01,,M2,E2,
    ,disk,2026-01-01,,D2,M2,100
    ,module,2026-01-01,,M3,E3,
    ,disk,2026-01-01,,D3,M3,0";
/// E1 flies 100 days on N1, rests for 50, and then flies 207 on N2. So D1 has 13,000 + 1,000 + 828 cycles.
const MOVES: &str = "aircraft,component,date,position,serial_off,serial_on,outcome
    N1,engine,2026-04-11,1,E1,E3,repaired
    N2,engine,2026-05-31,2,E2,E1,repaired";

fn site_with(files: &[&str]) -> Site {
    let site = Site::on(TODAY);
    site.import(&[&[MOVES, INSTALLED, TYPES], &FLEET[..], files].concat())
        .succeeded();
    site
}

/// Each fitted disk's serial, aircraft, position and cycles.
#[track_caller]
fn disks(site: &Site, flags: &[&str]) -> Vec<String> {
    let schedule = site.json(&[&["schedule"], flags].concat());
    let units = schedule["units"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|it| it["component"] == "disk");
    let shown = |it: &Value| {
        let [serial, aircraft, position] =
            ["serial", "aircraft", "position"].map(|key| it[key].as_str().unwrap());
        format!(
            "{serial} {aircraft} {position} {:.0}",
            it["age"].as_f64().unwrap()
        )
    };
    let mut disks = Vec::from_iter(units.map(shown));
    disks.sort();
    disks
}
