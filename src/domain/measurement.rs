//! Readings of wear, and the limit that they run toward.

use serde::{Deserialize, Serialize};

use super::fields::{Entry, Fields};
use super::quantity::parse_number;
use super::typed_number::without_grouping;
use super::{AircraftId, ComponentId, Date, MeasurementId};

/// In a typed reading, a point or a comma is taken for a decimal one: 1.250 is not above a thousand.
const USUALLY_BELOW: f64 = 999.0;
const LARGEST: f64 = 1e9;
/// Until the reading error is known, a step back by this share of the whole wear is asked about.
const USUAL_TOLERANCE: f64 = 0.05;

#[derive(Debug, Clone, PartialEq)]
pub struct Measurement {
    pub date: Date,
    pub value: f64,
    pub position: Option<String>,
    pub serial: Option<String>,
}

/// A reading, with the unit of measure that its row names, if it names one.
#[derive(Debug, Clone)]
pub struct MeasurementRow {
    pub reading: Measurement,
    pub unit: Option<String>,
}

impl Entry for MeasurementRow {
    fn take(fields: &mut Fields) -> Self {
        let date = fields.required("date", Fields::past_date);
        let (value, unit) = fields.required("value", value_and_unit);
        Self {
            reading: Measurement {
                date,
                value,
                position: fields.code("position"),
                serial: fields.code("serial"),
            },
            unit: fields.name("unit").or(unit),
        }
    }
}

/// From "12.5", or from "12.5 mm" as pages print it.
pub fn value_and_unit(fields: &mut Fields, field: &'static str) -> Option<(f64, Option<String>)> {
    let is_in_unit = |it: char| it.is_alphabetic() || "%°".contains(it);
    let text = fields.raw(field)?;
    let (number, unit) = text.split_at(text.trim_end_matches(is_in_unit).len());
    let is_unit = !number.is_empty() && (number.ends_with(' ') || ["mm", "%"].contains(&unit));
    let parse = |text: &str| match parse_number(text)? {
        value if value.abs() <= LARGEST => Ok(value),
        _ => Err(format!("{text} is too large")),
    };
    let value = match is_unit {
        true => fields.with(field, |_| {
            parse(&without_grouping(number.trim(), USUALLY_BELOW)?)
        }),
        false => fields.figure(field, USUALLY_BELOW, parse),
    };
    Some((value?, is_unit.then(|| unit.to_owned())))
}

#[derive(Debug, Clone, PartialEq)]
pub struct StoredMeasurement {
    pub id: MeasurementId,
    pub aircraft_id: AircraftId,
    pub component_id: ComponentId,
    pub voided: bool,
    pub facts: Measurement,
}

/// What a component type's details say of its readings.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct WearTerms {
    pub new: Option<f64>,
    pub limit: Option<f64>,
    /// Such as mm.
    pub unit: Option<String>,
}

impl Entry for WearTerms {
    fn take(fields: &mut Fields) -> Self {
        let [new, limit] = ["wear_new", "wear_limit"].map(|it| value_and_unit(fields, it));
        let mut units = new.iter().chain(&limit).filter_map(|it| it.1.clone());
        let terms = Self {
            new: new.as_ref().map(|it| it.0),
            limit: limit.as_ref().map(|it| it.0),
            unit: fields.name("wear_unit").or_else(|| units.next()),
        };
        if let Some(other) = units.find(|it| {
            terms
                .unit
                .as_ref()
                .is_some_and(|own| !own.eq_ignore_ascii_case(it))
        }) {
            fields.refuse(
                "wear_unit",
                format!("does not match the {other} given with the wear figure"),
            );
        }
        if terms.new.is_some() && terms.new == terms.limit {
            fields.refuse("wear_limit", "is the same as the value when new");
        }
        terms
    }
}

impl WearTerms {
    /// These terms, with the gaps filled from `known`.
    pub fn or(self, known: Self) -> Self {
        Self {
            new: self.new.or(known.new),
            limit: self.limit.or(known.limit),
            unit: self.unit.or(known.unit),
        }
    }

    /// With no value for a new unit, the least worn of the readings stand in. None with no limit.
    pub fn scale(&self, readings: &[StoredMeasurement]) -> Option<WearScale> {
        let limit = self.limit?;
        let new = self.new.or_else(|| {
            let mut values = Vec::from_iter(readings.iter().map(|it| it.facts.value));
            values.sort_by(f64::total_cmp);
            if *values.get(values.len() / 2)? > limit {
                values.reverse();
            }
            Some(values[values.len() / 20])
        })?;
        (new != limit).then_some(WearScale { new, limit })
    }
}

/// From a new unit's reading to the limit, which may be below it or above.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct WearScale {
    pub new: f64,
    pub limit: f64,
}

impl WearScale {
    /// 0 when new, and 1 at the limit.
    pub fn worn(self, value: f64) -> f64 {
        (value - self.new) / (self.limit - self.new)
    }

    pub fn value(self, worn: f64) -> f64 {
        self.new + worn * (self.limit - self.new)
    }

    pub fn span(self) -> f64 {
        (self.limit - self.new).abs()
    }

    /// The least worn value that the same unit could show after `last`. `error` is that of one
    /// reading, as a share of the whole wear.
    pub fn least_worn_after(self, last: f64, error: Option<f64>) -> f64 {
        // Three standard deviations of the difference between two readings.
        let tolerance = error.map_or(USUAL_TOLERANCE, |it| 3.0 * std::f64::consts::SQRT_2 * it);
        self.value(self.worn(last) - tolerance.clamp(0.03, 0.15))
    }
}
