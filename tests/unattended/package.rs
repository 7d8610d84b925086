//! The Debian package. A test installs nothing on the machine that runs it, so this only unpacks it.

use std::process::Command;

use crate::support::Run;

#[test]
fn the_package_holds_a_service_whose_every_setting_the_binary_knows() {
    let folder = tempfile::tempdir().unwrap();
    let run = |command: &mut Command| Run::of(command, "").succeeded();
    let root = folder.path().join("root");
    let package = run(Command::new("scripts/build-deb")
        .arg(folder.path())
        .env("ONWING_BINARY", env!("CARGO_BIN_EXE_onwing")));
    run(Command::new("dpkg-deb")
        .args(["--raw-extract", package.trim()])
        .arg(&root));
    let read = |path: &str| std::fs::read_to_string(root.join(path)).unwrap();
    assert!(read("DEBIAN/control").contains(concat!("Version: ", env!("CARGO_PKG_VERSION"))));

    let unit = read("lib/systemd/system/onwing.service");
    let value = |key: &str| {
        unit.lines()
            .find_map(|it| it.strip_prefix(key))
            .unwrap()
            .trim_start_matches(['=', '/'])
    };
    let (program, command) = value("ExecStart").split_once(' ').unwrap();
    let help = run(Command::new(root.join(program)).args([command, "--help"]));
    let settings = read(value("EnvironmentFile"));
    let names = Vec::from_iter(
        settings
            .lines()
            .filter_map(|it| Some(it.trim_start_matches('#').split_once('=')?.0)),
    );
    let unknown = Vec::from_iter(names.iter().filter(|it| !help.contains(**it)));
    assert!(names.len() > 10 && unknown.is_empty(), "{unknown:?}");
}
