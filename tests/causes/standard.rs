//! The standard categories: how well they sort, whom they are offered to, and how they reach a
//! database that is already in use.

use std::collections::BTreeMap;

use onwing::models::causes::shipped_taxonomy;

use super::{each, log, suggested};
use crate::support::Site;

fn rows(file: &str) -> Vec<BTreeMap<String, String>> {
    let mut reader = csv::Reader::from_reader(file.as_bytes());
    reader.deserialize().map(Result::unwrap).collect()
}

#[test]
fn most_held_out_texts_get_a_sensible_category_and_never_one_of_another_group() {
    let taxonomy = shipped_taxonomy();
    for file in [
        include_str!("../data/causes/logbook.csv"),
        include_str!("../data/causes/general.csv"),
    ] {
        let (result, rows) = (suggested(&[file], &[]), rows(file));
        let mut sensible = 0;
        for (row, found) in rows.iter().zip(result["suggestions"].as_array().unwrap()) {
            let Some(category) = found["category"].as_str() else {
                continue;
            };
            sensible += usize::from(row["sensible"].split('|').any(|it| it == category));
            let home = taxonomy
                .iter()
                .find(|group| group.categories.iter().any(|it| it.name == category));
            let home = &home.unwrap().name;
            assert!(
                home == "General" || found["group"] == *home,
                "{row:?}: {found}"
            );
        }
        println!("{sensible} of {}", rows.len());
        assert!(
            sensible as f64 >= 0.8 * rows.len() as f64,
            "{sensible} of {}",
            rows.len()
        );
    }
}

#[test]
fn the_chapter_picks_the_group_ahead_of_the_name() {
    let file = "component,ata,text\nBrake,27-60,leaking\nBrake,32,leaking\nValve,36,tripped off
        Engine pump,29,cracked\n,21,too hot\n,32,tire worn";
    let result = suggested(&[file], &[]);
    let groups = [
        "Flight controls",
        "Brakes",
        "Pneumatics",
        "Hydraulics",
        "Air conditioning",
        "Tires",
    ];
    assert_eq!(each(&result, "group"), groups);
    assert_eq!(
        each(&result, "category"),
        [
            "Fluid leak",
            "Brake leak",
            "Bleed trip",
            "Cracked or broken",
            "Cabin temperature",
            "Worn out"
        ]
    );
}

#[test]
fn neither_the_job_nor_the_form_suggests_from_another_components_group() {
    let taught = [("main tire", "zebra stripes", "Flat spot"); 6];
    let asked = [
        ("speed brake", "zebra stripes", ""),
        ("speed brake", "leaking", ""),
        ("main tire", "zebra stripes again", ""),
    ];
    let site = Site::with(&[
        "component,ata\nspeed brake,27",
        &log(taught.into_iter().chain(asked)),
    ]);
    site.ok(&["refit"]);
    let sql = "select coalesce(name, 'none') from suggestions left join categories on id = category_id order by removal_id";
    assert_eq!(site.sql(sql).unwrap(), ["none", "Fluid leak", "Flat spot"]);

    let (_server, client) = site.visit_as("mechanic");
    let offered = |query: &str| {
        let all = client.page(&format!("/causes/suggest?{query}")).json();
        Vec::from_iter(
            all.as_array()
                .unwrap()
                .iter()
                .map(|it| it["category"].clone()),
        )
    };
    assert_eq!(offered("component=speed+brake&text=worn"), ["Wear"]);
    assert_eq!(offered("component=unheard+of&text=worn"), ["Wear"]);
    assert_eq!(offered("text=tire+worn"), ["Worn out"]);
}

