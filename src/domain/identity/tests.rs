use std::collections::HashSet;

use super::*;

/// The spellings within each group are one thing, and no two groups are.
#[track_caller]
fn assert_groups(kind: ListedKind, groups: &[&str]) {
    let mut keys = HashSet::new();
    for group in groups {
        let own = HashSet::<_>::from_iter(group.split('|').map(|it| kind.key(it)));
        assert_eq!(own.len(), 1, "{group} gives {own:?}");
        assert!(
            keys.insert(Vec::from_iter(own)),
            "{group} is an earlier one"
        );
    }
}

#[test]
fn a_registration_is_one_aircraft_with_any_gaps_but_those_in_a_number() {
    let groups = [
        "G-ZZAA|GZZAA|G ZZAA|g.zzaa|G - ZZAA|G\u{2013}ZZAA|G-ZZ\u{200b}AA",
        "G-ZZAB",
        "N701TX|N-701TX|N 701 TX|N701TX\u{200e}",
        "9V-SKA|9VSKA",
        "P4-787|P4787",
        "1-12|1 12",
        "11-2",
        "112",
        "A1-12",
        "A11-2",
        "7",
        "007",
        ".",
        "..",
    ];
    assert_groups(ListedKind::Aircraft, &groups);
}

#[test]
fn a_position_is_one_place_in_any_of_its_spellings() {
    let groups = [
        "LH|L/H|L.H.|L|Left|Left hand|left-hand side|Port|LH\u{200e}|LH position",
        "RH|R/H|R|Right|Right Hand|Stbd",
        "Centre|Center|CTR|C",
        "Nose|NLG",
        "FWD|Forward|Fwd.",
        "Aft",
        "Rear",
        "LH INBD|Left inboard|L/H I/B|L-IB|Inboard left",
        "LH OB|Left outboard|L/H O/B|LH OUTBD",
        "Upper left|LH UPR",
        "Lower left|L LWR",
        "Left centre",
        "Centre left",
        "L/R",
        "2|02|#2|No. 2|No 2|No2|Nr 2|Pos 2|Position 2|Pos. No. 02|N°2|# 2",
        "20",
        "0|00",
        "-2",
        "1L|1 LH|1-Left|No. 1 L/H",
        "L1|LH 1|Left #1",
        "Port 1",
        "1-2|1.2",
        "12",
        "ENG 1|Eng #1|ENG No. 1",
        "P3A",
        "P3B",
        "3",
        "A",
        "A+",
        "No",
        "Pos",
        "#",
    ];
    assert_groups(ListedKind::Position, &groups);
}

#[test]
fn a_name_is_one_without_its_full_stop_or_what_cannot_be_seen() {
    let groups = [
        "Brake assy|BRAKE ASSY.|Brake \u{200b} assy\u{feff}",
        "Brake assys",
        "Ölpumpe|O\u{308}lpumpe",
        "Olpumpe",
        "Pump 1.5",
        "Pump 15",
    ];
    assert_groups(ListedKind::Component, &groups);
}

#[test]
fn the_usual_spelling_is_best_and_then_the_commonest() {
    for (kind, uses, best) in [
        (
            ListedKind::Aircraft,
            [("GZZAA", 9), ("G-ZZAA", 1)],
            "G-ZZAA",
        ),
        (ListedKind::Aircraft, [("GZZAA", 1), ("G ZZAA", 1)], "GZZAA"),
        (ListedKind::Position, [("NO. 2", 9), ("2", 1)], "2"),
        (ListedKind::Position, [("LH", 1), ("LEFT", 2)], "LEFT"),
        (ListedKind::Component, [("Gen.", 9), ("Gen", 1)], "Gen"),
    ] {
        assert_eq!(kind.best_spelling(uses), Some(best));
        assert_eq!(kind.best_spelling(uses.into_iter().rev()), Some(best));
    }
}

#[test]
fn likely_twins_point_to_the_earliest_that_can_be_typed() {
    let fleet = ["N7\u{200e}", "1-12", "11-2", "N7", "112", "G-A", "GA"];
    assert_eq!(
        likely_twins(ListedKind::Aircraft, &fleet),
        [(4, 1), (6, 5), (0, 3)]
    );
    let components = ["Tire", "pump", "Tyres.", "+", "*"];
    assert_eq!(likely_twins(ListedKind::Component, &components), [(2, 0)]);
    let positions = ["1-2", "12", "LH", "LEFT"];
    assert_eq!(likely_twins(ListedKind::Position, &positions), [(3, 2)]);
}
