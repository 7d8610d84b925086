//! Finding PostgreSQL's programs, and running them as an account that they accept.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::io::{BufReader, Read};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, ExitStatus, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, bail};
use nix::unistd::{User, geteuid};

const OLDEST_VERSION: u32 = 14;

/// An installed PostgreSQL.
pub struct Tools {
    folder: PathBuf,
    /// The account that root switches to.
    owner: Option<User>,
}

impl Tools {
    /// Finds the major version `wanted`, or with none, any that is recent enough.
    pub fn find(wanted: Option<&str>) -> Result<Self> {
        let suits = |version: u32| match wanted {
            Some(wanted) => wanted == version.to_string(),
            None => version >= OLDEST_VERSION,
        };
        let is_suitable =
            |folder: &PathBuf| major_version(&folder.join("initdb")).is_some_and(suits);
        let Some(folder) = candidates().into_iter().find(is_suitable) else {
            let (debian, brew) = match wanted {
                Some(version) => (format!("-{version}"), version),
                None => (String::new(), "17"),
            };
            bail!(
                "PostgreSQL {} is not installed. Run `sudo apt-get install postgresql{debian}` or \
                 `brew install postgresql@{brew}`, set ONWING_PG_BIN to the folder that holds \
                 initdb, or set DATABASE_URL",
                wanted.map_or(format!("{OLDEST_VERSION} or later"), str::to_owned)
            );
        };
        let owner = geteuid().is_root().then(|| {
            User::from_name("postgres")?.context(
                "PostgreSQL will not run as root, and there is no postgres account to run it as",
            )
        });
        let owner = owner.transpose()?;
        Ok(Self { folder, owner })
    }

    pub(super) fn server_command(&self, name: &str) -> Command {
        self.as_owner(self.folder.join(name))
    }

    /// With a clean environment, and a working folder that any account can enter.
    pub(super) fn as_owner(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command
            .env_clear()
            .env("PATH", "/usr/bin:/bin")
            .env("LC_ALL", "C");
        command.current_dir("/").stdin(Stdio::null());
        if let Some(owner) = &self.owner {
            command.uid(owner.uid.as_raw()).gid(owner.gid.as_raw());
        }
        command
    }

    pub(super) fn switches_account(&self) -> bool {
        self.owner.is_some()
    }

    pub(super) fn owner_uid(&self) -> u32 {
        self.owner
            .as_ref()
            .map_or(geteuid(), |owner| owner.uid)
            .as_raw()
    }

    pub(super) fn give_to_owner(&self, path: &Path) -> std::io::Result<()> {
        let group = self.owner.as_ref().map(|owner| owner.gid.as_raw());
        std::os::unix::fs::chown(path, Some(self.owner_uid()), group)
    }
}

/// The installed copies of a program such as `pg_dump`, by major version.
pub fn client_programs(name: &str) -> BTreeMap<u32, PathBuf> {
    // Of two with one version, the earlier candidate is kept.
    let programs = candidates().into_iter().rev().map(|it| it.join(name));
    let versions = programs.filter_map(|program| Some((major_version(&program)?, program)));
    versions.collect()
}

/// A program that writes only to this process, and so ends if this process does.
pub struct PipedProgram {
    pub output: BufReader<ChildStdout>,
    name: String,
    child: Child,
}

impl PipedProgram {
    pub fn start(command: &mut Command) -> Result<Self> {
        let name = command.get_program().display().to_string();
        let child = command
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn();
        let mut child = child.with_context(|| format!("cannot run {name}"))?;
        let output = BufReader::new(child.stdout.take().expect("it is piped"));
        Ok(Self {
            output,
            name,
            child,
        })
    }

    /// Once its output has ended, turns a failure into what it printed.
    pub fn finish(&mut self) -> Result<()> {
        let mut printed = Vec::new();
        if let Some(errors) = &mut self.child.stderr {
            errors.read_to_end(&mut printed)?;
        }
        check_exit(&self.name, self.child.wait()?, &printed)
    }
}

impl Drop for PipedProgram {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Runs a program to its end, and turns a failure into what it printed.
pub(super) fn run(command: &mut Command) -> Result<()> {
    let program = command.get_program().display().to_string();
    let output = command
        .output()
        .with_context(|| format!("cannot run {program}"))?;
    check_exit(&program, output.status, &output.stderr)
}

fn check_exit(program: &str, status: ExitStatus, printed: &[u8]) -> Result<()> {
    match String::from_utf8_lossy(printed).trim() {
        _ if status.success() => Ok(()),
        "" => bail!("{program} failed: {status}"),
        printed => bail!("{program} failed: {printed}"),
    }
}

/// The setting if there is one; else Debian's folders, newest first, then PATH, then Homebrew's.
fn candidates() -> Vec<PathBuf> {
    if let Some(folder) = env::var_os("ONWING_PG_BIN") {
        return vec![folder.into()];
    }
    let under = |parent: &str| {
        let entries = fs::read_dir(parent).into_iter().flatten().flatten();
        let mut folders: Vec<_> = entries.map(|entry| entry.path().join("bin")).collect();
        folders.sort_by(|a, b| b.cmp(a));
        folders
    };
    let mut folders = under("/usr/lib/postgresql");
    folders.extend(env::split_paths(&env::var_os("PATH").unwrap_or_default()));
    folders.extend(
        ["/opt/homebrew/opt", "/usr/local/opt"]
            .into_iter()
            .flat_map(under),
    );
    folders
}

fn major_version(program: &Path) -> Option<u32> {
    // It prints, for example, "initdb (PostgreSQL) 15.8 (Debian 15.8-0+deb12u1)".
    let output = Command::new(program).arg("--version").output().ok()?;
    let text = String::from_utf8(output.stdout).ok()?;
    let version = text.split_whitespace().nth(2)?;
    version
        .split(|c: char| !c.is_ascii_digit())
        .next()?
        .parse()
        .ok()
}
