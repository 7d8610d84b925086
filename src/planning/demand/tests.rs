use super::*;
use crate::domain::ComponentId;
use crate::domain::event::RemovalType;
use crate::domain::limit::{Interval, Limit};
use crate::domain::quantity::Clock;
use crate::planning::example::{Example, assert_near, day};

fn with_demand<T>(
    example: &Example,
    priors: &FleetPriors,
    scenario: &Scenario,
    read: impl FnOnce(DemandModel) -> T,
) -> T {
    example.aged(|it| {
        read(DemandModel::learn(
            it,
            LifeModel::learn(it),
            priors,
            scenario,
        ))
    })
}

fn removals_by(scenario: &Scenario, day: f64) -> (i64, i64) {
    with_demand(
        &Example::limit_only(),
        &FleetPriors::default(),
        scenario,
        |demand| {
            let removals = demand.simulate(day, day, Effort::REVIEW).removals(0.0, day);
            (removals.low, removals.high)
        },
    )
}

#[test]
fn a_limit_takes_each_pair_off_on_its_day() {
    let counts = [9.0, 11.0, 119.0, 121.0].map(|day| removals_by(&Scenario::default(), day));
    assert_eq!(counts, [(0, 0), (2, 2), (2, 2), (4, 4)]);
}

#[test]
fn more_flying_brings_removals_forward_and_added_aircraft_bring_new_units() {
    let twice_the_flying = Scenario {
        more_flying: 100.0,
        ..Scenario::default()
    };
    assert_eq!(removals_by(&twice_the_flying, 61.0), (4, 4));
    let another = Scenario {
        more_aircraft: 1,
        ..Scenario::default()
    };
    assert_eq!(
        [109.0, 111.0].map(|day| removals_by(&another, day)),
        [(2, 2), (4, 4)]
    );
}

/// The maker's figure counts as 2 removals in 2,000 h, and the records add 3 in 2,000 h.
#[test]
fn few_removals_are_pooled_with_the_makers_figure() {
    let mut example = Example::three_failures();
    example.details.maker_mtbur = Some(1000.0);
    with_demand(
        &example,
        &FleetPriors::default(),
        &Scenario::default(),
        |demand| {
            let pooled = demand.pooled().unwrap();
            assert_eq!(
                pooled.source,
                PooledSource::MakersMtbur(1000.0, Clock::Hours)
            );
            assert_near(pooled.posterior().rate(), 5.0 / 4000.0);
            assert_near(demand.age_weight, 3.0 / 5.0);
        },
    );
}

#[test]
fn the_blend_follows_the_priors_unless_a_policy_is_new() {
    let (mut example, mut priors) = (Example::three_failures(), FleetPriors::default());
    priors.weights.components.insert(ComponentId(1), 0.25);
    let weight = |it: &Example| with_demand(it, &priors, &Scenario::default(), |it| it.age_weight);
    assert_eq!(weight(&example), 0.25);
    example.replace_at(2000.0);
    assert_eq!(weight(&example), 1.0);
}

#[test]
fn the_lasting_rate_replaces_only_the_futures_that_follow_a_rate() {
    let lasting = |age_weight: f64| {
        let mut priors = FleetPriors::default();
        priors.weights.components.insert(ComponentId(1), age_weight);
        with_demand(
            &Example::three_failures(),
            &priors,
            &Scenario::default(),
            |demand| {
                let simulation = demand.simulate(365.0, 365.0, Effort::REVIEW);
                let (present, lasting) = (&simulation.futures, demand.lasting(&simulation)?);
                assert_eq!(lasting.count(), present.count());
                let spread = |it: &Futures| it.between(0.0, 365.0).quantile(0.99);
                Some(spread(&lasting) < spread(present))
            },
        )
    };
    assert_eq!(
        [1.0, 0.25, 0.0].map(lasting),
        [None, Some(true), Some(true)]
    );
}

