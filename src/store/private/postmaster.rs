//! Starting and stopping the server's main process. Its pid file outlives a crash, and the id in it
//! may since have gone to any other process, so the file alone is never believed.

use std::ffi::OsStr;
use std::fs;
use std::io::ErrorKind;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, ensure};

use super::{Folder, ROLE, tools};

const TIME_TO_RECOVER: Duration = Duration::from_secs(300);
/// For the processes of a server that has died, or is stopping, to end.
const TIME_TO_END: Duration = Duration::from_secs(60);
const PAUSE: Duration = Duration::from_millis(200);

#[derive(PartialEq)]
enum Ping {
    Ready,
    /// It is starting, recovering or stopping.
    Refusing,
    Silent,
}

impl Folder {
    /// Returns once the server takes connections, starting it if need be.
    pub(super) fn make_ready(&self) -> Result<()> {
        let began = Instant::now();
        loop {
            let not_ready = || {
                let log = self.log();
                anyhow!(
                    "PostgreSQL is running, but takes no connections; see {}",
                    log.display()
                )
            };
            let (patience, error) = match self.ping()? {
                Ping::Ready => return Ok(()),
                Ping::Refusing => (TIME_TO_RECOVER, not_ready()),
                Ping::Silent if self.has_own_postmaster()? => (TIME_TO_END, not_ready()),
                Ping::Silent => match self.launch() {
                    // PostgreSQL will not start while any process of the last server is left.
                    Err(error) if error.to_string().contains("is still in use") => {
                        (TIME_TO_END, error)
                    }
                    outcome => return outcome,
                },
            };
            if began.elapsed() > patience {
                return Err(error);
            }
            std::thread::sleep(PAUSE);
        }
    }

    /// Returns whether it was running.
    pub(super) fn stop(&self) -> Result<bool> {
        if self.has_own_postmaster()? {
            tools::run(self.pg_ctl("stop").args(["--wait", "--mode=fast"]))?;
            return Ok(true);
        }
        ensure!(
            self.ping()? == Ping::Silent,
            "PostgreSQL answers in {}, but is not the process that {} names; \
             stop it where it was started",
            self.socket_folder().display(),
            self.pid_file().display()
        );
        Ok(false)
    }

    /// Whether the pid file names a live PostgreSQL that works in this cluster's folder.
    pub(super) fn has_own_postmaster(&self) -> Result<bool> {
        if !cfg!(target_os = "linux") {
            return Ok(self.ping()? != Ping::Silent);
        }
        let text = fs::read_to_string(self.pid_file()).unwrap_or_default();
        let Some(Ok(pid)) = text.lines().next().map(str::parse::<u32>) else {
            return Ok(false);
        };
        let process = Path::new("/proc").join(pid.to_string());
        let name = fs::read_to_string(process.join("comm")).unwrap_or_default();
        Ok(name.trim_end() == "postgres"
            && self.working_folder(&process) == Some(self.cluster().canonicalize()?))
    }

    /// A dead process that its parent has yet to collect has none.
    fn working_folder(&self, process: &Path) -> Option<PathBuf> {
        match fs::read_link(process.join("cwd")) {
            // In a container, even root may not look into another account's process.
            Err(error) if error.kind() == ErrorKind::PermissionDenied => {
                let mut read = self.tools.as_owner("readlink");
                let printed = read.arg(process.join("cwd")).output().ok()?.stdout;
                Some(OsStr::from_bytes(printed.strip_suffix(b"\n")?).into())
            }
            folder => folder.ok(),
        }
    }

    fn ping(&self) -> Result<Ping> {
        if !self.socket_folder().join(".s.PGSQL.5432").exists() {
            return Ok(Ping::Silent);
        }
        let mut ping = self.tools.server_command("pg_isready");
        ping.args(["--port=5432", "--dbname=postgres", "--timeout=30"]);
        ping.args(["--username", ROLE, "--host"]);
        let output = ping.arg(self.socket_folder()).output();
        Ok(
            match output.context("cannot run pg_isready")?.status.code() {
                Some(0) => Ping::Ready,
                Some(1) => Ping::Refusing,
                _ => Ping::Silent,
            },
        )
    }

    /// For when no server is running.
    fn launch(&self) -> Result<()> {
        self.let_owner_in()?;
        let sockets = self.socket_folder();
        self.create_private_folder(&sockets)?;
        // PostgreSQL would take whichever process these name for a running server. Its shared
        // memory still keeps a second server out of the cluster.
        for stale in [self.pid_file(), sockets.join(".s.PGSQL.5432.lock")] {
            let _ = fs::remove_file(stale);
        }
        let options = format!(
            "-c listen_addresses='' -c port=5432 -c fsync=on -c jit=off -c shared_buffers=512MB -k {}",
            sockets.display()
        );
        let log = self.log();
        let logged_before = log.metadata().map_or(0, |it| it.len() as usize);
        let mut start = self.pg_ctl("start");
        start.arg(format!("--timeout={}", TIME_TO_RECOVER.as_secs()));
        start.args(["--wait", "--options", &options, "--log"]);
        // pg_ctl says only that the start failed. The cause is in the log.
        tools::run(start.arg(&log)).with_context(|| {
            let logged = fs::read(&log).unwrap_or_default();
            let text = String::from_utf8_lossy(logged.get(logged_before..).unwrap_or_default());
            let lines: Vec<_> = text.lines().collect();
            let tail = lines[lines.len().saturating_sub(8)..].join("\n");
            format!(
                "PostgreSQL did not start. {} ends:\n{tail}\n",
                log.display()
            )
        })
    }

    fn pg_ctl(&self, action: &str) -> Command {
        let mut command = self.tools.server_command("pg_ctl");
        command.arg(action).arg("--pgdata").arg(self.cluster());
        command
    }

    fn pid_file(&self) -> PathBuf {
        self.cluster().join("postmaster.pid")
    }

    fn log(&self) -> PathBuf {
        self.cluster().join("server.log")
    }
}
