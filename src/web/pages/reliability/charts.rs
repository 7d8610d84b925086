//! A rate over its last months.

use chrono::Months;

use crate::domain::Date;
use crate::planning::reliability::{AlertLevel, MonthlyTallies, RateLine, TypeReport};
use crate::web::charts::{Axis, Chart, STYLES, in_order, months};
use crate::wording::reliability as words;

const MONTHS_SHOWN: u32 = 12;

pub fn of_type(it: &TypeReport, month: Date) -> Chart {
    rates(
        &it.name,
        &it.total,
        month,
        &format!("aircraft {}", it.clock),
        None,
    )
}

pub fn of_line(it: &RateLine) -> Chart {
    let name = words::subject(&it.subject, true);
    rates(
        &name,
        &it.tallies,
        it.month,
        &words::exposure(it),
        Some(&it.level),
    )
}

fn rates(
    name: &str,
    tallies: &MonthlyTallies,
    last: Date,
    exposure: &str,
    level: Option<&AlertLevel>,
) -> Chart {
    let months = months::ending(last, MONTHS_SHOWN);
    let [monthly, quarterly, yearly] = [1, 3, 12].map(|span| {
        // A rate over 12 months is drawn only once it has them all.
        let is_whole = |month: Date| {
            tallies
                .0
                .keys()
                .next()
                .is_some_and(|&it| it + Months::new(span - 1) <= month)
        };
        let rate = |(x, &month)| Some((x, tallies.rate(month, span).filter(|_| is_whole(month))?));
        Vec::from_iter(in_order(&months).filter_map(rate))
    });
    let level = level.and_then(|it| {
        let levels = [
            (it.three_months, "Level for 3 months"),
            (it.month, "Level for a month"),
        ];
        levels
            .into_iter()
            .find_map(|(level, label)| Some((level?, label)))
    });
    let heights = [&monthly, &quarterly, &yearly]
        .into_iter()
        .flatten()
        .map(|it| it.1);
    let y = Axis::linear(
        format!("For each 1,000 {exposure}"),
        heights.chain(level.map(|it| it.0)).chain([0.0]),
    );
    Chart::new(
        format!("The unscheduled removal rate of {name}"),
        months::axis(&months),
        y,
    )
    .bars(
        "Month",
        STYLES[0],
        monthly.into_iter().map(|(x, rate)| (x, 0.0, rate)),
    )
    .line("3 months", "strong", quarterly)
    .line("12 months", STYLES[2], yearly)
    .level(level.map_or("", |it| it.1), level.map(|it| it.0))
}
