//! Writing a simulated fleet as files that `import` reads.

use std::cell::RefCell;
use std::fs::{self, File};
use std::io::{self, BufWriter};
use std::path::Path;

use crate::domain::Date;
use crate::simulate::large;
pub use crate::simulate::large::Size;

/// Writes five years of records up to `today` into `folder`, and returns how many removals.
pub fn simulate(size: Size, seed: u64, today: Date, folder: &Path) -> io::Result<usize> {
    fs::create_dir_all(folder)?;
    let created = RefCell::new(Vec::new());
    let create = |name: &str| {
        let file = File::create_new(folder.join(name))?;
        created.borrow_mut().push(folder.join(name));
        Ok(BufWriter::new(file))
    };
    // Half a fleet would import as if it were whole.
    large::write(size, seed, today, create).inspect_err(|_| {
        for path in created.take() {
            let _ = fs::remove_file(path);
        }
    })
}
