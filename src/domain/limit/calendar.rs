//! The days from which a unit's calendar limits count. They run on the shelf too.

use std::collections::HashMap;

use crate::domain::age::{AgedFitment, Ages};
use crate::domain::event::ShopOutcome;
use crate::domain::fleet::AgeFrom;
use crate::domain::flying::Measure;
use crate::domain::unit_dates::{DatesBySerial, UnitDates};
use crate::domain::{Date, days_between};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Certainty {
    Known,
    /// It was fitted unused, after an unknown time on the shelf.
    Unused,
    Unknown,
}

/// Unless it is known, `date` is the latest that it can have been.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Start {
    pub date: Date,
    pub certainty: Certainty,
}

impl Start {
    pub fn known(date: Date) -> Self {
        let certainty = Certainty::Known;
        Self { date, certainty }
    }

    fn by(date: Date, is_unused: bool) -> Self {
        let certainty = match is_unused {
            true => Certainty::Unused,
            false => Certainty::Unknown,
        };
        Self { date, certainty }
    }
}

/// What is known of a unit while it is in one place.
#[derive(Debug, Clone, PartialEq)]
pub struct UnitCalendar {
    installation: Start,
    overhaul: Start,
    new: Start,
    pub expires_on: Option<Date>,
    pub part: Option<String>,
}

/// A unit's last fitment, which has ended.
type Earlier<'a> = (&'a AgedFitment<'a>, &'a UnitCalendar);

/// One for each fitment, in the order given.
pub fn calendars(fitments: &[AgedFitment], dates: &DatesBySerial) -> Vec<UnitCalendar> {
    let mut in_event_order = Vec::from_iter(fitments.iter().enumerate());
    in_event_order.sort_by_key(|(_, it)| (it.fitment.certain_days(), it.fitment.on_totals));
    let (mut calendars, mut last) = (vec![None; fitments.len()], HashMap::new());
    let undated = UnitDates::default();
    for (index, aged) in in_event_order {
        let serial = aged.fitment.unit.serial.as_deref();
        let earlier = aged
            .fitment
            .identity()
            .and_then(|it| last.insert(it, index));
        let earlier = earlier.and_then(|at| Some((&fitments[at], calendars[at].as_ref()?)));
        let own = serial.and_then(|serial| dates.get(serial));
        calendars[index] = Some(UnitCalendar::fitted(aged, earlier, own.unwrap_or(&undated)));
    }
    calendars.into_iter().flatten().collect()
}

impl UnitCalendar {
    pub fn since(&self, origin: AgeFrom) -> Start {
        match origin {
            AgeFrom::Installation => self.installation,
            AgeFrom::Overhaul => self.overhaul,
            AgeFrom::New => self.new,
        }
    }

    pub fn since_mut(&mut self, origin: AgeFrom) -> &mut Start {
        match origin {
            AgeFrom::Installation => &mut self.installation,
            AgeFrom::Overhaul => &mut self.overhaul,
            AgeFrom::New => &mut self.new,
        }
    }

    /// In days. Where a start is unknown, its age is as sure as that in `on_wing`, which leaves out
    /// the time on the shelf.
    pub fn ages_on(&self, date: Date, on_wing: Ages) -> Ages {
        let age = |start: Start, on_wing: Measure| {
            let amount = days_between(start.date, date).max(0.0);
            match start.certainty {
                Certainty::Known => Measure::recorded(amount),
                _ => Measure { amount, ..on_wing },
            }
        };
        Ages {
            installation: age(self.installation, on_wing.installation),
            overhaul: age(self.overhaul, on_wing.overhaul),
            new: age(self.new, on_wing.new),
        }
    }

    /// Of a unit that is off the aircraft on `date`, as if it were fitted then.
    pub fn on_shelf(earlier: Option<Earlier>, dates: &UnitDates, date: Date) -> Self {
        let before = earlier.map(|it| it.1);
        let came_off = earlier.and_then(|it| it.0.removal);
        let in_shop = came_off.filter(|it| it.shop.outcome == Some(ShopOutcome::Overhauled));
        let in_shop = in_shop.map(|it| it.shop.date.unwrap_or(it.date).min(date));
        let stated = dates
            .overhauled_on
            .filter(|&it| it <= date && is_after(it, earlier));
        let (made, seen) = (dates.made_on.map(Start::known), Start::by(date, false));
        let overhaul = stated.or(in_shop).map(Start::known);
        Self {
            installation: Start::known(date),
            overhaul: overhaul
                .or(before.map(|it| it.overhaul))
                .or(made)
                .unwrap_or(seen),
            new: made
                .or(before.map(|it| it.new))
                .unwrap_or(Start::by(overhaul.map_or(date, |it| it.date), false)),
            expires_on: dates.expires_on,
            part: before
                .and_then(|it| it.part.clone())
                .or_else(|| dates.part.clone()),
        }
    }

    fn fitted(aged: &AgedFitment, earlier: Option<Earlier>, dates: &UnitDates) -> Self {
        let (on, off) = aged.fitment.certain_days();
        let mut it = Self::on_shelf(earlier, dates, on);
        it.part = aged.fitment.unit.part.clone().or(it.part);
        it.installation = match earlier {
            Some((_, before)) if aged.was_moved => before.installation,
            _ if aged.was_moved || aged.fitment.on_date.is_none() => Start::by(on, false),
            _ => it.installation,
        };
        let stated = aged.stated;
        let is_new = stated.since_new.is_zero();
        if is_new && it.new.certainty == Certainty::Unknown && earlier.is_none() {
            it.new.certainty = Certainty::Unused;
        }
        let is_fresh = is_new || stated.since_overhaul.is_zero();
        let has_been_overhauled = dates.overhauled_on.is_some()
            || !(is_new
                || stated.since_overhaul.is_empty()
                || stated.since_overhaul == stated.since_new);
        let dated = dates
            .overhauled_on
            .filter(|&it| it < off && is_after(it, earlier));
        it.overhaul = match (dated, earlier.and_then(|it| it.0.removal)) {
            (Some(date), _) => Start::known(date),
            // No overhaul is logged, but it has had one since it came off.
            (None, Some(removal))
                if is_fresh && it.overhaul.date < removal.date && !aged.was_moved =>
            {
                Start::known(removal.date)
            }
            _ if earlier.is_some() => it.overhaul,
            _ if has_been_overhauled || dates.made_on.is_none() => Start::by(on, is_fresh),
            _ => it.overhaul,
        };
        it
    }
}

fn is_after(date: Date, earlier: Option<Earlier>) -> bool {
    earlier.is_none_or(|it| date >= it.0.fitment.certain_days().1)
}
