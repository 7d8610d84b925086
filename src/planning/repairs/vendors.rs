//! Each vendor's record, and what it can fairly be accused of.

use std::collections::BTreeMap;

use rust_decimal::Decimal;

use super::board::RepairRecords;
use super::lasting::VendorLife;
use super::turnaround::{RECENT_DAYS, Visits};
use crate::domain::event::Finding;
use crate::domain::fleet::Component;
use crate::domain::money::{Rates, Total};
use crate::domain::repair::RepairCase;
use crate::domain::{Date, days_between};
use crate::models::spares::{Turnaround, Visit};

/// A vendor is slow if its median repair takes this many times the promise,
const SLOW: f64 = 1.1;
/// even after this many standard errors are taken off.
const STANDARD_ERRORS: f64 = 3.0;
/// Units come off early if their median life is below this share of the other vendors'.
const EARLY: f64 = 0.8;
/// The chance of saying that of any vendor, in a fleet whose vendors are all alike.
const FALSE_ALARM_RATE: f64 = 0.05;

/// Some of a vendor's orders: those of the last two years, and any that is still open.
pub struct RepairFigures {
    pub orders: usize,
    pub open: usize,
    pub late: usize,
    /// The mean. An open order counts with the time that it is expected to take.
    pub turnaround_days: Option<f64>,
    pub promised_days: Option<f64>,
    /// Of the orders whose promised day has passed, the share that were back by then.
    pub on_time: Option<f64>,
    /// Of the orders that have a finding.
    pub no_fault_found: Option<f64>,
    pub cost: Total,
    /// Of the orders that have a cost with a rate.
    pub mean_cost: Option<Decimal>,
    /// As a multiple of the promise. None where no promise is on record.
    pub against_promise: Option<Turnaround>,
}

pub struct VendorWork<'a> {
    pub component: &'a Component,
    pub figures: RepairFigures,
    pub life: Option<&'a VendorLife>,
    pub comes_off_early: bool,
}

pub struct VendorRecord<'a> {
    pub name: &'a str,
    pub figures: RepairFigures,
    /// By component type, the most orders first.
    pub work: Vec<VendorWork<'a>>,
}

type Job<'a> = (&'a RepairCase, Option<Visit>);

impl<'a> VendorRecord<'a> {
    /// By name. `lives` has those of each of `types`.
    pub fn of_each(
        types: &'a [RepairRecords],
        lives: &'a [Vec<VendorLife>],
        rates: &Rates,
        as_of: Date,
    ) -> Vec<Self> {
        let compared = lives
            .iter()
            .filter(|it| it.iter().any(|it| it.ratio().is_some()))
            .count();
        let is_early = |it: &VendorLife| {
            // Halved, since only one side of each test can accuse.
            let is_beyond_chance = it
                .p_value
                .is_some_and(|p| p * compared as f64 / 2.0 < FALSE_ALARM_RATE);
            is_beyond_chance && it.ratio().is_some_and(|ratio| ratio < EARLY)
        };
        let mut by_vendor = BTreeMap::<&str, BTreeMap<usize, Vec<Job>>>::new();
        for (at, it) in types.iter().enumerate() {
            let visits = Visits::new(&it.component.details, &it.cases, as_of);
            for (name, case) in it
                .cases
                .iter()
                .filter_map(|case| Some((case.vendor.as_ref()?, case)))
            {
                let jobs = by_vendor.entry(name).or_default().entry(at).or_default();
                if case.is_open() || days_between(case.sent_on, as_of) <= RECENT_DAYS {
                    jobs.push((case, visits.if_recent(case)));
                }
            }
        }
        let record = |(name, by_type): (&'a str, BTreeMap<usize, Vec<Job>>)| {
            let all = Vec::from_iter(by_type.values().flatten().copied());
            let pace = learnt(all.iter());
            let mut work = Vec::from_iter(by_type.iter().map(|(&at, jobs)| {
                let life = lives[at].iter().find(|it| it.vendor == name);
                VendorWork {
                    component: &types[at].component,
                    figures: RepairFigures::new(jobs, pace, rates, as_of),
                    comes_off_early: life.is_some_and(is_early),
                    life,
                }
            }));
            work.sort_by_key(|it| (!it.comes_off_early, std::cmp::Reverse(it.figures.orders)));
            Self {
                name,
                figures: RepairFigures::new(&all, pace, rates, as_of),
                work,
            }
        };
        by_vendor.into_iter().map(record).collect()
    }

    pub fn is_slow(&self) -> bool {
        let pace = self.figures.against_promise;
        pace.is_some_and(|it| it.least_median(STANDARD_ERRORS) > SLOW)
    }

    pub fn early(&self) -> impl Iterator<Item = (&Component, &VendorLife)> {
        let early = self.work.iter().filter(|it| it.comes_off_early);
        early.filter_map(|it| Some((it.component, it.life?)))
    }
}

impl RepairFigures {
    fn new(jobs: &[Job], pace: Turnaround, rates: &Rates, as_of: Date) -> Self {
        let cases = || jobs.iter().map(|it| it.0);
        let was_on_time = |it: &RepairCase| {
            let promised_on = it
                .promised_on
                .filter(|&day| day < as_of && it.back_by.is_none())?;
            Some(f64::from(
                it.returned_on.is_some_and(|day| day <= promised_on),
            ))
        };
        let found_no_fault =
            |it: &RepairCase| Some(f64::from(it.finding? == Finding::NoFaultFound));
        let prices = Vec::from_iter(cases().filter_map(|it| it.price()));
        let cost = rates.total(&prices);
        let priced = prices.iter().filter_map(|it| rates.at_home(it)).count();
        let mut promised = jobs
            .iter()
            .filter(|it| it.0.promised_on.is_some())
            .peekable();
        Self {
            orders: jobs.len(),
            open: cases().filter(|it| it.is_open()).count(),
            late: cases().filter_map(|it| it.days_late(as_of)).count(),
            turnaround_days: mean(
                jobs.iter()
                    .filter_map(|it| Some(pace.expected_days(&it.1?))),
            ),
            promised_days: mean(cases().filter_map(|it| it.promised_days())),
            on_time: mean(cases().filter_map(was_on_time)),
            no_fault_found: mean(cases().filter_map(found_no_fault)),
            mean_cost: cost
                .amount
                .checked_div(priced.into())
                .map(|it| it.round_dp(2)),
            cost,
            against_promise: promised.peek().is_some().then(|| learnt(promised)),
        }
    }
}

fn learnt<'a>(jobs: impl Iterator<Item = &'a Job<'a>>) -> Turnaround {
    Turnaround::UNKNOWN.updated(&Vec::from_iter(jobs.filter_map(|it| it.1)))
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), it| (sum + it, count + 1.0));
    (count > 0.0).then(|| sum / count)
}
