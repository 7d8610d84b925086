//! Charts with a month to each step.

use chrono::{Datelike, Months};

use super::{Axis, Chart, STYLES};
use crate::domain::Date;
use crate::domain::horizon::month_of;
use crate::planning::demand::Spread;
use crate::planning::plan::Forecast;
use crate::store::removal_log::RemovalCount;

/// The `count` months up to the one that holds `last`.
pub fn ending(last: Date, count: u32) -> Vec<Date> {
    (0..count)
        .rev()
        .map(|back| month_of(last) - Months::new(back))
        .collect()
}

pub fn axis(months: &[Date]) -> Axis {
    let name = |(index, month): (usize, &Date)| {
        let starts_year = month.month() == 1 || (index == 0 && month.month() < 11);
        let year = if starts_year {
            month.year().to_string()
        } else {
            String::new()
        };
        (month.format("%b").to_string(), year)
    };
    Axis::categories(months.iter().enumerate().map(name))
}

pub fn removals(months: &[Date], tallies: &[RemovalCount<Date>]) -> Chart {
    let bar = |(at, month): (usize, &Date)| {
        let tally = tallies.iter().find(|tally| tally.key == *month)?;
        Some((
            at as f64,
            tally.unscheduled as f64,
            (tally.unscheduled + tally.others) as f64,
        ))
    };
    let bars: Vec<_> = months.iter().enumerate().filter_map(bar).collect();
    Chart::new(
        "Removals in each month",
        axis(months),
        Axis::counts("Removals", bars.iter().map(|bar| bar.2)),
    )
    .bars(
        "Unscheduled",
        STYLES[0],
        bars.iter().map(|bar| (bar.0, 0.0, bar.1)),
    )
    .bars("Scheduled and other", STYLES[1], bars)
}

pub fn demand(forecast: &Forecast) -> Chart {
    let spreads: Vec<_> = forecast.months.iter().map(|month| month.removals).collect();
    let y = Axis::counts(
        "Removals",
        spreads.iter().map(|it| it.mean.max(it.high as f64)),
    );
    Chart::new("Expected removals in each month", months_of(forecast), y)
        .bars(
            "Expected",
            STYLES[0],
            means(&spreads).map(|(x, mean)| (x, 0.0, mean)),
        )
        .whiskers("90% range", ranges(&spreads))
}

pub fn shelf(forecast: &Forecast) -> Option<Chart> {
    let spreads: Vec<_> = forecast
        .months
        .iter()
        .map(|month| month.stock)
        .collect::<Option<_>>()?;
    let ranges = ranges(&spreads);
    let y = Axis::counts(
        "Spares at the month's end",
        ranges.iter().flat_map(|it| [it.1, it.2]),
    );
    let chart = Chart::new(
        "Spares on the shelf if nothing more is ordered",
        months_of(forecast),
        y,
    )
    .band("90% range", STYLES[0], &ranges)
    .line("Expected", STYLES[0], means(&spreads))
    .level("None left", 0.0);
    Some(chart)
}

fn months_of(forecast: &Forecast) -> Axis {
    axis(&Vec::from_iter(forecast.months.iter().map(|it| it.month)))
}

fn means(spreads: &[Spread]) -> impl Iterator<Item = (f64, f64)> {
    spreads
        .iter()
        .enumerate()
        .map(|(at, it)| (at as f64, it.mean))
}

fn ranges(spreads: &[Spread]) -> Vec<(f64, f64, f64)> {
    spreads
        .iter()
        .enumerate()
        .map(|(at, it)| (at as f64, it.low as f64, it.high as f64))
        .collect()
}
