//! What someone should be told of, from the stored plans and the state of the installation.

use std::collections::BTreeMap;

use super::OrSentence;
use super::plan::ForecastNote;
use super::purchases::StockLine;
use super::reliability::{RateLine, RateWindow, ReliabilityReport};
use super::repairs::RepairRecords;
use super::shortages::{Shortage, ShortageBoard};
use super::supply::{RemedyStep, SupplyNote};
use crate::domain::alert::{AlertKind, Strength};
use crate::domain::due::{DueUnit, LimitLeft, SOON_DAYS, Status, lasting_keys};
use crate::domain::feed::{Feed, Silence};
use crate::domain::fleet::Component;
use crate::domain::repair::RepairCase;
use crate::domain::{ComponentId, Date, WebhookId, days_between};

/// A date opens an alert within [`SOON_DAYS`], and keeps it open within this many.
pub const STILL_SOON_DAYS: f64 = 45.0;
/// One removal is over the alert level of most parts that seldom come off.
const FEWEST_REMOVALS: i32 = 2;

pub enum Concern<'a> {
    /// With the limit, unless an earlier release stored the unit.
    LimitPassed(&'a DueUnit, Option<&'a LimitLeft>),
    LimitNear(&'a DueUnit, Option<&'a LimitLeft>, Date),
    WornOut(&'a DueUnit),
    /// So many units of a component type.
    Unchecked(ComponentId, &'a str, i64),
    Shortage(&'a Shortage<'a>),
    LateRepair(&'a Component, &'a RepairCase),
    LateOrder(&'a StockLine, LateDelivery<'a>),
    /// So many have expired, and the next expires after this day.
    ExpiringSpares(&'a StockLine, i32, Option<Date>),
    /// With whether its type of aircraft needs naming.
    RemovalRate(&'a RateLine, RateWindow, bool),
    FeedStopped(&'a Feed, Silence),
    FeedRefused(&'a Feed),
    JobFailed(&'a FailingJob),
    /// So many messages, to this webhook's host or by mail.
    Undelivered(Option<(WebhookId, &'a str)>, i64),
}

/// What is overdue on one order, of one component type.
pub struct LateDelivery<'a> {
    pub number: Option<&'a str>,
    pub supplier: Option<&'a str>,
    pub quantity: i32,
    pub due_on: Date,
}

pub struct FailingJob {
    pub task: String,
    pub component: Option<(ComponentId, String)>,
    pub is_backup: bool,
}

pub struct Signal<'a> {
    /// What it is about, among those of its kind.
    pub subject: String,
    pub concern: Concern<'a>,
    pub strength: Strength,
}

impl<'a> Signal<'a> {
    pub fn opening(subject: impl ToString, concern: Concern<'a>) -> Self {
        Self {
            subject: subject.to_string(),
            concern,
            strength: Strength::Opens,
        }
    }

    pub fn key(&self) -> String {
        format!(
            "{}:{}",
            self.concern.kind().as_str().replace(' ', "-"),
            self.subject
        )
    }
}

impl Concern<'_> {
    pub fn kind(&self) -> AlertKind {
        match self {
            Self::LimitPassed(..) => AlertKind::LimitPassed,
            Self::LimitNear(..) => AlertKind::LimitNear,
            Self::WornOut(_) => AlertKind::WornOut,
            Self::Unchecked(..) => AlertKind::LimitUnchecked,
            Self::Shortage(_) => AlertKind::Shortage,
            Self::LateRepair(..) => AlertKind::LateRepair,
            Self::LateOrder(..) => AlertKind::LateOrder,
            Self::ExpiringSpares(..) => AlertKind::ExpiringSpare,
            Self::RemovalRate(..) => AlertKind::RemovalRate,
            Self::FeedStopped(..) | Self::FeedRefused(_) => AlertKind::Feed,
            Self::JobFailed(it) if it.is_backup => AlertKind::Backup,
            Self::JobFailed(_) | Self::Undelivered(..) => AlertKind::Job,
        }
    }

    /// It may ground an aircraft within days, or lose records, or leave the plans on old ones.
    pub fn is_urgent(&self) -> bool {
        match self {
            Self::LimitPassed(..) | Self::WornOut(_) | Self::FeedStopped(..) => true,
            Self::Shortage(it) => it.line.is_urgent(),
            Self::JobFailed(it) => it.is_backup,
            _ => false,
        }
    }

    pub fn unit(&self) -> Option<&DueUnit> {
        match self {
            Self::LimitPassed(unit, _) | Self::LimitNear(unit, ..) | Self::WornOut(unit) => {
                Some(unit)
            }
            _ => None,
        }
    }

    pub fn component(&self) -> Option<&str> {
        Some(match self {
            Self::LimitPassed(unit, _) | Self::LimitNear(unit, ..) | Self::WornOut(unit) => {
                &unit.component
            }
            Self::Unchecked(_, name, _) => name,
            Self::Shortage(it) => it.line.name(),
            Self::LateRepair(component, _) => &component.details.name,
            Self::LateOrder(line, _) | Self::ExpiringSpares(line, ..) => line.name(),
            Self::RemovalRate(it, ..) => it.subject.component.as_ref()?,
            Self::JobFailed(it) => &it.component.as_ref()?.1,
            Self::FeedStopped(..) | Self::FeedRefused(_) | Self::Undelivered(..) => return None,
        })
    }

    /// Both ends of each transfer, where a shortage needs nothing else. Any other is the whole fleet's.
    pub fn stations_to_act(&self) -> Vec<String> {
        match self {
            Self::Shortage(it) if let [RemedyStep::Transfer(transfers)] = it.steps[..] => {
                let mut ends = Vec::from_iter(
                    transfers
                        .iter()
                        .flat_map(|it| [it.from.clone(), it.to.clone()]),
                );
                ends.sort();
                ends.dedup();
                ends
            }
            _ => Vec::new(),
        }
    }
}

/// A part inside another has its own alerts, so its parent gets none for it.
pub fn of_units(units: &[DueUnit], today: Date) -> Vec<Signal<'_>> {
    let mut signals = Vec::new();
    for (unit, key) in units
        .iter()
        .zip(lasting_keys(units))
        .filter(|it| it.0.status != Status::NoRecentRecord)
    {
        if unit.wear.as_ref().is_some_and(|it| it.is_at_limit) {
            signals.push(Signal::opening(&key, Concern::WornOut(unit)));
        }
        let mut own = unit
            .limits
            .iter()
            .filter(|it| it.of_inner.is_none() && it.is_sure_to_apply());
        let passed = own.clone().find(|it| it.is_passed());
        if passed.is_some() || (unit.limits.is_empty() && unit.status == Status::Overdue) {
            signals.push(Signal::opening(key, Concern::LimitPassed(unit, passed)));
            continue;
        }
        let first = own.find(|it| it.reached_on.is_some());
        let date = first.map_or(unit.limit_on.filter(|_| unit.limits.is_empty()), |it| {
            it.reached_on
        });
        if let Some((date, strength)) = date.and_then(|it| Some((it, nearness(it, today)?))) {
            signals.push(Signal {
                subject: key,
                concern: Concern::LimitNear(unit, first, date),
                strength,
            });
        }
    }
    signals
}

/// This week's open an alert, and the month's keep it open.
pub fn of_shortages<'a>(board: &'a ShortageBoard) -> impl Iterator<Item = Signal<'a>> {
    board.all().map(|it| Signal {
        subject: it.line.component.id.to_string(),
        strength: if it.is_for_this_week() {
            Strength::Opens
        } else {
            Strength::KeepsOpen
        },
        concern: Concern::Shortage(it),
    })
}

pub fn of_repairs(types: &[RepairRecords], today: Date) -> impl Iterator<Item = Signal<'_>> {
    types.iter().flat_map(move |records| {
        let late = records
            .cases
            .iter()
            .filter(move |it| it.days_late(today).is_some());
        late.map(|it| Signal::opening(it.id, Concern::LateRepair(&records.component, it)))
    })
}

pub fn of_orders(line: &StockLine, today: Date) -> impl Iterator<Item = Signal<'_>> {
    let mut late = BTreeMap::new();
    for order in line.forecast.stock.iter().flat_map(|it| &it.orders) {
        if let Some(due_on) = order.due_on.filter(|&it| it < today) {
            let (number, supplier) = (order.reference.as_deref(), order.supplier.as_deref());
            late.entry(number)
                .or_insert(LateDelivery {
                    number,
                    supplier,
                    quantity: 0,
                    due_on,
                })
                .quantity += order.quantity;
        }
    }
    late.into_values().map(move |it| {
        let subject = format!("{}:{}", line.component.id, it.number.unwrap_or_default());
        Signal::opening(subject, Concern::LateOrder(line, it))
    })
}

