//! Repair orders, and what the log adds to them.

use std::collections::HashMap;

use rust_decimal::Decimal;

use super::event::{Finding, Recorded, Removal, ShopOutcome, ShopReport};
use super::fields::{Entry, Fields, Problem};
use super::fitment::Fitment;
use super::money::{Money, currency};
use super::source::SOURCE_ID;
use super::{Date, EventId, RepairId, days_between};

/// One unit's visit to a vendor. A unit is sent at most once on one day.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Repair {
    pub serial: String,
    pub sent_on: Date,
    pub number: Option<String>,
    pub part: Option<String>,
    pub vendor: Option<String>,
    pub promised_on: Option<Date>,
    /// Also the day on which the vendor reported it as scrapped.
    pub returned_on: Option<Date>,
    pub cost: Option<Decimal>,
    pub currency: Option<String>,
    pub finding: Option<Finding>,
    pub outcome: Option<ShopOutcome>,
    /// The sending system's own id for it.
    pub source_id: Option<String>,
}

impl Repair {
    /// This order, with the gaps filled from `known`.
    pub fn or(self, known: &Self) -> Self {
        let known = known.clone();
        Self {
            number: self.number.or(known.number),
            part: self.part.or(known.part),
            vendor: self.vendor.or(known.vendor),
            promised_on: self.promised_on.or(known.promised_on),
            returned_on: self.returned_on.or(known.returned_on),
            cost: self.cost.or(known.cost),
            currency: self.currency.or(known.currency),
            finding: self.finding.or(known.finding),
            outcome: self.outcome.or(known.outcome),
            source_id: known.source_id.or(self.source_id),
            ..self
        }
    }

    /// As it stood on a day on or after it was sent.
    pub fn up_to(mut self, date: Date) -> Self {
        if self.returned_on > Some(date) {
            (self.returned_on, self.finding, self.outcome) = (None, None, None);
        }
        self
    }

    pub fn price(&self) -> Option<Money> {
        Money::of(self.cost, self.currency.as_ref())
    }

    pub fn promised_days(&self) -> Option<f64> {
        Some(days_between(self.sent_on, self.promised_on?))
    }

    /// An order is often raised a little before the unit's removal is logged.
    fn may_follow(&self, fitment: &Fitment) -> bool {
        match (fitment.on_date, fitment.off_date) {
            (Some(on), off) if on < self.sent_on => off
                .zip(self.returned_on)
                .is_none_or(|(off, back)| off <= back),
            (_, off) => off.is_some_and(|it| it <= self.sent_on),
        }
    }

    /// Each takes what only the other says. A dated report that the shop has finished closes the order.
    fn share_findings(&mut self, report: &mut ShopReport) {
        let is_scrapped = report.outcome == Some(ShopOutcome::Scrapped);
        let finished_on = report.date.or(is_scrapped.then_some(self.sent_on));
        let finished_on = finished_on.filter(|&it| report.is_settled() && it >= self.sent_on);
        self.returned_on = self.returned_on.or(finished_on);
        let found = |finding: Option<Finding>| finding.filter(|&it| it != Finding::Pending);
        self.finding = found(self.finding).or(found(report.finding));
        self.outcome = self.outcome.or(report.outcome);
        if self.returned_on.is_some() || self.outcome == Some(ShopOutcome::Scrapped) {
            report.finding = found(report.finding).or(self.finding);
            report.outcome = report.outcome.or(self.outcome);
            report.date = report.date.or(self.returned_on);
        }
    }

    pub fn check(&self) -> Result<(), Problem> {
        let later = [
            ("promised_on", self.promised_on),
            ("returned_on", self.returned_on),
        ];
        for (field, date) in later {
            if let Some(date) = date.filter(|&it| it < self.sent_on) {
                let why = format!("{date} is before it was sent, on {}", self.sent_on);
                return Err(Problem::invalid(field, why));
            }
        }
        Ok(())
    }

    /// Refuses an order that has the unit at two vendors at once. One that was never closed has
    /// ended by the day of the next.
    pub fn check_against(&self, other: &Self) -> Result<(), Problem> {
        if self.sent_on == other.sent_on {
            let why = format!("is the day of another repair order of {}", self.serial);
            return Err(Problem::conflict("sent_on", why));
        }
        let (first, second, field) = match self.sent_on < other.sent_on {
            true => (self, other, "returned_on"),
            false => (other, self, "sent_on"),
        };
        let Some(back) = first.returned_on.filter(|&it| it > second.sent_on) else {
            return Ok(());
        };
        let why = format!(
            "would mean that {} was sent on {}, while it was already away for repair from {} to {back}",
            self.serial, second.sent_on, first.sent_on
        );
        Err(Problem::conflict(field, why))
    }
}

/// A row of the repairs file.
#[derive(Debug, Clone)]
pub struct RepairRow {
    pub component: String,
    pub repair: Repair,
}

impl Entry for RepairRow {
    fn take(fields: &mut Fields) -> Self {
        let ShopReport {
            finding, outcome, ..
        } = ShopReport::undated(fields);
        Self {
            component: fields.required("component", Fields::name),
            repair: Repair {
                serial: fields.required("serial", Fields::code),
                sent_on: fields.required("sent_on", Fields::past_date),
                number: fields.name("order"),
                part: fields.code("part"),
                vendor: fields.name("vendor"),
                promised_on: fields.date("promised_on"),
                returned_on: fields.past_date("returned_on"),
                cost: fields.money("cost"),
                currency: currency(fields, "currency"),
                finding,
                outcome,
                source_id: fields.name(SOURCE_ID),
            },
        }
    }
}

