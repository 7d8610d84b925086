use super::*;
use crate::models::demand::Futures;
use crate::planning::demand::{FleetPriors, Scenario};
use crate::planning::example::{Example, booked, count, day};
use crate::planning::life_model::LifeModel;

/// An order takes 30 days.
fn bought() -> Example {
    let mut example = Example::limit_only();
    example.books.counts.clear();
    example
}

/// From day 100, removals come for certain after 10, 40 and 100 days.
fn demand() -> DemandSimulation {
    DemandSimulation {
        as_of: day(100),
        days: 365.0,
        reach: 485.0,
        futures: Futures::new(vec![vec![10.0, 40.0, 100.0]]),
    }
}

fn planned(example: &Example) -> (SupplyTerms, LevelPlan, Option<StockProjection>) {
    example.aged(|records| {
        let (priors, whereabouts) = (FleetPriors::default(), records.whereabouts());
        let model = DemandModel::learn(
            records,
            LifeModel::learn(records),
            &priors,
            &Scenario::default(),
        );
        let (terms, ledger) = (
            SupplyTerms::new(records, &priors, 0),
            Ledger::new(&whereabouts.journal),
        );
        let level = LevelPlan::new(&terms, &model, &demand());
        let stock = StockProjection::new(&terms, &level, &whereabouts, &ledger, &model, &demand());
        (terms, level, stock)
    })
}

fn project(mut example: Example, count: StockCount) -> StockProjection {
    example.books.counts.push(booked(count));
    planned(&example).2.unwrap()
}

#[test]
fn an_order_is_placed_a_lead_time_before_the_shortage_and_covers_90_days() {
    let outlook = project(bought(), count(100, 1)).outlook;
    assert_eq!(
        (outlook.at_risk_from, outlook.shortfall),
        (Some(day(140)), 2)
    );
    let purchase = Purchase {
        quantity: 2,
        order_by: day(110),
        is_late: false,
        covers_until: day(230),
    };
    assert_eq!(outlook.purchase, Some(purchase));
    assert_eq!(project(bought(), count(100, 3)).outlook.purchase, None);
}

#[test]
fn an_empty_shelf_makes_the_order_late() {
    let purchase = project(bought(), count(100, 0)).outlook.purchase.unwrap();
    assert_eq!(
        (purchase.quantity, purchase.order_by, purchase.is_late),
        (3, day(100), true)
    );
}

#[test]
fn a_rotable_that_is_back_in_time_needs_one_spare() {
    let mut example = bought();
    example.details.repair_days = Some(20);
    let level = planned(&example).1.summary();
    assert_eq!(project(example, count(100, 1)).outlook.at_risk_from, None);
    assert_eq!((level.pipeline_days, level.spares), (20.0, 1));
}

#[test]
fn an_order_is_counted_on_until_it_is_overdue() {
    for (due_on, at_risk, notes) in [
        (120, None, vec![]),
        (99, Some(day(140)), vec![SupplyNote::UncertainOrders(2)]),
    ] {
        let stock = project(
            bought(),
            StockCount {
                on_order: 2,
                due_on: Some(day(due_on)),
                ..count(90, 1)
            },
        );
        assert_eq!(stock.outlook.at_risk_from, at_risk);
        assert_eq!(stock.notes, notes);
    }
}

#[test]
fn stock_that_was_never_counted_is_not_projected() {
    let (terms, _, stock) = planned(&bought());
    assert!(stock.is_none());
    assert_eq!(terms.reach(&Ledger::default(), 10.0), 30.0);
}
