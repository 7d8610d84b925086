//! The papers' table: a fit for every position, on each aircraft and across the fleet.

use std::collections::BTreeMap;

use super::records::{Record, Selection};
use crate::domain::life::Factor;
use crate::domain::position::natural_order;
use crate::models::life::{Curve, Options, point_estimate};
use crate::planning::lives::{FEWEST_FAILURES, Objection, ObservedLives};

/// t0, η, β, average life, fitted mean and R².
pub type Figures = [Option<f64>; 6];

pub struct PlainFit {
    pub failures: u64,
    pub suspensions: u64,
    pub figures: Result<Figures, Objection>,
}

pub struct PositionFits<'a> {
    pub code: &'a str,
    /// With each aircraft's letter and registration, of which one at least is known.
    pub by_aircraft: Vec<(Option<&'a str>, Option<&'a str>, PlainFit)>,
    pub whole: PlainFit,
}

impl PlainFit {
    pub fn new<'a>(records: impl IntoIterator<Item = &'a Record>, options: &Options) -> Self {
        let sample =
            ObservedLives::from_iter(records.into_iter().flat_map(|it| &it.observed)).sample();
        let fit = match sample.lives().failures() {
            few @ ..FEWEST_FAILURES => Err(Objection::TooFewFailures(few)),
            _ => point_estimate(&sample, options).map_err(Objection::NoFit),
        };
        let figures = fit.map(|fit| {
            let curve = fit.distribution.as_weibull();
            [
                curve.map(|it| it.t0),
                curve.map(|it| it.eta),
                curve.map(|it| it.beta),
                fit.average_life,
                Some(fit.distribution.mean()),
                fit.r_squared,
            ]
        });
        Self {
            failures: sample.lives().failures(),
            suspensions: sample.lives().suspensions(),
            figures,
        }
    }
}

impl<'a> PositionFits<'a> {
    pub fn all(selection: &'a Selection, options: &Options) -> Vec<Self> {
        let mut positions = BTreeMap::<_, Vec<_>>::new();
        for record in &selection.records {
            if let Some(code) = record.labels.get(&Factor::Position) {
                let own = positions.entry(natural_order(code)).or_default();
                own.push(record);
            }
        }
        let fit = |((_, code), records)| Self::new(code, records, options);
        positions.into_iter().map(fit).collect()
    }

    fn new(code: &'a str, records: Vec<&'a Record>, options: &Options) -> Self {
        let mut by_aircraft = BTreeMap::<_, Vec<_>>::new();
        for &record in &records {
            let registration = record.labels.get(&Factor::Aircraft).map(String::as_str);
            let key = (record.letter.as_deref(), registration);
            by_aircraft.entry(key).or_default().push(record);
        }
        by_aircraft.remove(&(None, None));
        let fit = |((letter, name), own)| (letter, name, PlainFit::new(own, options));
        Self {
            code,
            by_aircraft: by_aircraft.into_iter().map(fit).collect(),
            whole: PlainFit::new(records, options),
        }
    }

    /// How many fits for single aircraft these have and their plain mean, if there are several.
    pub fn average(positions: &[Self]) -> Option<(usize, Figures)> {
        let singles = positions.iter().flat_map(|it| &it.by_aircraft);
        let fits = Vec::from_iter(singles.flat_map(|(.., fit)| &fit.figures));
        let mean = |column: usize| {
            let total: Option<f64> = fits.iter().map(|figures| figures[column]).sum();
            total.map(|total| total / fits.len() as f64)
        };
        (fits.len() > 1).then(|| (fits.len(), std::array::from_fn(mean)))
    }
}
