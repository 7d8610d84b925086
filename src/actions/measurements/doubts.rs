//! What is odd about new readings, beside the units and the readings on record.

use std::collections::HashMap;

use crate::actions::Result;
use crate::domain::event::Place;
use crate::domain::fitment::Fitment;
use crate::domain::fleet::Component;
use crate::domain::measurement::{Measurement, StoredMeasurement, WearScale};
use crate::domain::pairing::units_measured;
use crate::domain::{AircraftId, Date};
use crate::planning::wear::WearSummary;
use crate::store::{self, Connection};
use crate::wording::{day, wear};

const LAST_DAY: Date = Date::from_ymd_opt(9999, 12, 31).unwrap();

/// One component type's readings on one aircraft, each with the unit that it was taken on.
pub struct PlaceReadings {
    pub component: Component,
    pub scale: Option<WearScale>,
    /// That of one reading, once a plan has learnt it.
    error: Option<f64>,
    fitments: Vec<Fitment>,
    /// In order of date.
    readings: Vec<(StoredMeasurement, Option<usize>)>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum ReadingDoubt {
    NoUnit,
    /// It shows clearly less wear than the reading before, of this date and value.
    StepBack(Date, f64),
    /// It shows clearly less wear than a new unit has.
    BeyondNew,
    AtLimit,
}

impl PlaceReadings {
    pub async fn load(
        db: &mut Connection,
        component: &Component,
        aircraft: AircraftId,
    ) -> Result<Self> {
        let place = Place {
            component: component.id,
            aircraft,
        };
        let readings =
            store::measurements::standing(db, component.id, &[aircraft], LAST_DAY).await?;
        let fitments = store::fitments::in_place(db, place).await?;
        let planned = store::plans::wear::<WearSummary>(db, &[component.id])
            .await?
            .pop();
        let planned = planned.map(|it| it.1.0);
        let terms = &component.details.wear;
        let planned_scale = planned
            .map(|it| it.scale)
            .filter(|it| terms.new.is_none() && Some(it.limit) == terms.limit);
        let scale = planned_scale.or(terms.scale(&readings));
        let units = units_measured(&readings, &fitments, scale);
        Ok(Self {
            component: component.clone(),
            scale,
            error: planned.and_then(|it| Some(it.model?.reading_error)),
            fitments,
            readings: readings.into_iter().zip(units).collect(),
        })
    }

    pub fn last_of(&self, fitment: &Fitment) -> Option<&Measurement> {
        let at = self.fitments.iter().position(|it| it == fitment)?;
        self.readings
            .iter()
            .rfind(|it| it.1 == Some(at))
            .map(|it| &it.0.facts)
    }

    /// The least worn value that is taken for the same unit, after this one.
    pub fn least_worn_after(&self, last: f64) -> Option<f64> {
        // With no limit on record, values are taken to fall toward zero.
        let falling = (last > 0.0).then_some(WearScale {
            new: last,
            limit: 0.0,
        });
        Some(self.scale.or(falling)?.least_worn_after(last, self.error))
    }

    /// Each reading about which there is a doubt.
    pub fn doubts(&self) -> Vec<(&Measurement, ReadingDoubt)> {
        // For each unit, its last reading of an earlier day, and its last of all.
        let mut latest = HashMap::<usize, [Option<&Measurement>; 2]>::new();
        let mut doubts = Vec::new();
        for (StoredMeasurement { facts, .. }, unit) in &self.readings {
            let Some(unit) = unit else {
                doubts.push((facts, ReadingDoubt::NoUnit));
                continue;
            };
            let [before, last] = latest.entry(*unit).or_default();
            if last.is_some_and(|it| it.date < facts.date) {
                *before = *last;
            }
            *last = Some(facts);
            doubts.extend(self.doubt(facts.value, *before).map(|it| (facts, it)));
        }
        doubts
    }

    fn doubt(&self, value: f64, before: Option<&Measurement>) -> Option<ReadingDoubt> {
        let is_less_worn = |than: f64| {
            let least = self.least_worn_after(than);
            least.is_some_and(|least| (value - least) * (least - than) > 0.0)
        };
        match (before, self.component.details.wear.new) {
            (_, Some(new)) if self.scale.is_some() && is_less_worn(new) => {
                Some(ReadingDoubt::BeyondNew)
            }
            (Some(before), _) if is_less_worn(before.value) => {
                Some(ReadingDoubt::StepBack(before.date, before.value))
            }
            _ => self
                .scale
                .filter(|it| it.worn(value) >= 1.0)
                .map(|_| ReadingDoubt::AtLimit),
        }
    }

    /// To follow the reading's value.
    pub fn in_words(&self, doubt: ReadingDoubt) -> String {
        let terms = &self.component.details.wear;
        let shown = |value: Option<f64>| wear::reading(value.unwrap_or_default(), &terms.unit);
        match doubt {
            ReadingDoubt::NoUnit => {
                "is not used, because no matching unit is on record as fitted there on that day. \
                 Check the position and the serial, or log the missing removal or fitting"
                    .into()
            }
            ReadingDoubt::StepBack(date, value) => format!(
                "shows less wear than the {} of {}, and no removal is on record. Was the unit changed? If it was, log that removal",
                shown(Some(value)),
                day(date)
            ),
            ReadingDoubt::BeyondNew => format!(
                "shows less wear than the {} of a new unit",
                shown(terms.new)
            ),
            ReadingDoubt::AtLimit => {
                format!("is at or past the wear limit of {}", shown(terms.limit))
            }
        }
    }
}
