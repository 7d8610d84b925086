//! PostgreSQL itself refuses what the rules forbid, whatever the code above it does.

use super::small_fleet;

#[test]
fn named_constraints_hold_the_invariants() {
    let site = small_fleet();
    let violated = |sql: &str| {
        let error = site
            .sql(&format!("set onwing.change_id = 1; {sql}"))
            .unwrap_err();
        error
            .as_database_error()
            .unwrap()
            .constraint()
            .unwrap()
            .to_owned()
    };
    assert_eq!(
        violated("update fitments set position = '1'"),
        "fitments_one_unit_in_a_position"
    );
    assert_eq!(
        violated("update fitments set serial = 'T1'"),
        "fitments_one_place_for_a_unit"
    );
    assert_eq!(
        violated("update fitments set off_date = on_date - 1"),
        "fitments_off_not_before_on"
    );
    assert_eq!(
        violated("update fitments set off_seconds = on_seconds - 1"),
        "fitments_off_not_before_on"
    );
    for table in [
        "installations",
        "removals",
        "readings",
        "stock_counts",
        "revisions",
    ] {
        assert_eq!(
            violated(&format!("delete from {table}")),
            "nothing_is_overwritten"
        );
    }
}

#[test]
fn no_record_changes_without_an_author_or_without_keeping_the_old_value() {
    let site = small_fleet();
    assert!(site.sql("update readings set cycles = 7").is_err());
    site.sql(
        "set onwing.change_id = 1; update readings set seconds = 0 where seconds = 1400 * 3600",
    )
    .unwrap();
    assert_eq!(
        site.value("select old_row ->> 'seconds' from revisions where table_name = 'readings'"),
        "5040000"
    );
}

#[test]
fn a_refit_is_asked_for_in_the_transaction_of_the_change() {
    let site = small_fleet();
    let jobs = || site.value("select count(*) from job_requests where task = 'refit_component'");
    site.sql("delete from job_requests").unwrap();
    let stock = "component,on_hand\ntire,9";
    site.import_with(&[stock], &["--dry-run"]).succeeded();
    assert_eq!(jobs(), "0");
    site.import(&[stock]).succeeded();
    assert_eq!(jobs(), "1");
}
