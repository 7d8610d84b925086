use std::collections::BTreeMap;

use super::*;
use crate::domain::fields::{Entry, Fields, Problem};
use crate::domain::fleet::ComponentDetails;

fn date(text: &str) -> Date {
    text.parse().unwrap()
}

fn read<T: Entry>(values: &[(&str, &str)]) -> Result<T, Vec<Problem>> {
    let values = BTreeMap::from_iter(values.iter().map(|it| (it.0.to_owned(), it.1.to_owned())));
    Fields::read(&values, date("2026-12-24"), T::take)
}

fn hours(amount: Option<f64>, from: &str) -> Limit {
    Limit {
        date: from.parse().ok(),
        ..Limit::always(Clock::Hours, amount.map(Interval::Amount))
    }
}

fn history(entries: &[Limit]) -> LimitHistory {
    let limits = Limits::new(&ComponentDetails::default(), Clock::Hours, entries);
    limits.iter().next().unwrap().1.clone()
}

#[test]
fn an_interval_is_read_with_its_unit_or_its_clock() {
    for (clock, text, meant) in [
        (
            "hours",
            "1500:30",
            (Clock::Hours, Some(Interval::Amount(1500.5))),
        ),
        (
            "FC",
            "15000 cycles",
            (Clock::Cycles, Some(Interval::Amount(15000.0))),
        ),
        (
            "days",
            "36 months",
            (Clock::Days, Some(Interval::Months(36))),
        ),
        (
            "calendar",
            "1.5 Years",
            (Clock::Days, Some(Interval::Months(18))),
        ),
        ("months", "6", (Clock::Days, Some(Interval::Months(6)))),
        ("", "2 weeks", (Clock::Days, Some(Interval::Amount(14.0)))),
        ("days", "", (Clock::Days, None)),
    ] {
        let limit: Limit = read(&[("clock", clock), ("limit", text)]).unwrap();
        assert_eq!((limit.clock, limit.interval), meant, "{text}");
    }
    for (clock, text) in [
        ("hours", "36 months"),
        ("cycles", "1500 h"),
        ("days", "1.5 months"),
        ("days", "3 decades"),
        ("hours", "0"),
        ("hours", "-5"),
        ("hours", "TBD"),
        ("days", "1e300"),
        ("", "1500"),
    ] {
        assert!(
            read::<Limit>(&[("clock", clock), ("limit", text)]).is_err(),
            "{text}"
        );
    }
}

#[test]
fn months_end_on_the_same_day_of_the_month_or_the_last_before_it() {
    let days = |months, from| Interval::Months(months).counted_from(Some(date(from)));
    assert_eq!(days(36, "2024-01-15"), 1096.0);
    assert_eq!(days(36, "2024-03-15"), 1095.0);
    assert_eq!(days(1, "2025-01-31"), 28.0);
}

#[test]
fn a_limit_is_reached_under_the_figure_that_is_then_in_force() {
    // The unit is 1,000 h old, and flies 10 h a day.
    let reached = |change: Limit| {
        let terms = history(&[hours(Some(1500.0), ""), change]).terms(date("2026-01-01"));
        first_reached(&terms, |it| (it.nominal() - 1000.0) / 10.0).map(|it| it.0)
    };
    assert_eq!(reached(hours(Some(2400.0), "2026-02-20")), Some(140.0));
    assert_eq!(reached(hours(Some(2400.0), "2026-02-21")), Some(50.0));
    assert_eq!(reached(hours(Some(900.0), "2026-01-11")), Some(10.0));
    assert_eq!(reached(hours(Some(900.0), "2025-12-29")), Some(-3.0));
    assert_eq!(reached(hours(None, "2026-02-01")), None);
}

#[test]
fn a_replaced_figure_explains_removals_but_binds_only_a_replay() {
    let replaced = Limit {
        replaced_on: Some(date("2026-06-01")),
        ..hours(Some(1500.0), "")
    };
    let entries = [hours(Some(2400.0), ""), replaced];
    let around = |day| Vec::from_iter(history(&entries).around(date(day)).map(Interval::nominal));
    assert_eq!(around("2025-01-01"), [2400.0, 1500.0]);
    assert_eq!(around("2026-12-01"), [2400.0]);
    assert_eq!(
        history(&entries).on(date("2025-01-01")),
        Some(Interval::Amount(2400.0))
    );
    let replay = Limits::new(&ComponentDetails::default(), Clock::Hours, &entries)
        .known_on(date("2025-01-01"));
    assert_eq!(
        replay.iter().next().unwrap().1.undated(),
        Some(Interval::Amount(1500.0))
    );
}

#[test]
fn a_row_of_components_keeps_every_limit_and_the_meaning_of_its_other_figures() {
    let settled = |values: &[(&str, &str)]| {
        let row: ComponentRow = read(&[&[("component", "hub")], values].concat()).unwrap();
        let row = row.on_own_clock(None)?;
        Ok::<_, Problem>((
            row.details.clock,
            row.details.hard_limit,
            Vec::from_iter(row.limits()),
        ))
    };
    let calendar = vec![(Clock::Days, Interval::Months(72))];
    let both = [("limit_hours", "10000"), ("limit_days", "6 years")];
    assert_eq!(
        settled(&both),
        Ok((Some(Clock::Hours), Some(10000.0), calendar.clone()))
    );
    assert_eq!(
        settled(&both[1..]),
        Ok((Some(Clock::Days), None, calendar.clone()))
    );
    assert_eq!(
        settled(&[both[1], ("maker_mtbur", "9000")]),
        Ok((None, None, calendar))
    );
    assert!(settled(&[both[0], ("clock", "hours"), ("hard_limit", "8000")]).is_err());
}
