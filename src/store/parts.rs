//! Part numbers, and how each is bought.

use super::columns::from_row;
use super::query::ByComponent;
use super::rows::{BoundRow, RowWriter};
use super::{Connection, Result, fleet, query};
use crate::domain::ComponentId;
use crate::domain::part::{Part, Parts};

from_row!(Part, |row| {
    component, number, maker, replaced_by, interchange, unit_cost, currency, lead_days, supplier,
});

macro_rules! select_parts {
    ($rest:literal) => {
        concat!(
            "select c.name as component, p.* from parts p join components c on c.id = component_id ",
            $rest
        )
    };
}

pub async fn all(db: &mut Connection) -> Result<Vec<Part>> {
    query::all(db, select_parts!("order by c.name, number"), ()).await
}

pub async fn of_component(db: &mut Connection, component: ComponentId) -> Result<Parts> {
    Ok(Parts::from_iter(
        of_each(db, &[component]).await?.take(component),
    ))
}

pub(super) async fn of_each(
    db: &mut Connection,
    components: &[ComponentId],
) -> Result<ByComponent<Part>> {
    query::by_component(
        db,
        select_parts!("where component_id = any($1)"),
        (components,),
    )
    .await
}

/// Also lists the number that replaces it.
pub async fn save(db: &mut Connection, component: ComponentId, part: &Part) -> Result<()> {
    let sql = "select id from parts where (component_id, number) = ($1, $2)";
    let id: Option<i32> = query::optional_value(db, sql, (component, &part.number)).await?;
    let mut row = BoundRow::new();
    row.set("component_id", &component);
    row.set("number", &part.number);
    row.set("maker", &part.maker);
    row.set("replaced_by", &part.replaced_by);
    row.set("interchange", &part.interchange);
    row.set("unit_cost", &part.unit_cost);
    row.set("currency", &part.currency);
    row.set("lead_days", &part.lead_days);
    row.set("supplier", &part.supplier);
    row.save(db, "parts", id).await?;
    fleet::register(db, component, part.replaced_by.as_deref().as_slice(), &[]).await
}
