//! The removal log as pages list it, and counts over it.

use super::names::push_holds;
use sqlx::{FromRow, Postgres, QueryBuilder};

use super::listing::{Listing, Window};
use super::{Connection, Result, query};
use crate::domain::event::{Recorded, Removal, RemovalType};
use crate::domain::{AircraftId, CategoryId, ComponentId, Date, EventId};

const FEW: i64 = 1500;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct RemovalFilter {
    pub id: Option<EventId>,
    pub aircraft: Option<AircraftId>,
    pub component: Option<ComponentId>,
    /// Narrow it further, to any of several aircraft or component types.
    pub fleet: Option<Vec<AircraftId>>,
    pub components: Option<Vec<ComponentId>>,
    pub position: Option<String>,
    pub kind: Option<RemovalType>,
    pub from: Option<Date>,
    pub to: Option<Date>,
    /// Found in the cause, a part number or a serial.
    pub text: Option<String>,
    /// Given by a person, or suggested with confidence.
    pub category: Option<CategoryId>,
    pub queue: Option<Queue>,
    /// It held up a flight.
    pub delayed: bool,
    pub voided: bool,
}

/// Removals that wait for someone.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Queue {
    ShopFinding,
    Uncategorised,
}

#[derive(Debug, FromRow)]
pub struct LogRow {
    #[sqlx(flatten)]
    pub removal: Recorded<Removal>,
    pub voided: bool,
    pub aircraft: String,
    pub letter: Option<String>,
    pub component: String,
    pub symbol: Option<String>,
    /// As paired, which can say more than the removal itself.
    pub place: Option<String>,
    pub serial: Option<String>,
    pub on_date: Option<Date>,
    /// Flown since `on_date`, where both ends state their totals on one meter.
    pub hours_fitted: Option<f64>,
    pub cycles_fitted: Option<i32>,
    pub suggested: Option<String>,
    pub confidence: Option<f64>,
    pub is_confident: Option<bool>,
}

/// Removals in one month, or of one component type, split by whether they were unscheduled.
#[derive(Debug, FromRow)]
pub struct RemovalCount<K> {
    pub key: K,
    pub unscheduled: i64,
    pub others: i64,
}

/// One cause's removals on one aircraft, or else in one month.
#[derive(Debug, FromRow)]
pub struct CauseCount {
    pub category_id: Option<CategoryId>,
    pub aircraft_id: Option<AircraftId>,
    pub month: Option<Date>,
    pub removals: i64,
    /// How many of them rest on a suggestion that nobody has confirmed.
    pub suggested: i64,
}

pub async fn list(
    db: &mut Connection,
    filter: &RemovalFilter,
    window: &Window,
) -> Result<Listing<LogRow>> {
    let total = if *filter == RemovalFilter::default() {
        length(db).await?
    } else {
        let mut count = QueryBuilder::new("select count(*)");
        filter.push_from(&mut count, "");
        count.build_query_scalar().fetch_one(&mut *db).await?
    };
    if total == 0 {
        return Ok(Listing {
            rows: Vec::new(),
            total,
        });
    }

    let mut query = QueryBuilder::new(
        "select r.*, given.name as category, a.registration as aircraft, a.letter,
             c.name as component, c.symbol, coalesce(f.position, r.position) as place,
             coalesce(f.serial, r.serial_off) as serial, f.on_date,
             case when not f.spans_meters then (f.off_seconds - f.on_seconds)::float8 / 3600 end as hours_fitted,
             case when not f.spans_meters then f.off_cycles - f.on_cycles end as cycles_fitted,
             guess.name as suggested, s.confidence, s.is_confident",
    );
    filter.push_from(
        &mut query,
        "join aircraft a on a.id = r.aircraft_id
         join components c on c.id = r.component_id
         left join categories given on given.id = r.category_id
         left join categories guess on guess.id = s.category_id",
    );
    let columns = [
        ("date", "r.date"),
        ("aircraft", "a.registration"),
        ("component", "lower(c.name)"),
        ("type", "r.kind"),
        ("life", "r.date - f.on_date"),
        ("category", "coalesce(given.name, guess.name)"),
        ("finding", "r.finding"),
    ];
    // A few rows are quicker to sort than to seek along the whole log's index of dates.
    let own_order = match total < FEW {
        true => "r.date + 0 desc, r.id desc",
        false => "r.date desc, r.id desc",
    };
    let rows = window.fetch(db, query, &columns, own_order).await?;
    Ok(Listing { rows, total })
}

/// How many removals stand. Triggers keep the count.
pub async fn length(db: &mut Connection) -> Result<i64> {
    let sql = "select coalesce(sum(difference), 0)::bigint from removal_counts";
    query::value(db, sql, ()).await
}

