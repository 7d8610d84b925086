//! Reading all the records of many component types, with one query for each kind of record.

use std::collections::{BTreeSet, HashMap};
use std::pin::Pin;

use super::query::{self, by_component};
use super::{
    Connection, Result, airframes, events, issues, life_models, limits, lives, parts, repairs,
    stations, unit_dates,
};
use crate::domain::decision::Remedy;
use crate::domain::fleet::Component;
use crate::domain::ledger::Books;
use crate::domain::part::Parts;
use crate::domain::stored_records::StoredRecords;
use crate::domain::{AircraftId, ComponentId};

/// In the order asked for, without any that no longer exist. With `only` some aircraft, the events on
/// others may be left out.
pub async fn of_each(
    db: &mut Connection,
    ids: &[ComponentId],
    only: Option<&[AircraftId]>,
) -> Result<Vec<StoredRecords>> {
    let sql = "select c.* from unnest($1) with ordinality as asked (id, place) join components c using (id) order by place";
    let components: Vec<Component> = query::all(db, sql, (ids,)).await?;
    let (airframes, only) = airframes::with_hosts(db, ids, only).await?;
    let mut events = events::of_each(db, ids, only).await?;
    let parents = airframes.values().flat_map(|it| &it.nesting.placements);
    let parents = Vec::from_iter(BTreeSet::from_iter(parents.map(|it| it.parent.component)));
    let (mut airframes, names) = (airframes, names_of(db, parents).await?);
    let mut contents = contents_of(db, ids, only).await?;

    let mut undated = lives::of_each(db, ids).await?;
    let sql = "select * from stock_counts where component_id = any($1) order by id";
    let mut counts = by_component(db, sql, (ids,)).await?;
    let sql = "select * from stock_movements where component_id = any($1) order by id";
    let mut movements = by_component(db, sql, (ids,)).await?;
    let sql = "select date, until, component_id from decisions where component_id = any($1) and action = $2 order by date, id";
    let mut counts_checked = by_component(db, sql, (ids, Remedy::Count)).await?;
    let sql = "select * from policies where component_id = any($1) order by date, id";
    let mut policies = by_component(db, sql, (ids,)).await?;
    let mut limits = limits::of_each(db, ids).await?;
    let mut unit_dates = unit_dates::of_each(db, ids).await?;
    let mut repairs = repairs::of_each(db, ids).await?;
    let sql = "select date, model, component_id from model_pins where component_id = any($1) order by date, id";
    let mut pins = by_component(db, sql, (ids,)).await?;
    let worn = components
        .iter()
        .filter(|it| it.details.wear.limit.is_some());
    let sql = "select * from measurements where component_id = any($1) and not voided order by date, value, position, serial";
    let mut measurements = by_component(db, sql, (Vec::from_iter(worn.map(|it| it.id)),)).await?;
    let mut issues = issues::of_each(db, ids).await?;
    let mut parts = parts::of_each(db, ids).await?;
    let mut models = life_models::of_each(db, ids).await?;
    let stations = stations::all(db).await?;

    let records = |component: Component| {
        let (id, airframes) = (
            component.id,
            airframes.remove(&component.id).unwrap_or_default(),
        );
        let parents = airframes
            .nesting
            .placements
            .iter()
            .map(|it| it.parent.component);
        StoredRecords {
            events: events.remove(&id).unwrap_or_default(),
            parent_names: parents.map(|it| (it, names[&it].clone())).collect(),
            contents: contents.remove(&id).unwrap_or_default(),
            undated: undated.take(id),
            issues: issues.take(id),
            measurements: measurements.take(id),
            books: Books {
                counts: counts.take(id),
                movements: movements.take(id),
            },
            counts_checked: counts_checked.take(id),
            policies: policies.take(id),
            limits: limits.take(id),
            unit_dates: unit_dates
                .take(id)
                .into_iter()
                .map(|it| (it.serial, it.dates))
                .collect(),
            parts: Parts::from_iter(parts.take(id)),
            stations: stations.clone(),
            repairs: repairs
                .take(id)
                .into_iter()
                .map(|it| (it.id, it.repair))
                .collect(),
            pins: pins.take(id),
            models: models.take(id).pop().unwrap_or_default(),
            component,
            airframes,
        }
    };
    Ok(components.into_iter().map(records).collect())
}

/// How many fitments each has had, which is a fair guide to the size of its records.
pub async fn sizes(db: &mut Connection, ids: &[ComponentId]) -> Result<HashMap<ComponentId, i64>> {
    let sql = "select component_id, count(*) from fitments where component_id = any($1) group by 1";
    Ok(HashMap::from_iter(query::all(db, sql, (ids,)).await?))
}

async fn names_of(
    db: &mut Connection,
    ids: Vec<ComponentId>,
) -> Result<HashMap<ComponentId, String>> {
    if ids.is_empty() {
        return Ok(HashMap::new());
    }
    let sql = "select id, name from components where id = any($1)";
    Ok(HashMap::from_iter(query::all(db, sql, (ids,)).await?))
}

type Contents = HashMap<ComponentId, Vec<StoredRecords>>;

/// For each that holds any, the types inside it by name. A function that leads back to itself must name the type of its future.
fn contents_of<'a>(
    db: &'a mut Connection,
    ids: &'a [ComponentId],
    only: Option<&'a [AircraftId]>,
) -> Pin<Box<dyn Future<Output = Result<Contents>> + Send + 'a>> {
    Box::pin(async move {
        let sql = "select parent_component_id, c.id from components c join (
                 select distinct parent_component_id, component_id from placements where parent_component_id = any($1) and not voided
             ) as inside on component_id = c.id order by lower(name) collate \"C\"";
        let pairs: Vec<(ComponentId, ComponentId)> = query::all(db, sql, (ids,)).await?;
        let mut contents = Contents::new();
        for (parent, inner) in pairs {
            contents
                .entry(parent)
                .or_default()
                .extend(of_each(db, &[inner], only).await?);
        }
        Ok(contents)
    })
}
