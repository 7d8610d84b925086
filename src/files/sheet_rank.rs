//! Telling the pages of records in a file from the covers, keys and summaries beside them.

use super::{ColumnMapping, Kind, Page, ReadOptions, synonyms};

/// Words in the name of a page that is about the records.
const ASIDES: &str = "summary pivot cover key legend readme notes instructions contents totals cancelled canceled deleted voided";

/// Of the pages of one file, those of the highest rank are read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Foreign,
    Doubtful,
    Records,
}

#[derive(Debug, Clone, Copy)]
pub struct SheetRank {
    rank: Rank,
    doubt: &'static str,
}

impl SheetRank {
    pub fn of(page: &Page, layout: Option<&ColumnMapping>, options: &ReadOptions) -> Self {
        let kind = layout.and_then(|it| it.kind);
        let is_meant = !options.sheet.is_empty() || (kind.is_some() && kind == page.kind_named());
        let (rank, doubt) = match layout {
            _ if is_meant => (Rank::Records, ""),
            Some(layout) if !layout.is_foreign() => match doubt(page, layout) {
                Some(doubt) => (Rank::Doubtful, doubt),
                None => (Rank::Records, ""),
            },
            _ => (Rank::Foreign, "its header matches no kind of file"),
        };
        Self { rank, doubt }
    }

    /// Why it is left out of a file of these pages, if it is.
    pub fn outranked_among(self, pages: &[Self]) -> Option<&'static str> {
        let is_outranked = pages.iter().any(|it| it.rank > self.rank);
        is_outranked.then_some(self.doubt)
    }
}

fn doubt(page: &Page, layout: &ColumnMapping) -> Option<&'static str> {
    let name = page.sheet_name().unwrap_or_default().to_lowercase();
    let mut words = name.split(|c: char| !c.is_alphabetic());
    let any_key = |is_it: fn(&str) -> bool| {
        let mut columns = layout.columns.iter();
        columns.any(|it| is_it(&synonyms::key(&it.heading)))
    };
    let is_tally = |key: &str| ["countof", "sumof"].iter().any(|it| key.starts_with(it));
    let names = layout.names();
    let has = |columns: &[&str]| names.iter().any(|it| columns.contains(&it.as_str()));
    let could_be_summary = match layout.kind {
        Some(Kind::Lives) => !has(&["event", "time", "lower"]) && !any_key(synonyms::is_life),
        Some(Kind::Stock) => layout.known() == 2 && any_key(synonyms::is_quantity),
        _ => false,
    };
    if words.any(|word| ASIDES.split(' ').any(|it| it == word)) {
        Some("its name suggests a summary, notes or cancelled rows")
    } else if layout.doubt.is_some() {
        Some("it is not clear what kind of records it holds")
    } else if could_be_summary || any_key(is_tally) {
        Some("its columns look like a summary")
    } else if layout.known() == 1 {
        Some("only one of its columns is known")
    } else {
        None
    }
}
