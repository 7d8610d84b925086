use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() {
    // `sqlx::migrate!` embeds the folder, and cargo does not otherwise notice a new file in it.
    println!("cargo:rerun-if-changed=migrations");
    println!("cargo:rerun-if-changed=docs");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets it"));
    for (list, folder, extension, include) in [
        ("manual_pages.rs", "docs", "md", "include_str"),
        ("manual_images.rs", "docs/images", "png", "include_bytes"),
    ] {
        let source = embedded(Path::new(folder), extension, include);
        fs::write(out.join(list), source).expect("OUT_DIR can be written");
    }
}

/// The source of a slice that holds each file's name and content.
fn embedded(folder: &Path, extension: &str, include: &str) -> String {
    let entries = fs::read_dir(folder).expect("the manual is in docs");
    let mut files = Vec::from_iter(entries.map(|it| it.expect("docs can be read").path()));
    files.retain(|it| it.extension().is_some_and(|it| it == extension));
    files.sort();
    let mut source = "&[".to_owned();
    for file in files {
        let name = file.file_name().expect("it is a file");
        let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {file:?})");
        write!(source, "({name:?}, {include}!({path})),").expect("a string takes any text");
    }
    source + "]"
}
