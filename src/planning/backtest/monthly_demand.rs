//! The count of removals by month, which says what to replay and what really came.

use std::collections::HashMap;

use super::Quarter;
use crate::domain::fleet::Component;
use crate::domain::{ComponentId, Date};
use crate::planning::THIN_DATA;

/// A fleet with more removals than this is replayed by a sample of its component types.
const MOST_REMOVALS_REPLAYED: usize = 30_000;
const MOST_REMOVALS_SURVEYED: usize = 200;

pub struct MonthlyDemand(HashMap<ComponentId, Vec<(Date, usize)>>);

impl MonthlyDemand {
    /// From each component type's count in each month.
    pub fn new(counts: Vec<(ComponentId, Date, i64)>) -> Self {
        let mut months = HashMap::<_, Vec<_>>::new();
        for (component, month, count) in counts {
            let own = months.entry(component).or_default();
            own.push((month, count as usize));
        }
        Self(months)
    }

    /// What came in a quarter, for those of `replayed` that were busy before it.
    pub fn actuals(&self, replayed: &[ComponentId], quarter: Quarter) -> Vec<(ComponentId, usize)> {
        let Quarter { as_of, until, .. } = quarter;
        let busy = replayed.iter().filter(|&&id| self.is_busy_by(id, as_of));
        busy.map(|&id| (id, self.up_to(id, until) - self.up_to(id, as_of)))
            .collect()
    }

    /// Whether its rate is worth working out for others to pool, if it is not replayed anyway.
    pub fn is_seldom_removed(&self, component: ComponentId) -> bool {
        self.total(component) <= MOST_REMOVALS_SURVEYED
    }

    /// To the end of the month that holds `date`.
    fn up_to(&self, component: ComponentId, date: Date) -> usize {
        let months = self.0.get(&component).into_iter().flatten();
        months.filter(|it| it.0 <= date).map(|it| it.1).sum()
    }

    fn total(&self, component: ComponentId) -> usize {
        self.up_to(component, Date::MAX)
    }

    /// Whether it had enough removals by then to judge a forecast by.
    fn is_busy_by(&self, component: ComponentId, date: Date) -> bool {
        self.up_to(component, date) as u64 >= THIN_DATA
    }

    pub fn busy_components(&self) -> usize {
        let components = self.0.keys();
        components
            .filter(|&&id| self.is_busy_by(id, Date::MAX))
            .count()
    }

    /// The busy ones of `components`, or in a large fleet an even share of them.
    pub fn to_replay(&self, components: &[Component]) -> Vec<ComponentId> {
        let ids = components.iter().map(|it| it.id);
        let busy: Vec<_> = ids.filter(|&id| self.is_busy_by(id, Date::MAX)).collect();
        let removals: usize = busy.iter().map(|&id| self.total(id)).sum();
        let step = removals.div_ceil(MOST_REMOVALS_REPLAYED).max(1);
        busy.into_iter().step_by(step).collect()
    }
}
