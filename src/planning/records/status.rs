//! An assembly's status sheet: every part inside it, with its ages and the life that it has left.

use super::AgedRecords;
use crate::domain::age::{self, Ages};
use crate::domain::days_between;
use crate::domain::due::{LimitLeft, MissingFigure, RelatedUnit};
use crate::domain::fitment::UnitIdentity;
use crate::domain::fleet::AgeFrom;
use crate::domain::horizon::date_after;
use crate::domain::limit::{Certainty, Interval, LimitKey, UnitCalendar};
use crate::domain::pairing::InnerFitment;
use crate::domain::quantity::Clock;

pub struct PartStatus<'a> {
    /// 0 for the assembly itself.
    pub depth: usize,
    pub unit: RelatedUnit,
    pub part: Option<String>,
    /// Its time in the unit above. Missing for a unit that is in none, and for a type of which none is on record there.
    pub inner: Option<&'a InnerFitment>,
    pub hours: Ages,
    pub cycles: Ages,
    /// Its own. Off an aircraft, only those of the calendar have a date.
    pub limits: Vec<LimitLeft>,
}

impl<'a> AgedRecords<'a> {
    /// The unit, and then each part inside it, each followed by its own.
    pub fn status_sheet(&self, serial: &str) -> Vec<PartStatus<'a>> {
        let is_it = |it: &&InnerFitment| {
            it.fitment.is_fitted() && it.unit().serial.as_deref() == Some(serial)
        };
        let mut sheet = Vec::new();
        self.add_status(
            UnitIdentity::Serial(serial),
            self.raw.inner.iter().find(is_it),
            0,
            &mut sheet,
        );
        sheet
    }

    fn add_status(
        &self,
        unit: UnitIdentity,
        inner: Option<&'a InnerFitment>,
        depth: usize,
        sheet: &mut Vec<PartStatus<'a>>,
    ) {
        sheet.push(PartStatus {
            depth,
            ..self.status(unit, inner)
        });
        let UnitIdentity::Serial(serial) = unit else {
            return;
        };
        for records in self.contents.iter().map(|it| &it.records) {
            let mut own = Vec::from_iter(records.raw.inner.iter().filter(|it| {
                let parent = &it.inside.parent;
                it.fitment.is_fitted()
                    && parent.component == self.raw.component.id
                    && parent.serial == serial
            }));
            own.sort_by_key(|it| (&it.fitment.position, it.unit()));
            sheet.extend(own.is_empty().then(|| records.none_on_record(depth + 1)));
            for it in own {
                let by_entry = UnitIdentity::PutInBy(it.inside.put_in_by);
                records.add_status(
                    it.fitment.identity().unwrap_or(by_entry),
                    Some(it),
                    depth + 1,
                    sheet,
                );
            }
        }
    }

    fn none_on_record(&self, depth: usize) -> PartStatus<'a> {
        PartStatus {
            depth,
            unit: self.related(None),
            part: None,
            inner: None,
            hours: Ages::UNKNOWN,
            cycles: Ages::UNKNOWN,
            limits: Vec::new(),
        }
    }

    fn status(&self, unit: UnitIdentity, inner: Option<&'a InnerFitment>) -> PartStatus<'a> {
        let own = self
            .raw
            .fitments
            .iter()
            .enumerate()
            .filter(|it| it.1.identity() == Some(unit));
        let last = own.max_by_key(|it| (it.1.certain_days(), it.1.on_totals));
        let (at, is_fitted) = (last.map(|it| it.0), last.is_some_and(|it| it.1.is_fitted()));
        let put_in_by = last.and_then(|it| Some(it.1.inside.as_ref()?.put_in_by));
        let unflown = inner.filter(|it| Some(it.inside.put_in_by) != put_in_by);
        let ages = |clock| match at.map(|at| &self.on(clock)[at]) {
            Some(aged) if is_fitted => aged.at_end(),
            earlier => age::on_fitting(
                earlier,
                unflown.map(|it| it.inside.stated).unwrap_or_default(),
                clock,
            ),
        };
        let serial = match unit {
            UnitIdentity::Serial(serial) => Some(serial),
            UnitIdentity::PutInBy(_) => None,
        };
        let calendar =
            match at.and_then(|at| Some((&self.on(Clock::Days)[at], self.calendars.get(at)?))) {
                Some((_, calendar)) if inner.is_some() && unflown.is_none() => calendar.clone(),
                earlier => {
                    let dates = serial.and_then(|it| self.raw.unit_dates.get(it)).cloned();
                    let since = unflown.map_or(self.fleet.as_of(), InnerFitment::since);
                    UnitCalendar::on_shelf(earlier, &dates.unwrap_or_default(), since)
                }
            };
        let parts = inner
            .map(|it| it.unit())
            .into_iter()
            .chain(last.map(|it| &it.1.unit));
        let part = parts
            .filter_map(|it| it.part.clone())
            .next()
            .or(calendar.part.clone());
        let (hours, cycles) = (ages(Clock::Hours), ages(Clock::Cycles));
        PartStatus {
            depth: 0,
            unit: self.related(serial.map(str::to_owned)),
            limits: match at.filter(|_| is_fitted) {
                Some(at) => self
                    .own_checks(at, false, 1.0)
                    .into_iter()
                    .map(|it| it.standing)
                    .collect(),
                None => self.limits_at_rest([hours, cycles], &calendar, part.as_deref()),
            },
            part,
            inner,
            hours,
            cycles,
        }
    }

    /// The limits in force on a unit that is not flying.
    fn limits_at_rest(
        &self,
        ages: [Ages; 2],
        calendar: &UnitCalendar,
        part: Option<&str>,
    ) -> Vec<LimitLeft> {
        let as_of = self.fleet.as_of();
        let standing = |key: &LimitKey, interval: Interval| {
            let (left, missing) = match ages
                .get(key.clock as usize)
                .map(|it| it.since(key.age_from))
            {
                Some(age) => (
                    interval.nominal() - age.amount,
                    (!age.is_known()).then_some(MissingFigure::PriorUse),
                ),
                None => {
                    let start = calendar.since(key.age_from);
                    let left =
                        interval.counted_from(Some(start.date)) - days_between(start.date, as_of);
                    (
                        left,
                        (start.certainty != Certainty::Known).then_some(MissingFigure::StartDate),
                    )
                }
            };
            LimitLeft {
                clock: key.clock,
                limit: Some((interval, key.age_from)),
                part: key.part.clone(),
                in_force_from: None,
                left,
                reached_on: date_after(as_of, left)
                    .filter(|_| key.clock == Clock::Days && key.age_from != AgeFrom::Installation),
                missing: if key.is_for(part) {
                    missing
                } else {
                    Some(MissingFigure::PartNumber)
                },
                of_inner: None,
            }
        };
        let limits = self
            .limits
            .iter()
            .filter(|it| part.is_none() || it.0.is_for(part));
        let limits = limits.filter_map(|(key, history)| Some(standing(key, history.on(as_of)?)));
        limits
            .chain(calendar.expires_on.map(|it| self.expiry(it).standing))
            .collect()
    }
}
