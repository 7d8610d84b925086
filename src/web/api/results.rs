//! What the last refit stored.

use serde::Serialize;
use serde_json::{Value, json};
use utoipa::ToSchema;

use super::paging::Query;
use crate::actions::Result;
use crate::actions::planning::stored;
use crate::domain::Date;
use crate::domain::due::DueWindow;
use crate::domain::words::words;
use crate::planning::plan::Plan;
use crate::planning::shortages::ShortageBoard;
use crate::planning::spending::{YearBudget, surplus};
use crate::store::listing::{Listing, Window};
use crate::store::{Connection, alerts, decisions, fleet, plans, schedule};
use crate::views::{
    AlertView, DueUnitView, FitView, ForecastView, PlanView, ShortageView, StockOutlookView,
    SurplusView, budget_lines, each,
};

words! {
    /// The part of each component type's plan that a list gives.
    PlanPart {
        Whole = "plans",
        Fits = "fits",
        Forecast = "forecasts",
        Stock = "stock",
    }
}

words! {
    /// What is worked out over all component types.
    AdviceList {
        Shortages = "shortages",
        Budget = "budget",
        Surplus = "surplus",
    }
}

#[derive(Serialize, ToSchema)]
pub struct ResultView {
    component: String,
    /// The day that the result was worked out for; null before the first refit.
    #[schema(format = Date)]
    as_of: Option<String>,
    /// The records have changed since, and a refit is to come.
    is_outdated: bool,
    /// Why the latest refit failed, if it did.
    error: Option<String>,
    /// Null before the first refit, and for stock that has never been counted.
    result: Value,
}

impl PlanPart {
    pub fn description(self) -> &'static str {
        match self {
            Self::Whole => "All results of the last forecast update for each component type",
            Self::Fits => {
                "Each component type's life estimates, with the counts that they are based on"
            }
            Self::Forecast => "Each component type's removals over the next 12 months",
            Self::Stock => "Each component type's stock, and when it may run out",
        }
    }

    fn of(self, plan: &Plan) -> Value {
        match self {
            Self::Whole => json!(PlanView::from(plan)),
            Self::Fits => json!(each::<_, FitView>(&plan.fits)),
            Self::Forecast => json!(ForecastView::from(&plan.forecast)),
            Self::Stock => json!(plan.forecast.stock.as_ref().map(StockOutlookView::from)),
        }
    }
}

pub async fn plans(db: &mut Connection, part: PlanPart, query: &Query) -> Result<Listing<Value>> {
    let mut components = fleet::components(db).await?;
    components.retain(|it| query.component.is_none_or(|id| id == it.id));
    let page = query.cut(components);
    let (mut rows, total) = (Vec::new(), page.total);
    for component in page.rows {
        let stored = plans::of_component(db, component.id).await?;
        let freshness = stored.as_ref().map(|it| &it.freshness);
        rows.push(json!(ResultView {
            component: component.details.name,
            as_of: freshness.map(|it| it.as_of.to_string()),
            is_outdated: freshness.is_none_or(|it| it.is_outdated),
            error: freshness.and_then(|it| it.error.clone()),
            result: stored
                .as_ref()
                .map(|it| part.of(&it.result))
                .unwrap_or_default(),
        }));
    }
    Ok(Listing { rows, total })
}

pub async fn advice(
    db: &mut Connection,
    list: AdviceList,
    query: &Query,
    today: Date,
) -> Result<Listing<Value>> {
    let mut lines = stored::stock_lines(db, today).await?;
    lines.retain(|it| query.component.is_none_or(|id| id == it.component.id));
    Ok(match list {
        AdviceList::Shortages => {
            let decisions = decisions::in_force(db, today).await?;
            query
                .cut(ShortageBoard::new(&lines, &decisions).all().collect())
                .map(|it| json!(ShortageView::from(it)))
        }
        AdviceList::Budget => query
            .cut(budget_lines(&YearBudget::new(&lines)))
            .map(|it| json!(it)),
        AdviceList::Surplus => query
            .cut(surplus(&lines))
            .map(|it| json!(SurplusView::from(&it))),
    })
}

pub async fn schedule(db: &mut Connection, query: &Query) -> Result<Listing<Value>> {
    let mut filter = schedule::ScheduleFilter::default();
    filter.statuses.extend(query.status);
    filter.due_list = query.due_by.map(|until| DueWindow {
        until,
        limits_only: false,
    });
    (filter.aircraft, filter.component) = (query.aircraft, query.component);
    let window = Window {
        sort: "median".into(),
        ..query.window.clone()
    };
    let listing = schedule::list(db, &filter, &window).await?;
    Ok(listing.map(|unit| json!(DueUnitView::from(&unit))))
}

pub async fn alerts(db: &mut Connection, query: &Query) -> Result<Listing<Value>> {
    let mut open = alerts::open(db).await?;
    if let Some(id) = query.component {
        let name = fleet::component(db, id).await?.details.name;
        open.retain(|it| it.said.component.as_ref() == Some(&name));
    }
    open.retain(|it| query.kind.is_none_or(|kind| kind == it.said.kind));
    Ok(query.cut(open).map(|it| json!(AlertView::from(&it))))
}
