//! One aircraft's totals on one clock, on any day.

use super::log::{DatedTotal, Readings, TOLERANCE};
use super::{Measure, Quality, Rate, RateSource};
use crate::domain::{Date, days_between};

#[derive(Debug, Clone)]
pub(super) struct Track {
    pub readings: Readings,
    /// From its last reading on.
    pub rate: Option<Rate>,
    /// Before its first reading, or all along if it has none. A plan to stop says nothing of this.
    past_rate: Option<Rate>,
}

impl Track {
    pub fn new(readings: &Readings, planned: Option<f64>) -> Self {
        let rate = |source| move |per_day| Rate { per_day, source };
        let recent = readings.recent_rate.map(rate(RateSource::Recent));
        let planned = planned.map(rate(RateSource::Planned));
        Self {
            readings: readings.clone(),
            rate: planned.or(recent),
            past_rate: [recent, planned]
                .into_iter()
                .flatten()
                .find(|it| it.per_day > 0.0),
        }
    }

    /// Gives the median rate to those that have none.
    pub fn lend_rates(mut tracks: Vec<&mut Self>) {
        let rates = tracks.iter().filter_map(|track| track.past_rate);
        let mut rates = Vec::from_iter(rates.map(|rate| rate.per_day));
        rates.sort_by(f64::total_cmp);
        let median = rates.get(rates.len() / 2).map(|&per_day| Rate {
            per_day,
            source: RateSource::Fleet,
        });
        for track in &mut tracks {
            track.rate = track.rate.or(median);
            track.past_rate = track.past_rate.or(median);
        }
    }

    pub fn points(&self) -> &[DatedTotal] {
        &self.readings.points
    }

    /// The airframe's total at an event: as stated, unless that is far out of order.
    pub fn total(&self, date: Date, stated: Option<f64>) -> Option<Measure> {
        let Some(stated) = stated else {
            return self.estimate(date);
        };
        let meters = self.readings.meters.as_ref();
        let stated = stated + meters.map_or(0.0, |it| it.offset((date, stated)));
        if self.readings.passed_over == 0 {
            return Some(Measure::recorded(stated));
        }
        let count = self.points().partition_point(|it| it.0 <= date);
        let latest_first = self.points()[..count].iter().rev();
        let mut that_day = latest_first.take_while(|point| point.0 == date);
        if that_day.any(|point| point.1 == stated) {
            return Some(Measure::recorded(stated));
        }
        let disagrees = |estimate: &Measure| (estimate.amount - stated).abs() > TOLERANCE;
        let correction = self.estimate(date).filter(disagrees);
        Some(correction.unwrap_or(Measure::recorded(stated)))
    }

    /// What [`Self::total`] leaves out between two days, where no meter was read.
    pub fn unread_between(&self, from: Date, to: Date) -> Measure {
        let (meters, rate) = (self.readings.meters.as_ref(), self.past_rate);
        meters.map_or(Measure::ZERO, |it| {
            it.unread_between(from, to, rate.map(|it| it.per_day))
        })
    }

    /// As its meter showed it.
    pub fn last_reading(&self) -> Option<DatedTotal> {
        let date = self.points().last()?.0;
        Some((date, self.shown_on(date)?))
    }

    /// None where flights are logged, but no total of that day's meter is.
    pub fn shown_on(&self, date: Date) -> Option<f64> {
        let meters = self.readings.meters.as_ref();
        let total = self
            .estimate(date)
            .filter(|_| Some(date) > self.readings.unstated_until)?;
        Some(total.amount - meters.map_or(0.0, |it| it.offset_after(date)))
    }

    fn estimate(&self, date: Date) -> Option<Measure> {
        self.readings
            .on(date)
            .or_else(|| self.beyond_readings(date))
    }

    fn beyond_readings(&self, date: Date) -> Option<Measure> {
        let points = self.points();
        let last = points.last().filter(|it| it.0 < date);
        let (anchor, rate) = match last {
            Some(&last) => (last, self.rate?),
            None => (
                points.first().copied().unwrap_or((Date::MIN, 0.0)),
                self.past_rate?,
            ),
        };
        // An aircraft with one reading may have had no second for want of a failure. Leaving its
        // units out of fits would shorten every life, so even a borrowed rate is used.
        let quality = match rate.source {
            RateSource::Fleet if points.is_empty() => Quality::Guessed,
            RateSource::Fleet => Quality::Estimated,
            _ if last.is_none() => Quality::Estimated,
            _ => Quality::Interpolated,
        };
        let amount = (anchor.1 + rate.per_day * days_between(anchor.0, date)).max(0.0);
        Some(Measure { amount, quality })
    }
}
