//! The simulated regional airline, and the true laws of its components. All of it is invented.

use crate::domain::event::ShopOutcome::{self, Overhauled, Repaired};

pub const DAYS: usize = 1095;
/// The aircraft whose hour meter was changed, and the day.
pub const NEW_METER: (&str, usize) = ("SIM-423", DAYS - 200);
/// The aircraft whose flight log lacks a day, and that day.
pub const LOST_FLIGHTS: (&str, usize) = ("SIM-802", DAYS - 60);

pub struct DemoType {
    pub name: &'static str,
    /// Registration, letter, base, and hours a day.
    pub aircraft: &'static [(&'static str, &'static str, &'static str, f64)],
    pub cycles_per_hour: f64,
    /// Otherwise their totals are read each week.
    pub logs_flights: bool,
    pub components: &'static [DemoComponent],
}

pub struct DemoComponent {
    pub name: &'static str,
    pub serial_prefix: &'static str,
    /// Each position's characteristic life, in hours.
    pub etas: &'static [f64],
    pub beta: f64,
    /// Part numbers, each with a factor on life.
    pub parts: &'static [(&'static str, f64)],
    /// These three are as the simulator's component has them.
    pub hard_limit: Option<f64>,
    pub shop: Option<(usize, f64, ShopOutcome)>,
    pub causes: &'static [(&'static str, u32, &'static str)],
    /// On hand and on order today.
    pub stock: (i32, i32),
}

#[rustfmt::skip]
const TIRE_CAUSES: &[(&str, u32, &str)] = &[
    ("worn to limits", 30, "Worn out"), ("WTL, R/R", 22, "Worn out"), ("tread worn out", 18, "Worn out"),
    ("worn, no leak found", 5, "Worn out"), ("cord showing on shoulder", 5, "Cord shown"),
    ("ply exposed", 3, "Cord shown"), ("flat spot after RTO", 3, "Flat spot"),
    ("deep cut in tread", 3, "Deep cut"), ("losing pressure overnight", 1, "Leaking"),
    ("sidewall ripple", 2, ""), ("ripple on inboard sidewall", 1, ""), ("see tech log", 1, ""),
];

#[rustfmt::skip]
const BRAKE_CAUSES: &[(&str, u32, &str)] = &[
    ("wear pin flush", 10, "Brake worn"), ("brake WTL", 8, "Brake worn"),
    ("hyd leak at piston", 2, "Brake leak"), ("rotor cracked", 1, "Disc damaged"),
    ("dragging, hot on arrival", 1, "Brake dragging"),
];

