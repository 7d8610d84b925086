use super::*;
use crate::domain::ComponentId;
use crate::domain::event::{Installation, PriorUse, Recorded, Removal};
use crate::domain::pairing::{Airframes, Pairing, pair};

const WHEEL: ComponentId = ComponentId(1);
const TIRE: ComponentId = ComponentId(2);

fn day(number: u64) -> Date {
    Date::from_ymd_opt(2024, 1, 1).unwrap() + chrono::Days::new(number)
}

fn unit(serial: &str) -> Unit {
    Unit {
        serial: Some(serial.into()).filter(|_| !serial.is_empty()),
        part: None,
    }
}

/// W1 is in position 3 of aircraft 1 until day 50, when W2 takes its place. From day 80 it is in position 4 of aircraft 2.
#[derive(Default)]
struct Tires {
    placements: Vec<Placement>,
    events: Events,
}

impl Tires {
    fn id(&self) -> EventId {
        EventId(
            (self.placements.len() + self.events.removals.len() + self.events.installations.len())
                as i64,
        )
    }

    fn put(mut self, serial: &str, wheel: &str, on_day: u64, position: Option<&str>) -> Self {
        self.placements.push(Placement {
            id: self.id(),
            component_id: TIRE,
            parent: ParentUnit {
                component: WHEEL,
                serial: wheel.into(),
            },
            aircraft_id: None,
            installation: Installation {
                date: day(on_day),
                unit: unit(serial),
                position: position.map(Into::into),
                ..Installation::default()
            },
            removed_on: None,
        });
        self
    }

    fn change(mut self, on_day: u64, position: Option<&str>, off: &str, on: &str) -> Self {
        let facts = Removal {
            position: position.map(Into::into),
            off: unit(off),
            on: unit(on),
            ..Removal::on(day(on_day))
        };
        self.events.removals.push(Recorded {
            id: self.id(),
            aircraft_id: AircraftId(1),
            component_id: TIRE,
            facts,
        });
        self
    }

    fn fit_alone(mut self, serial: &str, on_day: u64) -> Self {
        let facts = Installation {
            date: day(on_day),
            unit: unit(serial),
            position: Some("3".into()),
            ..Installation::default()
        };
        self.events.installations.push(Recorded {
            id: self.id(),
            aircraft_id: AircraftId(1),
            component_id: TIRE,
            facts,
        });
        self
    }

    fn paired(&self) -> Pairing {
        let wheel = |serial, aircraft, position: &str, on, off: Option<u64>| Fitment {
            aircraft_id: AircraftId(aircraft),
            component_id: WHEEL,
            position: Some(position.into()),
            unit: unit(serial),
            on_date: Some(day(on)),
            off_date: off.map(day),
            ..Fitment::default()
        };
        let wheels = vec![
            wheel("W1", 2, "4", 80, None),
            wheel("W1", 1, "3", 0, Some(50)),
            wheel("W2", 1, "3", 50, None),
        ];
        let nesting = Nesting::new(self.placements.clone(), wheels);
        pair(
            &self.events,
            &Airframes {
                nesting,
                ..Airframes::default()
            },
        )
    }

    /// Each as its serial, aircraft, position and days, with a star if a removal ended it.
    #[track_caller]
    fn fitments(&self) -> Vec<String> {
        let pairing = self.paired();
        assert_eq!(pairing.conflicts, []);
        let shown = |it: &Fitment| {
            let [on, off] = [it.on_date, it.off_date]
                .map(|date| date.map_or(String::new(), |it| (it - day(0)).num_days().to_string()));
            let (position, star) = (
                it.position.as_deref().unwrap_or("none"),
                if it.removal_id.is_some() { "*" } else { "" },
            );
            format!(
                "{} {}:{position} {on}-{off}{star}",
                it.unit_name(),
                it.aircraft_id
            )
        };
        let mut all = Vec::from_iter(pairing.fitments.iter().map(shown));
        all.sort();
        all
    }

