//! The one answer for a component type, and the sum behind it.

use serde::{Deserialize, Serialize};

use super::level::LevelPlan;
use super::outlook::{COVER_DAYS, Purchase};
use super::position::{CountedStock, StockPosition};
use crate::domain::Date;
use crate::domain::horizon::date_after;
use crate::models::spares::{Projection, share_of};
use crate::planning::demand::DemandSimulation;

/// `short` is `needed` − `on_hand` − `uncounted` − `coming` + `no_cover`, or zero.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct SparesNeed {
    /// For a rotable, the spares to own. For any other, those that may be used up to `until`.
    pub needed: i64,
    pub until: Option<Date>,
    pub on_hand: i64,
    /// Costly units that are back from repair by the records, though the count has none.
    pub uncounted: i64,
    /// In repair, in transit, on order or lent out.
    pub coming: i64,
    /// Of all those, the ones that are borrowed, of too old a standard, or expire or arrive too late.
    pub no_cover: i64,
    pub short: i64,
}

impl SparesNeed {
    /// The spares that count against the need.
    pub fn cover(&self) -> i64 {
        self.on_hand + self.uncounted + self.coming - self.no_cover
    }
}

pub struct NeedFinder<'a> {
    pub position: &'a StockPosition<'a>,
    pub stock: &'a CountedStock,
    pub level: &'a LevelPlan,
    pub projection: &'a Projection,
    pub simulation: &'a DemandSimulation,
}

impl NeedFinder<'_> {
    /// With the order that makes up what is short.
    pub fn find(&self) -> (SparesNeed, Option<Purchase>) {
        match self.position.terms.shop {
            Some(_) => self.of_rotable(),
            None => self.of_expendable(),
        }
    }

    /// A unit that is late is still owned. The gap that it leaves will pass, and calls for no order.
    fn of_rotable(&self) -> (SparesNeed, Option<Purchase>) {
        let StockPosition { terms, as_of, .. } = self.position;
        let (owned, on_hand) = (self.stock.owned(), self.position.shelf.on_hand());
        let mut need = SparesNeed {
            needed: self.level.spares as i64,
            on_hand,
            coming: owned.iter().sum::<i64>() + self.stock.borrowed - on_hand,
            no_cover: self.stock.borrowed + self.outdated(&owned),
            ..SparesNeed::default()
        };
        if terms.doubts_count {
            need.uncounted = (self.position.missing_from_count().len() as i64)
                .min(need.needed - need.cover())
                .max(0);
        }
        need.short = (need.needed - need.cover()).max(0);
        let at_risk = self
            .projection
            .shortages
            .day_at_chance(1.0 - terms.service_level);
        let days_to_spare = at_risk.map_or(0.0, |day| day.floor() - terms.lead_days);
        let purchase = || {
            Some(Purchase {
                quantity: Some(need.short).filter(|&it| it > 0)?,
                order_by: date_after(*as_of, days_to_spare.max(0.0))?,
                is_late: days_to_spare < 0.0,
                covers_until: date_after(*as_of, terms.level_days(true).1)?,
            })
        };
        (need, purchase())
    }

    /// The spares of older standards beyond those that the positions which may take them could use.
    fn outdated(&self, owned: &[i64]) -> i64 {
        let (standards, level) = (&self.stock.pool.standards, self.level);
        let beyond_use = |allowed: &Vec<usize>| {
            let takes_no_other = |it: &&usize| {
                standards.allowed[**it]
                    .iter()
                    .all(|it| allowed.contains(it))
            };
            let bound = standards.fitted.iter().filter(takes_no_other).count();
            let needed_there = match bound == standards.fitted.len() {
                true => level.spares,
                false => share_of(
                    &level.pipeline,
                    bound as f64 / standards.fitted.len() as f64,
                )
                .quantile(self.position.terms.service_level),
            };
            let others: i64 = (0..owned.len())
                .filter(|it| !allowed.contains(it))
                .map(|it| owned[it])
                .sum();
            others - level.spares.saturating_sub(needed_there) as i64
        };
        let in_use = standards
            .allowed
            .iter()
            .enumerate()
            .filter(|it| standards.fitted.contains(&it.0));
        in_use.map(|it| beyond_use(it.1)).fold(0, i64::max)
    }

    fn of_expendable(&self) -> (SparesNeed, Option<Purchase>) {
        let (ordered, service_level) = (self.next_order(), self.position.terms.service_level);
        let until = ordered.map_or(self.simulation.days, |it| it.1);
        let deliveries = self.stock.pool.deliveries.iter().filter(|it| it.2 > 0);
        let mut need = SparesNeed {
            needed: self
                .simulation
                .futures
                .between(0.0, until)
                .quantile(service_level),
            until: date_after(self.position.as_of, until),
            on_hand: self.position.shelf.on_hand(),
            coming: deliveries.map(|it| it.2).sum(),
            short: ordered.map_or(0, |it| it.0.quantity),
            ..SparesNeed::default()
        };
        need.no_cover = match need.short {
            0 => self.stock.borrowed,
            short => short - (need.needed - need.cover()),
        };
        (need, ordered.map(|it| it.0))
    }

    /// An order that is in by the day before stock is at risk, and the day [`COVER_DAYS`] later, up to
    /// which it lasts. A shortage that will be over before any order could arrive calls for none.
    fn next_order(&self) -> Option<(Purchase, f64)> {
        let StockPosition { terms, as_of, .. } = self.position;
        let (service_level, lead_days) = (terms.service_level, terms.lead_days);
        let (shortages, avoidable) = (&self.projection.shortages, &self.projection.avoidable);
        let at_risk = avoidable.day_at_chance(1.0 - service_level)?;
        let needed =
            Some(at_risk.floor()).filter(|&day| day <= self.simulation.days.max(lead_days))?;
        let covered = needed + COVER_DAYS;
        let purchase = Purchase {
            quantity: avoidable.deepest_by(covered).quantile(service_level),
            order_by: date_after(*as_of, needed - lead_days)?,
            is_late: needed == lead_days && shortages.chance_by(lead_days) > 1.0 - service_level,
            covers_until: date_after(*as_of, covered)?,
        };
        Some((purchase, covered))
    }
}
