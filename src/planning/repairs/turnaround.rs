//! What the repair orders teach of the time from a removal until the unit is back on the shelf.

use std::collections::BTreeMap;

use super::board::{LONGEST_WAIT_DAYS, RepairRecords};
use crate::domain::event::ShopOutcome;
use crate::domain::fleet::ComponentDetails;
use crate::domain::repair::RepairCase;
use crate::domain::{Date, days_between};
use crate::models::spares::{RepairRoute, Repairs, Turnaround, Visit};

/// An order that was sent earlier than this tells nothing of the vendor as it is now.
pub(super) const RECENT_DAYS: f64 = 730.0;
/// The repairs to come are shared among the vendors as this many of the latest were.
const LATEST_ORDERS: usize = 60;
/// For one component type, a vendor's whole record counts as at most this many repairs.
const FLEET_WEIGHT: f64 = 20.0;
/// The turnaround of a type of which nothing is known.
const USUAL_DAYS: f64 = 30.0;
/// A late order is counted on only if the vendor's record is worth this many repairs,
const FEWEST_REPAIRS: f64 = 5.0;
/// and at least this share of its repairs take as long.
const RAREST: f64 = 0.01;
/// Open orders alone never show that repairs take more than this many times the promise.
const SLOWEST_UNSEEN: f64 = 2.0;

/// Reads one component type's orders as visits to a vendor.
#[derive(Clone, Copy)]
pub(super) struct Visits {
    /// Stands in for a promise that is not on record.
    usual_days: f64,
    as_of: Date,
}

impl Visits {
    pub fn new(details: &ComponentDetails, cases: &[RepairCase], as_of: Date) -> Self {
        let promised = || median(cases.iter().filter_map(|it| it.promised_days()));
        let taken = || {
            median(
                cases
                    .iter()
                    .filter(|it| !it.is_open())
                    .filter_map(|it| it.days_away(as_of)),
            )
        };
        let stated = details.repair_days.map(f64::from);
        Self {
            usual_days: stated
                .or_else(promised)
                .or_else(taken)
                .unwrap_or(USUAL_DAYS),
            as_of,
        }
    }

    pub fn of(self, case: &RepairCase) -> Option<Visit> {
        Some(Visit {
            days: case.days_away(self.as_of)?,
            promised_days: self.promised_days(case),
            is_over: !case.is_open(),
        })
    }

    pub fn if_recent(self, case: &RepairCase) -> Option<Visit> {
        self.of(case)
            .filter(|_| days_between(case.sent_on, self.as_of) <= RECENT_DAYS)
    }

    fn promised_days(self, case: &RepairCase) -> f64 {
        case.promised_days().unwrap_or(self.usual_days)
    }
}

/// Of each vendor by name, over all component types.
pub fn vendor_turnarounds(types: &[RepairRecords], as_of: Date) -> BTreeMap<String, Turnaround> {
    let mut by_vendor = BTreeMap::<_, Vec<_>>::new();
    for it in types {
        let visits = Visits::new(&it.component.details, &it.cases, as_of);
        for (vendor, case) in it
            .cases
            .iter()
            .filter_map(|case| Some((case.vendor.as_ref()?, case)))
        {
            by_vendor
                .entry(vendor)
                .or_default()
                .extend(visits.if_recent(case));
        }
    }
    let learnt = |(vendor, visits): (&String, Vec<_>)| {
        (vendor.clone(), Turnaround::UNKNOWN.updated(&visits))
    };
    by_vendor.into_iter().map(learnt).collect()
}

/// One component type's repairs, as its orders tell of them.
#[derive(Clone)]
pub struct RepairTimes {
    pub repairs: Repairs,
    /// From a removal until the unit is back on the shelf.
    pub mean_days: f64,
    /// How many orders it was learnt from.
    pub orders: usize,
    /// In the order of `repairs.vendors`.
    names: Vec<Option<String>>,
    visits: Visits,
    added_days: f64,
}

impl RepairTimes {
    /// None with no orders. Every repair takes `added_days` more than they tell.
    pub fn learn(
        details: &ComponentDetails,
        cases: &[RepairCase],
        fleet: &BTreeMap<String, Turnaround>,
        added_days: f64,
        as_of: Date,
    ) -> Option<Self> {
        let latest = cases.rchunks(LATEST_ORDERS).next()?;
        let visits = Visits::new(details, cases, as_of);
        let mut by_vendor = BTreeMap::<_, Vec<_>>::new();
        for case in cases {
            by_vendor
                .entry(&case.vendor)
                .or_default()
                .extend(visits.if_recent(case));
        }
        let learnt = |(name, own): (&&Option<String>, &Vec<Visit>)| {
            let known = name.as_ref().and_then(|it| fleet.get(it));
            // The fleet's record holds these repairs too, so only the rest of it is a prior.
            let finished = own.iter().filter(|it| it.is_over).count() as f64;
            let prior =
                known.map(|it| it.worth_at_most((it.weight - finished).clamp(1.0, FLEET_WEIGHT)));
            prior.unwrap_or(Turnaround::UNKNOWN).updated(own)
        };
        let mut it = Self {
            repairs: Repairs {
                routes: Vec::new(),
                vendors: by_vendor.iter().map(learnt).collect(),
                scrap_rate: details.scrap_rate.unwrap_or_else(|| scrap_rate(cases)),
            },
            mean_days: 0.0,
            orders: by_vendor.values().map(Vec::len).sum(),
            names: by_vendor.into_keys().cloned().collect(),
            visits,
            added_days,
        };
        let route = |case: &RepairCase| {
            let waited = case
                .removal
                .map_or(0.0, |(_, off)| days_between(off, case.sent_on));
            let mut route = it.route(case);
            route.waiting_days += waited.clamp(0.0, LONGEST_WAIT_DAYS);
            route
        };
        it.repairs.routes = latest.iter().map(route).collect();
        // One order that has gone missing would otherwise call for years of spares.
        let finished = cases
            .iter()
            .filter_map(|it| visits.of(it))
            .filter(|it| it.is_over);
        let slowest = finished.map(|it| it.days / it.promised_days.max(1.0));
        it.mean_days = it.repairs.mean_days(slowest.fold(SLOWEST_UNSEEN, f64::max));
        Some(it)
    }

    /// From the day on which it was sent.
    pub fn route(&self, case: &RepairCase) -> RepairRoute {
        RepairRoute {
            waiting_days: self.added_days,
            promised_days: self.visits.promised_days(case),
            vendor: self.names.iter().position(|it| *it == case.vendor),
        }
    }

    /// Whether the vendor's record says when an open order may come back.
    pub fn can_foresee(&self, case: &RepairCase) -> bool {
        let vendor = self.route(case).vendor.map(|at| self.repairs.vendors[at]);
        self.visits
            .of(case)
            .zip(vendor)
            .is_some_and(|(visit, vendor)| {
                let is_usual =
                    vendor.weight > FEWEST_REPAIRS && vendor.chance_beyond(&visit) >= RAREST;
                visit.days <= visit.promised_days || is_usual
            })
    }
}

fn scrap_rate(cases: &[RepairCase]) -> f64 {
    let finished = cases.iter().filter(|it| !it.is_open());
    let scrapped = finished
        .clone()
        .filter(|it| it.outcome == Some(ShopOutcome::Scrapped));
    scrapped.count() as f64 / (finished.count() + 1) as f64
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}
