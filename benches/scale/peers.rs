//! The Python scripts that do the same work on surpyval.

use std::path::Path;
use std::process::Command;

use crate::support::Run;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Installs surpyval under target/, if it is not there yet.
pub fn script(name: &str, arguments: &[&str]) -> Command {
    let (root, succeed) = (Path::new(ROOT), |it: &mut Command| {
        Run::of(it, "").succeeded()
    });
    let (folder, python) = (
        root.join("target/peers"),
        root.join("target/peers/bin/python"),
    );
    if !python.exists() {
        succeed(Command::new("python3").args(["-m", "venv"]).arg(folder));
    }
    let find = "import importlib.util as it; exit(it.find_spec('surpyval') is None)";
    if !Command::new(&python)
        .args(["-c", find])
        .status()
        .unwrap()
        .success()
    {
        succeed(Command::new(&python).args(["-m", "pip", "install", "surpyval"]));
    }
    let mut command = Command::new(python);
    command.arg(root.join("benches").join(name)).args(arguments);
    command
}
