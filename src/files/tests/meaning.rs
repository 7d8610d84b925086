//! Nothing that changes a row's meaning is dropped in silence, and nothing else stops an import.

use super::*;
use crate::domain::event::{InstallationRow, Named, Removal};
use crate::domain::fleet::{AircraftDetails, ComponentDetails};
use crate::domain::quantity::Clock;

const LOG: [&str; 4] = [
    "Tail,Component,Date",
    "N1,tire,2025-01-13",
    "N1,tire,2025-02-14",
    "N2,tire,2025-03-15",
];
const STOCK: [&str; 4] = [
    "Component,P/N,On Hand",
    "brake,B1,2",
    "brake,B2,5",
    "pump,P1,1",
];
const LIVES: [&str; 4] = ["Component,Time", "pump,100", "pump,200", "pump,300"];
const FITTED: [&str; 4] = [
    "Tail,Component,Installed",
    "N1,tire,2025-01-13",
    "N1,pump,2025-02-14",
    "N2,tire,2025-03-15",
];
const FLEET: [&str; 4] = ["Tail,Type", "N1,B737", "N2,B737", "N3,B737"];
const TYPES: [&str; 4] = ["Component,ATA", "brake,32", "pump,29", "slide,25"];

/// `column` is a heading and three cells, with bars between.
fn with(table: [&str; 4], column: &str) -> String {
    let rows = table.iter().zip(column.split('|'));
    rows.map(|(row, cell)| format!("{row},{cell}\n")).collect()
}

#[test]
fn a_column_that_may_change_its_rows_is_asked_about() {
    let columns = [
        (LOG, "Anzahl|4|2|1"),
        (LOG, "Tires|2|4|1"),
        (LOG, "Action|Replaced|Installed a new one|Replaced"),
        (LOG, "In/Out|OUT|IN|OUT"),
        (LOG, "Code|R|I|R"),
        (LOG, "Valid|Y|N|Y"),
        (LOG, "Status|Done|Entered in error|Done"),
        (STOCK, "On Hold|N|Y|N"),
        (STOCK, "Tag|Green|Red|Green"),
        (STOCK, "Stock Type|Unrestricted|Blocked|Quality inspection"),
        (STOCK, "Location|Main|Repair shop|G-ABCD"),
        (LIVES, "Hours at install|0|50|0"),
        (FLEET, "Status|Active|Returned to lessor|"),
        (LOG, "Tyres changed|4|2|1"),
        (LOG, "Txn Code|101|261|101"),
        (LOG, "Status|Installed|Removed|Removed"),
        (LOG, "Action|Installed new unit|Removed for wear|"),
        (LOG, "Status|Closed|Cancelled|Closed"),
        (LOG, "Maint|Scheduled|Unscheduled|"),
        (LOG, "Robbery|N|Y|N"),
        (LOG, "Condition|US|SV|US"),
        (LOG, "Shop result|NFF||"),
        (LOG, "Wheel|1|2|1"),
        (LOG, "New meter||yes|"),
        (STOCK, "Zustand|gut|defekt|gut"),
        (STOCK, "Tag colour|SV|US|BER"),
        (STOCK, "Qty U/S|0|3|0"),
        (STOCK, "Best before||2024-01-01|"),
        (STOCK, "Direction|IN|OUT|IN"),
        (LIVES, "Censor|0|1|0"),
        (LIVES, "d|1|0|1"),
        (LIVES, "How ended|F|S|F"),
        (LIVES, "N|3|1|12"),
        (LIVES, "Start|0|50|0"),
        (FITTED, "Status|Installed|Removed|Installed"),
        (FITTED, "Expiry Date|||2027-01-01"),
        (FLEET, "Status|Active|Sold|Active"),
        (TYPES, "TBO||3000|"),
        (TYPES, "Shelf life (months)|||36"),
    ];
    for (table, column) in columns {
        let (file, heading) = (with(table, column), column.split('|').next().unwrap());
        let cause = read(&file).err().unwrap_or_else(|| panic!("{file}")).cause;
        assert!(
            cause.contains(&format!("--map \"{heading}=\" to ignore the column")),
            "{file}{cause}"
        );
        let options = ReadOptions {
            map: vec![format!("{heading}=").parse().unwrap()],
            ..ReadOptions::default()
        };
        assert_eq!(read_with(&file, &options).rows().len(), 3);
    }
}

