use super::*;
use crate::planning::example::{Example, assert_near, day};

fn first_unit(example: &Example) -> DueUnit {
    example.planned(|it| it.due_units()).remove(0)
}

#[test]
fn a_unit_is_due_when_its_flying_reaches_the_limit() {
    let unit = first_unit(&Example::limit_only());
    assert_eq!(
        (unit.due_on, unit.limit_on),
        (Some(day(110)), Some(day(110)))
    );
    assert_eq!(
        (unit.status, unit.driver),
        (Status::DueSoon, Driver::HardLimit)
    );
    assert_eq!(unit.to_limit, Some(100.0));
    assert_near(unit.life_used.unwrap(), 1000.0 / 1100.0);
    // Two come off that week, and there is one spare.
    assert_eq!(unit.chance_of_spare, Some(0.5));
}

#[test]
fn only_a_limit_makes_a_unit_overdue() {
    let mut example = Example::limit_only();
    example.replace_at(900.0);
    let unit = first_unit(&example);
    assert_eq!(
        (unit.status, unit.driver),
        (Status::DueSoon, Driver::Policy)
    );
    assert_eq!(unit.limit_on, Some(day(110)));
    example.as_of = 112;
    let unit = first_unit(&example);
    assert_eq!((unit.status, unit.to_limit), (Status::Overdue, Some(-20.0)));
}

#[test]
fn a_package_takes_what_is_due_on_its_aircraft_within_the_window() {
    let unit = first_unit(&Example::limit_only());
    let units =
        [("N1", 95), ("N1", 114), ("N1", 115), ("N2", 101)].map(|(aircraft, due)| DueUnit {
            aircraft: aircraft.into(),
            due_on: Some(day(due)),
            ..unit.clone()
        });
    let packages = packages(&units, 14.0, day(100));
    let sizes = Vec::from_iter(packages.iter().map(|it| (it.date, it.units.len())));
    assert_eq!(sizes, [(day(100), 2), (day(101), 1), (day(115), 1)]);
}
