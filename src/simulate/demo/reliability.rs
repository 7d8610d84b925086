//! The demo's reliability programme: delays, a bad batch that was dealt with, and a rogue unit.

use chrono::Days;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_distr::Exp1;

use super::scenario::DAYS;
use super::{INSTALLATIONS, REMOVALS, SEED};
use crate::domain::Date;
use crate::domain::event::ShopOutcome;
use crate::simulate::{
    Random, SimulatedAircraft, SimulatedComponent, SimulatedEvent, SimulatedUnit,
};

const SENSOR: &str = "Anti-skid sensor";
const HANDSET: &str = "Cabin handset";
/// The sensors that were fitted on these days were of a bad batch.
const BAD_BATCH: std::ops::Range<usize> = DAYS - 450..DAYS - 270;
const DELAY_MINUTES: [u32; 5] = [15, 25, 40, 75, 180];
const SHARE_DELAYED: f64 = 0.2;

/// A row under [`REMOVALS`], and a column for its delay.
pub fn with_delay(event: &SimulatedEvent, row: String, random: &mut Random) -> String {
    let is_delayed = event.off.is_some_and(|it| it.fails) && random.gen_bool(SHARE_DELAYED);
    let minutes = DELAY_MINUTES.choose(random).filter(|_| is_delayed);
    format!("{row},{}", crate::simulate::rows::text(minutes))
}

/// Each file's kind and text.
pub fn files(jets: &[SimulatedAircraft], today: Date) -> [(&'static str, String); 4] {
    let mut random = Random::seed_from_u64(SEED);
    let sensor = SimulatedComponent {
        name: SENSOR.into(),
        causes: &[
            ("no output", 2, "Inoperative"),
            ("erratic signal", 1, "Intermittent"),
        ],
        ..SimulatedComponent::default()
    };
    let handset = SimulatedComponent {
        name: HANDSET.into(),
        shop: Some((10, 0.6, ShopOutcome::Repaired)),
        causes: &[("cuts out", 1, "Intermittent")],
        rogue: Some((0, 0.01)),
        ..SimulatedComponent::default()
    };
    let mut installations = vec![INSTALLATIONS.to_owned()];
    let mut removals = vec![format!("{REMOVALS},delay_minutes")];
    for (component, part, positions, mean_life) in [
        (&sensor, "AS-40", 4, 2000.0),
        (&handset, "CH-12", 3, 2500.0),
    ] {
        let draw = |_, day, random: &mut Random| {
            let is_bad =
                component.name == SENSOR && BAD_BATCH.contains(&day) && random.gen_bool(0.75);
            SimulatedUnit {
                part,
                life: 10.0
                    + mean_life * random.sample::<f64, _>(Exp1) * if is_bad { 0.04 } else { 1.0 },
                ..SimulatedUnit::default()
            }
        };
        let places = jets
            .iter()
            .flat_map(|it| (1..=positions).map(move |at| (it, at)));
        let serial = |number: usize| format!("{}{:04}", &part[..2], number + 1);
        for event in Vec::from_iter(component.fly(places, &mut random, draw)) {
            match event.off {
                None => installations.push(event.row(INSTALLATIONS, serial)),
                Some(_) => {
                    removals.push(with_delay(&event, event.row(REMOVALS, serial), &mut random))
                }
            }
        }
    }
    let on = |day: usize| today - Days::new((DAYS - day) as u64);
    let investigation = format!(
        "component,type,month,owner,finding,action,due_on,done_on\n{SENSOR},Boeing 737,{},demo,\
         One batch lets in water,The batch was taken off the shelf,{},{1}",
        on(BAD_BATCH.start + 90).format("%Y-%m"),
        on(BAD_BATCH.end),
    );
    let components = format!(
        "component,ata,clock,maker_mtbur,unit_cost,lead_days,repair_days\n{SENSOR},32,hours,4000,700,30,\n{HANDSET},23,hours,2500,1200,45,10"
    );
    [
        ("components with a maker's MTBUR", components),
        (
            "installations of sensors and handsets",
            installations.join("\n"),
        ),
        ("removals of sensors and handsets", removals.join("\n")),
        ("investigations", investigation),
    ]
}
