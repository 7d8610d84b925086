//! The spares that could be sold.

use serde::{Deserialize, Serialize};

use super::need::{NeedFinder, SparesNeed};
use crate::domain::part::Part;
use crate::planning::demand::DemandModel;

/// A sale is hard to undo, so what is kept must be enough with at least this chance,
const SURE: f64 = 0.99;
/// for this many years of use.
pub const YEARS_KEPT: f64 = 2.0;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Surplus {
    pub to_keep: i64,
    /// The oldest standard first.
    pub to_sell: Vec<(Option<Part>, i64)>,
}

impl Surplus {
    pub fn new(finder: &NeedFinder, need: &SparesNeed, demand: &DemandModel) -> Self {
        let NeedFinder {
            position,
            level,
            simulation,
            ..
        } = finder;
        let (terms, sure) = (position.terms, position.terms.service_level.max(SURE));
        let used = simulation
            .futures
            .between(0.0, simulation.days)
            .quantile(sure) as f64
            * YEARS_KEPT
            * 365.0
            / simulation.days;
        let to_keep = match terms.shop {
            Some(shop) => level.curve.worth_holding(1.0 - sure) as f64 + used * shop.scrap_rate,
            None => {
                let days = YEARS_KEPT * 365.0 + terms.lead_days;
                used.max(demand.places.limit_days().filter(|&it| it <= days).count() as f64)
            }
        };
        let to_keep = (to_keep.ceil() as i64).max(need.needed).max(1);
        let mut lines = Vec::from_iter(
            position
                .shelf
                .lines
                .iter()
                .map(|it| (position.standards.reach(&it.part), it)),
        );
        lines.sort_by(|a, b| a.0.total_cmp(&b.0));
        // Nor may a peak before the level's days, or a limit with no date, call for them.
        let lowest = finder.projection.balances[..simulation.months().len()]
            .iter()
            .map(|it| it.quantile(1.0 - sure))
            .min();
        let own = match demand.places.units.iter().any(|it| it.is_unchecked()) {
            true => 0,
            false => (need.on_hand - finder.stock.borrowed).min(lowest.unwrap_or(0)),
        };
        let mut left = match need.cover() - to_keep {
            ..0 => 0,
            beyond => own.min(beyond + need.no_cover - finder.stock.borrowed),
        };
        let mut to_sell = Vec::new();
        for (reach, line) in lines {
            let on_hand = i64::from(line.on_hand);
            let quantity = if reach == 0.0 {
                on_hand
            } else {
                on_hand.min(left)
            }
            .max(0);
            left -= quantity;
            let part = line
                .part
                .as_deref()
                .and_then(|it| demand.records.raw.parts.get(it));
            to_sell.extend((quantity > 0).then(|| (part.cloned(), quantity)));
        }
        Self { to_keep, to_sell }
    }
}
