//! What is known of where a unit served, and of what it was.

use std::collections::BTreeMap;

use crate::actions::planning::Fleet;
use crate::domain::fitment::Fitment;
use crate::domain::fleet::{AircraftDetails, ComponentDetails};
use crate::domain::life::{Factor, UndatedLife};
use crate::domain::position::{self, Notation, Position};

/// The level of each factor that is on record.
pub type Labels = BTreeMap<Factor, String>;

pub fn of_fitment(fitment: &Fitment, fleet: &Fleet) -> Labels {
    let aircraft = fleet.aircraft(fitment.aircraft_id);
    known([
        fitment.position.as_ref(),
        Some(&aircraft.registration),
        aircraft.base.as_ref(),
        fitment.unit.part.as_ref(),
    ])
}

pub fn of_row(row: &UndatedLife) -> Labels {
    known([&row.position, &row.aircraft, &row.base, &row.part].map(Option::as_ref))
}

/// As [`of_row`], with the position under the code that dated records give it.
pub fn of_undated(row: &UndatedLife, component: &ComponentDetails) -> Labels {
    let mut labels = of_row(row);
    if let Some(Ok((code, _))) = row.position.as_ref().map(|it| place(it, component, &[])) {
        labels.insert(Factor::Position, code);
    }
    labels
}

/// The code of a typed position, and the aircraft's letter if it is written as `P3A`.
pub fn place(
    typed: &str,
    component: &ComponentDetails,
    known: &[Position],
) -> Result<(String, Option<String>), String> {
    let code = position::resolve(typed, &AircraftDetails::default(), component, known)?;
    let notation = Notation::parse(typed).filter(|it| it.number.to_string() == code);
    Ok((code, notation.and_then(|it| it.letter)))
}

fn known(levels: [Option<&String>; 4]) -> Labels {
    let factors = [
        Factor::Position,
        Factor::Aircraft,
        Factor::Base,
        Factor::Part,
    ];
    let pairs = factors.into_iter().zip(levels);
    pairs
        .filter_map(|(factor, level)| Some((factor, level?.clone())))
        .collect()
}
