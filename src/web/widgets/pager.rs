//! Where a page is in a long list, and the way to those beside it.

use askama::Template;
use askama::filters::HtmlSafe;

use crate::domain::quantity::with_commas;
use crate::store::listing::Window;

pub const PAGE_ROWS: i64 = 50;

#[derive(Template)]
#[template(path = "widgets/pager.html")]
pub struct Pager {
    /// Counted from 1.
    pub page: i64,
    summary: String,
    previous: Option<String>,
    next: Option<String>,
}

impl HtmlSafe for Pager {}

impl Pager {
    /// `url` gives the address of a page by its number.
    pub fn new(window: &Window, shown: usize, total: i64, url: impl Fn(i64) -> String) -> Self {
        let (page, last) = (window.offset / PAGE_ROWS + 1, window.offset + shown as i64);
        let [first_shown, last_shown, total_shown] =
            [window.offset + 1, last, total].map(with_commas);
        Self {
            page,
            summary: format!("{first_shown} to {last_shown} of {total_shown}"),
            previous: (page > 1).then(|| url(page - 1)),
            next: (last < total).then(|| url(page + 1)),
        }
    }
}
