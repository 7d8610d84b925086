//! Fits units, wears them out, and passes them through the shop.

use std::borrow::BorrowMut;

use rand::Rng;
use rand::seq::SliceRandom;
use rand_distr::StandardNormal;

use super::SimulatedAircraft;
use crate::domain::event::{Finding, ShopOutcome, ShopReport};

pub type Random = rand_xoshiro::Xoshiro256PlusPlus;

/// How an operator treats a component type.
#[derive(Default)]
pub struct SimulatedComponent {
    pub name: String,
    /// In hours since overhaul. It must outlast a day's flying.
    pub hard_limit: Option<f64>,
    /// The day from which another limit is in force, and that limit.
    pub limit_change: Option<(usize, f64)>,
    /// The first unit fitted that would meet its limit from this day on is left on past it.
    pub overlooked_from: Option<usize>,
    /// Days in the shop, the share with no fault found, and the work. With none, units are scrapped.
    pub shop: Option<(usize, f64, ShopOutcome)>,
    /// Texts, each with a weight and the category that a person would give it.
    pub causes: &'static [(&'static str, u32, &'static str)],
    /// Each is as likely to get a unit. With any, the days in the shop are only a promise.
    pub vendors: &'static [SimulatedVendor],
    /// A part number that may replace only itself, and is used up first.
    pub superseded: Option<&'static str>,
    /// The number of a unit that no repair cures, and how many times as long as others it lasts.
    pub rogue: Option<(usize, f64)>,
}

pub struct SimulatedVendor {
    pub name: &'static str,
    /// Its median repair takes this many times the promise.
    pub slowness: f64,
    /// Its units then last this many times as long as others.
    pub life_factor: f64,
}

/// The standard deviation of the logarithm of a vendor's turnaround.
const TURNAROUND_SPREAD: f64 = 0.35;

/// A description draws its part number, age and life, and the simulator fills in the rest.
#[derive(Clone, Copy, Default)]
pub struct SimulatedUnit {
    pub part: &'static str,
    /// In hours: its age when it is fitted, and the age at which it would fail.
    pub age: f64,
    pub life: f64,
    /// How many were bought before it.
    pub number: usize,
    /// The airframe hours at which it comes off, though the records may end first.
    pub off_at: f64,
    /// Or else it comes off for its limit.
    pub fails: bool,
}

/// A unit going on, and the one that came off for it, unless it is the position's first.
pub struct SimulatedEvent<'a> {
    pub component: &'a SimulatedComponent,
    pub aircraft: &'a SimulatedAircraft,
    pub position: usize,
    pub hours: f64,
    pub on: SimulatedUnit,
    pub off: Option<SimulatedUnit>,
    pub cause: &'a str,
    pub category: &'a str,
    pub shop: ShopReport,
    /// Of the unit that came off.
    pub vendor: Option<&'a SimulatedVendor>,
    /// The day on which that unit is back, though the records may end first.
    pub back_on: usize,
    /// No spare on the shelf could go on.
    pub is_bought: bool,
}

