use crate::domain::due::{Driver, DueUnit};
use crate::domain::event::{Removal, RemovalType};
use crate::domain::measurement::WearTerms;
use crate::planning::demand::{FleetPriors, Scenario};
use crate::planning::example::{Example, day, unit};
use crate::planning::plan::Planner;

/// From 20 mm, A loses 0.1 a day and E 0.16, so they reach 0 on days 200 and 125. Today is day 100.
fn worn_valves() -> Example {
    let mut example = Example::with_new_units();
    example.details.wear = WearTerms {
        new: Some(20.0),
        limit: Some(0.0),
        unit: None,
    };
    for on_day in (10..=90).step_by(10) {
        example.measure(on_day, "1", 20.0 - 0.1 * on_day as f64);
        example.measure(on_day, "2", 20.0 - 0.16 * on_day as f64);
    }
    example
}

fn due(example: &Example) -> Vec<DueUnit> {
    example.planned(|it| it.due_units())
}

#[track_caller]
fn assert_due_near(unit: &DueUnit, on_day: u64, days: i64) {
    assert!(
        (unit.due_on.unwrap() - day(on_day)).num_days().abs() <= days,
        "{unit:?}"
    );
}

#[test]
fn each_unit_is_due_where_its_line_meets_the_limit_whichever_way_it_runs() {
    let (falling, mut rising) = (worn_valves(), worn_valves());
    rising.details.wear = WearTerms {
        new: None,
        limit: Some(700.0),
        unit: None,
    };
    rising
        .measurements
        .iter_mut()
        .for_each(|it| it.facts.value = 700.0 - 5.0 * it.facts.value);
    for example in [falling, rising] {
        let units = due(&example);
        assert_due_near(&units[0], 200, 2);
        assert_due_near(&units[1], 125, 1);
        assert_eq!(units[1].driver, Driver::MeasuredWear);
        assert!(units[1].chance_in_30_days > 0.95 && units[0].chance_in_30_days < 0.1);
    }
}

/// E comes off on day 125 and A on day 200. Their successors last about 155 days.
#[test]
fn the_forecast_follows_and_with_no_removal_on_record_successors_wear_as_the_fleet_does() {
    let months = worn_valves().planned(|it| it.forecast().months);
    let by_month = |at: usize| months[at].cumulative.mean;
    assert!(
        by_month(0) < 0.15 && (by_month(1) - 1.0).abs() < 0.15,
        "{months:?}"
    );
    assert!(
        (by_month(3) - 2.1).abs() < 0.3 && (3.8..5.5).contains(&by_month(12)),
        "{months:?}"
    );
}

#[test]
fn a_hard_limit_that_comes_first_still_sets_the_date() {
    let mut example = worn_valves();
    example.details.hard_limit = Some(1500.0);
    let units = due(&example);
    assert_eq!(
        (units[0].due_on, units[0].driver),
        (Some(day(150)), Driver::HardLimit)
    );
    assert_due_near(&units[1], 125, 1);
}

#[test]
fn readings_follow_a_unit_that_is_moved_and_end_with_one_that_is_replaced() {
    let mut example = worn_valves();
    for (position, serial, kind) in [
        ("1", "N", RemovalType::Other),
        ("2", "A", RemovalType::Unscheduled),
    ] {
        let (position, on) = (Some(position.into()), unit(serial));
        let removal = example.recorded(Removal {
            position,
            on,
            kind,
            ..Removal::on(day(95))
        });
        example.events.removals.push(removal);
    }
    let units = due(&example);
    let readings = |unit: &DueUnit| unit.wear.as_ref().unwrap().readings;
    assert_eq!([readings(&units[0]), readings(&units[1])], [0, 9]);
    assert_eq!(units[0].driver, Driver::ExpectedLife);
    assert_due_near(&units[1], 200, 3);
}

/// A was last read on day 90, and can wear out from about day 195.
#[test]
fn the_next_reading_is_halfway_to_the_limit_or_today_if_the_last_is_in_doubt() {
    let mut example = worn_valves();
    example.measure(95, "2", 0.0);
    let units = due(&example);
    let [sound, stray] = [0, 1].map(|at| units[at].wear.clone().unwrap());
    assert!(
        (day(140)..=day(145)).contains(&sound.measure_on.unwrap()),
        "{sound:?}"
    );
    assert_eq!(
        (stray.is_in_doubt, stray.is_at_limit, stray.measure_on),
        (true, false, Some(day(100)))
    );
    assert_due_near(&units[1], 125, 3);

    example.measure(96, "2", 0.0);
    let confirmed = &due(&example)[1];
    assert_eq!(
        (
            confirmed.due_on,
            confirmed.wear.as_ref().unwrap().is_at_limit
        ),
        (Some(day(100)), true)
    );
}

#[test]
fn readings_with_no_weight_leave_the_dates_as_they_were() {
    let (mut example, mut priors) = (worn_valves(), FleetPriors::default());
    priors.weights.readings.insert(example.component().id, 0.0);
    let dates = |example: &Example| {
        let units =
            example.aged(|it| Planner::new(it, &priors, &Scenario::default(), 365.0).due_units());
        Vec::from_iter(
            units
                .iter()
                .map(|it| (it.earliest, it.due_on, it.latest, it.driver)),
        )
    };
    let with_readings = dates(&example);
    example.measurements.clear();
    assert_eq!(with_readings, dates(&example));
}

/// By age alone, E could last for years.
#[test]
fn the_share_of_age_keeps_no_unit_on_long_after_it_is_worn_out() {
    let (example, mut priors) = (worn_valves(), FleetPriors::default());
    priors.weights.readings.insert(example.component().id, 0.6);
    let units =
        example.aged(|it| Planner::new(it, &priors, &Scenario::default(), 365.0).due_units());
    assert!(units[1].latest.unwrap() <= day(130), "{:?}", units[1]);
    assert!(units[1].chance_in_30_days > 0.95, "{:?}", units[1]);
}
