use super::fit::on_the_line;
use crate::support::{Client, Site};

const COMPONENT: &str = "component,symbol,clock,maker_interval\ntire,P,days,100";
const AIRCRAFT: &str = "aircraft,letter,base\nN1,A,North\nN2,B,Coast";
const FITTED: &str = "aircraft,component,position,installed_on
    N1,tire,3,2024-01-01
    N2,tire,3,2024-01-01";
/// On N1, lives of 10, 20, 30 (scheduled), 40 (no fault found) and 50 days. On N2, one of 60.
const REMOVALS: &str = "aircraft,component,position,date,type,finding,category,left_empty
    N1,tire,3,2024-01-11,unscheduled,,Worn out,
    N1,tire,3,2024-01-31,unscheduled,,Deep cut,
    N1,tire,3,2024-03-01,scheduled,,,
    N1,tire,3,2024-04-10,unscheduled,no fault found,,
    N1,tire,3,2024-05-30,unscheduled,,Worn out,yes
    N2,tire,3,2024-03-01,unscheduled,,Worn out,yes";

fn tab(site: &Site, name: &str) -> String {
    let id = site.value(&format!(
        "select id::text from components where name = '{name}'"
    ));
    format!("/components/{id}/analysis")
}

fn mean_life(client: &Client, path: &str) -> f64 {
    let rows = client.page(path).texts("tbody td");
    let at = rows
        .iter()
        .position(|cell| cell == "Mean life")
        .expect(path);
    rows[at + 1].parse().unwrap()
}

#[test]
fn each_slice_counts_the_time_and_failures_worked_out_by_hand() {
    let site = Site::with(&[COMPONENT, AIRCRAFT, FITTED, REMOVALS]);
    let (_server, client) = site.visit_as("viewer");
    let tab = tab(&site, "tire");
    // An exponential's mean is the time watched over the failures.
    for (slice, mean) in [
        ("", 210.0 / 4.0),
        ("position=P_3", 210.0 / 4.0),
        ("position=P3A", 150.0 / 3.0),
        ("position=p_3b", 60.0),
        ("base=north&population=demand", 150.0 / 5.0),
        ("aircraft=N1&cause=Worn+out", 150.0 / 2.0),
        ("aircraft=N1&from=2024-01-22", 130.0 / 2.0),
        ("aircraft=N1&to=2024-01-31", 30.0 / 2.0),
    ] {
        let got = mean_life(&client, &format!("{tab}?dist=exponential&{slice}"));
        assert!((got - mean).abs() < 0.01, "{slice}: {got}");
    }
    let page = client.page(&format!("{tab}?dist=exponential&position=P3A"));
    page.says(&[
        "50% less than the maker's interval of 100 days",
        "By that age, 86% fail",
    ]);
    page.omits(&["left out"]);
    let estimates = client.page(&page.attribute(".pager a", "href")).body;
    assert!(estimates.contains("Mean life,"), "{estimates}");
    for view in ["", "/compare", "/networks"] {
        client
            .page(&format!("{tab}{view}?age_from=new"))
            .says(&["(6) was left out, because its age when it was fitted is unknown"])
            .omits(&["has any time in service"]);
    }
    let records = client.page(&format!("{tab}/records"));
    records.says(&["The shop found no fault", "Its removal was scheduled"]);
    let failures = client.page(&format!("{tab}/records?as=Failure&format=csv"));
    assert_eq!(failures.body.lines().count(), 1 + 4);

    for (query, why) in [
        ("position=B_4", "whose symbol is P"),
        ("dist=gamma", "not one of"),
        ("from=soon", "From"),
    ] {
        let page = client.get(&format!("{tab}?{query}"));
        assert_eq!(page.says(&[why]).status, 422);
    }
    client
        .page(&format!("{tab}?position=9"))
        .says(&["No record is in this selection"]);
}

#[test]
fn the_papers_table_fits_each_position_and_averages_them() {
    let mut lives = String::from("component,time,position\n");
    for (position, beta, eta) in [("P1A", 2.0, 100.0), ("P_1B", 4.0, 300.0)] {
        lives.extend(on_the_line(9, beta, eta).map(|age| format!("tire,{age},{position}\n")));
    }
    let site = Site::with(&[COMPONENT, &lives]);
    let (_server, client) = site.visit_as("viewer");
    let tab = tab(&site, "tire");
    let table = client
        .page(&format!("{tab}/positions?dist=weibull"))
        .texts("tbody tr");
    let has = |name: &str, figures: &str| {
        table
            .iter()
            .any(|row| row.starts_with(name) && row.replace(' ', "").contains(figures))
    };
    assert!(
        has("P1A", "100.002.0000") && has("P1B", "300.004.0000"),
        "{table:?}"
    );
    assert!(has("Fleet average", "200.003.0000"), "{table:?}");
    let worksheet = client.page(&format!("{tab}/worksheet?position=P1B&format=csv"));
    assert_eq!(worksheet.body.lines().count(), 1 + 9);
    assert!(worksheet.body.lines().nth(1).unwrap().contains(",0.1,"));
}

#[test]
fn every_view_and_model_draws_and_the_life_tab_warns_of_a_poor_fit() {
    let site = Site::with_fleet();
    site.ok(&["refit"]);
    site.ok(&["refit"]);
    let (_server, client) = site.visit_as("viewer");
    let (tires, brakes) = (tab(&site, "main tire"), tab(&site, "brake"));
    for view in client.page(&brakes).attributes(".views a", "href") {
        let page = client.page(&view);
        assert!(
            !page.omits(&["-0.0%", "−0.0%"]).body.contains("NaN"),
            "{view}"
        );
    }
    for query in [
        "dist=lognormal",
        "dist=auto",
        "method=rrx&ranks=exact",
        "shape=3&clock=cycles",
    ] {
        let page = client.page(&format!("{brakes}?{query}"));
        assert!(
            page.texts("figure.chart").len() >= 5 && !page.body.contains("NaN"),
            "{query}"
        );
    }
    client
        .page(&format!("{brakes}/history"))
        .says(&["β went from"]);
    let overlay = client.page(&format!("{brakes}/compare?by=position&overlay=1,3"));
    overlay.says(&["No group clearly differs from the others", "2 of 4 groups"]);

    // The simulated tires have a share that dies young, and the brakes are one Weibull.
    let warnings = |tab: &str| {
        client
            .page(tab.trim_end_matches("/analysis"))
            .texts(".notice.warn")
            .concat()
    };
    assert!(warnings(&tires).contains("do not follow this curve"));
    assert!(!warnings(&brakes).contains("do not follow this curve"));
}