pub(super) async fn merge_counts(db: &mut Connection) -> Result<()> {
    let merge = "with gone as (delete from removal_counts returning difference)
        insert into removal_counts select coalesce(sum(difference), 0) from gone";
    query::run(db, merge, ()).await
}

/// The category of each of a component type's removals that has one.
pub async fn causes(db: &mut Connection, component: ComponentId) -> Result<Vec<(EventId, String)>> {
    let mut query = QueryBuilder::new(
        "select r.id, c.name from removals r left join suggestions s on s.removal_id = r.id
         join categories c on c.id = ",
    );
    push_category(&mut query);
    query.push(" where not r.voided and r.component_id = ");
    let query = query.push_bind(component).build_query_as();
    query.fetch_all(db).await
}

pub async fn by_month(
    db: &mut Connection,
    filter: &RemovalFilter,
) -> Result<Vec<RemovalCount<Date>>> {
    let mut query = tally(filter, "date_trunc('month', r.date::timestamp)::date");
    query.build_query_as().fetch_all(db).await
}

pub async fn by_component(
    db: &mut Connection,
    filter: &RemovalFilter,
) -> Result<Vec<RemovalCount<ComponentId>>> {
    let mut query = tally(filter, "r.component_id");
    query.build_query_as().fetch_all(db).await
}

pub async fn by_cause(db: &mut Connection, filter: &RemovalFilter) -> Result<Vec<CauseCount>> {
    let mut query = QueryBuilder::new("select ");
    push_category(&mut query);
    query.push(
        " as category_id, r.aircraft_id, date_trunc('month', r.date::timestamp)::date as month,
             count(*) as removals, count(*) filter (where r.category_id is null) as suggested",
    );
    filter.push_from(&mut query, "");
    query.push(" group by 1, grouping sets (2, 3)");
    query.build_query_as().fetch_all(db).await
}

fn tally(filter: &RemovalFilter, key: &'static str) -> QueryBuilder<Postgres> {
    let mut query = QueryBuilder::new("select ");
    query.push(key).push(
        " as key, count(*) filter (where kind = 'unscheduled') as unscheduled,
             count(*) filter (where kind <> 'unscheduled') as others",
    );
    filter.push_from(&mut query, "");
    query.push(" group by 1 order by 1");
    query
}

/// A person's category, or else a confident suggestion.
fn push_category(query: &mut QueryBuilder<Postgres>) {
    query.push("coalesce(r.category_id, case when s.is_confident then s.category_id end)");
}

impl RemovalFilter {
    fn push_from(&self, query: &mut QueryBuilder<Postgres>, joins: &'static str) {
        query.push(
            " from removals r left join fitments f on f.removal_id = r.id
              left join suggestions s on s.removal_id = r.id ",
        );
        query.push(joins);
        match self.id {
            Some(id) => query.push(" where r.id = ").push_bind(id),
            None if self.voided => query.push(" where r.voided"),
            None => query.push(" where not r.voided"),
        };
        macro_rules! narrow {
            ($sql:literal, $value:expr) => {
                if let Some(value) = $value {
                    query.push(concat!(" and ", $sql, " ")).push_bind(value);
                }
            };
        }
        narrow!("r.aircraft_id =", self.aircraft);
        narrow!("r.component_id =", self.component);
        narrow!("coalesce(f.position, r.position) =", &self.position);
        if let Some(ids) = &self.fleet {
            query.push(" and r.aircraft_id = any(");
            query.push_bind(ids).push(")");
        }
        if let Some(ids) = &self.components {
            query.push(" and r.component_id = any(");
            query.push_bind(ids).push(")");
        }
        narrow!("r.kind =", self.kind);
        if self.delayed {
            query.push(" and r.delay_minutes > 0");
        }
        narrow!("r.date >=", self.from);
        narrow!("r.date <=", self.to);
        if let Some(text) = &self.text {
            query.push(" and concat_ws(' ', r.cause, f.serial, f.part, r.serial_off, r.serial_on, r.part_on)");
            push_holds(query, text);
        }
        if let Some(category) = self.category {
            push_category(query.push(" and "));
            query.push(" = ").push_bind(category);
        }
        match self.queue {
            Some(Queue::ShopFinding) => {
                query.push(
                    " and r.kind <> 'other' and r.outcome is null
                         and r.finding is distinct from 'no fault found'
                         and (r.finding = 'pending' or r.component_id = any(array(
                             select id from components where repair_days is not null)))",
                );
            }
            Some(Queue::Uncategorised) => {
                push_category(query.push(" and "));
                query.push(" is null");
            }
            None => {}
        }
    }
}
