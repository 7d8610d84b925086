//! The count of removals by month, which says what to replay and what really came.

use std::collections::HashMap;

use crate::actions::Result;
use crate::domain::fleet::Component;
use crate::domain::plan::THIN_DATA;
use crate::domain::{ComponentId, Date};
use crate::store::{
    Connection, {self},
};

/// A fleet with more removals than this is replayed by a sample of its component types.
const MOST_REMOVALS_REPLAYED: usize = 30_000;

pub struct MonthlyDemand(HashMap<ComponentId, Vec<(Date, usize)>>);

impl MonthlyDemand {
    pub async fn load(db: &mut Connection, as_of: Date) -> Result<Self> {
        let mut months = HashMap::<_, Vec<_>>::new();
        for (component, month, count) in store::plans::demand_by_month(db, as_of).await? {
            months
                .entry(component)
                .or_default()
                .push((month, count as usize));
        }
        Ok(Self(months))
    }

    /// To the end of the month that holds `date`.
    pub fn up_to(&self, component: ComponentId, date: Date) -> usize {
        let months = self.0.get(&component).into_iter().flatten();
        months.filter(|it| it.0 <= date).map(|it| it.1).sum()
    }

    pub fn total(&self, component: ComponentId) -> usize {
        self.up_to(component, Date::MAX)
    }

    /// Whether it had enough removals by then to judge a forecast by.
    pub fn is_busy_by(&self, component: ComponentId, date: Date) -> bool {
        self.up_to(component, date) as u64 >= THIN_DATA
    }

    pub fn busy_components(&self) -> usize {
        let components = self.0.keys();
        components
            .filter(|&&id| self.is_busy_by(id, Date::MAX))
            .count()
    }

    /// The busy ones of `components`, or in a large fleet an even share of them.
    pub fn sample(&self, components: &[Component]) -> Vec<ComponentId> {
        let ids = components.iter().map(|it| it.id);
        let busy: Vec<_> = ids.filter(|&id| self.is_busy_by(id, Date::MAX)).collect();
        let removals: usize = busy.iter().map(|&id| self.total(id)).sum();
        let step = removals.div_ceil(MOST_REMOVALS_REPLAYED).max(1);
        busy.into_iter().step_by(step).collect()
    }
}