pub fn of_shelf(line: &StockLine, today: Date) -> Option<Signal<'_>> {
    let next = line.forecast.notes.iter().find_map(|it| match it {
        OrSentence::Note(ForecastNote::Supply(SupplyNote::Expiring(_, first))) => Some(*first),
        _ => None,
    });
    let (expired, near) = (
        line.forecast.stock.as_ref()?.expired,
        next.and_then(|it| nearness(it, today)),
    );
    Some(Signal {
        subject: line.component.id.to_string(),
        concern: Concern::ExpiringSpares(line, expired, next.filter(|_| near.is_some())),
        strength: near.max((expired > 0).then_some(Strength::Opens))?,
    })
}

/// Over the alert level opens an alert, and over half of the way there keeps it open. A component type
/// has one alert on all types of aircraft, so the strongest come first.
pub fn of_rates(report: &ReliabilityReport) -> Vec<Signal<'_>> {
    let signal = |line| {
        let over =
            RateLine::over(line).filter(|it| line.sum(it.months()).unscheduled >= FEWEST_REMOVALS);
        Some(Signal {
            subject: line.component_id?.to_string(),
            concern: Concern::RemovalRate(line, over.or(line.near())?, report.types.len() > 1),
            strength: Strength::of(over.is_some(), true)?,
        })
    };
    let mut signals = Vec::from_iter(report.components().filter_map(signal));
    signals.sort_by_key(|it| std::cmp::Reverse(it.strength));
    signals
}

pub fn of_feed(feed: &Feed, today: Date) -> impl Iterator<Item = Signal<'_>> {
    let stopped = feed.silence(today).map(|it| {
        Signal::opening(
            format!("stopped:{}", feed.name),
            Concern::FeedStopped(feed, it),
        )
    });
    let refused = (feed.refused > 0)
        .then(|| Signal::opening(format!("refused:{}", feed.name), Concern::FeedRefused(feed)));
    stopped.into_iter().chain(refused)
}

fn nearness(date: Date, today: Date) -> Option<Strength> {
    let days = days_between(today, date);
    Strength::of(days <= SOON_DAYS, days <= STILL_SOON_DAYS)
}
