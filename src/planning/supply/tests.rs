use super::*;
use crate::domain::ledger::Books;
use crate::models::demand::Futures;
use crate::models::spares::Shop;
use crate::planning::example::{booked, count, day};

const BOUGHT: SupplyTerms = SupplyTerms {
    lead_days: 30.0,
    lead_time_is_assumed: false,
    shop: None,
    service_level: 0.95,
};

/// From day 100, removals come for certain after 10, 40 and 100 days.
fn demand() -> DemandSimulation {
    DemandSimulation {
        as_of: day(100),
        days: 365.0,
        reach: 455.0,
        futures: Futures::new(vec![vec![10.0, 40.0, 100.0]]),
    }
}

fn project(terms: SupplyTerms, count: StockCount) -> StockProjection {
    let books = Books {
        counts: vec![booked(count)],
        movements: Vec::new(),
    };
    StockProjection::new(terms, &Ledger::new(&books, Vec::new()), &[], &demand()).unwrap()
}

#[test]
fn an_order_is_placed_a_lead_time_before_the_shortage_and_covers_90_days() {
    let outlook = project(BOUGHT, count(100, 1)).outlook(365.0);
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
    assert_eq!(project(BOUGHT, count(100, 3)).outlook(365.0).purchase, None);
}

#[test]
fn an_empty_shelf_makes_the_order_late() {
    let purchase = project(BOUGHT, count(100, 0))
        .outlook(365.0)
        .purchase
        .unwrap();
    assert_eq!(
        (purchase.quantity, purchase.order_by, purchase.is_late),
        (3, day(100), true)
    );
}

#[test]
fn a_rotable_that_is_back_in_time_needs_one_spare() {
    let shop = Some(Shop {
        days: 20.0,
        scrap_rate: 0.0,
    });
    let terms = SupplyTerms { shop, ..BOUGHT };
    assert_eq!(
        project(terms, count(100, 1)).outlook(365.0).at_risk_from,
        None
    );
    let level = terms.level(&demand().futures);
    assert_eq!((level.pipeline_days, level.spares), (20.0, 1));
}

#[test]
fn an_order_is_counted_on_until_it_is_overdue() {
    for (due_on, at_risk, notes) in [
        (120, None, vec![]),
        (99, Some(day(140)), vec![SupplyNote::UncertainOrders(2)]),
    ] {
        let stock = project(
            BOUGHT,
            StockCount {
                on_order: 2,
                due_on: Some(day(due_on)),
                ..count(90, 1)
            },
        );
        assert_eq!(stock.outlook(365.0).at_risk_from, at_risk);
        assert_eq!(Vec::from_iter(stock.notes()), notes);
    }
}

#[test]
fn stock_that_was_never_counted_is_not_projected() {
    assert!(StockProjection::new(BOUGHT, &Ledger::default(), &[], &demand()).is_none());
    assert_eq!(BOUGHT.reach(&Ledger::default(), 10.0), 30.0);
}
