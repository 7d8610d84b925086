use super::report;
use crate::support::{Site, assert_near};

/// The aircraft type's removals, joined to their component types, in the months that end with November.
fn removals(aircraft_type: &str, months: u32) -> String {
    format!(
        "from removals r join components c on c.id = component_id join aircraft a on a.id = aircraft_id
         join aircraft_types t on t.id = type_id where t.name = '{aircraft_type}' and not voided
         and date >= date '2026-12-01' - interval '{months} months' and date < '2026-12-01'"
    )
}

#[test]
fn the_regional_airlines_figures_match_a_plain_count() {
    let site = Site::on("2026-12-24");
    site.import_regional();
    let (report, mut lines) = (report(&site, "2026-11"), 0);
    let number = |sql: String| site.value(&sql).parse::<f64>().unwrap();
    for it in report["types"].as_array().unwrap() {
        let name = it["aircraft_type"].as_str().unwrap();
        let hours = number(format!(
            "select sum(seconds) / 3600.0 from flights join aircraft a on a.id = aircraft_id
             join aircraft_types t on t.id = type_id where t.name = '{name}' and to_char(date, 'YYYY-MM') = '2026-11'"
        ));
        assert_near(&it["hours"], hours, 1e-6);
        assert_eq!(
            it["delay_minutes"],
            number(format!("select sum(delay_minutes) {}", removals(name, 1))) as i64
        );
        for line in [&it["components"], &it["chapters"]]
            .into_iter()
            .flat_map(|it| it.as_array().unwrap())
        {
            let (column, value) = match line["component"].as_str() {
                Some(component) => ("c.name", component),
                None => ("c.ata", line["chapter"].as_str().unwrap()),
            };
            for (key, months) in [
                ("unscheduled", 1),
                ("unscheduled_3_months", 3),
                ("unscheduled_12_months", 12),
            ] {
                let sql = format!(
                    "select count(*) {} and kind = 'unscheduled' and {column} = '{value}'",
                    removals(name, months)
                );
                assert_eq!(line[key], number(sql) as i64, "{name}, {value}, {key}");
            }
            // Each position is always filled.
            let units = number(format!(
                "select count(distinct position) from installations join components c on c.id = component_id
                 join aircraft a on a.id = aircraft_id join aircraft_types t on t.id = type_id
                 where t.name = '{name}' and c.name = '{value}'"
            ));
            assert_near(&line["flown"], hours * units.max(1.0), 1e-6);
            lines += 1;
        }
    }
    assert!(lines > 50, "{lines}");
    // Wheels come off often, and that makes none of them a rogue.
    assert_eq!(report["rogue_units"], serde_json::json!([]));
    assert!(report["units_looked_at"].as_i64() > Some(700));
}
