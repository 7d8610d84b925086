//! Notes as they are stored, and their sentences. These are the ones that no snapshot shows.

use serde::de::DeserializeOwned;

use super::InWords;
use crate::planning::demand::DemandNote;
use crate::planning::life_model::{ModelNote, SplitNote};
use crate::planning::supply::SupplyNote;

/// `table` has a note on one line and its sentence on the next.
#[track_caller]
fn assert_worded<T: InWords + DeserializeOwned>(table: &str) {
    for pair in Vec::from_iter(table.trim().lines().map(str::trim)).chunks(2) {
        let note: T = serde_json::from_str(pair[0]).expect(pair[0]);
        assert_eq!(note.in_words(), pair[1]);
    }
}

#[test]
fn notes_on_demand() {
    assert_worded::<DemandNote>(
        r#"
        "none_fitted"
        No unit is on record as fitted now. The aircraft are taken to carry some still, and the forecast follows the recent rate of removals.
        {"pooled": {"source": {"chapter": [3, "32"]}, "removals": 1.0, "exposure": 900.0, "clock": "cycles", "basis": "life"}}
        With 1 removal in 900 cycles of its own, it borrows from 3 other component types in ATA 32.
        {"other_clock": {"named": "cycles", "used": "hours", "unchecked_limit": 4000.0}}
        Too few cycles are on record, so ages are in hours, and THE HARD LIMIT OF 4,000 cycles IS NOT CHECKED.
        {"other_clock": {"named": "cycles", "used": "days", "unchecked_limit": null}}
        Too few cycles are on record, so ages are in days.
        "calendar_days"
        No hours or cycles are on record, so ages are in calendar days.
        {"policy_after_limit": {"date": "2024-01-01", "age": 900.0, "clock": "hours"}}
        The policy (replace at 900 h) has no effect, since the hard limit comes first.
        {"policy_on_other_clock": [{"date": "2024-01-01", "age": 900.0, "clock": "hours"}, "days"]}
        The policy (replace at 900 h) is not followed, since ages are in days.
        {"fleet_median_flying": {"few": ["N1", "N2"]}}
        No usual flying is on record for N1, N2, so the fleet's median is used.
        {"no_flying": {"many": 5}}
        No flying is planned or recent for 5 aircraft, so units there do not wear.
        {"readings_passed_over": [{"few": ["N1"]}, "hours"]}
        Some hours of N1 are far out of order, and are passed over. The data quality page lists them.
        {"records_stopped": {"few": ["N1"]}}
        The records of N1 have stopped. Units there are taken to have been replaced as usual since, unless they would be overdue.
        {"log_gap": ["2024-01-01", "2024-06-01"]}
        No removal at all is logged between 2024-01-01 and 2024-06-01, so that time is left out as unrecorded.
        {"unknown_ages": {"units": 1, "has_limit": true}}
        The age of 1 fitted unit is unknown, and is taken to be anywhere in a life. A hard limit may come sooner than shown.
        {"unseen_positions": 2}
        It allows for 2 positions that like aircraft have, but the log has not yet shown."#,
    );
}

#[test]
fn notes_on_the_life_model() {
    assert_worded::<ModelNote>(
        r#"
        {"constant_rate": "no_time_run"}
        Plans use a constant rate, and no life model: no unit has run for any time.
        {"group": ["others", {"model": "lognormal", "why": {"pinned": {"on_few_removals": true}}}]}
        The others are planned with the lognormal: a planner pinned it, though on so few removals its ranges may run narrow.
        {"all_units": {"model": "lognormal", "why": {"contest": {"account": "it won.", "also_won_ahead": true}}}}
        Plans use the lognormal: it won. It also predicted the later removals better from the earlier ones.
        {"all_units": {"model": "weibull", "why": {"lost_ahead": "lognormal"}}}
        Plans use the Weibull: the lognormal did better on unseen lives, but not at predicting the later removals from the earlier ones.
        {"all_units": {"model": "weibull", "why": {"cannot_fit": ["lognormal", {"no_fit": "no_lives"}]}}}
        Plans use the Weibull: the lognormal was wanted, but cannot be fitted (no unit has run for any time; record some lives first)."#,
    );
    assert_worded::<SplitNote>(
        r#"
        "small_group_merged"
        A group with too few removals for a fit is planned with the others.
        {"beyond_chance": {"groups_tried": 4, "is_split": false}}
        That is beyond chance, allowing for the 4 groups tried, but plans use one fit.
        {"changeover": -0.124}
        The part numbers lately fitted are not the mix now flying. If that goes on, removals will in time run about 12% below the forecast."#,
    );
}

#[test]
fn notes_on_stock() {
    assert_worded::<SupplyNote>(
        r#"
        {"unnamed_part": 3}
        The 3 on hand with no part number are added to those with one. If they are the same spares, count them as 0."#,
    );
}
