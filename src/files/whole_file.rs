//! Writing a file so that it appears whole or not at all.

use std::fs::File;
use std::io::Write;
use std::os::unix::fs::OpenOptionsExt as _;
use std::path::Path;

use anyhow::{Context, Result};
use atomic_write_file::OpenOptions;
use atomic_write_file::unix::OpenOptionsExt as _;

pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let fill = |file: &mut File| file.write_all(bytes).with_context(|| cannot_write(path));
    replace(path, &OpenOptions::new(), fill)
}

/// A file that only its owner can read.
pub fn write_private(path: &Path, fill: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
    let mut options = OpenOptions::new();
    replace(path, options.preserve_mode(false).mode(0o600), fill)
}

pub fn cannot_write(path: &Path) -> String {
    format!("{}: cannot be written", path.display())
}

/// On Linux the new file has no name until it is whole, so even a kill leaves nothing behind.
fn replace(
    path: &Path,
    options: &OpenOptions,
    fill: impl FnOnce(&mut File) -> Result<()>,
) -> Result<()> {
    let failure = || cannot_write(path);
    // A pipe or a device, such as /dev/stdout, is written to and never replaced.
    if path.metadata().is_ok_and(|found| !found.is_file()) {
        return fill(&mut File::create(path).with_context(failure)?);
    }
    let behind_links = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let mut file = options.open(behind_links).with_context(failure)?;
    fill(file.as_file_mut())?;
    file.commit().with_context(failure)
}
