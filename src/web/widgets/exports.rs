//! The buttons that download a table.

use askama::Template;
use askama::filters::HtmlSafe;

use crate::web::visit::Visit;

#[derive(Template)]
#[template(path = "widgets/exports.html")]
pub struct Exports {
    /// The address, up to the `?` or `&` that the format follows.
    stem: String,
}

impl HtmlSafe for Exports {}

impl Exports {
    /// Of the list at `url`.
    pub fn at(url: &str) -> Self {
        let joint = if url.contains('?') { '&' } else { '?' };
        let stem = format!("{url}{joint}");
        Self { stem }
    }

    /// Of every row that this page's filters let through.
    pub fn of_page(visit: &Visit) -> Self {
        Self::of_table(visit, "")
    }

    /// Of one of the tables that this page gives to [`Visit::download_tables`].
    pub fn of_table(visit: &Visit, table: &str) -> Self {
        let changes = [("table", table), ("page", ""), ("format", "")];
        Self::at(&visit.url_with(&changes.map(|(name, value)| (name, value.to_owned()))))
    }
}
