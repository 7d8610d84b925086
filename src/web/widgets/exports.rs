//! The buttons that download a table.

use askama::Template;
use askama::filters::HtmlSafe;

use crate::web::http::RequestContext;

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
    pub fn of_page(request: &RequestContext) -> Self {
        Self::of_table(request, "")
    }

    /// Of one of the tables that this page gives to [`RequestContext::download_tables`].
    pub fn of_table(request: &RequestContext, table: &str) -> Self {
        let changes = [("table", table), ("page", ""), ("format", "")];
        Self::at(&request.url_with(&changes.map(|(name, value)| (name, value.to_owned()))))
    }
}
