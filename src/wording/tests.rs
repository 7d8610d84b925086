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
        No unit is on record as fitted now. The forecast assumes that the aircraft still carry this component, and uses the recent rate of removals.
        {"pooled": {"source": {"chapter": [3, "32"]}, "removals": 1.0, "exposure": 900.0, "clock": "cycles", "basis": "life"}}
        This component has had 1 removal in 900 cycles, so the forecast also uses the records of 3 other component types in ATA 32.
        {"other_clock": {"named": "cycles", "used": "hours", "unchecked_limit": 4000.0}}
        Too few cycles are on record, so ages are measured in hours, and THE HARD LIMIT OF 4,000 cycles IS NOT CHECKED.
        {"other_clock": {"named": "cycles", "used": "days", "unchecked_limit": null}}
        Too few cycles are on record, so ages are measured in days.
        "calendar_days"
        No hours or cycles are on record, so ages are measured in calendar days.
        {"policy_after_limit": {"date": "2024-01-01", "age": 900.0, "clock": "hours"}}
        The replacement policy (replace at 900 h) has no effect, because units reach the hard limit first.
        {"policy_on_other_clock": [{"date": "2024-01-01", "age": 900.0, "clock": "hours"}, "days"]}
        The forecast ignores the replacement policy (replace at 900 h), because ages are measured in days.
        {"fleet_median_flying": {"few": ["N1", "N2"]}}
        The records do not show the usual amount of flying for N1, N2, so the forecast uses the fleet's median.
        {"no_flying": {"many": 5}}
        There is no recent or planned flying for 5 aircraft, so the forecast assumes that the units fitted there do not wear.
        {"readings_passed_over": [{"few": ["N1"]}, "hours"]}
        Some hours recorded for N1 are far out of sequence, so they are ignored. The Data quality page lists them.
        {"records_stopped": {"few": ["N1"]}}
        The records of N1 have stopped. The forecast assumes that the units fitted there have been replaced as usual since then, except for units that would be overdue.
        {"log_gap": ["2024-01-01", "2024-06-01"]}
        No removal of any component is logged between 1 Jan 2024 and 1 Jun 2024. The forecast treats that period as a gap in the records, and leaves it out.
        {"unknown_ages": {"units": 1, "has_limit": true}}
        The age of 1 fitted unit is unknown, so the forecast allows for any age. A hard limit may be reached sooner than shown.
        {"unseen_positions": 2}
        The forecast includes 2 positions that similar aircraft have, but that the removal log has not shown yet."#,
    );
}

#[test]
fn notes_on_the_life_model() {
    assert_worded::<ModelNote>(
        r#"
        {"constant_rate": "no_time_run"}
        Plans use a constant removal rate instead of a life model, because no unit has any time in service.
        {"group": ["others", {"model": "lognormal", "why": {"pinned": {"on_few_removals": true}}}]}
        The other units are planned with the lognormal: a planner chose this model by hand. With so few removals, its ranges may be too narrow.
        {"all_units": {"model": "lognormal", "why": {"contest": {"account": "it won.", "also_won_ahead": true}}}}
        Plans use the lognormal: it won. This model was also better at predicting later removals from earlier removals.
        {"all_units": {"model": "weibull", "why": {"lost_ahead": "lognormal"}}}
        Plans use the Weibull: the lognormal did better on lives kept back for testing, but was not better at predicting later removals from earlier removals.
        {"all_units": {"model": "weibull", "why": {"cannot_fit": ["lognormal", {"no_fit": "no_lives"}]}}}
        Plans use the Weibull: the lognormal was chosen, but cannot be estimated from these records (no unit has any time in service; record some lives first)."#,
    );
    assert_worded::<SplitNote>(
        r#"
        "small_group_merged"
        A group that has too few removals for its own life estimate is planned together with the other units.
        {"beyond_chance": {"groups_tried": 4, "is_split": false}}
        This difference is too large to be chance, even with 4 groups compared. Plans still use one life estimate for all units.
        {"changeover": -0.124}
        The mix of part numbers fitted recently differs from the mix now on the aircraft. If that continues, removals will eventually be about 12% below the forecast."#,
    );
}

#[test]
fn notes_on_stock() {
    assert_worded::<SupplyNote>(
        r#"
        {"unnamed_part": 3}
        The stock on hand includes 3 spares with no part number, added to the spares that have a part number. If these are the same spares, enter a count of 0 for the stock with no part number."#,
    );
}