#[rustfmt::skip]
pub const TYPES: &[DemoType] = &[
    DemoType {
        name: "Boeing 737",
        aircraft: &[
            ("SIM-701", "A", "North", 8.5), ("SIM-702", "B", "North", 8.0), ("SIM-703", "C", "North", 8.0),
            ("SIM-704", "D", "Coast", 7.0), ("SIM-705", "E", "Coast", 6.5),
        ],
        cycles_per_hour: 0.6, logs_flights: false,
        components: &[
            DemoComponent {
                name: "737 main tire", serial_prefix: "MT", etas: &[420.0; 4], beta: 3.4,
                parts: &[("TY-4410", 1.1), ("TY-4420", 0.88)], hard_limit: None, shop: None,
                causes: TIRE_CAUSES, stock: (14, 12),
            },
            DemoComponent {
                name: "737 brake", serial_prefix: "BR", etas: &[1150.0; 4], beta: 4.2,
                parts: &[("BK-2612", 1.0)], hard_limit: None, shop: Some((35, 0.0, Overhauled)),
                causes: BRAKE_CAUSES, stock: (5, 0),
            },
            DemoComponent {
                name: "VHF radio", serial_prefix: "VR", etas: &[4200.0; 2], beta: 1.0,
                parts: &[("RT-900", 1.0)], hard_limit: None, shop: Some((21, 0.3, Repaired)),
                causes: &[
                    ("INOP", 4, "Inoperative"), ("no power", 2, "Inoperative"),
                    ("intermittent tx", 3, "Intermittent"), ("crew report, see log", 1, ""),
                ],
                stock: (4, 0),
            },
            DemoComponent {
                name: "Weather radar", serial_prefix: "WX", etas: &[32_000.0], beta: 1.3,
                parts: &[("WR-70", 1.0)], hard_limit: None, shop: None,
                causes: &[("no display", 1, "Inoperative")], stock: (2, 0),
            },
        ],
    },
    DemoType {
        name: "Dash 8 Q400",
        aircraft: &[("SIM-801", "F", "Coast", 4.5), ("SIM-802", "G", "Coast", 4.0), ("SIM-803", "H", "Island", 4.0)],
        cycles_per_hour: 1.3, logs_flights: true,
        components: &[
            DemoComponent {
                name: "Q400 tire", serial_prefix: "DT", etas: &[250.0, 250.0, 250.0, 250.0, 145.0, 145.0],
                beta: 3.0, parts: &[("TY-3120", 1.0)], hard_limit: None, shop: None,
                causes: TIRE_CAUSES, stock: (60, 40),
            },
            DemoComponent {
                name: "Starter generator", serial_prefix: "SG", etas: &[1700.0; 2], beta: 2.2,
                parts: &[("SG-230", 1.0)], hard_limit: Some(1200.0), shop: Some((28, 0.0, Overhauled)),
                causes: &[("no rotation", 2, "Inoperative"), ("no output on run-up", 1, "Inoperative")],
                stock: (1, 0),
            },
        ],
    },
    DemoType {
        name: "ATR 72",
        aircraft: &[("SIM-421", "J", "Valley", 6.4), ("SIM-422", "K", "Valley", 6.0), ("SIM-423", "L", "Valley", 5.2)],
        cycles_per_hour: 1.1, logs_flights: false,
        components: &[DemoComponent {
            name: "ATR turbine", serial_prefix: "TB", etas: &[2300.0; 2], beta: 1.8,
            parts: &[("TU-72", 1.0)], hard_limit: Some(6000.0), shop: Some((90, 0.0, Overhauled)),
            causes: &[
                ("1st stage blade cracked", 6, "Structure"), ("vanes burnt on borescope", 4, "Structure"),
                ("low torque", 2, "Performance"), ("oil leak at rear bearing", 1, "Leak"),
                ("FOD", 1, "Foreign object damage"),
            ],
            stock: (4, 0),
        },
        DemoComponent {
            name: "ATR tire", serial_prefix: "AT", etas: &[380.0, 380.0, 380.0, 380.0, 300.0, 300.0],
            beta: 3.6, parts: &[("TY-2240", 1.0)], hard_limit: None, shop: None,
            causes: TIRE_CAUSES, stock: (64, 30),
        },
        DemoComponent {
            name: "ATR brake", serial_prefix: "AB", etas: &[1900.0; 4], beta: 4.0,
            parts: &[("BK-1450", 1.0)], hard_limit: None, shop: Some((30, 0.0, Overhauled)),
            causes: BRAKE_CAUSES, stock: (6, 0),
        }],
    },
];

/// The files that need no simulating.
pub const REFERENCE: [(&str, &str); 3] = [
    (
        "components",
        "component,ata,symbol,clock,age_from,hard_limit,maker_interval,unit_cost,planned_cost,failure_cost,lead_days,repair_days,scrap_rate
737 main tire,32,P,hours,,,,1900,2400,6500,30,,
737 brake,32,B,hours,,,1400,18000,9000,21000,60,35,0.05
VHF radio,23,,hours,,,,9500,1500,4000,45,21,0.02
Weather radar,34,,hours,,,,42000,3000,12000,90,,
Q400 tire,32,P,hours,,,,850,1100,3200,30,,
Starter generator,24,,hours,overhaul,1200,,14000,4200,16000,75,28,0.05
ATR tire,32,P,hours,,,,780,1000,3000,30,,
ATR brake,32,B,hours,,,,14000,7000,17000,60,30,0.05
ATR turbine,72,T,hours,overhaul,6000,6000,380000,120000,410000,180,90,0.05",
    ),
    (
        "parts",
        "component,part,maker
737 main tire,TY-4410,Maker A
737 main tire,TY-4420,Maker B",
    ),
    (
        "positions",
        "type,component,position,name,side
Boeing 737,737 main tire,1,Right outboard,right
Boeing 737,737 main tire,2,Right inboard,right
Boeing 737,737 main tire,3,Left inboard,left
Boeing 737,737 main tire,4,Left outboard,left
Boeing 737,VHF radio,1,Captain,left
Boeing 737,VHF radio,2,First officer,right
Boeing 737,Weather radar,1,Radome,nose
Dash 8 Q400,Starter generator,1,Left engine,left
Dash 8 Q400,Starter generator,2,Right engine,right
ATR 72,ATR turbine,1,Left engine,left
ATR 72,ATR turbine,2,Right engine,right
ATR 72,ATR tire,1,Left outboard,left
ATR 72,ATR tire,2,Left inboard,left
ATR 72,ATR tire,3,Right inboard,right
ATR 72,ATR tire,4,Right outboard,right
ATR 72,ATR tire,5,Left nose,nose
ATR 72,ATR tire,6,Right nose,nose",
    ),
];
