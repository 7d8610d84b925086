//! The cause models, without a database. Every text here is made up and model-labelled.

mod clusters;
mod learning;
mod rising;
mod terms;

use onwing::models::causes::{Categoriser, Category, Example, Suggestion, shipped_taxonomy};

fn shipped(examples: &[Example]) -> Categoriser {
    let categories: Vec<Category> = shipped_taxonomy()
        .into_iter()
        .flat_map(|group| group.categories)
        .collect();
    Categoriser::new(&categories, examples)
}

/// The best suggestion for a part that takes one group's categories and the general ones.
fn best(categoriser: &Categoriser, group: &str, text: &str) -> Option<Suggestion> {
    let allowed: Vec<String> = shipped_taxonomy()
        .into_iter()
        .filter(|each| each.name == group || each.name == "General")
        .flat_map(|each| each.categories)
        .map(|category| category.name)
        .collect();
    let suggestions = categoriser.suggest(text, |name| allowed.iter().any(|each| each == name));
    suggestions.into_iter().next()
}