#[test]
fn a_column_that_changes_nothing_is_ignored() {
    let columns = [
        (LOG, "Anzahl|1|1|"),
        (LOG, "Transaction|100234|100235|100290"),
        (LOG, "RO Status|Open|Cancelled|"),
        (
            LOG,
            "Corrective Action|Installed new brake|Adjusted|Installed new tire",
        ),
        (LOG, "Repair Count|2|0|3"),
        (STOCK, "Stock Status|OK|Low|OK"),
        (STOCK, "Repairable|Y|N|Y"),
        (STOCK, "Last Movement|Issue|Receipt|Issue"),
        (TYPES, "BER Limit|65%|65%|"),
        (TYPES, "Price Date|2025-01-13||"),
        (TYPES, "Serial Tracked|Y|N|Y"),
        (LIVES, "Entry No|1|2|3"),
        (LOG, "No|1|2|3"),
        (LOG, "Number|7|8|9"),
        (LOG, "Work order|4711|4712|4790"),
        (LOG, "Mechanic|R|I|S"),
        (LOG, "Station|210|365|210"),
        (LOG, "Location|Oslo|Bergen|Oslo"),
        (LOG, "Delay Min|0|CNX|10"),
        (LOG, "MEL Qty|0|2|1"),
        (
            LOG,
            "Action taken|Replaced iaw AMM 32-41|Inspected and replaced the tire|Removed and installed a new one",
        ),
        (LOG, "Action|Repaired|Scrapped|Overhauled"),
        (LOG, "Status|Closed|Closed|Open"),
        (LOG, "Flight status|Delayed|Cancelled|"),
        (LOG, "Condition|Worn|Cut|Worn"),
        (LOG, "Warranty expiry|2027-01-01||"),
        (LOG, "Cost|400|200|400"),
        (LOG, "Removed by|12|14|12"),
        (STOCK, "Min Qty|1|2|0"),
        (STOCK, "Country|US|DE|FR"),
        (STOCK, "Status|Active|Active|Obsolete"),
        (STOCK, "Unit cost|5|6|7"),
        (LIVES, "Lot|A|B|C"),
        (LIVES, "Temperature|80|100|80"),
        (FITTED, "Condition|NEW|OH|SV"),
        (FLEET, "Delivered|2010-01-01|2011-01-01|"),
        (FLEET, "Status|Active|Active|"),
        (TYPES, "Supplier|Acme|Acme|Zed"),
        (TYPES, "Brake wear limit|2||"),
        (TYPES, "Qty per aircraft|4|2|2"),
    ];
    for (table, column) in columns {
        let (clean, file) = (read(table.join("\n")).unwrap(), with(table, column));
        let wider = read(&file).unwrap_or_else(|why| panic!("{file}{why}"));
        let columns = clean.columns.join(",");
        assert_eq!(shown(&wider, &columns), shown(&clean, &columns));
        assert!(
            !wider.kind.can_read_as(wider.columns.last().unwrap()),
            "{file}"
        );
    }
}

#[test]
fn the_mapping_that_a_question_offers_reads_the_column() {
    let answers = [
        (
            LOG,
            "Robbed|N|Y|N",
            "type",
            "removals: unscheduled / other / unscheduled",
        ),
        (
            LOG,
            "NFF|N|Y|N",
            "finding",
            "removals:  / no fault found / ",
        ),
        (
            STOCK,
            "On Hold|N|Y|N",
            "condition",
            "stock: serviceable / unserviceable / serviceable",
        ),
        (
            STOCK,
            "Usable|N|Y|N",
            "condition",
            "stock: unserviceable / serviceable / unserviceable",
        ),
        (LIVES, "Ended|F|S|F", "event", "lives: F / S / F"),
        (
            LIVES,
            "Failure Date|2025-01-13||2025-02-13",
            "event",
            "lives: 1 / 0 / 1",
        ),
    ];
    for (table, column, ours, cells) in answers {
        let (file, mapping) = (
            with(table, column),
            format!("{}={ours}", column.split('|').next().unwrap()),
        );
        let cause = read(&file).unwrap_err().cause;
        assert!(
            cause.contains(&format!("--map \"{mapping}\" to read it")),
            "{cause}"
        );
        let options = ReadOptions {
            map: vec![mapping.parse().unwrap()],
            ..ReadOptions::default()
        };
        assert_eq!(shown(&read_with(&file, &options), ours), cells);
    }
}

#[test]
fn a_log_that_says_what_is_left_in_stock_is_a_log() {
    assert_eq!(
        seen(
            "Tail,Component,Removal Date,On Hand\nN1,tire,2025-01-13,7",
            "date"
        ),
        "removals: 2025-01-13"
    );
    assert_notes(
        "Tail,Component,Date,Reason\nN1,tire,2025-01-13,Robbery",
        "every removal counts as a failure",
    );
}

#[test]
fn a_limit_keeps_the_unit_beside_it() {
    let limits = entries::<ComponentDetails>(
        "Component,Life Limit,Life Unit\nbrake,3000,Cycles\nslide,36,Months",
    );
    assert_eq!(limits[0].as_ref().unwrap().clock, Some(Clock::Cycles));
    assert!(limits[1].as_ref().unwrap_err().contains("Months"));
}

