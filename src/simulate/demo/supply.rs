//! The demo's supply chain: stations, a superseded part, a slow vendor and a poor one, orders and loans.

use chrono::TimeDelta;
use rand::{Rng, SeedableRng};
use rand_distr::Exp1;

use super::scenario::DAYS;
use super::{INSTALLATIONS, SEED};
use crate::domain::Date;
use crate::domain::event::ShopOutcome;
use crate::models::life::{Curve, Weibull};
use crate::simulate::{
    REPAIRS, Random, SimulatedAircraft, SimulatedComponent, SimulatedUnit, SimulatedVendor,
    shelf_on,
};

const VALVE: &str = "737 bleed valve";
const STANDARDS: [&str; 2] = ["BV-36-1", "BV-36-2"];
/// Valves that were bought before this day are of the old standard.
const MODIFIED_ON: usize = 60;
const REMOVALS: &str = "aircraft,component,date,position,hours,cycles,type,cause,category,part_off,serial_off,part_on,serial_on";

#[rustfmt::skip]
const VENDORS: &[SimulatedVendor] = &[
    SimulatedVendor { name: "Vendor A", slowness: 0.9, life_factor: 1.0 },
    SimulatedVendor { name: "Vendor B", slowness: 1.8, life_factor: 1.0 },
    SimulatedVendor { name: "Vendor C", slowness: 0.9, life_factor: 0.45 },
];

const REFERENCE: [(&str, &str); 4] = [
    (
        "stations",
        "station,main,transit_days\nNorth,yes,0\nCoast,no,1\nIsland,no,3\nValley,no,2",
    ),
    ("currencies", "currency,rate\nEUR,1\nUSD,0.92"),
    (
        "components with vendors",
        "component,ata,clock,planned_cost,failure_cost,lead_days,repair_days\n737 bleed valve,36,hours,2000,9000,60,25",
    ),
    (
        "parts with standards",
        "component,part,replaced_by,interchange,unit_cost,currency,lead_days,supplier
737 bleed valve,BV-36-1,BV-36-2,one way,,,,
737 bleed valve,BV-36-2,,,16500,USD,45,Supplier A",
    ),
];

/// The days since the slow vendor got each of three more valves, which it still has.
const HELD_FOR_DAYS: [i64; 3] = [61, 52, 44];

/// Days from today, the rest of the row, and the days from today to when it is due.
const MOVEMENTS: [(i64, &str, Option<i64>); 11] = [
    (
        -40,
        "737 brake,order,3,BK-2612,PO-1,Supplier B,18000,,,",
        Some(20),
    ),
    (
        -40,
        "VHF radio,order,1,RT-900,PO-1,Supplier B,9500,,,",
        Some(-3),
    ),
    (-6, "737 brake,receive,1,BK-2612,PO-1,,,,,", None),
    (
        -30,
        "Weather radar,lend,1,WR-70,L-17,Operator A,,,,",
        Some(-2),
    ),
    (
        -9,
        "VHF radio,exchange in,1,RT-900,X-4,Supplier B,,,,",
        Some(12),
    ),
    (
        0,
        "737 main tire,transfer,2,TY-4410,,,,,North,Coast",
        Some(0),
    ),
    (0, "Q400 tire,transfer,6,TY-3120,,,,,North,Coast", Some(0)),
    (0, "ATR tire,transfer,12,TY-2240,,,,,North,Valley", Some(0)),
    (0, "ATR brake,transfer,2,BK-1450,,,,,North,Valley", Some(0)),
    (0, "Q400 tire,transfer,4,TY-3120,,,,,North,Island", None),
    (
        0,
        "737 main tire,quarantine,1,TY-4410,No certificate,,,,North,",
        None,
    ),
];

/// Each file's kind and text.
pub fn files(jets: &[SimulatedAircraft], today: Date) -> Vec<(&'static str, String)> {
    let component = SimulatedComponent {
        name: VALVE.into(),
        shop: Some((25, 0.1, ShopOutcome::Repaired)),
        causes: &[
            ("stuck closed", 3, "Inoperative"),
            ("air leak at body", 1, ""),
        ],
        vendors: VENDORS,
        superseded: Some(STANDARDS[0]),
        ..SimulatedComponent::default()
    };
    let draw = |_, day, random: &mut Random| SimulatedUnit {
        part: STANDARDS[usize::from(day >= MODIFIED_ON)],
        life: Weibull::new(2.2, 1100.0).age_at_cumulative_hazard(random.sample(Exp1)),
        ..SimulatedUnit::default()
    };
    let positions = jets.iter().flat_map(|it| (1..=4).map(move |at| (it, at)));
    let events = Vec::from_iter(component.fly(positions, Random::seed_from_u64(SEED), draw));
    let serial = |number| format!("BV{:04}", number + 1);
    let (first, later) = events.split_at(events.partition_point(|it| it.off.is_none()));

    // The unit that came off last has not been sent yet.
    let sent = (1001..).zip(&later[..later.len() - 1]);
    let repairs = sent.map(|(number, it)| {
        let cost = if it.shop.outcome.is_some() {
            2400 + number % 7 * 150
        } else {
            450
        };
        let cost = it.shop.date.map(|_| cost.to_string()).unwrap_or_default();
        format!("{},RO-{number},{cost},USD", it.repair_row(serial))
    });
    let shelf = shelf_on(&events, DAYS);
    let stock = shelf.iter().enumerate().map(|(at, it)| {
        let station = if at == 0 { "Coast,C1" } else { "North,A3" };
        format!("{VALVE},{},{},{station}", it.part, serial(it.number))
    });
    let from_today = |days| today + TimeDelta::days(days);
    let held = (901..).zip(HELD_FOR_DAYS).map(|(number, days)| {
        let (sent, promised, part) = (from_today(-days), from_today(25 - days), STANDARDS[1]);
        format!("{VALVE},BV0{number},{part},Vendor B,{sent},{promised},,,,RO-{number},,USD")
    });
    let movements = MOVEMENTS.map(|(day, row, due)| {
        format!(
            "{row},{},{}",
            from_today(day),
            due.map(|it| from_today(it).to_string()).unwrap_or_default()
        )
    });
    let mut files = Vec::from(REFERENCE.map(|(kind, text)| (kind, text.to_owned())));
    files.extend([
        ("installations with vendors", file(INSTALLATIONS, first.iter().map(|it| it.row(INSTALLATIONS, serial)))),
        ("removals with vendors", file(REMOVALS, later.iter().map(|it| it.row(REMOVALS, serial)))),
        ("repair orders", file(&format!("{REPAIRS},order,cost,currency"), repairs.chain(held))),
        ("stock by serial", file("component,part,serial,station,bin", stock)),
        ("stock before a loan", format!("component,part,on_hand,date\nWeather radar,WR-70,3,{}", from_today(-60))),
        ("movements", file("component,movement,quantity,part,reference,supplier,unit_cost,currency,station,to_station,date,due_on", movements)),
    ]);
    files
}

fn file(header: &str, rows: impl IntoIterator<Item = String>) -> String {
    rows.into_iter()
        .fold(header.to_owned(), |text, row| text + "\n" + &row)
}
