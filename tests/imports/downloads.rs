//! The names of downloads.

use std::collections::BTreeSet;

use crate::support::{FLEET, Site};

const TODAY: &str = "2024-01-15";

/// Every address that answers with a file as it stands, and what the file's name says.
#[rustfmt::skip]
const NAMES: &[(&str, &str)] = &[
    ("/aircraft", "aircraft"),
    ("/aircraft/1/flights", "flights-AIRCRAFT"),
    ("/aircraft/1/readings", "readings-AIRCRAFT"),
    ("/aircraft/1/wear", "wear-readings-AIRCRAFT"),
    ("/alerts", "alerts"),
    ("/audit", "audit"),
    ("/audit/1", "audit-change-1"),
    ("/backtest", "backtest"),
    ("/causes", "causes"),
    ("/components", "components"),
    ("/components/1/analysis", "fit-COMPONENT"),
    ("/components/1/analysis/compare", "compare-COMPONENT"),
    ("/components/1/analysis/history", "history-COMPONENT"),
    ("/components/1/analysis/networks", "networks-COMPONENT"),
    ("/components/1/analysis/positions", "positions-COMPONENT"),
    ("/components/1/analysis/records", "records-COMPONENT"),
    ("/components/1/analysis/series", "series-COMPONENT"),
    ("/components/1/analysis/worksheet", "worksheet-COMPONENT"),
    ("/components/1/issues", "issues-COMPONENT"),
    ("/components/1/ledger", "ledger-COMPONENT"),
    ("/components/1/limits", "limits-COMPONENT"),
    ("/components/1/limits/units", "units-COMPONENT"),
    ("/components/1/parts", "parts-COMPONENT"),
    ("/components/1/replacement", "replacement-COMPONENT"),
    ("/components/1/spares", "forecast-COMPONENT"),
    ("/connections", "messages"),
    ("/currencies", "currencies"),
    ("/export", "all-records"),
    ("/findings", "findings"),
    ("/import", "imports"),
    ("/import/1", "refused-rows-of-import-1"),
    ("/jobs", "jobs"),
    ("/loans", "loans"),
    ("/orders", "orders"),
    ("/purchases", "purchases"),
    ("/purchases/budget", "budget"),
    ("/purchases/surplus", "surplus"),
    ("/quality", "data-quality-stale-readings"),
    ("/reliability", "reliability-2023-12"),
    ("/reliability/investigations", "investigations"),
    ("/reliability/issued", "issued-reports"),
    ("/reliability/levels", "alert-levels"),
    ("/removals", "removals"),
    ("/repairs", "repairs"),
    ("/repairs/vendors", "vendors"),
    ("/schedule", "schedule"),
    ("/schedule/due", "due-list-next-30-days"),
    ("/schedule/flying", "flying-plan"),
    ("/schedule/packages", "work-packages-next-60-days"),
    ("/shortages", "shortages"),
    ("/spares", "spares"),
    ("/stations", "stations"),
    ("/wear", "wear"),
];

#[test]
fn every_download_is_named_for_what_it_holds_and_the_day() {
    let site = Site::on(TODAY);
    site.ok(&[&["import"], &FLEET[..]].concat());
    let repaired = "aircraft,component,serial,installed_on,removed_on
        N9,pump,A,2022-01-01,2022-03-01
        N9,pump,A,2022-04-01,2022-09-01
        N9,pump,A,2022-10-01,2023-02-01
        N9,pump,A,2023-03-01,2023-06-01";
    site.import(&[repaired]).succeeded();
    site.ok(&["refit"]);
    let token = site.ok(&["token", "create", "erp", "--role", "viewer"]);
    let bearer = format!("Bearer {}", token.trim());
    site.add_user("admin");
    let server = site.serve_with(&["--no-worker"]);
    let client = server.sign_in("admin");
    let slug = |select| site.value(select).to_lowercase().replace(' ', "-");
    let aircraft = slug("select registration from aircraft where id = 1");
    let component = slug("select name from components where id = 1");
    let named = |disposition: &str, name: &str, extension: &str| {
        let name = name
            .replace("AIRCRAFT", &aircraft)
            .replace("COMPONENT", &component);
        format!("{disposition}; filename=\"onwing-{name}-{TODAY}.{extension}\"")
    };
    let header = |path: &str| {
        let answer = client.send("GET", path, &[("authorization", &bearer)], b"");
        answer.header("content-disposition").to_owned()
    };

    let mut found = BTreeSet::new();
    for (_, pattern) in onwing::route_list().into_iter().filter(|it| it.0 == "GET") {
        let path = pattern.replace("{id}", "1");
        if path == "/api/v1/interval" {
            let name = component.replace('-', "+");
            let asked = format!("{path}?component={name}&clock=hours&limit=2000");
            assert_eq!(
                header(&asked),
                named("inline", "interval-COMPONENT", "json")
            );
        } else if let Some(list) = path.strip_prefix("/api/v1/").filter(|it| !it.contains('/')) {
            assert_eq!(
                header(&path),
                named("inline", list.trim_end_matches(".json"), "json")
            );
        } else if !path.contains('{') {
            let header = header(&format!("{path}?format=xlsx"));
            found.extend((!header.is_empty()).then_some((path, header)));
        }
    }
    let expected = NAMES
        .iter()
        .map(|(path, name)| (path.to_string(), named("attachment", name, "xlsx")));
    let expected = BTreeSet::from_iter(expected);
    let wrong = Vec::from_iter(found.symmetric_difference(&expected));
    assert!(wrong.is_empty(), "{wrong:#?}");

    let serial = slug("select min(serial) from fitments where component_id = 1");
    let (unit, unit_name) = (
        format!("/unit?component=1&serial={serial}"),
        format!("unit-COMPONENT-{serial}"),
    );
    let pump = site.value("select id from components where name = 'pump'");
    let repairs = format!("/components/{pump}/analysis/repairs?clock=days");
    #[rustfmt::skip]
    let filtered = [
        ("/removals?component=1&aircraft=1&position=2&from=2023-01-01", "removals-COMPONENT-AIRCRAFT-position-2-from-2023-01-01", "csv"),
        ("/removals?q=%22%0D%0Aworn;/..&voided=1", "removals-matching-worn-voided", "csv"),
        ("/causes?component=1", "causes-COMPONENT", "csv"),
        ("/schedule?aircraft=1&status=overdue", "schedule-AIRCRAFT-overdue", "csv"),
        ("/schedule/packages?aircraft=1&days=30", "work-packages-AIRCRAFT-next-30-days", "ics"),
        ("/reliability?month=2023-06", "reliability-2023-06-components", "csv"),
        ("/reliability?month=2023-06&table=alerts", "reliability-2023-06-alerts", "csv"),
        ("/quality?kind=duplicate", "data-quality-likely-duplicates", "csv"),
        ("/export?kind=usage", "usage", "csv"),
        (&unit, &unit_name, "csv"),
        (&repairs, "repairs-pump", "csv"),
    ];
    for (path, name, format) in filtered {
        assert_eq!(
            header(&format!("{path}&format={format}")),
            named("attachment", name, format)
        );
    }
    assert_eq!(
        header("/api/v1/removals?from=2023-01-01"),
        named("inline", "removals-from-2023-01-01", "json")
    );
}
