//! A component type's first screen: why it comes off, how many will be needed, and what to do.

use std::collections::HashMap;

use crate::actions::Result;
use crate::domain::due::Status;
use crate::domain::fleet::Component;
use crate::domain::quantity::percent;
use crate::domain::{CategoryId, ComponentId, Date};
use crate::planning::causes::UNCATEGORISED;
use crate::planning::plan::Forecast;
use crate::planning::purchases::StockLine;
use crate::planning::shortages::open_steps;
use crate::store::listing::Window;
use crate::store::removal_log::{self, RemovalFilter};
use crate::store::schedule::ScheduleFilter;
use crate::store::{self, Connection};
use crate::web::widgets::Item;
use crate::web::widgets::next_step;
use crate::wording::advice;

const MOST_CAUSES: usize = 3;

pub struct SupplyAnswers {
    pub line: StockLine,
    pub step: Item,
    pub details: Option<String>,
    pub overdue: i64,
    pub due_soon: i64,
    pub unchecked: i64,
}

impl SupplyAnswers {
    pub async fn load(
        db: &mut Connection,
        component: &Component,
        forecast: Forecast,
        today: Date,
    ) -> Result<Self> {
        let line = StockLine {
            rates: store::money::rates(db, today).await?.into(),
            component: component.clone(),
            forecast: forecast.into(),
            is_outdated: false,
        };
        let decisions = store::decisions::in_force(db, today).await?;
        let next = open_steps(&line, &decisions).first().copied();
        let mut count = async |statuses: &[Status], are_unchecked| {
            let filter = ScheduleFilter {
                component: Some(component.id),
                statuses: statuses.to_vec(),
                are_unchecked,
                ..Default::default()
            };
            let listing = store::schedule::list(db, &filter, &Window::first(0)).await;
            listing.map(|it| it.total)
        };
        Ok(Self {
            step: next_step(&line, next),
            details: next.map(|it| advice::details(&line, it)),
            overdue: count(&[Status::Overdue], false).await?,
            due_soon: count(&[Status::DueSoon], false).await?,
            unchecked: count(&[], true).await?,
            line,
        })
    }
}

/// The commonest causes, each with its share of all removals. Empty where none has a category.
pub async fn causes(db: &mut Connection, component: ComponentId) -> Result<Vec<(Item, String)>> {
    let own = RemovalFilter {
        component: Some(component),
        ..Default::default()
    };
    let mut totals = HashMap::<_, i64>::new();
    // Each removal is counted once by aircraft and once by month.
    for count in removal_log::by_cause(db, &own).await? {
        if count.month.is_some() {
            *totals.entry(count.category_id).or_default() += count.removals;
        }
    }
    if totals.keys().all(Option::is_none) {
        return Ok(Vec::new());
    }
    let (all, categories): (i64, _) = (totals.values().sum(), store::causes::categories(db).await?);
    let mut named = Vec::from_iter(totals.into_iter().map(|(id, count)| {
        let category = categories.iter().find(|it| Some(it.id) == id);
        (category.map_or(UNCATEGORISED, |it| &it.name), id, count)
    }));
    named.sort_by_key(|&(name, _, count)| (-count, name));
    let row = |(name, id, count): (&str, Option<CategoryId>, i64)| {
        let category = id.map_or("none".into(), |id| id.to_string());
        let rows = format!("/removals?component={component}&category={category}");
        (
            Item::text(name).link(rows),
            percent(count as f64 / all as f64),
        )
    };
    Ok(named.into_iter().take(MOST_CAUSES).map(row).collect())
}
