//! Writing a simulated fleet as files that `import` reads.

use std::cell::RefCell;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::domain::Date;
pub use crate::simulate::large::Size;
use crate::simulate::{large, tutorial};

/// Writes five years of records up to `today` into `folder`, and returns how many removals.
pub fn simulate(size: Size, seed: u64, today: Date, folder: &Path) -> io::Result<usize> {
    all_or_none(folder, |create| large::write(size, seed, today, create))
}

/// The same for the tutorial's files.
pub fn tutorial(today: Date, folder: &Path) -> io::Result<usize> {
    let files = tutorial::files(today);
    all_or_none(folder, |create| {
        for (name, text) in &files {
            let mut file = create(name)?;
            writeln!(file, "{text}")?;
            file.flush()?;
        }
        Ok(files[0].1.lines().count() - 1)
    })
}

/// Half a fleet would import as if it were whole.
fn all_or_none(
    folder: &Path,
    write: impl FnOnce(&dyn Fn(&str) -> io::Result<BufWriter<File>>) -> io::Result<usize>,
) -> io::Result<usize> {
    fs::create_dir_all(folder)?;
    let created = RefCell::new(Vec::new());
    let create = |name: &str| {
        let file = File::create_new(folder.join(name))?;
        created.borrow_mut().push(folder.join(name));
        Ok(BufWriter::new(file))
    };
    write(&create).inspect_err(|_| {
        for path in created.take() {
            let _ = fs::remove_file(path);
        }
    })
}
