//! The categories of a full export. The database that imports it begins with the shipped ones, so
//! it must also say which of those have gone.

use std::collections::{BTreeMap, HashSet};

use super::{SheetRows, cells};
use crate::actions::Result;
use crate::files::{CategoryEntry, NO_TERMS};
use crate::models::causes::shipped_taxonomy;
use crate::store::{Connection, causes, names};

pub async fn with_changes(db: &mut Connection) -> Result<SheetRows> {
    let mut rows = Vec::from_iter(
        causes::categories(db)
            .await?
            .into_iter()
            .map(CategoryEntry::from),
    );
    let mut gone = BTreeMap::new();
    for group in shipped_taxonomy() {
        for category in &group.categories {
            let (group, name) = (group.name.clone(), category.name.clone());
            gone.insert(
                name.to_lowercase(),
                CategoryEntry {
                    group,
                    name,
                    is_deleted: true,
                    ..Default::default()
                },
            );
        }
    }
    for row in rows
        .iter_mut()
        .filter(|it| it.terms.is_empty() && gone.contains_key(&it.name.to_lowercase()))
    {
        row.terms.push(NO_TERMS.into());
    }
    for (name, heir) in names::of_categories(db).await? {
        let group = rows
            .iter()
            .find(|it| it.name == heir)
            .map(|it| it.group.clone())
            .unwrap_or_default();
        gone.insert(
            name.to_lowercase(),
            CategoryEntry {
                group,
                name,
                replaced_by: Some(heir),
                ..Default::default()
            },
        );
    }
    let standing: HashSet<_> = rows.iter().map(|it| it.name.to_lowercase()).collect();
    gone.retain(|name, _| !standing.contains(name));
    rows.extend(gone.into_values());
    Ok(cells(rows, |it| it))
}
