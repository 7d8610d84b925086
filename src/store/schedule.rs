//! The stored schedule, as pages list it.

use sqlx::types::Json;
use sqlx::{Postgres, QueryBuilder};

use super::listing::{Listing, Window};
use super::{Connection, Result, query};
use crate::domain::due::{DueUnit, DueWindow, Status};
use crate::domain::{AircraftId, ComponentId, Date};

const UNITS: &str = "aircraft_id, component_id, detail";
const RECENT: &str = " and status <> 'no recent record'";
const SILENT: &str = " and status = 'no recent record'";

#[derive(Debug, Clone, Default)]
pub struct ScheduleFilter {
    pub aircraft: Option<AircraftId>,
    pub component: Option<ComponentId>,
    pub statuses: Vec<Status>,
    /// Only the units with a limit that cannot be checked.
    pub are_unchecked: bool,
    /// Only those of the types whose wear is measured.
    pub are_measured: bool,
    pub due_list: Option<DueWindow>,
    /// Only those that are worn out, or reach a limit by this day.
    pub at_a_limit_by: Option<Date>,
}

pub async fn list(
    db: &mut Connection,
    filter: &ScheduleFilter,
    window: &Window,
) -> Result<Listing<DueUnit>> {
    list_due_by(db, filter, None, window).await
}

/// Units with no recent record come last, since their dates may be years gone. They have a query
/// of their own: sorting by status first would leave the index on `due_on` unused.
pub async fn list_due_by(
    db: &mut Connection,
    filter: &ScheduleFilter,
    due_by: Option<Date>,
    window: &Window,
) -> Result<Listing<DueUnit>> {
    let mut count = filter.select("count(*)", due_by);
    let total: i64 = count.build_query_scalar().fetch_one(&mut *db).await?;
    let select = |part| {
        let mut query = filter.select(UNITS, due_by);
        query.push(part);
        query
    };
    let mut rows = fetch(db, select(RECENT), window).await?;
    let room = window.limit.map(|limit| limit - rows.len() as i64);
    if room != Some(0) {
        let mut count = filter.select("count(*)", due_by);
        let count = count.push(SILENT).build_query_scalar();
        let silent: i64 = count.fetch_one(&mut *db).await?;
        let rest = Window {
            offset: i64::max(0, window.offset + silent - total),
            limit: room,
            ..window.clone()
        };
        rows.extend(fetch(db, select(SILENT), &rest).await?);
    }
    Ok(Listing { rows, total })
}

/// With each aircraft's units together, up to `most` of them.
pub async fn by_aircraft(
    db: &mut Connection,
    filter: &ScheduleFilter,
    most: Option<i64>,
) -> Result<Listing<DueUnit>> {
    let total = filter
        .select("count(*)", None)
        .build_query_scalar()
        .fetch_one(&mut *db)
        .await?;
    let window = Window {
        sort: "aircraft".into(),
        limit: most,
        ..Window::default()
    };
    let rows = fetch(db, filter.select(UNITS, None), &window).await?;
    Ok(Listing { rows, total })
}

async fn fetch(
    db: &mut Connection,
    query: QueryBuilder<Postgres>,
    window: &Window,
) -> Result<Vec<DueUnit>> {
    let columns = [
        ("aircraft", "detail ->> 'aircraft'"),
        ("component", "lower(detail ->> 'component')"),
        ("age", "(detail ->> 'age')::float8"),
        ("used", "(detail ->> 'life_used')::float8"),
        ("chance", "chance"),
        ("spare", "(detail ->> 'chance_of_spare')::float8"),
        ("due", "due_on"),
        ("median", "median_on"),
        ("limit", "limit_on"),
    ];
    // Units with no position can tie on all else, and a page must not repeat or skip one.
    let own_order = "due_on, chance desc, aircraft_id, component_id, detail ->> 'position',
        detail ->> 'installed_on', detail ->> 'serial'";
    Ok(units(window.fetch(db, query, &columns, own_order).await?))
}

/// In no order.
pub async fn all(db: &mut Connection) -> Result<Vec<DueUnit>> {
    let mut query = ScheduleFilter::default().select(UNITS, None);
    Ok(units(query.build_query_as().fetch_all(db).await?))
}

fn units(rows: Vec<(AircraftId, ComponentId, Json<DueUnit>)>) -> Vec<DueUnit> {
    let with_ids = |(aircraft_id, component_id, Json(unit))| DueUnit {
        aircraft_id,
        component_id,
        ..unit
    };
    rows.into_iter().map(with_ids).collect()
}

/// How many units of each status that needs attention each aircraft carries.
pub async fn counts(db: &mut Connection) -> Result<Vec<(AircraftId, Status, i64)>> {
    let sql =
        "select aircraft_id, status, count(*) from due_units where status <> 'later' group by 1, 2";
    query::all(db, sql, ()).await
}

/// How many units are worn to their limit, or wear unusually fast.
pub async fn badly_worn(db: &mut Connection) -> Result<i64> {
    let sql = "select count(*) from due_units where detail ? 'wear'
         and 'true' in (detail #>> '{wear,is_fast}', detail #>> '{wear,is_at_limit}')";
    query::value(db, sql, ()).await
}

/// The unit whose wear is furthest above the fleet's, of those that wear unusually fast.
pub async fn fastest_wearing(db: &mut Connection) -> Result<Option<DueUnit>> {
    let mut query = ScheduleFilter::default().select(UNITS, None);
    query.push(
        " and detail ? 'wear' and detail #>> '{wear,is_fast}' = 'true'
         order by (detail #>> '{wear,rate}')::float8 desc limit 1",
    );
    Ok(units(query.build_query_as().fetch_all(db).await?).pop())
}

/// How many units of each component type have a limit that cannot be checked, the most first.
pub async fn unchecked(db: &mut Connection) -> Result<Vec<(ComponentId, String, i64)>> {
    let sql =
        "select c.id, c.name, count(*) from due_units join components c on c.id = component_id
         where is_unchecked group by 1, 2 order by 3 desc, 2";
    query::all(db, sql, ()).await
}

impl ScheduleFilter {
    fn select(&self, columns: &'static str, due_by: Option<Date>) -> QueryBuilder<Postgres> {
        let mut query = QueryBuilder::new("select ");
        query.push(columns).push(" from due_units where true");
        if let Some(aircraft) = self.aircraft {
            query.push(" and aircraft_id = ").push_bind(aircraft);
        }
        if let Some(component) = self.component {
            query.push(" and component_id = ").push_bind(component);
        }
        if let Some(date) = due_by {
            query.push(" and due_on <= ").push_bind(date);
        }
        if self.are_unchecked {
            query.push(" and is_unchecked");
        }
        if self.are_measured {
            query.push(" and detail ? 'wear'");
        }
        if let Some(date) = self.at_a_limit_by {
            query.push(" and (status = 'overdue' or (detail ? 'wear' and detail #>> '{wear,is_at_limit}' = 'true') or limit_on <= ");
            query.push_bind(date).push(")");
        }
        // As `DueWindow::holds`.
        if let Some(DueWindow { until, limits_only }) = self.due_list {
            query
                .push(" and (is_unchecked or limit_on <= ")
                .push_bind(until);
            if !limits_only {
                query
                    .push(" or (due_on <= ")
                    .push_bind(until)
                    .push(RECENT)
                    .push(")");
            }
            query.push(")");
        }
        if !self.statuses.is_empty() {
            query.push(" and status = any(");
            query.push_bind(&self.statuses).push(")");
        }
        query
    }
}