#[test]
fn the_regional_airlines_reasons_are_sorted() {
    let chapters = rows(include_str!("../data/regional/components.csv"));
    let mut reasons = BTreeMap::new();
    for row in rows(include_str!("../data/regional/removals.csv")) {
        let component = chapters
            .iter()
            .find(|it| it["Component"] == row["Component"])
            .unwrap();
        let line = format!(
            "{},{},{}\n",
            row["Component"], component["ATA"], row["Reason"]
        );
        reasons.insert(line, row["Reason"].clone());
    }
    let file = format!(
        "component,ata,text\n{}",
        String::from_iter(reasons.keys().cloned())
    );
    let result = suggested(&[&file], &[]);
    let found = Vec::from_iter(reasons.values().zip(each(&result, "category")));
    for (reason, category) in &found {
        let expected = match reason.as_str() {
            "time expired" => "Scheduled or time limit",
            "tire worn to limits" => "Worn out",
            "FOD cut" => "Cut",
            "flat spot" => "Flat spot",
            "wear pin flush" => "Brake worn",
            "brake dragging" => "Brake dragging",
            "hyd leak at piston" => "Brake leak",
            "leak" | "oil leak" | "fuel leak" => "Fluid leak",
            "DRIVE light" | "low oil press" => "Drive fault",
            "low capacity" => "Battery weak",
            "bleed trip" | "BLEED HOT caution" => "Bleed trip",
            "stuck" | "seized" | "frozen" | "valve stuck closed" => "Stuck",
            "noisy" | "bearing noise" => "Noise or vibration",
            "no heat" => "Not heating or cooling",
            "low pressure" | "low bottle pressure" => "Pressure too low",
            "blank" | "inop" | "WX FAIL" => "Inoperative",
            "flicker" => "Intermittent",
            "inadvertent deployment" => "Deployed or used",
            "hung start" => "Start fault",
            "overheat" => "Overheated",
            "prop overspeed test fail" => "Speed control fault",
            "ITT margin" => "Performance",
            "chip detector" => "Structure",
            "brush wear" => "Wear",
            "no returns" => "Radar fault",
            _ => "Fault message",
        };
        assert_eq!(category, expected, "{reason}");
    }
    assert_eq!(each(&result, "doubtful"), vec![false; found.len()]);
}

#[test]
fn a_database_of_the_first_edition_is_widened_once_and_keeps_what_people_changed() {
    let site = Site::blank();
    site.ok(&["db", "restore", "tests/data/releases/0.1.0/onwing.backup"]);
    // Back to how that release left it, with the changes that its users might have made.
    let widening = "(select max(id) from changes where summary like 'Added the new standard%')";
    site.sql(&format!(
        "do $$ declare widening bigint := {widening}; begin
         perform set_config('onwing.change_id', widening::text, true);
         update categories c set terms = array(select jsonb_array_elements_text(old_row -> 'terms'))
             from revisions r where (r.change_id, table_name, row_id) = (widening, 'categories', c.id);
         delete from categories where change_id = widening
             and id not in (select row_id from revisions where table_name = 'categories');
         end $$"
    ))
    .unwrap();
    assert_eq!(
        site.value("select count(*) from categories where name = 'Lamp out'"),
        "0"
    );
    site.import(&["group,category,terms,replaced_by,deleted
        General,Robbery,,,yes
        General,Corroded,,Rusty,
        General,Contaminated,,Physical damage,
        General,Overheated,(none),,
        Ours,ICING,rime,,
        Ours,Thumping,\"knocking, bump\",,"])
        .succeeded();
    site.sql("update settings set value = 'true' where name = 'taxonomy shipped'")
        .unwrap();

    site.ok(&["export", "categories"]);
    let holders = |term: &str| {
        let sql = format!("select name from categories where '{term}' = any(terms) order by id");
        site.sql(&sql).unwrap()
    };
    assert_eq!(holders("relamp"), ["Lamp out"]);
    assert_eq!(holders("backed out"), ["Loose or missing"]);
    assert_eq!(holders("exfoliation"), ["Rusty"]);
    assert_eq!(holders("sludge"), ["Physical damage"]);
    assert_eq!(holders("knocking"), ["Thumping"]);
    for term in ["loaned", "charred", "frost"] {
        assert_eq!(holders(term), [""; 0], "{term}");
    }
    let names = "select name from categories where lower(name) in ('robbery', 'corroded', 'contaminated', 'icing')";
    assert_eq!(site.sql(names).unwrap(), ["ICING"]);

    let changes = "select count(*) from changes";
    site.import(&["group,category,deleted\nGeneral,Lamp out,yes"])
        .succeeded();
    let before = site.value(changes);
    site.ok(&["export", "categories"]);
    assert_eq!(site.value(changes), before);
    assert_eq!(holders("relamp"), [""; 0]);
}
