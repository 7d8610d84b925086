//! One file for each page, or small family of pages, with its template's struct beside its handler.

pub mod accounts;
pub mod aircraft;
pub mod aircraft_types;
pub mod analysis;
pub mod audit;
pub mod causes;
pub mod component;
pub mod dashboard;
pub mod entry;
pub mod findings;
pub mod fleet_forms;
pub mod imports;
pub mod jobs;
pub mod labels;
pub mod log;
pub mod planning;
pub mod readings;
pub mod removals;
pub mod search;
pub mod sign_in;
pub mod unit;

use crate::actions::Result;
use crate::store::{self, Connection};

/// The fleet's aircraft and component types, as the values and labels of a filter.
pub struct FleetChoices {
    pub aircraft: Vec<(String, String)>,
    pub components: Vec<(String, String)>,
}

impl FleetChoices {
    pub async fn load(db: &mut Connection) -> Result<Self> {
        let aircraft = store::fleet::all_aircraft(db).await?.into_iter();
        let components = store::fleet::components(db).await?.into_iter();
        Ok(Self {
            aircraft: aircraft
                .map(|it| (it.id.to_string(), it.details.registration))
                .collect(),
            components: components
                .map(|it| (it.id.to_string(), it.details.name))
                .collect(),
        })
    }

    /// Labels as their own values, for a form that names things as a file does.
    pub fn by_name(choices: &[(String, String)]) -> Vec<(String, String)> {
        choices
            .iter()
            .map(|(_, name)| (name.clone(), name.clone()))
            .collect()
    }
}

/// Each category's name, with a label that gives its group.
pub async fn category_choices(db: &mut Connection) -> Result<Vec<(String, String)>> {
    let categories = store::causes::categories(db).await?.into_iter();
    Ok(categories
        .map(|it| (it.name.clone(), format!("{}: {}", it.group, it.name)))
        .collect())
}
