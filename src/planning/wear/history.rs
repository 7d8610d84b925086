//! Each unit's readings against its age, from the day when it last went on as a spare.

use std::collections::HashMap;

use crate::domain::Date;
use crate::domain::age::AgedFitment;
use crate::domain::event::Removal;
use crate::domain::fleet::AgeFrom;
use crate::domain::flying::Quality;
use crate::domain::measurement::{StoredMeasurement, WearScale};
use crate::domain::pairing::units_measured;
use crate::domain::quantity::Totals;
use crate::models::wear::{FirstWear, WearPoint, WearSeries};
use crate::planning::records::AgedRecords;

/// A move to another position does not end it.
pub struct WearHistory<'a> {
    /// The place of its last fitment in the records.
    pub at: usize,
    /// One for each point of the series.
    pub readings: Vec<&'a StoredMeasurement>,
    pub series: WearSeries,
    /// At its removal, or else today.
    pub age: f64,
    pub is_fitted: bool,
    /// The removal that ended it, unless a limit caused that, or it took no spare.
    pub removal: Option<&'a Removal>,
}

/// Of every unit whose fitting is on record, measured or not, in order of their last fitting.
pub fn histories<'a>(records: &AgedRecords<'a>, scale: WearScale) -> Vec<WearHistory<'a>> {
    let (raw, aged) = (records.raw, records.on(records.clock));
    let mut readings = vec![Vec::<&StoredMeasurement>::new(); aged.len()];
    for (reading, at) in raw.measurements.iter().zip(units_measured(
        &raw.measurements,
        &raw.fitments,
        Some(scale),
    )) {
        let Some(own) = at.map(|at| &mut readings[at]) else {
            continue;
        };
        // Of several pins or grooves, the most worn meets the limit first.
        match own
            .last_mut()
            .filter(|it| it.facts.date == reading.facts.date)
        {
            Some(it) if scale.worn(it.facts.value) < scale.worn(reading.facts.value) => {
                *it = reading
            }
            Some(_) => {}
            None => own.push(reading),
        }
    }
    let mut in_order = Vec::from_iter(aged.iter().enumerate());
    in_order.retain(|(_, it)| it.fitment.on_date.is_some());
    in_order.sort_by_key(|(_, it)| (it.fitment.certain_days(), it.fitment.on_totals));

    let (mut all, mut last_of_unit) = (Vec::<Option<WearHistory>>::new(), HashMap::new());
    for (at, it) in in_order {
        let earlier = it
            .fitment
            .identity()
            .and_then(|it| last_of_unit.insert(it, all.len()));
        let earlier = earlier
            .filter(|_| it.was_moved)
            .and_then(|at| all[at].take());
        let mut own =
            earlier.unwrap_or_else(|| WearHistory::first(it, records.details().age_from()));
        let before = own.age;
        let Some(end) = flown_by(records, it, it.fitment.off_date) else {
            all.push(None);
            continue;
        };
        for &reading in &readings[at] {
            let flown = flown_by(records, it, Some(reading.facts.date)).unwrap_or(0.0);
            own.readings.push(reading);
            own.series.points.push(WearPoint {
                age: before + flown.min(end),
                worn: scale.worn(reading.facts.value),
            });
        }
        own.at = at;
        own.is_fitted = it.fitment.is_fitted();
        own.removal = it
            .removal
            .filter(|removal| removal.takes_spare() && !it.met_limit);
        own.age = match it.fitment.is_lost {
            true => own.series.points.last().map_or(before, |it| it.age),
            false => before + end,
        };
        all.push(Some(own));
    }
    all.into_iter().flatten().collect()
}

/// What a unit had flown in one fitment by a day, or else by today. None if the flying is unknown.
fn flown_by(records: &AgedRecords, aged: &AgedFitment, day: Option<Date>) -> Option<f64> {
    let (fitment, flying) = (
        aged.fitment,
        records.fleet.flying.of(aged.fitment.aircraft_id),
    );
    let totals = match day == fitment.off_date {
        true => fitment.off_totals,
        false => Totals::default(),
    };
    let (from, day) = (fitment.on_date?, day.unwrap_or(flying.flies_until()));
    let flown = flying.flown(
        records.clock,
        (from, fitment.on_totals),
        (day.max(from), totals),
    );
    (flown.quality != Quality::AtLeast).then_some(flown.amount)
}

impl WearHistory<'_> {
    fn first(aged: &AgedFitment, age_from: AgeFrom) -> Self {
        let is_used = aged.was_moved || aged.at_start.since(age_from).amount > 0.0;
        Self {
            at: 0,
            readings: Vec::new(),
            series: WearSeries {
                first: match is_used || aged.came_with_aircraft {
                    true => FirstWear::InDoubt,
                    false => FirstWear::Usual,
                },
                points: Vec::new(),
            },
            age: 0.0,
            is_fitted: false,
            removal: None,
        }
    }

    pub fn is_measured(&self) -> bool {
        !self.readings.is_empty()
    }
}
