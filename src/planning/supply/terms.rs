//! How one component type's spares are repaired or bought, and how sure of them to be.

use std::collections::BTreeMap;

use super::costs::BreakEven;
use super::outlook::COVER_DAYS;
use crate::domain::criticality::Criticality;
use crate::domain::ledger::{Ledger, Order};
use crate::domain::part::Part;
use crate::domain::{Date, days_between};
use crate::models::spares::{Repairs, Shop, pipeline_days};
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
    pub break_even: Option<BreakEven>,
    /// A spare costs so much that none is bought while the records have more than the count, unless a planner has looked.
    pub doubts_count: bool,
    pub criticality: Criticality,
    /// Set where the log has stopped, so that plans start from an earlier day than this.
    today: Option<Date>,
}

impl SupplyTerms {
    pub fn new(records: &AgedRecords, priors: &FleetPriors, days_added_to_repairs: u32) -> Self {
        let (details, added) = (records.details(), f64::from(days_added_to_repairs));
        let (cases, as_of) = (&records.raw.repairs.cases, records.fleet.as_of());
        let times = RepairTimes::learn(details, cases, &priors.vendors, added, as_of);
        let learnt = times.as_ref().map(|it| Shop {
            days: it.mean_days,
            scrap_rate: it.repairs.scrap_rate,
        });
        let stated = details.repair_days.map(|days| Shop {
            days: f64::from(days) + added,
            scrap_rate: details.scrap_rate.unwrap_or(0.0),
        });
        let part_to_buy = part_to_buy(records.raw);
        let own_lead_days = part_to_buy.as_ref().and_then(|it| it.lead_days);
        let (break_even, usual) = (
            BreakEven::of(details, part_to_buy.as_ref()),
            details.service_level(),
        );
        Self {
            lead_days: own_lead_days.map_or(details.lead_time(), f64::from),
            lead_time_is_assumed: own_lead_days.or(details.lead_days).is_none(),
            shop: learnt.or(stated),
            service_level: break_even.map_or(usual, |it| it.service_level(usual)),
            doubts_count: break_even.is_some_and(|it| it.service_level(usual) < usual)
                && !records.raw.is_count_checked,
            break_even,
            criticality: Criticality::or_usual(details.criticality, records.raw.is_consumable()),
            today: records
                .fleet
                .counts_up_to
                .pred_opt()
                .filter(|_| records.fleet.is_history),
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

    /// The days over which a rotable's level is judged. They begin when an order could arrive, so a
    /// peak that passes does not set it. With no count to order against, a shorter look will do.
    pub fn level_days(&self, is_counted: bool) -> (f64, f64) {
        let first = self.lead_days.max(self.pipeline_days());
        (first, first + if is_counted { 365.0 } else { COVER_DAYS })
    }

    /// How many days must be simulated to plan stock over a horizon of `days`.
    pub fn reach(&self, ledger: &Ledger, days: f64) -> f64 {
        match (self.shop, !ledger.balances().is_empty()) {
            (Some(_), is_counted) => self.level_days(is_counted).1.max(days),
            (None, false) => days.max(self.lead_days),
            // An order on the horizon's last day is for the days after its lead time.
            (None, true) => days + self.lead_days + COVER_DAYS,
        }
    }

    /// The day of its date, or else the lead time after it was placed. A late order has no day.
    pub fn arrival(&self, order: &Order, as_of: Date) -> Option<f64> {
        let (date, days) = match (order.due_on, order.placed_on) {
            (Some(due_on), _) => (due_on, 0.0),
            (None, Some(placed_on)) => (placed_on, self.lead_days),
            (None, None) if self.lead_time_is_assumed => return None,
            (None, None) => (as_of, self.lead_days),
        };
        // The shelf is taken as it is today, so an order that is still to come counts from today too.
        let from_today = self
            .today
            .map(|it| days_between(it, date) + days)
            .filter(|&it| it >= 0.0);
        let day = from_today.unwrap_or(days_between(as_of, date) + days);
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
