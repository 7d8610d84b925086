//! The demo's limits: one that was raised, one that was lowered, expiry dates, and an unknown age.

use chrono::{Days, Months};
use rand::{Rng, SeedableRng};
use rand_distr::Exp1;

use super::scenario::DAYS;
use super::{INSTALLATIONS, REMOVALS, SEED};
use crate::domain::Date;
use crate::domain::event::ShopOutcome;
use crate::models::life::{Curve, Weibull};
use crate::simulate::{Random, SimulatedAircraft, SimulatedComponent, SimulatedUnit};

const COMPONENTS: &str =
    "component,ata,clock,age_from,limit_hours,limit_days,unit_cost,planned_cost,failure_cost,lead_days,repair_days
737 fuel pump,28,hours,overhaul,1500,,11000,3500,15000,60,30
Propeller hub,61,hours,overhaul,10000,6 years,190000,45000,160000,240,60
Escape slide,25,days,overhaul,,36 months,36000,6000,9000,150,28";
const PUMP_LIMITS: [f64; 2] = [1500.0, 2400.0];
const PUMP_RAISED_DAYS_AGO: usize = 150;
/// Each hub's part number, its hours since overhaul today, and the months since then.
const HUBS: [(&str, f64, u32); 6] = [
    ("PH-60", 8400.0, 62),
    ("PH-61", 9750.0, 66),
    ("PH-60", 7700.0, 58),
    ("PH-61", 6100.0, 70),
    ("PH-60", 5200.0, 41),
    ("PH-61", 4900.0, 39),
];
/// For each slide that is fitted, the days from today to its expiry. One has no dates on record.
const SLIDES: [Option<i64>; 5] = [Some(24), Some(75), None, Some(410), Some(820)];
/// The same for the spares.
const SPARE_SLIDES: [i64; 3] = [-12, 45, 700];

/// Each file's kind and text.
pub fn files(
    jets: &[SimulatedAircraft],
    turboprops: &[SimulatedAircraft],
    today: Date,
) -> Vec<(&'static str, String)> {
    let ago = |days: usize| today - Days::new(days as u64);
    let limits = format!(
        "component,clock,limit,part,date\n737 fuel pump,hours,{},,{}\nPropeller hub,hours,8000,PH-60,{}",
        PUMP_LIMITS[1],
        ago(PUMP_RAISED_DAYS_AGO),
        ago(6),
    );
    let stock = format!(
        "component,part,on_hand,in_repair\n737 fuel pump,FP-28,4,1\nPropeller hub,PH-61,1,0\nEscape slide,ES-7,{},0",
        SPARE_SLIDES.len()
    );
    let (mut installations, removals) = pumps(jets);
    let mut units = vec!["component,serial,part,overhauled_on,expires_on".to_owned()];
    let places = turboprops.iter().flat_map(|it| [(it, 1), (it, 2)]);
    for (number, ((aircraft, position), (part, hours, months))) in (1..).zip(places.zip(HUBS)) {
        let before = hours - (aircraft.hours_on(DAYS - 1) - aircraft.hours_on(0));
        let (name, date) = (&aircraft.registration, aircraft.first_date);
        installations.push(format!(
            "{name},Propeller hub,{date},{position},{part},PH{number:04},,,{:.0}",
            before.max(0.0)
        ));
        units.push(format!(
            "Propeller hub,PH{number:04},{part},{},",
            today - Months::new(months)
        ));
    }
    let mut slide = |number: usize, days: i64| {
        let expires_on = today + chrono::TimeDelta::days(days);
        units.push(format!("Escape slide,ES{number:04},ES-7,,{expires_on}"));
        expires_on - Months::new(36)
    };
    for (number, (aircraft, days)) in (1..).zip(jets.iter().zip(SLIDES)) {
        let fitted_on = days.map_or(ago(400), |days| slide(number, days) + Days::new(20));
        installations.push(format!(
            "{},Escape slide,{fitted_on},1,ES-7,ES{number:04},,,",
            aircraft.registration
        ));
    }
    for (number, days) in (SLIDES.len() + 1..).zip(SPARE_SLIDES) {
        slide(number, days);
    }
    vec![
        ("components with limits", COMPONENTS.into()),
        ("limits", limits),
        ("units", units.join("\n")),
        ("installations with limits", installations.join("\n")),
        ("removals with limits", removals.join("\n")),
        ("stock with limits", stock),
    ]
}

/// Their installations and their removals.
fn pumps(jets: &[SimulatedAircraft]) -> (Vec<String>, Vec<String>) {
    let component = SimulatedComponent {
        name: "737 fuel pump".into(),
        hard_limit: Some(PUMP_LIMITS[0]),
        limit_change: Some((DAYS - PUMP_RAISED_DAYS_AGO, PUMP_LIMITS[1])),
        shop: Some((30, 0.0, ShopOutcome::Overhauled)),
        causes: &[
            ("low pressure light", 3, "Inoperative"),
            ("leaking at seal", 1, ""),
        ],
        ..SimulatedComponent::default()
    };
    let law = Weibull::new(2.6, 2900.0);
    let draw = |_, day, random: &mut Random| {
        let age = if day == 0 {
            random.gen_range(0.0..1200.0_f64).round()
        } else {
            0.0
        };
        let hazard = law.cumulative_hazard(age) + random.sample::<f64, _>(Exp1);
        SimulatedUnit {
            part: "FP-28",
            age,
            life: law.age_at_cumulative_hazard(hazard),
            ..SimulatedUnit::default()
        }
    };
    let (mut installations, mut removals) =
        (vec![INSTALLATIONS.to_owned()], vec![REMOVALS.to_owned()]);
    let positions = jets.iter().flat_map(|it| (1..=4).map(move |at| (it, at)));
    let serial = |number| format!("FP{:04}", number + 1);
    for event in component.fly(positions, Random::seed_from_u64(SEED), draw) {
        match event.off {
            None => installations.push(event.row(INSTALLATIONS, serial)),
            Some(_) => removals.push(event.row(REMOVALS, serial)),
        }
    }
    (installations, removals)
}