/// A repair order, with what the unit's removal says where the order is silent.
#[derive(Debug, Clone, PartialEq)]
pub struct RepairCase {
    pub id: RepairId,
    pub repair: Repair,
    /// The one that took the unit off before it was sent.
    pub removal: Option<(EventId, Date)>,
    /// No return is on record, but the unit was scrapped, or on this day was fitted or sent away again.
    pub back_by: Option<Date>,
}

impl RepairCase {
    /// In the order in which they were sent. Each removal takes from its repair order what the shop
    /// found, so that lives and ages follow it too.
    pub fn link(
        mut repairs: Vec<(RepairId, Repair)>,
        fitments: &[Fitment],
        removals: &mut [Recorded<Removal>],
    ) -> Vec<Self> {
        if repairs.is_empty() {
            return Vec::new();
        }
        let mut tours = HashMap::<_, Vec<_>>::new();
        for (serial, fitment) in fitments
            .iter()
            .filter_map(|it| Some((it.unit.serial.as_deref()?, it)))
        {
            tours.entry(serial).or_default().push(fitment);
        }
        let mut reports =
            HashMap::<_, _>::from_iter(removals.iter_mut().map(|it| (it.id, &mut it.facts.shop)));
        repairs.sort_by(|(_, a), (_, b)| (a.sent_on, &a.serial).cmp(&(b.sent_on, &b.serial)));
        let (mut cases, mut last_of_unit) = (Vec::<Self>::new(), HashMap::new());
        for (id, mut repair) in repairs {
            let own = tours
                .get(repair.serial.as_str())
                .map_or(&[][..], Vec::as_slice);
            let before = own
                .iter()
                .filter(|it| repair.may_follow(it))
                .max_by_key(|it| it.certain_days());
            let mut removal = before.and_then(|it| it.removal_id.zip(it.off_date));
            let is_later = |it: &&&Fitment| {
                Some(**it) != before.copied() && it.on_date >= Some(repair.sent_on)
            };
            let back_by = own
                .iter()
                .filter(is_later)
                .filter_map(|it| it.on_date)
                .min();
            if let Some(at) = last_of_unit.insert(repair.serial.clone(), cases.len()) {
                let last: &mut Self = &mut cases[at];
                // Only the first order after a removal is for that removal.
                removal.take_if(|it| last.removal == Some(*it) || last.sent_on > it.1);
                if last.returned_on.is_none() {
                    last.back_by = Some(
                        last.back_by
                            .map_or(repair.sent_on, |it| it.min(repair.sent_on)),
                    );
                }
            }
            if let Some(report) = removal.and_then(|(id, _)| reports.get_mut(&id)) {
                repair.share_findings(report);
            }
            repair.part = repair.part.or_else(|| before?.unit.part.clone());
            let scrapped_by =
                (repair.outcome == Some(ShopOutcome::Scrapped)).then_some(repair.sent_on);
            cases.push(Self {
                id,
                removal,
                back_by: scrapped_by
                    .or(back_by)
                    .filter(|_| repair.returned_on.is_none()),
                repair,
            });
        }
        cases
    }

    pub fn ended_on(&self) -> Option<Date> {
        self.returned_on.or(self.back_by)
    }

    pub fn is_open(&self) -> bool {
        self.ended_on().is_none()
    }

    /// By how many days an open order has missed its promise.
    pub fn days_late(&self, today: Date) -> Option<f64> {
        let late = days_between(self.repair.promised_on?, today);
        (self.is_open() && late > 0.0).then_some(late)
    }

    /// The days that it took, or has taken so far. None where its end is not on record.
    pub fn days_away(&self, today: Date) -> Option<f64> {
        let until = self
            .repair
            .returned_on
            .or(self.is_open().then_some(today))?;
        Some(days_between(self.repair.sent_on, until))
    }
}

impl std::ops::Deref for RepairCase {
    type Target = Repair;

    fn deref(&self) -> &Repair {
        &self.repair
    }
}

/// One component type's repair orders, in the order in which they were sent.
#[derive(Debug, Clone, Default)]
pub struct RepairHistory {
    pub cases: Vec<RepairCase>,
    by_serial: HashMap<String, Vec<usize>>,
}

impl RepairHistory {
    pub fn new(cases: Vec<RepairCase>) -> Self {
        let mut by_serial = HashMap::<_, Vec<_>>::new();
        for (at, case) in cases.iter().enumerate() {
            by_serial.entry(case.serial.clone()).or_default().push(at);
        }
        Self { cases, by_serial }
    }

    pub fn of_unit(&self, serial: &str) -> impl DoubleEndedIterator<Item = &RepairCase> {
        let own = self.by_serial.get(serial).into_iter().flatten();
        own.map(|&at| &self.cases[at])
    }

    /// The vendor that last had the unit before this fitment.
    pub fn vendor_before(&self, fitment: &Fitment) -> Option<&String> {
        let (serial, fitted_on) = fitment.unit.serial.as_ref().zip(fitment.on_date)?;
        let follows = |it: &RepairCase| {
            it.removal
                .is_some_and(|it| Some(it.0) == fitment.removal_id)
        };
        let last = self
            .of_unit(serial)
            .rfind(|it| it.sent_on <= fitted_on && !follows(it))?;
        last.vendor.as_ref()
    }
}