impl SimulatedComponent {
    /// The events of numbered positions that share their spares, in order of day. `draw` gives the
    /// unit that goes on, from the position's number and the day.
    pub fn fly<'a>(
        &'a self,
        positions: impl IntoIterator<Item = (&'a SimulatedAircraft, usize)>,
        mut random: impl BorrowMut<Random>,
        draw: impl Fn(usize, usize, &mut Random) -> SimulatedUnit,
    ) -> impl Iterator<Item = SimulatedEvent<'a>> {
        // Each position waits for the day of its next event, and each unit in the shop for its return.
        let mut waiting = Vec::from_iter(positions.into_iter().map(|place| (0, place, None)));
        let mut in_shop = Vec::<(usize, SimulatedUnit, f64)>::new();
        let (mut bought, mut overlooked_from) = (0, self.overlooked_from);
        std::iter::from_fn(move || {
            let random = random.borrow_mut();
            let due = waiting
                .iter_mut()
                .filter(|(day, (on, _), _)| *day <= on.last_day);
            let next = due.min_by_key(|(day, ..)| *day)?;
            let (day, (aircraft, position), off): (_, _, Option<SimulatedUnit>) = *next;
            let hours = off.map_or(aircraft.hours_on(0), |it| it.off_at);

            let mut on = draw(position, day, random);
            let is_old = |unit: SimulatedUnit| Some(unit.part) == self.superseded;
            let fits = |at: &usize| {
                in_shop[*at].0 <= day && (!is_old(in_shop[*at].1) || off.is_none_or(is_old))
            };
            let back = (0..in_shop.len())
                .filter(fits)
                .min_by_key(|&at| !is_old(in_shop[at].1));
            let spare = back.map(|first| in_shop.remove(first));
            on.number = bought;
            if let Some((_, unit, life_factor)) = spare {
                (on.number, on.part, on.life) = (unit.number, unit.part, on.life * life_factor);
            }
            bought += usize::from(spare.is_none());
            on.life *= self
                .rogue
                .filter(|it| it.0 == on.number)
                .map_or(1.0, |it| it.1);

            let [_, failure] = aircraft.logged_around(hours - on.age + on.life);
            let limit = self.limit_met_at(aircraft, hours - on.age);
            on.off_at = limit.map_or(failure, |it| failure.min(aircraft.logged_around(it)[0]));
            on.fails = on.off_at == failure;
            (next.0, next.2) = (aircraft.day_at(on.off_at), Some(on));
            let meets_limit = !on.fails && next.0 <= aircraft.last_day;
            if overlooked_from
                .take_if(|it| meets_limit && *it <= next.0)
                .is_some()
            {
                next.0 = usize::MAX;
            }

            let (cause, category) = off.map_or(("", ""), |off| self.cause(off, random));
            let (mut shop, mut vendor, mut back) = (ShopReport::default(), None, day);
            if let (Some((days, no_fault_share, work)), Some(off)) = (self.shop, off) {
                let has_no_fault = off.fails && random.gen_bool(no_fault_share);
                vendor = self.vendors.choose(random);
                back += vendor.map_or(days, |it| {
                    let luck = (TURNAROUND_SPREAD * random.sample::<f64, _>(StandardNormal)).exp();
                    (days as f64 * it.slowness * luck).round().max(1.0) as usize
                });
                in_shop.push((back, off, vendor.map_or(1.0, |it| it.life_factor)));
                shop.date = (back <= aircraft.last_day + 1).then(|| aircraft.date(back));
                (shop.finding, shop.outcome) = match shop.date {
                    None => (Some(Finding::Pending), None),
                    Some(_) if has_no_fault => (Some(Finding::NoFaultFound), None),
                    Some(_) => (Some(Finding::Confirmed), Some(work)),
                };
            }
            Some(SimulatedEvent {
                component: self,
                aircraft,
                position,
                hours,
                on,
                off,
                cause,
                category,
                shop,
                vendor,
                back_on: back,
                is_bought: spare.is_none(),
            })
        })
    }

    /// In airframe hours, for a unit whose age was zero at `new_at`.
    fn limit_met_at(&self, aircraft: &SimulatedAircraft, new_at: f64) -> Option<f64> {
        let first = new_at + self.hard_limit?;
        Some(match self.limit_change {
            Some((day, limit)) if aircraft.day_at(first) >= day => {
                aircraft.hours_on(day).max(new_at + limit)
            }
            _ => first,
        })
    }

    fn cause(&self, unit: SimulatedUnit, random: &mut Random) -> (&'static str, &'static str) {
        if !unit.fails {
            return ("time expired", "");
        }
        let cause = self.causes.choose_weighted(random, |it| it.1);
        let &(text, _, category) = cause.unwrap_or(&("", 0, ""));
        // People sort only some causes, and leave the rest to the categoriser.
        let is_sorted = !category.is_empty() && random.gen_bool(0.4);
        (text, if is_sorted { category } else { "" })
    }
}
