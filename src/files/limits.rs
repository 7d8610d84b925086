//! How large a file may be. Each limit is above what a fleet of 500 aircraft brings.

/// Of one file, or of all the files in one upload.
pub const FILE_BYTES: u64 = 256 << 20;
/// Of a workbook or a zip archive, and of one table's text.
pub const UNPACKED_BYTES: u64 = 1 << 30;
pub const ROWS: usize = 3_000_000;
/// Of one row of a text file.
pub const ROW_BYTES: u64 = 4 << 20;
pub const COLUMNS: usize = 1000;
/// Of one table, empty ones between others included.
pub const CELLS: usize = 100_000_000;
/// How many title rows may stand above the header.
pub const TITLE_ROWS: usize = 30;

/// How many rows are looked at before a table is read.
pub(super) const TOP_ROWS: usize = 200;

pub fn too_large() -> String {
    format!("is larger than {} MiB; split it", FILE_BYTES >> 20)
}

pub(super) fn unpacks_too_large() -> String {
    format!(
        "unpacks to more than {} GiB; split it",
        UNPACKED_BYTES >> 30
    )
}
