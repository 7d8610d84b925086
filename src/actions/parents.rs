//! Which unit a `parent_serial` means, and the rule that no type may come to be inside itself.

use crate::actions::Result;
use crate::domain::ComponentId;
use crate::domain::assembly::ParentUnit;
use crate::domain::fields::Problem;
use crate::domain::fleet::{Component, ComponentDetails};
use crate::store::{Connection, fleet, placements};

/// It is of the type that `inner` is part of, unless only one other type has that serial. A type that
/// was part of none is from then on part of that one.
pub async fn parent_of(
    db: &mut Connection,
    inner: ComponentId,
    serial: &str,
) -> Result<ParentUnit> {
    let Component { details, .. } = fleet::component(db, inner).await?;
    let declared = match &details.part_of {
        Some(name) => fleet::component_named(db, name).await?.map(|it| it.id),
        None => None,
    };
    let mut known = placements::types_with_serial(db, serial).await?;
    let is_own = known.extract_if(.., |it| *it == inner).count() > 0;
    let component = match (declared, &known[..]) {
        (_, &[only]) => only,
        (Some(declared), _) if known.contains(&declared) || !is_own => declared,
        (_, []) if is_own => inner,
        (_, others) => {
            let how = if others.is_empty() {
                "not a unit on record"
            } else {
                "a serial of several component types"
            };
            let why = format!(
                "{serial} is {how}. Give {} a part_of, to say what it sits inside",
                details.name
            );
            return Err(Problem::invalid("parent_serial", why).into());
        }
    };
    let parent = fleet::component(db, component).await?.details.name;
    refuse_loop(db, "parent_serial", &details.name, &parent).await?;
    if details.part_of.is_none() {
        let part_of = Some(parent);
        fleet::save_component(db, Some(inner), &ComponentDetails { part_of, ..details }).await?;
    }
    Ok(ParentUnit {
        component,
        serial: serial.to_owned(),
    })
}

/// Spells `part_of` as its type does, and says whether there is such a type. Refused if it would make a loop.
pub async fn check_part_of(db: &mut Connection, details: &mut ComponentDetails) -> Result<bool> {
    let Some(parent) = &mut details.part_of else {
        return Ok(true);
    };
    let known = fleet::component_named(db, parent).await?;
    known
        .iter()
        .for_each(|it| parent.clone_from(&it.details.name));
    refuse_loop(db, "part_of", &details.name, parent).await?;
    Ok(known.is_some())
}

/// For a change that could close a loop in any way, as a merge can.
pub async fn refuse_loops(db: &mut Connection) -> Result<()> {
    let tree = placements::tree_by_name(db).await?;
    let found = tree
        .links
        .iter()
        .find_map(|(inner, parent)| tree.loop_through(inner, parent));
    found.map_or(Ok(()), |way| {
        Err(Problem::of_form(format!("this {}", in_words(&way))).into())
    })
}

async fn refuse_loop(
    db: &mut Connection,
    field: &'static str,
    inner: &str,
    parent: &str,
) -> Result<()> {
    let found = placements::tree_by_name(db)
        .await?
        .loop_through(&inner.to_lowercase(), &parent.to_lowercase());
    found.map_or(Ok(()), |way| {
        Err(Problem::conflict(field, in_words(&way)).into())
    })
}

fn in_words(way: &[String]) -> String {
    format!("would make a loop, with {}", way.join(" inside "))
}
