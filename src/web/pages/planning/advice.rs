//! Replacement advice as a chart and tables.

use crate::domain::quantity::with_commas;
use crate::planning::replacement::{ReplacementAdvice, across_ratios, age_at_reliability};
use crate::web::charts::{Axis, Chart, STYLES};
use crate::web::widgets::{Grid, Item};
use crate::wording::replacement::without_policy;
use crate::wording::{chosen_percent, left, right};

const USUAL_LEVELS: [f64; 5] = [0.99, 0.95, 0.9, 0.8, 0.5];

pub fn cost_curve(it: &ReplacementAdvice) -> Option<Chart> {
    let (advice, curve) = (it.advice?, it.cost_curve());
    let points = curve.map(|(age, rate)| (age, 1000.0 * rate));
    let oldest = curve[curve.len() - 1].0;
    let usual = 1000.0 * advice.cost_rate_without_policy;
    let x = Axis::linear(format!("Age at replacement, {}", it.clock), [0.0, oldest]);
    let label = format!("Cost for each {}", it.clock.show(1000.0));
    let y = Axis::linear(label, [0.0, 2.0 * usual]);
    let shown = points.into_iter().filter(|point| point.1 <= 2.0 * usual);
    let chart = Chart::new("Cost against the age at replacement", x, y)
        .line("With a policy", STYLES[0], shown)
        .level(without_policy(it), usual);
    Some(match advice.age {
        Some(age) => chart.dots("Cheapest", STYLES[0], [(age, 1000.0 * advice.cost_rate)]),
        None => chart,
    })
}

pub fn ratios(advice: &ReplacementAdvice) -> Grid {
    let rows = across_ratios(advice.problem).map(|it| {
        vec![
            Item::text(format!("{} planned changes", with_commas(it.ratio))),
            it.age.map_or(Item::text("Never"), age_item),
            Item::chance(it.saving),
        ]
    });
    let age = format!("Replace at, {}", advice.clock);
    let headings = [left("If a failure costs"), right(age), right("Saving")];
    Grid::new(&headings, rows)
}

pub fn levels(advice: &ReplacementAdvice) -> Grid {
    let row = |reliability: f64| {
        let age = age_at_reliability(advice.problem, reliability);
        let is_past_limit = advice.problem.hard_limit.is_some_and(|limit| age > limit);
        let note = is_past_limit.then(|| "past the hard limit".to_owned());
        vec![
            Item::text(chosen_percent(reliability)),
            age_item(age).note(note),
        ]
    };
    let age = format!("Reached at, {}", advice.clock);
    Grid::new(&[left("Reliability"), right(age)], USUAL_LEVELS.map(row))
}

fn age_item(age: f64) -> Item {
    Item::number(age, usize::from(age < 100.0))
}
