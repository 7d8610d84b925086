//! Charts with a month to each step.

use chrono::{Datelike, Months};

use super::{Axis, Chart, STYLES, in_order};
use crate::domain::Date;
use crate::domain::horizon::month_of;
use crate::planning::demand::Spread;
use crate::planning::interval::IntervalReview;
use crate::planning::plan::Forecast;
use crate::store::removal_log::RemovalCount;
use crate::wording::interval;

/// The `count` months up to the one that holds `last`.
pub fn ending(last: Date, count: u32) -> Vec<Date> {
    let before = |back| month_of(last) - Months::new(back);
    (0..count).rev().map(before).collect()
}

pub fn axis(months: &[Date]) -> Axis {
    let name = |(index, month): (usize, &Date)| {
        let starts_year = month.month() == 1 || (index == 0 && month.month() < 11);
        let year = starts_year.then(|| month.year().to_string());
        (month.format("%b").to_string(), year.unwrap_or_default())
    };
    Axis::categories(months.iter().enumerate().map(name))
}

pub fn removals(months: &[Date], tallies: &[RemovalCount<Date>]) -> Chart {
    let bar = |(x, month): (f64, &Date)| {
        let tally = tallies.iter().find(|tally| tally.key == *month)?;
        let all = tally.unscheduled + tally.others;
        Some((x, tally.unscheduled as f64, all as f64))
    };
    let bars: Vec<_> = in_order(months).filter_map(bar).collect();
    let unscheduled = bars.iter().map(|bar| (bar.0, 0.0, bar.1));
    let y = Axis::counts("Removals", bars.iter().map(|bar| bar.2));
    Chart::new("Removals in each month", axis(months), y)
        .bars("Unscheduled", STYLES[0], unscheduled)
        .bars("Scheduled and other", STYLES[1], bars)
}

pub fn demand(forecast: &Forecast) -> Chart {
    let spreads: Vec<_> = forecast.months.iter().map(|month| month.removals).collect();
    let heights = spreads.iter().map(|it| it.mean.max(it.high as f64));
    let y = Axis::counts("Removals", heights);
    Chart::new("Expected removals in each month", months_of(forecast), y)
        .columns("Expected", STYLES[0], means(&spreads))
        .whiskers("90% range", ranges(&spreads))
}

pub fn under_intervals(review: &IntervalReview) -> Chart {
    let outcomes = [("Today", &review.today), ("Tried", &review.tried)];
    let months = Vec::from_iter(review.today.months.iter().map(|it| it.0));
    let heights = outcomes
        .iter()
        .flat_map(|it| &it.1.months)
        .map(|it| it.1.mean);
    let chart = Chart::new(
        "Expected removals in each month",
        axis(&months),
        Axis::counts("Removals", heights),
    );
    outcomes
        .into_iter()
        .zip(STYLES)
        .fold(chart, |chart, ((which, outcome), style)| {
            let label = format!("{which}: {}", interval::name(outcome, review.key.clock));
            chart.line_with_dots(
                &label,
                style,
                in_order(outcome.months.iter().map(|it| it.1.mean)),
            )
        })
}

pub fn shelf(forecast: &Forecast) -> Option<Chart> {
    let spreads = forecast.months.iter().map(|month| month.stock);
    let spreads: Vec<_> = spreads.collect::<Option<_>>()?;
    let ranges = ranges(&spreads);
    let heights = ranges.iter().flat_map(|it| [it.1, it.2]);
    let x = months_of(forecast);
    let y = Axis::counts("Spares at the month's end", heights);
    let chart = Chart::new("Spares on the shelf if nothing more is ordered", x, y)
        .band("90% range", STYLES[0], &ranges)
        .line("Expected", STYLES[0], in_order(means(&spreads)))
        .level("None left", 0.0);
    Some(chart)
}

fn months_of(forecast: &Forecast) -> Axis {
    axis(&Vec::from_iter(forecast.months.iter().map(|it| it.month)))
}

fn means(spreads: &[Spread]) -> impl Iterator<Item = f64> {
    spreads.iter().map(|it| it.mean)
}

fn ranges(spreads: &[Spread]) -> Vec<(f64, f64, f64)> {
    let range = |(x, it): (f64, &Spread)| (x, it.low as f64, it.high as f64);
    in_order(spreads).map(range).collect()
}
