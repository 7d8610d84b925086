use super::*;
use crate::models::spares::StockGoal;
use crate::planning::example::{Example, booked, count, day};

/// Pairs come off 10, 120, 230 and 340 days from day 100, and an order takes 30 days.
fn line(on_hand: i32, unit_cost: Option<i64>) -> StockLine {
    let mut example = Example::limit_only();
    example.books.counts = vec![booked(count(100, on_hand))];
    example.details.unit_cost = unit_cost.map(Decimal::from);
    StockLine {
        forecast: example.planned(|it| it.forecast()).into(),
        component: example.component(),
        rates: Arc::default(),
        is_outdated: false,
    }
}

#[test]
fn the_list_puts_late_orders_first_and_adds_up_only_the_pressing() {
    let lines = by_urgency(vec![line(8, None), line(2, Some(100)), line(1, Some(250))]);
    assert_eq!(
        Vec::from_iter(lines.iter().map(StockLine::is_short)),
        [true, false, false]
    );
    assert_eq!(lines[0].loan_needed_from(), Some(day(110)));
    let list = PurchaseList::new(&lines);
    let orders = list
        .to_place
        .iter()
        .map(|(_, it)| (it.quantity, it.order_by));
    assert_eq!(Vec::from_iter(orders), [(3, day(100)), (2, day(190))]);
    let pressing = PressingOrders {
        count: 1,
        cost: Total {
            amount: 750.into(),
            ..Total::default()
        },
        are_all_priced: true,
    };
    assert_eq!(list.pressing(), pressing);
    assert!(
        !PurchaseList::new(&[line(1, None)])
            .pressing()
            .are_all_priced
    );
}

#[test]
fn a_budget_buys_the_cheapest_of_equal_needs_first() {
    let lines = [line(1, Some(250)), line(1, Some(100)), line(1, None)];
    let spending = Spending::new(&lines, StockGoal::Budget(600.0));
    let basket = Vec::from_iter(spending.basket().map(|it| it.quantity));
    assert_eq!((basket, spending.after.spent), (vec![1, 3], 550.0));
    assert_eq!(
        [spending.before, spending.after].map(|it| it.expected_backorders),
        [6.0, 2.0]
    );
    assert_eq!(spending.unpriced, ["valve"]);
}
