//! One file for each page, or small family of pages, with its template's struct beside its handler.

pub mod accounts;
pub mod aircraft;
pub mod aircraft_types;
pub mod alerts;
pub mod analysis;
pub mod assembly;
pub mod audit;
pub mod causes;
pub mod changes;
pub mod component;
pub mod display;
pub mod entry;
pub mod findings;
pub mod fleet_forms;
pub mod flights;
pub mod imports;
pub mod jobs;
pub mod labels;
pub mod limits;
pub mod log;
pub mod manual;
pub mod merging;
pub mod offline;
pub mod planning;
pub mod readings;
mod recent_removals;
pub mod reliability;
pub mod removals;
pub mod search;
pub mod sign_in;
pub mod supply;
pub mod today;
pub mod unit;
pub mod wear;

use crate::actions::Result;
use crate::domain::catalogue::ListedKind;
use crate::domain::fleet::UNSPECIFIED_TYPE;
use crate::planning::causes::UNCATEGORISED;
use crate::store::causes::StoredCategory;
use crate::store::{self, Connection};
use crate::web::http::RequestContext;

/// The fleet's aircraft and component types, as the values and labels of a filter.
pub struct FleetChoices {
    pub aircraft: Vec<(String, String)>,
    pub components: Vec<(String, String)>,
}

impl FleetChoices {
    pub async fn load(db: &mut Connection) -> Result<Self> {
        let aircraft = store::fleet::all_aircraft(db).await?.into_iter();
        let aircraft = aircraft.map(|it| (it.id.to_string(), it.details.registration));
        let components = store::fleet::components(db).await?.into_iter();
        let components = components.map(|it| (it.id.to_string(), it.details.name));
        Ok(Self {
            aircraft: aircraft.collect(),
            components: components.collect(),
        })
    }

    /// Labels as their own values, for a form that names things as a file does.
    pub fn by_name(choices: &[(String, String)]) -> Vec<(String, String)> {
        own_labels(choices.iter().map(|(_, name)| name))
    }
}

/// The names of the aircraft, component type and category that the URL's filters give by id.
pub async fn chosen_names(db: &mut Connection, request: &RequestContext) -> Result<Vec<String>> {
    let mut names = Vec::new();
    for (filter, kind) in [
        ("component", ListedKind::Component),
        ("aircraft", ListedKind::Aircraft),
        ("category", ListedKind::Category),
    ] {
        if let Some(chosen) = request.query.parsed::<i32>(filter) {
            let mut all = store::names::all(db, kind).await?.into_iter();
            names.extend(all.find(|(id, _)| *id == chosen).map(|(_, name)| name));
        }
    }
    names.extend((request.query.text("category") == "none").then(|| UNCATEGORISED.to_owned()));
    Ok(names)
}

/// Choices whose values are their own labels.
pub fn own_labels(names: impl IntoIterator<Item = impl ToString>) -> Vec<(String, String)> {
    let names = names.into_iter();
    names.map(|it| (it.to_string(), it.to_string())).collect()
}

/// Each category's name, with its label.
pub async fn category_choices(db: &mut Connection) -> Result<Vec<(String, String)>> {
    let categories = store::causes::categories(db).await?;
    let choice = |it: &StoredCategory| (it.name.clone(), category_label(it));
    Ok(categories.iter().map(choice).collect())
}

/// A category's id, with its label.
pub fn category_by_id(category: &StoredCategory) -> (String, String) {
    (category.id.to_string(), category_label(category))
}

fn category_label(category: &StoredCategory) -> String {
    format!("{}: {}", category.group, category.name)
}

/// The names of the aircraft types that a form offers.
pub async fn type_names(db: &mut Connection) -> Result<Vec<String>> {
    let names = store::fleet::types(db).await?.into_iter().map(|it| it.name);
    Ok(names.filter(|name| name != UNSPECIFIED_TYPE).collect())
}
