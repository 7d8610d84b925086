//! Writing a simulated fleet as files that `import` reads.

use std::fs::{self, File};
use std::io::{self, BufWriter};
use std::path::Path;

use crate::domain::Date;
use crate::simulate::large;
pub use crate::simulate::large::Size;

/// Writes five years of records up to `today` into `folder`, and returns how many removals.
pub fn simulate(size: Size, seed: u64, today: Date, folder: &Path) -> io::Result<usize> {
    fs::create_dir_all(folder)?;
    let create = |name: &str| File::create_new(folder.join(name)).map(BufWriter::new);
    large::write(size, seed, today, create)
}
