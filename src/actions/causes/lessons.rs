//! What the sorting learns from, and which categories each component type may be given.

use std::collections::HashMap;

use sha2::{Digest, Sha256};

use crate::actions::Result;
use crate::domain::fleet::Component;
use crate::domain::{CategoryId, ComponentId};
use crate::models::causes::{Category, Example};
use crate::planning::causes::{group_of, suits};
use crate::store::causes::{self, ConfirmedCause, StoredCategory};
use crate::store::{self, Connection};

const MOST_EXAMPLES: i64 = 50_000;

pub struct CauseLessons {
    pub categories: Vec<StoredCategory>,
    pub components: Vec<Component>,
    confirmed: Vec<ConfirmedCause>,
}

/// The categories that suit a component type: its group's, the general ones, and any that people
/// have given it.
pub struct ComponentChoices {
    pub group: String,
    pub categories: HashMap<String, CategoryId>,
}

impl CauseLessons {
    pub async fn load(db: &mut Connection) -> Result<Self> {
        Ok(Self {
            categories: causes::categories(db).await?,
            components: store::fleet::components(db).await?,
            confirmed: causes::confirmed(db, MOST_EXAMPLES).await?,
        })
    }

    /// Differs whenever there is something new to learn.
    pub fn hash(&self) -> Vec<u8> {
        let groups = Vec::from_iter(
            self.components
                .iter()
                .map(|it| (it.id, group_of(&it.details))),
        );
        Sha256::digest(format!(
            "{:?}{:?}{groups:?}",
            self.categories, self.confirmed
        ))
        .to_vec()
    }

    pub fn with_terms(&self) -> Vec<Category> {
        with_terms(&self.categories)
    }

    pub fn examples(&self) -> Vec<Example> {
        let example = |it: &ConfirmedCause| Example {
            text: it.cause.clone(),
            category: it.category.clone(),
        };
        self.confirmed.iter().map(example).collect()
    }

    pub async fn choices(
        &self,
        db: &mut Connection,
    ) -> Result<HashMap<ComponentId, ComponentChoices>> {
        ComponentChoices::of_each(db, &self.components, &self.categories).await
    }

    /// Says whether the example of an index may be given a category.
    pub async fn choices_of_examples(
        self,
        db: &mut Connection,
    ) -> Result<impl Fn(usize, &str) -> bool + use<>> {
        let choices = self.choices(db).await?;
        Ok(move |example: usize, category: &str| {
            let own = choices.get(&self.confirmed[example].component_id);
            own.is_some_and(|it| it.categories.contains_key(category))
        })
    }
}

impl ComponentChoices {
    pub async fn of_each(
        db: &mut Connection,
        components: &[Component],
        categories: &[StoredCategory],
    ) -> Result<HashMap<ComponentId, Self>> {
        let ids = Vec::from_iter(components.iter().map(|it| it.id));
        let in_use = causes::in_use(db, &ids).await?;
        let of = |it: &Component| (it.id, Self::new(it, categories, &in_use));
        Ok(components.iter().map(of).collect())
    }

    pub fn new(
        component: &Component,
        categories: &[StoredCategory],
        in_use: &[(ComponentId, CategoryId)],
    ) -> Self {
        let group = group_of(&component.details);
        let open = categories
            .iter()
            .filter(|it| suits(group, &it.group) || in_use.contains(&(component.id, it.id)));
        Self {
            group: group.to_owned(),
            categories: open.map(|it| (it.name.clone(), it.id)).collect(),
        }
    }
}

pub fn with_terms(categories: &[StoredCategory]) -> Vec<Category> {
    let category = |it: &StoredCategory| Category::new(&it.name, &it.terms);
    categories.iter().map(category).collect()
}
