//! What a constant rate is learnt from, where no life distribution can be fitted.

use crate::domain::age::AgedFitment;
use crate::domain::life::CensoringRule;
use crate::domain::quantity::Totals;
use crate::planning::records::AgedRecords;
use crate::planning::records::exposure::log_begins;

/// Totals that need no ages, and hold however removals are paired with units.
pub fn removals_and_exposure(records: &AgedRecords, rule: CensoringRule) -> (u64, f64) {
    let (clock, aged_fitments) = (records.clock, records.on(records.clock));
    let flying = |aged: &AgedFitment| records.fleet.flying.of(aged.fitment.aircraft_id);
    let log_begins = log_begins(records);
    let (mut removals, mut exposure) = (0, 0.0);
    for aged in aged_fitments.iter().filter(|it| !it.fitment.is_lost) {
        let flown = match (aged.fitment.on_date, aged.removal, log_begins) {
            (Some(_), ..) => aged.observed,
            // A unit first seen coming off was watched since the log began. A removal on that very
            // day only marks the beginning.
            (None, Some(removal), Some(begins)) if removal.date > begins => {
                let from = (begins, Totals::default());
                flying(aged).flown(clock, from, (removal.date, removal.totals))
            }
            _ => continue,
        };
        removals += u64::from(rule.is_event(aged));
        exposure += flown.amount;
    }
    for life in &records.raw.undated {
        if let Some(age) = life.age_on(clock, records.own_clock()) {
            if life.failed {
                removals += u64::from(life.count.unsigned_abs());
            }
            exposure += (age - life.entry.unwrap_or(0.0)) * f64::from(life.count);
        }
    }
    // A few days of records would give a wild rate, so they count as a month, or with no removal,
    // as a quarter.
    let fitted = aged_fitments.iter().filter(|it| it.fitment.is_fitted());
    let daily: f64 = fitted
        .filter_map(|it| flying(it).rate(clock))
        .map(|it| it.per_day)
        .sum();
    let fewest_days = if removals == 0 { 90.0 } else { 30.0 };
    (removals, exposure.max(daily * fewest_days).max(1.0))
}
