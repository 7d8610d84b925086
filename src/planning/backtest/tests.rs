use super::*;
use crate::planning::example::{Example, assert_near, day};

fn date(text: &str) -> Date {
    text.parse().unwrap()
}

#[test]
fn quarters_end_with_the_last_whole_month() {
    let quarters = Quarter::to_replay(&Example::limit_only().fleet(), 2);
    assert_eq!(quarters.len(), 2 + QUARTERS_LEARNT_FROM);
    let last = Quarter {
        as_of: date("2023-12-31"),
        until: date("2024-03-31"),
        is_scored: true,
    };
    assert_eq!((quarters[8].until, quarters[9]), (last.as_of, last));
}

#[test]
fn a_component_is_replayed_once_it_has_ten_removals() {
    let (busy, quiet) = (ComponentId(1), ComponentId(2));
    let counts = [
        (busy, "2023-12-01", 10),
        (busy, "2024-03-01", 4),
        (busy, "2024-04-01", 7),
        (quiet, "2023-12-01", 9),
        (quiet, "2024-01-01", 5),
    ];
    let log = MonthlyDemand::new(
        counts
            .map(|(id, month, count)| (id, date(month), count))
            .into(),
    );
    let quarter = Quarter {
        as_of: date("2023-12-31"),
        until: date("2024-03-31"),
        is_scored: true,
    };
    assert_eq!(log.actuals(&[busy, quiet], quarter), [(busy, 4)]);
}

/// Two are forecast for certain, so the CRPS is the miss.
#[test]
fn only_the_last_quarters_are_scored_and_a_certain_forecast_scores_its_miss() {
    let quarter = Quarter {
        as_of: day(100),
        until: day(190),
        is_scored: true,
    };
    let replay =
        |actual| vec![Example::limit_only().aged(|it| Replay::new(it, quarter, actual, &[]))];
    let mut past = Vec::from_iter((1..QUARTERS_LEARNT_FROM).map(|_| Vec::new()));
    past.extend([9, 2, 5].map(replay));
    let backtest = score(&past).1;
    let ours = backtest.score(ForecastMethod::Blend);
    assert_near(ours.crps, (0.0 + 3.0) / 2.0);
    assert_eq!((ours.stock_held, ours.mean_stock), (0.5, 2.0));
    assert_eq!(backtest.quarters()[0].actual(), 7);
}
