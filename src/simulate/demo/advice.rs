//! What the demo's advice rests on: criticalities, and a few consumables with an issue history.

use chrono::Months;
use rand::{Rng, SeedableRng};

use super::SEED;
use crate::domain::Date;
use crate::domain::horizon::month_of;
use crate::simulate::Random;

const MONTHS: u32 = 36;
const CRITICALITIES: &str = "component,criticality,shortage_cost
737 main tire,no-go,
Q400 tire,no-go,
737 brake,C,1500
737 bleed valve,C,
VHF radio,B,
Weather radar,C,";

/// Each with its price in USD, lead days, stock, chance of an issue in a month, and largest issue.
const CONSUMABLES: [(&str, f64, u32, u32, f64, u32); 4] = [
    ("Oil filter", 85.0, 21, 14, 1.0, 24),
    ("Wheel bearing seal", 32.0, 45, 60, 0.6, 16),
    ("Igniter plug", 640.0, 60, 3, 0.3, 4),
    ("Wiper blade", 120.0, 30, 90, 0.15, 4),
];

/// Each file's kind and text.
pub fn files(today: Date) -> [(&'static str, String); 3] {
    let mut random = Random::seed_from_u64(SEED);
    let months = (1..=MONTHS).rev().map(|back| {
        (month_of(today) - Months::new(back))
            .format(",%Y-%m")
            .to_string()
    });
    let mut issues = format!(
        "component,unit_cost,currency,lead_days{}",
        String::from_iter(months)
    );
    let mut stock = "component,on_hand".to_owned();
    for (name, price, lead_days, on_hand, chance, most) in CONSUMABLES {
        let each = (0..MONTHS).map(|_| {
            format!(
                ",{}",
                u32::from(random.gen_bool(chance)) * random.gen_range(most / 2..=most)
            )
        });
        issues += &format!(
            "\n{name},{price},USD,{lead_days}{}",
            String::from_iter(each)
        );
        stock += &format!("\n{name},{on_hand}");
    }
    [
        ("criticalities", CRITICALITIES.into()),
        ("issues by month", issues),
        ("stock of consumables", stock),
    ]
}
