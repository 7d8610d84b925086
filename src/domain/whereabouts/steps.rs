//! All that is on record of each serialised unit, in the order in which it happened.

use std::collections::{BTreeMap, HashSet};

use super::{Tour, UnitRecords};
use crate::domain::Date;
use crate::domain::event::Removal;
use crate::domain::lot::Holding;
use crate::domain::repair::RepairCase;

pub(super) enum UnitStep<'a> {
    On(&'a Tour<'a>),
    Off(&'a Tour<'a>),
    /// The shop has finished with it, as its removal says.
    Report(&'a Removal),
    Sent(&'a RepairCase),
    Back(&'a RepairCase),
    /// By its index in the books.
    Booked(usize),
    /// By the index of the count in the books, and of its lot.
    Counted(usize, usize),
    Overhauled,
    Scrapped,
    /// Its dates are entered, which is all that may be known of it.
    Listed(&'a Option<String>),
}

/// Within a day: the tour or the gap between tours, and then the order of entry.
type StepOrder = (Date, usize, i64);

#[derive(Default)]
struct UnitSteps<'a> {
    /// The day on which each tour ended, in order.
    ends: Vec<Date>,
    steps: Vec<(StepOrder, UnitStep<'a>)>,
}

impl<'a> UnitSteps<'a> {
    fn add_tour(&mut self, tour: &'a Tour<'a>, has_repair: bool) {
        let (fitment, first) = (tour.fitment, 3 * self.ends.len());
        let (on, off) = fitment.certain_days();
        self.steps.push(((on, first + 1, 0), UnitStep::On(tour)));
        self.ends.push(off);
        if !fitment.is_fitted() {
            self.steps.push(((off, first + 2, 0), UnitStep::Off(tour)));
        }
        if let Some(removal) = tour
            .removal
            .filter(|it| it.shop.is_settled() && !has_repair)
        {
            let date = removal.shop.date.unwrap_or(off);
            self.add_in_gap(date, self.ends.len(), -1, UnitStep::Report(removal));
        }
    }

    fn gap_on(&self, date: Date) -> usize {
        self.ends.partition_point(|&it| it <= date)
    }

    /// Gap n follows the nth tour.
    fn add_in_gap(&mut self, date: Date, gap: usize, turn: i64, step: UnitStep<'a>) {
        self.steps.push(((date, 3 * gap, turn), step));
    }

    fn add(&mut self, date: Date, turn: i64, step: UnitStep<'a>) {
        self.add_in_gap(date, self.gap_on(date), turn, step);
    }

    fn add_repair(&mut self, case: &'a RepairCase) {
        let sent_on = case
            .removal
            .map_or(case.sent_on, |it| it.1.max(case.sent_on));
        let gap = self.gap_on(sent_on);
        self.add_in_gap(sent_on, gap, -1, UnitStep::Sent(case));
        if let Some(date) = case.ended_on() {
            self.add_in_gap(date.max(sent_on), gap, -1, UnitStep::Back(case));
        }
    }

    /// What was dated after the unit had gone on again must have happened by then.
    fn in_order(mut self) -> Vec<(Date, UnitStep<'a>)> {
        let is_on = |it: &&(StepOrder, UnitStep)| matches!(it.1, UnitStep::On(_));
        let starts = Vec::from_iter(self.steps.iter().filter(is_on).map(|it| it.0.0));
        for ((date, turn, _), step) in &mut self.steps {
            if let (UnitStep::Report(_) | UnitStep::Back(_), Some(&next)) =
                (step, starts.get(*turn / 3))
            {
                *date = next.min(*date);
            }
        }
        self.steps.sort_by_key(|it| it.0);
        Vec::from_iter(self.steps.into_iter().map(|(turn, step)| (turn.0, step)))
    }
}

pub(super) fn of_each_unit<'a>(
    records: &'a UnitRecords<'a>,
) -> impl Iterator<Item = (&'a str, Vec<(Date, UnitStep<'a>)>)> {
    let mut units = BTreeMap::<&str, UnitSteps>::new();
    let repaired =
        HashSet::<_>::from_iter(records.repairs.iter().filter_map(|it| Some(it.removal?.0)));
    let mut tours = Vec::from_iter(&records.tours);
    tours.sort_by_key(|it| (it.fitment.certain_days(), it.fitment.on_totals));
    for tour in tours {
        if let Some(serial) = &tour.fitment.unit.serial {
            let has_repair = tour
                .fitment
                .removal_id
                .is_some_and(|it| repaired.contains(&it));
            units.entry(serial).or_default().add_tour(tour, has_repair);
        }
    }
    for case in records.repairs {
        units.entry(&case.serial).or_default().add_repair(case);
    }
    for (at, count) in records
        .books
        .counts
        .iter()
        .enumerate()
        .filter(|it| !it.1.is_reversed)
    {
        for (line, Holding { lot, quantity }) in count.facts.lots.iter().enumerate() {
            if let Some(serial) = lot.serial.as_ref().filter(|_| *quantity == 1) {
                let step = UnitStep::Counted(at, line);
                units
                    .entry(serial)
                    .or_default()
                    .add(count.facts.date, count.change_id.0, step);
            }
        }
    }
    for (at, booked) in records.books.movements.iter().enumerate() {
        let is_about_unit = !booked.is_reversed && !booked.facts.kind.is_paperwork();
        if let Some(serial) = booked.facts.serial.as_ref().filter(|_| is_about_unit) {
            units.entry(serial).or_default().add(
                booked.facts.date,
                booked.change_id.0,
                UnitStep::Booked(at),
            );
        }
    }
    for (serial, dates) in records.dates {
        let unit = units.entry(serial).or_default();
        unit.add_in_gap(Date::MIN, 0, 0, UnitStep::Listed(&dates.part));
        let own = [
            (dates.overhauled_on, UnitStep::Overhauled),
            (dates.scrapped_on, UnitStep::Scrapped),
        ];
        for (date, step) in own {
            if let Some(date) = date {
                unit.add(date, 0, step);
            }
        }
    }
    units
        .into_iter()
        .map(|(serial, it)| (serial, it.in_order()))
}
