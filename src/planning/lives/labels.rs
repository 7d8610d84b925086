//! What is known of where a unit served, and of what it was.

use std::collections::BTreeMap;

use crate::domain::fitment::Fitment;
use crate::domain::fleet::{AircraftDetails, ComponentDetails};
use crate::domain::life::Factor;
use crate::domain::position::{self, Notation, Position};
use crate::domain::undated_life::UndatedLife;
use crate::planning::records::{ComponentRecords, FleetUsage};

/// The level of each factor that is on record.
pub type Labels = BTreeMap<Factor, String>;

pub fn of_fitment(fitment: &Fitment, fleet: &FleetUsage, records: &ComponentRecords) -> Labels {
    let aircraft = fleet.aircraft(fitment.aircraft_id);
    let mut labels = known([
        fitment.position.as_ref(),
        Some(&aircraft.registration),
        aircraft.base.as_ref(),
        fitment.unit.part.as_ref(),
    ]);
    let vendor = records.repairs.vendor_before(fitment);
    labels.extend(vendor.map(|it| (Factor::Vendor, it.clone())));
    with_maker(labels, records)
}

pub fn of_row(row: &UndatedLife) -> Labels {
    known([&row.position, &row.aircraft, &row.base, &row.part].map(Option::as_ref))
}

/// As [`of_row`], with the maker, and the position under the code that dated records give it.
pub fn of_undated(row: &UndatedLife, records: &ComponentRecords) -> Labels {
    let (mut labels, component) = (with_maker(of_row(row), records), &records.component.details);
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

fn with_maker(mut labels: Labels, records: &ComponentRecords) -> Labels {
    let maker = labels
        .get(&Factor::Part)
        .and_then(|part| records.parts.get(part)?.maker.as_ref());
    labels.extend(maker.map(|maker| (Factor::Maker, maker.clone())));
    labels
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