#[test]
fn an_unchecked_limit_and_an_empty_position_are_noted() {
    let mut example = Example::three_failures();
    (example.details.clock, example.details.hard_limit) = (Some(Clock::Cycles), Some(500.0));
    (example.removal(2).left_empty, example.removal(2).on) = (true, Default::default());
    let notes = with_demand(
        &example,
        &FleetPriors::default(),
        &Scenario::default(),
        |it| it.notes(),
    );
    let unchecked = DemandNote::OtherClock {
        named: Clock::Cycles,
        used: Clock::Hours,
        unchecked_limit: Some(500.0),
    };
    assert_eq!(
        notes[1..],
        [
            unchecked,
            DemandNote::UncheckedLimits(1),
            DemandNote::EmptyPositions(1)
        ]
    );
}

#[test]
fn priors_are_learnt_again_after_a_change_of_over_a_twentieth() {
    let counts = |(removals, components)| RecordCounts {
        measurements: 0,
        removals,
        components,
        repairs: 0,
        issue_rows: 0,
    };
    let priors = FleetPriors {
        learnt_from: counts((100, 10)),
        ..FleetPriors::default()
    };
    let outdated = [(105, 10), (106, 10), (100, 11)]
        .map(|(removals, components)| priors.are_outdated(counts((removals, components))));
    assert_eq!(outdated, [false, true, true]);
}

#[test]
fn the_forecast_follows_whichever_limit_comes_first_even_on_a_parked_aircraft() {
    // The pair is 100 days old. A limit of 105 days takes it off on days 5, 110 and 215.
    let mut example = Example::limit_only();
    example
        .limits
        .push(Limit::always(Clock::Days, Some(Interval::Amount(105.0))));
    let by = |scenario: &Scenario, day: f64| {
        with_demand(&example, &FleetPriors::default(), scenario, |it| {
            it.simulate(day, day, Effort::REVIEW)
                .removals(0.0, day)
                .high
        })
    };
    let parked = Scenario {
        more_flying: -100.0,
        ..Scenario::default()
    };
    for scenario in [Scenario::default(), parked] {
        assert_eq!(
            [4.0, 6.0, 109.0, 111.0].map(|day| by(&scenario, day)),
            [0, 2, 2, 4]
        );
    }
    // At 20 h a day, the 1,100 h come first.
    let busy = Scenario {
        more_flying: 100.0,
        ..Scenario::default()
    };
    assert_eq!([59.0, 61.0].map(|day| by(&busy, day)), [2, 4]);
}

#[test]
fn the_forecast_follows_a_limit_that_is_yet_to_change() {
    let mut example = Example::limit_only();
    example.limits.push(Limit {
        date: Some(day(150)),
        ..Limit::always(Clock::Hours, Some(Interval::Amount(300.0)))
    });
    let by = |day: f64| {
        let (priors, scenario) = (FleetPriors::default(), Scenario::default());
        with_demand(&example, &priors, &scenario, |it| {
            it.simulate(day, day, Effort::REVIEW)
                .removals(0.0, day)
                .high
        })
    };
    assert_eq!([11.0, 49.0, 51.0, 79.0, 81.0].map(by), [2, 2, 4, 4, 6]);
}

#[test]
fn removals_for_a_limit_are_not_in_the_recent_rate_but_the_limit_still_takes_units_off() {
    let mut example = Example::three_failures();
    (example.details.hard_limit, example.removal(2).kind) = (Some(420.0), RemovalType::Scheduled);
    with_demand(
        &example,
        &FleetPriors::default(),
        &Scenario::default(),
        |demand| {
            assert_eq!(demand.history.unforced, [20, 50].map(day));
            let failures = demand.rates[0].expected(365.0);
            let all = demand
                .by_rate_alone(365.0, Effort::REVIEW)
                .between(0.0, 365.0);
            // With no failure, the two positions would reach the limit 8 and 9 times.
            assert_eq!(all.quantile(0.0), 17);
            assert!(
                (17.0..17.0 + failures).contains(&all.mean()),
                "{} and {failures}",
                all.mean()
            );
        },
    );
}
