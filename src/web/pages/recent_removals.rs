//! The last year's removals in sum, which two pages show.

use chrono::Days;

use crate::actions::Result;
use crate::domain::{ComponentId, Date};
use crate::store::Pool;
use crate::store::removal_log::{self, RemovalCount, RemovalFilter};
use crate::web::charts::months;
use crate::web::count_cache::{CachedCount, CountCache};

pub struct RecentRemovals {
    /// The first of the last 30 days, and the removals since.
    pub recent_from: Date,
    pub recent: i64,
    pub months: Vec<Date>,
    pub by_month: Vec<RemovalCount<Date>>,
    /// The most removed first.
    pub by_component: Vec<RemovalCount<ComponentId>>,
}

impl RecentRemovals {
    pub async fn count(pool: &Pool, as_of: Date) -> Result<CachedCount<Self>> {
        static COUNTS: CountCache<RecentRemovals> = CountCache::new();
        let since = |from| RemovalFilter {
            from: Some(from),
            ..Default::default()
        };
        let own_pool = pool.clone();
        let count = async move {
            let db = &mut *own_pool.acquire().await?;
            let (months, recent_from) = (months::ending(as_of, 12), as_of - Days::new(29));
            let recent = removal_log::by_month(db, &since(recent_from)).await?;
            let mut by_component = removal_log::by_component(db, &since(months[0])).await?;
            by_component.sort_by_key(|it| -(it.unscheduled + it.others));
            Ok(Self {
                recent_from,
                recent: recent.iter().map(|it| it.unscheduled + it.others).sum(),
                by_month: removal_log::by_month(db, &since(months[0])).await?,
                months,
                by_component,
            })
        };
        COUNTS.answer(pool, Some(as_of.to_string()), count).await
    }
}
