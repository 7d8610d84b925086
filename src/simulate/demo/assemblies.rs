//! The demo's engines, each with a hot section that holds two life-limited parts. One engine has moved
//! between aircraft with a shop visit between, one is off, and one disk is near its limit.

use super::scenario::DAYS;
use crate::simulate::SimulatedAircraft;

const COMPONENTS: &str =
    "component,ata,clock,age_from,hard_limit,part_of,unit_cost,lead_days,repair_days
Q400 engine,72,hours,,,,1400000,365,120
Hot section,72,hours,overhaul,12000,Q400 engine,380000,240,90
HP turbine disk,72,cycles,new,15000,Hot section,145000,240,
HP impeller,72,cycles,new,24000,Hot section,120000,240,";
const DISK_LIMIT: f64 = 15_000.0;
/// For each engine that was fitted on the first day, the cycles that its disk would have left today if it had stayed on.
const DISK_CYCLES_LEFT: [f64; 6] = [5200.0, 340.0, -1700.0, 7900.0, 2600.0, 4100.0];
const CHANGED_ON: [usize; 2] = [DAYS - 400, DAYS - 150];

/// Each file's kind and text.
pub fn files(turboprops: &[SimulatedAircraft]) -> [(&'static str, String); 3] {
    let mut installations = vec![
        "aircraft,component,installed_on,position,serial,parent_serial,cycles_since_new,hours_since_overhaul".to_owned(),
    ];
    let (first_date, date) = (turboprops[0].first_date, |day| turboprops[0].date(day));
    let places = turboprops.iter().flat_map(|it| [(it, 1), (it, 2)]);
    let mut disk_ages = Vec::new();
    for (number, ((aircraft, position), left)) in (1..).zip(places.zip(DISK_CYCLES_LEFT)) {
        let [first, last] = [0, DAYS - 1].map(|day| aircraft.cycles_at(aircraft.hours_on(day)));
        disk_ages.push(DISK_LIMIT - left - (last - first));
        installations.push(format!(
            "{},Q400 engine,{first_date},{position},EN{number:04},,,",
            aircraft.registration
        ));
    }
    // The last is a spare, with new parts.
    for (number, age) in (1..).zip(disk_ages.into_iter().chain([0.0])) {
        installations.extend([
            format!(
                ",Hot section,{first_date},,HS{number:04},EN{number:04},{age},{}",
                (age / 3.0).round()
            ),
            format!(",HP turbine disk,{first_date},,HD{number:04},HS{number:04},{age},"),
            format!(",HP impeller,{first_date},,IM{number:04},HS{number:04},{age},"),
        ]);
    }
    let ([second, third], [out, back]) =
        ([1, 2].map(|at| &turboprops[at].registration), CHANGED_ON);
    let removals = format!(
        "aircraft,component,date,position,type,cause,serial_off,serial_on,cycles_since_new_on,outcome,finding_date
{second},Q400 engine,{},1,scheduled,disk near its limit,EN0003,EN0007,,repaired,{}
{second},HP turbine disk,{},,scheduled,time expired,HD0003,HD0008,0,scrapped,
{third},Q400 engine,{},2,unscheduled,metal on chip detector,EN0006,EN0003,,repaired,{}",
        date(out),
        date(out + 110),
        date(out + 40),
        date(back),
        date(back + 125),
    );
    [
        ("engine types", COMPONENTS.into()),
        ("engines and their parts", installations.join("\n")),
        ("engine changes", removals),
    ]
}
