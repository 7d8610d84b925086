//! Finding the product's own pages, and what the manual says.

use super::{Found, SearchWords};
use crate::web::http::menu::MENU;
use crate::web::http::{PageShell, TERMS};
use crate::web::pages::manual;

/// Also those that are not in the menu yet, so that a concept can be found before it is used.
pub fn in_menu(wanted: &SearchWords, shell: &PageShell) -> Vec<Found> {
    let pages = MENU
        .iter()
        .flat_map(|(job, pages)| pages.iter().map(move |it| (job, it)));
    let mut pages = Vec::from_iter(pages.filter(|(job, it)| {
        let names = format!("{job} {} {}", it.label, it.other_names);
        shell.may_open(it.path) && wanted.start_words_of(&names)
    }));
    pages.sort_by_key(|(_, it)| !wanted.start_words_of(it.label));
    let found = pages.into_iter().map(|(job, it)| {
        let found = Found::new("Page", it.label, format!("under {job}"), it.path.into());
        match wanted.start_words_of(it.label) {
            true => found,
            false => found.aside(),
        }
    });
    found.collect()
}

pub fn in_manual(wanted: &SearchWords) -> Vec<Found> {
    let mut found = Vec::new();
    for page in manual::PAGES.iter() {
        for (heading, anchor) in page
            .headings
            .iter()
            .filter(|it| wanted.start_words_of(&it.0))
        {
            let url = format!("{}#{anchor}", page.path);
            let term = TERMS.iter().find(|it| it.heading == heading);
            found.push(match term.filter(|_| page.path.ends_with("glossary")) {
                Some(term) => Found::new("Glossary term", heading, &term.meaning, url).aside(),
                None => Found::new("Manual section", heading, page.title(), url).aside(),
            });
        }
    }
    found.sort_by_key(|it| it.kind);
    found
}
