//! How one component type's spares are repaired or bought, and the level to hold that follows.

use std::collections::BTreeMap;

use super::outlook::{COVER_DAYS, StockLevel};
use crate::domain::ledger::{Ledger, Order};
use crate::domain::part::Part;
use crate::domain::{Date, days_between};
use crate::models::demand::Futures;
use crate::models::spares::{Level, Repairs, Shop, pipeline_days};
use crate::planning::demand::FleetPriors;
use crate::planning::records::{AgedRecords, ComponentRecords};
use crate::planning::repairs::RepairTimes;

#[derive(Clone)]
pub struct SupplyTerms {
    pub part_to_buy: Option<Part>,
    pub lead_days: f64,
    /// None was given, so the usual one stands in.
    pub lead_time_is_assumed: bool,
    /// Set for a rotable: what its repairs come to on average.
    pub shop: Option<Shop>,
    /// Set where it has repair orders.
    pub times: Option<RepairTimes>,
    pub service_level: f64,
}

impl SupplyTerms {
    pub fn new(records: &AgedRecords, priors: &FleetPriors, days_added_to_repairs: u32) -> Self {
        let (details, added) = (records.details(), f64::from(days_added_to_repairs));
        let (cases, as_of) = (&records.raw.repairs.cases, records.fleet.as_of());
        let times = RepairTimes::learn(details, cases, &priors.vendors, added, as_of);
        let learnt = times.as_ref().map(|it| Shop {
            days: it.repairs.mean_days(),
            scrap_rate: it.repairs.scrap_rate,
        });
        let stated = details.repair_days.map(|days| Shop {
            days: f64::from(days) + added,
            scrap_rate: details.scrap_rate.unwrap_or(0.0),
        });
        let part_to_buy = part_to_buy(records.raw);
        let own_lead_days = part_to_buy.as_ref().and_then(|it| it.lead_days);
        Self {
            lead_days: own_lead_days.map_or(details.lead_time(), f64::from),
            lead_time_is_assumed: own_lead_days.or(details.lead_days).is_none(),
            shop: learnt.or(stated),
            service_level: details.service_level(),
            part_to_buy,
            times,
        }
    }

    pub fn repairs(&self) -> Option<Repairs> {
        let learnt = self.times.as_ref().map(|it| it.repairs.clone());
        learnt.or(self.shop.map(|it| Repairs::taking(it.days, it.scrap_rate)))
    }

    pub fn pipeline_days(&self) -> f64 {
        pipeline_days(self.shop, self.lead_days)
    }

    /// How many days must be simulated to plan stock over a horizon of `days`.
    pub fn reach(&self, ledger: &Ledger, days: f64) -> f64 {
        let covered = match ledger.balances().is_empty() {
            true => days,
            false => days.max(self.lead_days) + COVER_DAYS,
        };
        covered.max(self.pipeline_days())
    }

    pub fn level(&self, futures: &Futures) -> StockLevel {
        let days = self.pipeline_days();
        let pipeline = futures.between(0.0, days).pmf();
        let level = Level::reaching(self.service_level, &pipeline);
        StockLevel {
            pipeline_days: days,
            pipeline_mean: pipeline.mean(),
            spares: level.spares,
            protection: level.protection,
            fill_rate: level.fill_rate,
        }
    }

    /// The day of its date, or else the lead time after it was placed. A late order has no day.
    pub fn arrival(&self, order: &Order, as_of: Date) -> Option<f64> {
        let day = match (order.due_on, order.placed_on) {
            (Some(due_on), _) => days_between(as_of, due_on),
            (None, Some(placed_on)) => days_between(as_of, placed_on) + self.lead_days,
            (None, None) if self.lead_time_is_assumed => return None,
            (None, None) => self.lead_days,
        };
        (day >= 0.0).then_some(day)
    }
}

/// The current number of those that are fitted most, out of the numbers that are counted or have terms.
fn part_to_buy(records: &ComponentRecords) -> Option<Part> {
    let parts = &records.parts;
    let counted = records.books.counts.iter().filter(|it| !it.is_reversed);
    let counted = counted.filter_map(|it| it.facts.part.as_deref());
    let described = parts
        .iter()
        .filter(|it| it.has_terms() || it.replaced_by.is_some());
    let candidates = counted.chain(described.map(|it| it.number.as_str()));
    let mut in_use = BTreeMap::from_iter(candidates.map(|it| (parts.current(it), 0)));
    let fitted = records.fitments.iter().filter(|it| it.is_fitted());
    for number in fitted.filter_map(|it| it.unit.part.as_deref()) {
        in_use
            .entry(parts.current(number))
            .and_modify(|count| *count += 1);
    }
    let rank =
        |&(number, count): &(&str, i32)| (count, parts.get(number).is_some_and(Part::has_terms));
    parts.get(in_use.into_iter().max_by_key(rank)?.0).cloned()
}
