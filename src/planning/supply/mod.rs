//! Stock against the futures: when it runs out, what to order, and what level to hold.

mod outlook;
mod position;
mod shelf;
mod standards;
mod stations;
mod terms;
#[cfg(test)]
mod tests;

pub use outlook::{COVER_DAYS, Purchase, StockLevel, StockOutlook, SupplyNote};
use position::StockPosition;
use shelf::Shelf;
use standards::PartStandards;
pub use stations::{STATION_DAYS, StationOutlook};
pub use terms::SupplyTerms;

use super::SEED;
use super::demand::{DemandModel, DemandSimulation};
use crate::domain::horizon::date_after;
use crate::domain::ledger::{Ledger, Order};
use crate::domain::stock::StockCount;
use crate::domain::whereabouts::Whereabouts;
use crate::domain::{Date, days_between};
use crate::models::spares::Projection;

/// A spare that is less likely than this to be needed has no claim on a budget.
const LEAST_NEED: f64 = 0.002;

pub struct StockProjection {
    /// With a balance for the end of each month of the horizon.
    pub projection: Projection,
    pub notes: Vec<SupplyNote>,
    terms: SupplyTerms,
    as_of: Date,
    shelf: Shelf,
    orders: Vec<Order>,
    stations: Vec<StationOutlook>,
}

impl StockProjection {
    /// None where stock has never been counted.
    pub fn new(
        terms: &SupplyTerms,
        whereabouts: &Whereabouts,
        ledger: &Ledger,
        demand: &DemandModel,
        simulation: &DemandSimulation,
    ) -> Option<Self> {
        let lines = Some(ledger.balances()).filter(|lines| !lines.is_empty())?;
        let (records, as_of) = (demand.records, simulation.as_of);
        let shelf = Shelf::new(lines, &records.dated_spares(whereabouts), as_of);
        let fitted = demand.places.occupants().map(|it| &it.1.unit.part);
        let position = StockPosition {
            terms,
            ledger,
            shelf: &shelf,
            standards: &PartStandards::new(&records.raw.parts, fitted),
            units: &whereabouts.units,
            repairs: &records.raw.repairs.cases,
            as_of,
        };
        let (pool, left_out) = position.pool();
        let ends = simulation.months().into_iter().map(|month| month.end);
        let days = Vec::from_iter(ends.chain([simulation.reach]));
        Some(Self {
            projection: Projection::of_pool(&simulation.futures, &pool, &days, SEED),
            notes: [
                about_balances(&position),
                left_out,
                about_shelf(&position, simulation.days),
            ]
            .concat(),
            stations: StationOutlook::of_each(&position, demand, simulation),
            orders: ledger.orders(),
            terms: terms.clone(),
            as_of,
            shelf,
        })
    }

    pub fn outlook(&self, days: f64) -> StockOutlook {
        let service_level = self.terms.service_level;
        let (shortages, avoidable) = (&self.projection.shortages, &self.projection.avoidable);
        let date = |chance| {
            let day = shortages.day_at_chance(chance);
            date_after(self.as_of, day.filter(|&day| day <= days)?)
        };
        let need = avoidable
            .deepest_by(self.terms.lead_days + COVER_DAYS)
            .pmf();
        let chances = need.0.iter().scan(1.0, |above, exactly| {
            *above -= exactly;
            Some((*above * 1e4_f64).round() / 1e4)
        });
        StockOutlook {
            lines: self.shelf.lines.clone(),
            orders: self.orders.clone(),
            expired: self.shelf.expired,
            part_to_buy: self.terms.part_to_buy.clone(),
            stations: self.stations.clone(),
            service_level,
            at_risk_from: date(1.0 - service_level),
            likely_out_on: date(0.5),
            shortfall: shortages.deepest_by(days).quantile(service_level),
            purchase: self.purchase(days),
            chances_of_need: chances.take_while(|&chance| chance >= LEAST_NEED).collect(),
        }
    }

    /// An order that is in by the day before stock is at risk, and lasts [`COVER_DAYS`] from then.
    /// A shortage that will be over before any order could arrive calls for none.
    fn purchase(&self, days: f64) -> Option<Purchase> {
        let (service_level, lead_days) = (self.terms.service_level, self.terms.lead_days);
        let (shortages, avoidable) = (&self.projection.shortages, &self.projection.avoidable);
        let at_risk = avoidable.day_at_chance(1.0 - service_level)?;
        let needed = Some(at_risk.floor()).filter(|&day| day <= days.max(lead_days))?;
        let covered = needed + COVER_DAYS;
        Some(Purchase {
            quantity: avoidable.deepest_by(covered).quantile(service_level),
            order_by: date_after(self.as_of, needed - lead_days)?,
            is_late: needed == lead_days && shortages.chance_by(lead_days) > 1.0 - service_level,
            covers_until: date_after(self.as_of, covered)?,
        })
    }
}

fn about_balances(StockPosition { terms, shelf, .. }: &StockPosition) -> Vec<SupplyNote> {
    let on_hand: i32 = shelf.lines.iter().map(|it| it.on_hand).sum();
    let is_unnamed = |it: &&StockCount| it.part.is_none() && it.on_hand > 0;
    let unnamed = shelf
        .lines
        .iter()
        .find(is_unnamed)
        .filter(|_| shelf.lines.len() > 1);
    let notes = [
        terms
            .lead_time_is_assumed
            .then_some(SupplyNote::AssumedLeadTime(terms.lead_days)),
        (on_hand < 0).then_some(SupplyNote::Overdrawn(-on_hand)),
        unnamed.map(|line| SupplyNote::UnnamedPart(line.on_hand)),
    ];
    notes.into_iter().flatten().collect()
}

/// The spares that are no cover, or may not be within `days`.
fn about_shelf(position: &StockPosition, days: f64) -> Vec<SupplyNote> {
    let StockPosition {
        shelf,
        standards,
        as_of,
        ..
    } = position;
    let expiring = shelf
        .expiries
        .partition_point(|it| days_between(*as_of, it.0) <= days);
    let unnamed = shelf
        .lines
        .iter()
        .filter(|it| it.part.is_none() && standards.count() > 1);
    let (spares, fitted) = (
        unnamed.map(|it| it.on_hand.max(0)).sum(),
        standards.unknown_fitted(),
    );
    let notes = [
        (shelf.expired > 0).then_some(SupplyNote::Expired(shelf.expired)),
        shelf.expiries[..expiring]
            .first()
            .map(|it| SupplyNote::Expiring(expiring, it.0)),
        (spares > 0 || fitted > 0).then_some(SupplyNote::UnknownStandard { spares, fitted }),
    ];
    let superseded = shelf
        .lines
        .iter()
        .filter(|it| it.on_hand > 0)
        .filter_map(|line| {
            let (barred, fitted) = Some(standards.barred_from(&line.part)).filter(|it| it.0 > 0)?;
            Some(SupplyNote::Superseded {
                part: line.part.clone()?,
                on_hand: line.on_hand,
                fits: fitted - barred,
                fitted,
            })
        });
    notes.into_iter().flatten().chain(superseded).collect()
}