#[test]
fn a_kind_is_guessed_only_on_good_evidence() {
    let files = [
        ("component,Jan,Feb\nbrake,1,2", "a column for each month"),
        (
            "component,task,done\nbrake,grease,2025-01-13",
            "done holds dates",
        ),
        (
            "component,weight\nbrake,12",
            "the name is the only known column",
        ),
        ("component,ata,balance\nbrake,32,4", "balance is a quantity"),
        (
            "component,date,qty\nbrake,2025-01-31,4\nbrake,2025-02-28,2",
            "several days for one part",
        ),
        (
            "component,month,qty\nbrake,Jan,4",
            "month shows what was used",
        ),
        ("Tail,Crew\nN1,Blue\nN1,Red", "differ in Crew"),
        (
            "Tail,Component,Date,Tread mm,Pressure\nN1,tire,2025-01-13,4.5,200",
            "Tread mm holds measurements",
        ),
    ];
    for (file, why) in files {
        let cause = read(file).unwrap_err().cause;
        assert!(
            cause.contains(why) && cause.contains("give --kind"),
            "{file}: {cause}"
        );
    }
    let options = ReadOptions {
        kind: Some(Kind::Components),
        ..ReadOptions::default()
    };
    assert_eq!(
        shown(&read_with(files[2].0, &options), "component"),
        "components: brake"
    );
    assert_eq!(
        seen("component,supplier,remarks\nbrake,Acme,", "component"),
        "components: brake"
    );
    assert_eq!(
        seen("Component,P/N,Price\nbrake,B1,5\nbrake,B2,6", "part"),
        "parts: B1 / B2"
    );
}

#[test]
fn a_mapping_to_a_column_that_the_kind_lacks_is_an_error() {
    let options = ReadOptions {
        map: vec!["Cost=unit_cost".parse().unwrap()],
        ..ReadOptions::default()
    };
    let file = with(LOG, "Cost|1|2|3");
    let cause = Table::read("log", file.as_bytes(), Kind::STORED, &options)
        .unwrap_err()
        .cause;
    assert!(
        cause.contains("Cost is mapped to unit_cost, but a file of removals has no such column"),
        "{cause}"
    );
}

#[test]
fn rows_marked_void_are_left_out() {
    let options = ReadOptions {
        map: vec!["Status=void".parse().unwrap()],
        ..ReadOptions::default()
    };
    let table = read_with(&with(LOG, "Status|Closed|Cancelled|Closed"), &options);
    assert_eq!(shown(&table, "date"), "removals: 2025-01-13 / 2025-03-15");
    assert_notes(
        with(LOG, "Deleted|0|1|1"),
        "left out 2 rows (lines 3, 4), because of a mark in the column Deleted",
    );
}

#[test]
fn a_date_long_before_all_the_others_is_not_believed() {
    let days = (1..=6).map(|month| format!("N1,tire,2025-0{month}-13\n"));
    let log = format!("Tail,Component,Date\n{}", String::from_iter(days));
    let last = |date| {
        entries::<Named<Removal>>(format!("{log}N1,tire,{date}"))
            .pop()
            .unwrap()
    };
    assert!(
        last("2000-01-01")
            .unwrap_err()
            .contains("many years before")
    );
    assert!(last("1/1/1900").unwrap_err().contains("only a placeholder"));
    assert!(last("2019-01-01").is_ok());
}

#[test]
fn a_placeholder_is_no_end_of_an_installation() {
    for end in ["9999-12-31", "31/12/2099", "00/01/1900", "TBD"] {
        let file = format!("Tail,Component,Installed,Removal Date\nN1,tire,2025-01-13,{end}");
        assert_eq!(
            entries::<Named<InstallationRow>>(&file)[0]
                .as_ref()
                .unwrap()
                .facts
                .removed_on,
            None
        );
        assert_notes(file, "in Removal Date as empty");
    }
}

#[test]
fn what_cannot_be_seen_makes_no_other_name() {
    let names = [
        "N701TX\u{200e}",
        "N7\u{ad}01\u{2060}TX",
        "\u{200b}\u{202a}\u{3164}",
    ];
    let read = entries::<AircraftDetails>(format!(
        "aircraft,base\n{},Ko\u{308}ln\n",
        names.join(",Oslo\n")
    ));
    assert!(
        read[..2]
            .iter()
            .all(|it| it.as_ref().unwrap().registration == "N701TX")
    );
    assert_eq!(read[2], Err("aircraft: is required".into()));
    let base = entries::<AircraftDetails>("aircraft,base\nN1,Ko\u{308}ln")
        .remove(0)
        .unwrap()
        .base;
    assert_eq!(base.unwrap(), "K\u{f6}ln");
}
