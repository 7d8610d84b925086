//! What to do about one component type's shortage, the cheapest that is in time first.

use chrono::Days;
use serde::{Deserialize, Serialize};

use super::need::SparesNeed;
use super::outlook::Purchase;
use super::position::StockPosition;
use super::risk::{LikelyGap, PRESSING_DAYS, ShortageRisk};
use super::stations::StationOutlook;
use crate::domain::Date;
use crate::domain::decision::Remedy;
use crate::domain::ledger::{Loan, Order};
use crate::domain::movement::MovementKind;
use crate::domain::whereabouts::UnitStatus;
use crate::models::spares::Shortages;

/// How long it takes to arrange a loan.
const DAYS_TO_BORROW: Days = Days::new(7);

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum RemedyStep {
    Count(CountDoubt),
    /// These serials, to the vendor that had the last one.
    Send(Vec<String>, Option<String>),
    Chase(Vec<LateRepair>, Vec<Order>, Vec<Loan>),
    Transfer(Vec<Transfer>),
    Borrow(LikelyGap),
    Buy(Purchase),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CountDoubt {
    Overdrawn,
    /// These serials should be on the shelf, and so many were counted.
    Missing(Vec<String>, i64),
    /// The issue history has so many since the count.
    Outdated(i64),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct LateRepair {
    pub serial: String,
    pub number: Option<String>,
    pub vendor: Option<String>,
    pub days_late: f64,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Transfer {
    pub from: String,
    pub to: String,
    pub part: Option<String>,
    pub quantity: i32,
}

impl RemedyStep {
    pub fn remedy(&self) -> Remedy {
        match self {
            Self::Count(_) => Remedy::Count,
            Self::Send(..) => Remedy::Send,
            Self::Chase(..) => Remedy::Chase,
            Self::Transfer(_) => Remedy::Transfer,
            Self::Borrow(_) => Remedy::Borrow,
            Self::Buy(_) => Remedy::Buy,
        }
    }

    /// Of units, or for a count or a chase, of things to do.
    pub fn quantity(&self) -> i64 {
        match self {
            Self::Count(_) => 1,
            Self::Send(serials, _) => serials.len() as i64,
            Self::Chase(repairs, orders, loans) => {
                (repairs.len() + orders.len() + loans.len()) as i64
            }
            Self::Transfer(transfers) => transfers.iter().map(|it| i64::from(it.quantity)).sum(),
            Self::Borrow(gap) => gap.units as i64,
            Self::Buy(purchase) => purchase.quantity,
        }
    }

    /// The last day on which to take it, in a plan that starts on `as_of`.
    pub fn by(&self, as_of: Date) -> Date {
        match self {
            Self::Borrow(gap) => as_of.max(gap.from - DAYS_TO_BORROW),
            Self::Buy(purchase) => purchase.order_by,
            _ => as_of,
        }
    }
}

pub fn steps(
    position: &StockPosition,
    shortages: &Shortages,
    risk: &ShortageRisk,
    stations: &[StationOutlook],
    (need, purchase): (SparesNeed, Option<Purchase>),
) -> Vec<RemedyStep> {
    let StockPosition { terms, as_of, .. } = position;
    let costly = [
        risk.gap.map(RemedyStep::Borrow),
        purchase.map(RemedyStep::Buy),
    ];
    let costs_soon = costly
        .iter()
        .flatten()
        .any(|it| position.day(it.by(*as_of)) <= PRESSING_DAYS);
    let is_at_risk =
        |days: f64| costs_soon || shortages.chance_by(days) > (1.0 - terms.service_level).max(0.05);
    let repair_days = terms.shop.map_or(0.0, |it| it.days);
    let mut send = send(position)
        .filter(|_| need.on_hand < need.needed || is_at_risk(repair_days + PRESSING_DAYS));
    let is_in_time = risk
        .gap
        .is_none_or(|it| repair_days <= position.day(it.from));
    let [borrow, buy] = costly;
    let steps = [
        count(position, costs_soon || need.uncounted > 0, risk.gap).map(RemedyStep::Count),
        send.take_if(|_| is_in_time),
        chase(position).filter(|_| is_at_risk(PRESSING_DAYS)),
        transfers(stations),
        borrow,
        send,
        buy,
    ];
    steps.into_iter().flatten().collect()
}

/// Counts and records seldom agree to the unit, so only a difference that `matters` is brought up.
fn count(position: &StockPosition, matters: bool, gap: Option<LikelyGap>) -> Option<CountDoubt> {
    let (on_hand, issued) = (position.shelf.on_hand(), position.issued_since_count());
    if on_hand < 0 {
        return Some(CountDoubt::Overdrawn);
    } else if on_hand > 0 && 4 * issued >= on_hand {
        return Some(CountDoubt::Outdated(issued));
    }
    let (serials, counted) = (
        position.back_from_repair(),
        on_hand + i64::from(position.shelf.expired),
    );
    let missing = serials.len() as i64 - counted;
    let would_help = (counted == 0 && missing > 0)
        || gap.is_some_and(|it| missing >= it.units as i64 && missing > counted);
    (matters && would_help).then_some(CountDoubt::Missing(serials, counted))
}

/// Where repairs have no orders, a removed unit is taken to be on its way already.
fn send(position: &StockPosition) -> Option<RemedyStep> {
    let vendor = position.repairs.last()?.vendor.clone();
    let first_order = position.repairs.first().map(|it| it.sent_on);
    let waiting = position
        .serials(UnitStatus::Unserviceable)
        .filter(|it| it.1.since >= first_order);
    let serials = Vec::from_iter(waiting.map(|it| it.0.clone()));
    (!serials.is_empty()).then_some(RemedyStep::Send(serials, vendor))
}

fn chase(position: &StockPosition) -> Option<RemedyStep> {
    let mut repairs = Vec::from_iter(position.open_repairs().filter_map(|it| {
        Some(LateRepair {
            days_late: it.days_late(position.as_of)?,
            serial: it.serial.clone(),
            number: it.number.clone(),
            vendor: it.vendor.clone(),
        })
    }));
    repairs.sort_by(|a, b| b.days_late.total_cmp(&a.days_late));
    let mut orders = position.ledger.orders();
    orders.retain(|it| position.terms.arrival(it, position.as_of).is_none());
    let mut loans = position.ledger.loans().to_vec();
    loans.retain(|it| {
        matches!(it.kind, MovementKind::Lend | MovementKind::ExchangeOut)
            && it.due_on < Some(position.as_of)
    });
    Some(RemedyStep::Chase(repairs, orders, loans)).filter(|it| it.quantity() > 0)
}

fn transfers(stations: &[StationOutlook]) -> Option<RemedyStep> {
    let transfers = Vec::from_iter(
        stations
            .iter()
            .filter_map(|it| it.transfer(&stations[0].name)),
    );
    (!transfers.is_empty()).then_some(RemedyStep::Transfer(transfers))
}
