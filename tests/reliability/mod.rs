//! The reliability programme: the report, its issues, alert levels and investigations.

mod gaps;
mod issuing;
mod programme;
mod regional;
mod report;
mod simulated;

use serde_json::Value;

use crate::support::Site;

/// Two valves on N1, which flies 10 hours a day from 2024. They come off so often in each month.
fn valves(today: &'static str, each_month: &[u32]) -> Site {
    let rows = (0..).zip(each_month).flat_map(|(month, &count)| {
        let (year, month) = (2024 + month / 12, 1 + month % 12);
        (1..=count).map(move |day| {
            format!(
                "N1,valve,{},{year}-{month:02}-{:02}\n",
                1 + day % 2,
                day + 1
            )
        })
    });
    let site = Site::on(today);
    site.import(&[
        "aircraft,type,hours_per_day\nN1,ATR,10",
        "component,ata\nvalve,36",
        "aircraft,component,position,installed_on\nN1,valve,1,2023-12-31\nN1,valve,2,2023-12-31",
        &format!(
            "aircraft,component,position,date\n{}",
            String::from_iter(rows)
        ),
    ])
    .succeeded();
    site
}

/// Two a month through 2024 and 2025, and then these.
fn steady_then(later: &[u32]) -> Vec<u32> {
    [&[2; 24], later].concat()
}

fn report(site: &Site, month: &str) -> Value {
    site.json(&["reliability", "--month", month])
}

fn each<'a>(list: &'a Value, key: &str) -> Vec<&'a Value> {
    list.as_array().unwrap().iter().map(|it| &it[key]).collect()
}
