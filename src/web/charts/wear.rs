//! A unit's readings against its age.

use super::{Axis, Chart, STYLES};
use crate::domain::measurement::WearScale;
use crate::domain::quantity::Clock;
use crate::models::wear::OddReading;
use crate::planning::wear::{WearHistory, WearTrace};
use crate::wording::{capitalised, wear};

pub fn of_unit(
    trace: &WearTrace,
    history: &WearHistory,
    scale: WearScale,
    clock: Clock,
    unit: &Option<String>,
) -> Chart {
    let readings = |are_stray: bool| {
        let own = trace
            .readings
            .iter()
            .filter(|it| (it.2 == Some(OddReading::Stray)) == are_stray);
        Vec::from_iter(own.map(|it| (it.1, it.0.facts.value)))
    };
    let (sound, stray) = (readings(false), readings(true));
    // The fan ends at the limit, and a wild reading must not squeeze the others flat.
    let up_to_limit = |value: f64| scale.value(scale.worn(value).min(1.0));
    let shown = sound
        .iter()
        .chain(&stray)
        .map(|it| it.1)
        .filter(|&it| (-0.5..1.5).contains(&scale.worn(it)));
    let ages = trace.fan.iter().map(|it| it.0).chain([0.0, history.age]);
    let label = unit
        .as_ref()
        .map_or("Reading".into(), |it| format!("Reading, {it}"));
    let (x, y) = (
        Axis::linear(format!("{} since it was fitted", capitalised(clock)), ages),
        Axis::linear(label, shown.chain([scale.new, scale.limit])),
    );
    let mut chart = Chart::new("Its readings, the wear limit, and the wear to come", x, y);
    if !trace.fan.is_empty() {
        let range = trace
            .fan
            .iter()
            .map(|&(age, [low, _, high])| (age, up_to_limit(low), up_to_limit(high)));
        let likeliest = trace.fan.iter().map(|it| (it.0, it.1[1]));
        chart = chart
            .band("Eight times in ten", STYLES[0], &Vec::from_iter(range))
            .line(
                "Expected",
                STYLES[0],
                likeliest.filter(|it| scale.worn(it.1) <= 1.0),
            );
    }
    let now = [scale.new, scale.limit].map(|value| (history.age, value));
    let chart = chart
        .line(
            if history.is_fitted {
                "Today"
            } else {
                "Removed"
            },
            STYLES[2],
            now,
        )
        .level(
            &format!("Limit of {}", wear::reading(scale.limit, unit)),
            scale.limit,
        )
        .dots("Readings", STYLES[0], sound);
    match stray.is_empty() {
        true => chart,
        false => chart.dots("Not used", STYLES[1], stray),
    }
}
