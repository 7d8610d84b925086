//! How a kind of file and its columns are declared.

use crate::domain::fields::{Entry, Fields};
use crate::domain::source::SOURCE_ID;
use crate::files::Cell;

/// One row of a kind of file.
pub trait FileRecord: Entry {
    /// The columns that it is written with.
    const NAMES: &[&str];

    /// One for each of [`NAMES`](Self::NAMES).
    fn cells(&self) -> Vec<Cell>;
}

pub struct Declaration {
    pub names: &'static [&'static str],
    /// Those of `names`, and then those that are only read.
    pub columns: &'static [Column],
    /// Parses a row, and gives its cells as an export would write them.
    pub read: fn(&mut Fields) -> Vec<Cell>,
}

/// Declares a kind. Each line is a [`Column`], any more of its fields, and its cell in the record.
/// Columns that are only read have no cell, and come last.
macro_rules! declare {
    ($name:ident = |$it:ident: $record:ty| {
        $($column:expr $(, $field:ident: $value:expr)* $(=> $cell:expr)?;)+
    }) => {
        impl super::FileRecord for $record {
            const NAMES: &[&str] = [$($column.name),+].split_at([$($(stringify!($cell),)?)+].len()).0;

            fn cells(&self) -> Vec<crate::files::Cell> {
                let $it = self;
                crate::files::cells![$($($cell,)?)+]
            }
        }

        pub const $name: super::Declaration = super::Declaration {
            names: <$record as super::FileRecord>::NAMES,
            columns: &[$(super::Column { $($field: $value,)* ..$column }),+],
            read: |fields| super::FileRecord::cells(&<$record as crate::domain::fields::Entry>::take(fields)),
        };
    };
}
pub(super) use declare;

/// What a column's cells are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Holds {
    Text,
    Date,
    /// A month, or any date in it.
    Month,
    Number,
    /// A number, or one of months.
    Interval,
    Whole,
    YesOrNo,
    /// Yes or no, written as 1 or 0.
    OneOrZero,
}

#[derive(Clone, Copy)]
pub struct Column {
    pub name: &'static str,
    pub holds: Holds,
    /// A header must have it, or a column that stands for it.
    pub is_required: bool,
    pub stands_for: &'static str,
    /// The trade's headings as `synonyms::key` writes them, the surest first.
    pub headings: &'static str,
    /// Those that are tried only after every column's `headings`.
    pub less_sure: &'static str,
    /// Its figure is on whichever clock its row names.
    pub is_on_the_clock: bool,
    /// For docs/files.md and the template workbook.
    pub note: &'static str,
}

/// A heading such as ID or Work order is not enough: it may number the rows, or be shared by several.
pub const SOURCE: Column = Column {
    note: "the sending system's own id for the row",
    ..optional(SOURCE_ID, Holds::Text)
};

pub const fn optional(name: &'static str, holds: Holds) -> Column {
    Column {
        name,
        holds,
        is_required: false,
        stands_for: name,
        headings: "",
        less_sure: "",
        is_on_the_clock: false,
        note: "",
    }
}

pub const fn required(name: &'static str, holds: Holds) -> Column {
    let mut column = optional(name, holds);
    column.is_required = true;
    column
}
