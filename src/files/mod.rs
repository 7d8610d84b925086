//! Reading and writing tables. One reader serves every command.

mod decode;
mod kind;
mod sheet;
mod table;

pub use kind::Kind;
pub(crate) use sheet::cells;
pub use sheet::{Cell, Sheet};
pub use table::{BadRow, Mapping, Row, Table};

#[cfg(test)]
mod tests;