    #[track_caller]
    fn refusal(&self) -> String {
        self.paired().conflicts[0].parties[0].1.message.clone()
    }
}

fn t1_in_w1() -> Tires {
    Tires::default().put("T1", "W1", 0, None)
}

#[test]
fn a_unit_goes_where_its_parent_goes_and_is_not_removed() {
    assert_eq!(t1_in_w1().fitments(), ["T1 1:3 0-50", "T1 2:4 80-"]);
    let two = Tires::default()
        .put("T1", "W1", 0, Some("A"))
        .put("T2", "W1", 20, Some("B"));
    assert_eq!(
        two.change(30, Some("3/B"), "", "T3").fitments()[2..],
        ["T2 1:3/B 20-30*", "T3 1:3/B 30-50", "T3 2:4/B 80-"]
    );
}

#[test]
fn a_change_in_the_shop_ends_the_last_flight_and_the_successor_waits_for_the_next() {
    assert_eq!(
        t1_in_w1().change(60, None, "T1", "T2").fitments(),
        ["T1 1:3 0-50*", "T2 2:4 80-"]
    );
    let named_later = t1_in_w1()
        .change(60, None, "T1", "")
        .put("T2", "W1", 70, None);
    assert_eq!(named_later.fitments(), ["T1 1:3 0-50*", "T2 2:4 80-"]);
}

#[test]
fn when_both_are_changed_on_one_day_the_new_unit_is_in_the_new_parent() {
    let wanted = ["T1 1:3 0-50*", "T2 1:3 50-"];
    assert_eq!(
        t1_in_w1().change(50, Some("3"), "", "T2").fitments(),
        wanted
    );
    assert_eq!(
        t1_in_w1()
            .put("T2", "W2", 10, None)
            .change(50, Some("3"), "", "T2")
            .fitments(),
        wanted
    );
    assert_eq!(
        t1_in_w1()
            .put("T2", "W2", 50, None)
            .change(50, Some("3"), "T1", "")
            .fitments(),
        wanted
    );
}

#[test]
fn stated_ages_wait_for_the_first_flight_even_in_another_parent() {
    let mut tires = Tires::default()
        .put("T1", "SPARE", 0, None)
        .put("T1", "W1", 60, None);
    let stated = PriorUse {
        since_new: Totals {
            hours: None,
            cycles: Some(70),
        },
        ..PriorUse::default()
    };
    (
        tires.placements[0].installation.prior_use,
        tires.placements[0].removed_on,
    ) = (stated, Some(day(60)));
    assert_eq!(tires.fitments(), ["T1 2:4 80-"]);
    assert_eq!(
        tires.paired().fitments[0].inside.as_ref().unwrap().stated,
        stated
    );
}

#[test]
fn a_unit_of_the_aircraft_can_be_put_inside_a_parent_that_is_there() {
    let tires = Tires::default()
        .fit_alone("T1", 0)
        .put("T1", "W1", 30, None);
    assert_eq!(
        tires.fitments(),
        ["T1 1:3 0-30", "T1 1:3 30-50", "T1 2:4 80-"]
    );
}

#[test]
fn a_unit_in_two_places_or_two_in_one_is_a_conflict() {
    assert!(
        t1_in_w1()
            .put("T1", "W2", 60, None)
            .refusal()
            .contains("T1 has been inside W1 since 2024-01-01")
    );
    assert!(
        t1_in_w1()
            .fit_alone("T1", 60)
            .refusal()
            .contains("also on record as fitted")
    );
    assert!(
        t1_in_w1()
            .change(20, Some("3"), "T9", "")
            .refusal()
            .contains("is not the unit in that position")
    );
    let taken = Tires::default()
        .put("T1", "W1", 0, Some("A"))
        .put("T2", "W1", 5, Some("A"));
    assert!(
        taken
            .refusal()
            .contains("no removal is on record before T2 goes into W1")
    );
}
