//! Stock against the futures: when it runs out, what to order, and what level to hold.

mod costs;
mod level;
mod need;
mod outlay;
mod outlook;
mod position;
mod risk;
mod shelf;
mod standards;
mod stations;
mod steps;
mod surplus;
mod terms;
#[cfg(test)]
mod tests;

pub use costs::{GROUNDED_DAY_COST, HOLDING_RATE};
pub use level::LevelPlan;
use need::NeedFinder;
pub use need::SparesNeed;
pub use outlay::{Outlay, UncertainAmount};
pub use outlook::{COVER_DAYS, Purchase, StockAdvice, StockLevel, StockOutlook, SupplyNote};
use position::StockPosition;
pub use risk::{PRESSING_DAYS, ShortageRisk};
use shelf::Shelf;
use standards::PartStandards;
pub use stations::{STATION_DAYS, StationOutlook};
pub use steps::{CountDoubt, LateRepair, RemedyStep};
use surplus::Surplus;
pub use surplus::YEARS_KEPT;
pub use terms::SupplyTerms;

use super::SEED;
use super::demand::{DemandModel, DemandSimulation};
use crate::domain::days_between;
use crate::domain::horizon::date_after;
use crate::domain::ledger::Ledger;
use crate::domain::stock::StockCount;
use crate::domain::whereabouts::Whereabouts;
use crate::models::spares::Projection;

/// A spare that is less likely than this to be needed has no claim on a budget.
const LEAST_NEED: f64 = 0.002;

pub struct StockProjection {
    /// With a balance for the end of each month of the horizon.
    pub projection: Projection,
    pub notes: Vec<SupplyNote>,
    pub outlook: StockOutlook,
}

impl StockProjection {
    /// None where stock has never been counted.
    pub fn new(
        terms: &SupplyTerms,
        level: &LevelPlan,
        whereabouts: &Whereabouts,
        ledger: &Ledger,
        demand: &DemandModel,
        simulation: &DemandSimulation,
    ) -> Option<Self> {
        let lines = Some(ledger.balances()).filter(|lines| !lines.is_empty())?;
        let (records, as_of) = (demand.records, simulation.as_of);
        let position = &StockPosition {
            terms,
            ledger,
            shelf: &Shelf::new(lines, &records.dated_spares(whereabouts), as_of),
            standards: &PartStandards::new(
                &records.raw.parts,
                demand.places.occupants().map(|it| it.1),
            ),
            units: &whereabouts.units,
            repairs: &records.raw.repairs.cases,
            issues: &records.raw.issues,
            as_of,
        };
        let stock = &position.counted();
        let ends = simulation.months().into_iter().map(|month| month.end);
        let days = Vec::from_iter(ends.chain([simulation.reach]));
        let projection = Projection::of_pool(&simulation.futures, &stock.pool, &days, SEED);
        let outlook = outlook(
            &NeedFinder {
                position,
                stock,
                level,
                projection: &projection,
                simulation,
            },
            demand,
        );
        let notes = [
            about_balances(position),
            stock.notes.clone(),
            about_shelf(position, simulation.days),
            about_need(position, &outlook, demand),
        ];
        Some(Self {
            notes: notes.concat(),
            projection,
            outlook,
        })
    }
}

fn outlook(finder: &NeedFinder, demand: &DemandModel) -> StockOutlook {
    let NeedFinder {
        position,
        level,
        projection,
        simulation,
        ..
    } = finder;
    let (terms, as_of, days) = (position.terms, position.as_of, simulation.days);
    let (shortages, service_level) = (&projection.shortages, terms.service_level);
    let date = |chance| {
        date_after(
            as_of,
            shortages.day_at_chance(chance).filter(|&day| day <= days)?,
        )
    };
    let (need, purchase) = finder.find();
    let stations = StationOutlook::of_each(position, level, demand, simulation);
    let risk = ShortageRisk::new(
        &projection.waits,
        terms,
        &stations,
        purchase.is_some(),
        as_of,
    );
    let (chances_of_need, waiting_share) = gains(finder, &need);
    let owned = (need.cover()..).take(chances_of_need.len() + 1);
    let is_spread = terms.shop.is_some() && !stations.is_empty();
    let limit_days = demand
        .places
        .limit_days()
        .filter(|_| demand.is_driven_by_limits);
    let limit_dates = limit_days
        .filter_map(|it| date_after(as_of, it))
        .filter(|&it| Some(it) <= need.until);
    let advice = StockAdvice {
        limit_dates: limit_dates.collect(),
        steps: steps::steps(position, shortages, &risk, &stations, (need, purchase)),
        surplus: Surplus::new(finder, &need, demand),
        station_levels: owned
            .filter(|_| is_spread)
            .map(|it| level.curve.levels(it.max(0) as usize))
            .collect(),
        units: demand.places.slots.len(),
        aircraft: demand.records.fleet.in_service(),
        waiting_share,
        need,
        risk,
    };
    StockOutlook {
        lines: position.shelf.lines.clone(),
        orders: position.ledger.orders(),
        expired: position.shelf.expired,
        part_to_buy: terms.part_to_buy.clone(),
        at_risk_from: date(1.0 - service_level),
        likely_out_on: date(0.5),
        shortfall: shortages.deepest_by(days).quantile(service_level),
        advice: Some(advice),
        stations,
        service_level,
        purchase,
        chances_of_need,
    }
}

/// What each further spare would save of the backorders, and the share of the time for which those are waited for.
fn gains(finder: &NeedFinder, need: &SparesNeed) -> (Vec<f64>, f64) {
    let (
        terms,
        Projection {
            avoidable, waits, ..
        },
    ) = (finder.position.terms, finder.projection);
    let (mut gains, waiting_share) = if terms.shop.is_some() {
        let curve = &finder.level.curve;
        let gain = |owned: i64| {
            usize::try_from(owned).map_or(1.0, |it| curve.backorders(it) - curve.backorders(it + 1))
        };
        (
            Vec::from_iter((need.cover()..curve.most() as i64).map(gain)),
            1.0,
        )
    } else {
        let (from, to) = (terms.lead_days, terms.lead_days + COVER_DAYS);
        let deepest = avoidable.deepest_by(to);
        let waited = (waits.days_beyond(0.0, to) - waits.days_beyond(0.0, from)) / COVER_DAYS;
        (
            deepest.pmf().above().collect(),
            (waited / deepest.mean()).min(1.0),
        )
    };
    gains
        .iter_mut()
        .for_each(|it| *it = (*it * 1e4).round().abs() / 1e4);
    gains.truncate(
        gains
            .iter()
            .rposition(|&it| it >= LEAST_NEED)
            .map_or(0, |last| last + 1),
    );
    (gains, waiting_share)
}

fn about_need(
    position: &StockPosition,
    outlook: &StockOutlook,
    demand: &DemandModel,
) -> Vec<SupplyNote> {
    let (terms, usual) = (position.terms, demand.records.details().service_level());
    let uncounted = || {
        position.back_from_repair().len() as i64
            - position.shelf.on_hand().max(0)
            - i64::from(position.shelf.expired)
    };
    let notes = [
        terms
            .break_even
            .filter(|_| terms.service_level != usual)
            .map(|it| SupplyNote::LevelFromCosts {
                service_level: terms.service_level,
                is_assumed: it.is_assumed,
            }),
        outlook
            .purchase
            .map(|_| uncounted())
            .filter(|&it| it > 0)
            .map(SupplyNote::Uncounted),
    ];
    notes.into_iter().flatten().collect()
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
