//! Reading and writing tables. One reader serves every command and upload.
//!
//! A file becomes one or more [`Page`]s of raw cells. A [`ColumnMapping`] says where a page's header is
//! and what its columns mean. `normalise` settles how each column writes dates and numbers. The result
//! is a [`Table`], whose rows the domain's parsers read as they read a form.

mod appearance;
mod by_month;
mod dates;
mod decode;
mod header;
mod header_score;
mod heading;
mod html;
mod implied;
mod kind;
mod kind_doubt;
mod layout;
pub mod limits;
mod normalise;
mod number_format;
mod numbers;
mod options;
mod page;
mod question;
mod refusals;
mod sample;
mod sheet;
mod sheet_rank;
mod synonyms;
mod table;
mod template;
mod text_grid;
mod unit;
mod wear_unit;
pub mod whole_file;
mod workbook;
mod write;

pub use dates::DateOrder;
pub use kind::{
    CENSORED, CategoryEntry, CountRow, FileRecord, Holds, Kind, LifeRow, NO_TERMS, SeriesRow,
    TextRow, VOID,
};
pub use layout::ColumnMapping;
pub use normalise::CancelledRow;
pub use numbers::DecimalMark;
pub use options::{Mapping, ReadOptions, RowChoice, SHEET_COLUMNS, known_encoding};
pub use page::Page;
pub use question::Question;
pub(crate) use sheet::cells;
pub use sheet::{Cell, Sheet};
pub use sheet_rank::SheetRank;
pub use table::{BadRow, FileError, Row, Table};
pub use template::template;
pub use wear_unit::other_wear_unit;
pub use write::Format;

#[cfg(test)]
mod properties;
#[cfg(test)]
mod tests;
