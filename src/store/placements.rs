//! The installations of units inside others.

use std::collections::{BTreeSet, HashMap};

use sqlx::{FromRow, Row};

use super::columns::{from_row, totals, unit};
use super::events::write_prior_use;
use super::rows::{BoundRow, RowWriter};
use super::{Connection, Result, fleet, query};
use crate::domain::assembly::{ParentUnit, Placement, TypeTree};
use crate::domain::event::{Installation, InstallationRow, Named};
use crate::domain::pairing::Nesting;
use crate::domain::{ComponentId, Date, EventId};

from_row!(ParentUnit, |row| { component = row.try_get("parent_component_id")?, serial = row.try_get("parent_serial")? });
from_row!(Placement, |row| {
    id, component_id, aircraft_id, removed_on,
    parent = FromRow::from_row(row)?,
    installation = Installation {
        date: row.try_get("date")?,
        position: row.try_get("position")?,
        totals: totals(row, "seconds", "cycles")?,
        unit: unit(row, "serial", "part")?,
        prior_use: FromRow::from_row(row)?,
        ..Installation::default()
    },
});

#[derive(FromRow)]
pub struct ListedPlacement {
    #[sqlx(flatten)]
    pub placement: Placement,
    pub voided: bool,
    aircraft: Option<String>,
    component: String,
}

impl ListedPlacement {
    /// As a row of the installations file.
    pub fn row(&self) -> Named<InstallationRow> {
        let it = &self.placement;
        let row = InstallationRow {
            parent_serial: Some(it.parent.serial.clone()),
            ..it.installation.row(it.removed_on)
        };
        Named::new(
            self.aircraft.as_deref().unwrap_or_default(),
            &self.component,
            row,
        )
    }
}

macro_rules! select_listed {
    ($rest:literal) => {
        concat!(
            "select p.*, registration as aircraft, name as component from placements p
             join components c on c.id = component_id left join aircraft a on a.id = aircraft_id ",
            $rest
        )
    };
}

pub async fn get(db: &mut Connection, id: EventId) -> Result<ListedPlacement> {
    query::one(db, select_listed!("where p.id = $1"), (id,)).await
}

/// All that stand, in an order that owes nothing to their ids.
pub async fn all(db: &mut Connection) -> Result<Vec<ListedPlacement>> {
    let sql = select_listed!(
        "where not voided order by lower(name) collate \"C\", date, serial collate \"C\""
    );
    query::all(db, sql, ()).await
}

/// Those of a component type that stand, with the fitments of their parents' types and of `more_parents`.
pub async fn nesting(
    db: &mut Connection,
    component: ComponentId,
    more_parents: &[ComponentId],
) -> Result<Nesting> {
    Ok(nestings(db, &[component], more_parents)
        .await?
        .remove(&component)
        .unwrap_or_default())
}

/// For those of these component types that have any parent.
pub(super) async fn nestings(
    db: &mut Connection,
    components: &[ComponentId],
    more_parents: &[ComponentId],
) -> Result<HashMap<ComponentId, Nesting>> {
    let sql = "select * from placements where component_id = any($1) and not voided";
    let mut placements = query::by_component::<Placement>(db, sql, (components,)).await?;
    let mut each = HashMap::new();
    for &component in components {
        let own = placements.take(component);
        let parents = own
            .iter()
            .map(|it| &it.parent.component)
            .chain(more_parents);
        let parents = Vec::from_iter(BTreeSet::from_iter(parents.copied()));
        if !parents.is_empty() {
            let sql = "select * from fitments where component_id = any($1) and serial is not null";
            each.insert(
                component,
                Nesting::new(own, query::all(db, sql, (parents,)).await?),
            );
        }
    }
    Ok(each)
}

/// A component type's placements as they were before each correction or voiding, unless an undo made that.
pub async fn former_versions(
    db: &mut Connection,
    component: ComponentId,
) -> Result<Vec<Placement>> {
    let sql = "select old.* from placements p join revisions v on (table_name, row_id) = ('placements', p.id),
             jsonb_populate_record(null::placements, old_row) as old
         where p.component_id = $1 and not exists (select from imports where v.change_id in (imported_by, undone_by))";
    query::all(db, sql, (component,)).await
}

/// By the placements that stand, or also by those that were voided.
pub async fn tree(db: &mut Connection, with_voided: bool) -> Result<TypeTree<ComponentId>> {
    let sql =
        "select distinct component_id, parent_component_id from placements where $1 or not voided";
    Ok(TypeTree {
        links: query::all(db, sql, (with_voided,))
            .await?
            .into_iter()
            .collect(),
    })
}

/// By the placements that stand and by each type's `part_of`, with the names in lower case.
pub async fn tree_by_name(db: &mut Connection) -> Result<TypeTree<String>> {
    let sql = "select name, part_of from components where part_of is not null
         union select c.name, parent.name from (select distinct component_id, parent_component_id from placements where not voided) as links
         join components c on c.id = component_id join components parent on parent.id = parent_component_id";
    let links: Vec<(String, String)> = query::all(db, sql, ()).await?;
    Ok(TypeTree {
        links: links
            .iter()
            .map(|it| (it.0.to_lowercase(), it.1.to_lowercase()))
            .collect(),
    })
}

/// The component types that have a unit with this serial.
pub async fn types_with_serial(db: &mut Connection, serial: &str) -> Result<Vec<ComponentId>> {
    query::values(
        db,
        "select component_id from units where serial = $1 order by 1",
        (serial,),
    )
    .await
}

/// The day on which each unit of these types was last put inside another.
pub async fn latest(
    db: &mut Connection,
    components: &[ComponentId],
) -> Result<Vec<(ComponentId, String, Date)>> {
    let sql = "select component_id, serial, max(date) from placements
         where component_id = any($1) and not voided and removed_on is null group by 1, 2";
    query::all(db, sql, (components,)).await
}

pub async fn insert(db: &mut Connection, it: &Placement) -> Result<()> {
    let mut row = row_of(db, it).await?;
    row.set("id", &it.id);
    row.insert(db, "placements").await
}

pub async fn update(db: &mut Connection, it: &Placement) -> Result<()> {
    row_of(db, it).await?.update(db, "placements", it.id).await
}

pub async fn void(db: &mut Connection, id: EventId) -> Result<()> {
    query::run(
        db,
        "update placements set voided = true where id = $1",
        (id,),
    )
    .await
}

/// Also lists both units, and the part number.
async fn row_of(db: &mut Connection, it: &Placement) -> Result<BoundRow> {
    let (stated, unit) = (&it.installation, &it.installation.unit);
    fleet::register(
        db,
        it.component_id,
        unit.part.as_deref().as_slice(),
        unit.serial.as_deref().as_slice(),
    )
    .await?;
    fleet::register(db, it.parent.component, &[], &[&it.parent.serial]).await?;
    let mut row = BoundRow::new();
    row.set("component_id", &it.component_id);
    row.set("serial", &unit.serial);
    row.set("parent_component_id", &it.parent.component);
    row.set("parent_serial", &it.parent.serial);
    row.set("date", &stated.date);
    row.set("position", &stated.position);
    row.set("part", &unit.part);
    row.set("aircraft_id", &it.aircraft_id);
    row.set_totals("seconds", "cycles", stated.totals);
    write_prior_use(&mut row, stated.prior_use);
    row.set("removed_on", &it.removed_on);
    Ok(row)
}
