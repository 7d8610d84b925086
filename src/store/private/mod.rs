//! A private, durable PostgreSQL in a folder, for when there is no `DATABASE_URL`.
//!
//! It listens on a socket in a folder that only its owner can enter. The server outlives the
//! process that started it, so each user holds a shared lock, and the last to leave stops it.

mod postmaster;
pub(super) mod tools;

use std::fs::{self, File};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use sha2::{Digest, Sha256};
use sqlx::postgres::PgConnectOptions;
use tools::Tools;

const ROLE: &str = "onwing";
/// A socket's path may have 107 bytes on Linux and 103 on macOS, its own name included.
const LONGEST_SOCKET_FOLDER: usize = 85;

/// A running private server, kept running until this is dropped.
pub struct PrivateServer {
    folder: Folder,
    in_use: File,
}

impl PrivateServer {
    /// The platform's data folder. PostgreSQL's account cannot enter root's home, so root gets the
    /// system's state folder.
    pub fn default_folder() -> Result<PathBuf> {
        if nix::unistd::geteuid().is_root() {
            return Ok("/var/lib/onwing".into());
        }
        let data = dirs::data_local_dir().context("there is no home folder; give --data-dir")?;
        Ok(data.join("onwing"))
    }

    /// Creates, starts or attaches to the server in `path`, as needed.
    pub fn start(path: &Path) -> Result<Self> {
        fs::create_dir_all(path).with_context(|| format!("cannot create {}", path.display()))?;
        let folder = Folder::open(path)?;
        let _turn = folder.take_turn()?;
        if !folder.cluster().exists() {
            folder.create_cluster()?;
        }
        folder.make_ready()?;
        let in_use = folder.lock_file("in-use.lock")?;
        in_use.lock_shared()?;
        Ok(Self { folder, in_use })
    }

    /// Stops the server in `path`, whoever is using it. Returns whether it was running.
    pub fn stop(path: &Path) -> Result<bool> {
        if !path.join("postgres").exists() {
            return Ok(false);
        }
        let folder = Folder::open(path)?;
        let _turn = folder.take_turn()?;
        folder.stop()
    }

    /// Starts the server again if it has died.
    pub fn revive(&self) -> Result<()> {
        let _turn = self.folder.take_turn()?;
        if !self.folder.has_own_postmaster()? {
            self.folder.make_ready()?;
        }
        Ok(())
    }

    /// The address of its maintenance database.
    pub fn address(&self) -> PgConnectOptions {
        PgConnectOptions::new_without_pgpass()
            .socket(self.folder.socket_folder())
            .port(5432)
            .ssl_mode(sqlx::postgres::PgSslMode::Disable)
            .username(ROLE)
            .database("postgres")
    }

    fn leave(&self) -> Result<()> {
        let _turn = self.folder.take_turn()?;
        self.in_use.unlock()?;
        if self.in_use.try_lock().is_ok() {
            self.folder.stop()?;
            self.in_use.unlock()?;
        }
        Ok(())
    }
}

impl Drop for PrivateServer {
    fn drop(&mut self) {
        if let Err(error) = self.leave() {
            tracing::warn!("the private database is still running: {error:#}");
        }
    }
}

struct Folder {
    path: PathBuf,
    tools: Tools,
}

impl Folder {
    fn open(path: &Path) -> Result<Self> {
        let path = path.canonicalize()?;
        let version = fs::read_to_string(path.join("postgres/PG_VERSION")).ok();
        let tools = Tools::find(version.as_deref().map(str::trim))?;
        Ok(Self { path, tools })
    }

    fn cluster(&self) -> PathBuf {
        self.path.join("postgres")
    }

    fn socket_folder(&self) -> PathBuf {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "/._-".contains(c);
        let fits = |path: &str| path.len() <= LONGEST_SOCKET_FOLDER && path.chars().all(is_plain);
        if self.cluster().to_str().is_some_and(fits) {
            return self.cluster();
        }
        let hash = Sha256::digest(self.path.as_os_str().as_encoded_bytes());
        Path::new("/tmp").join(format!("onwing-{}", hex::encode(&hash[..8])))
    }

    fn lock_file(&self, name: &str) -> Result<File> {
        let path = self.path.join(name);
        File::create(&path).with_context(|| format!("cannot write {}", path.display()))
    }

    /// One process at a time creates, starts or stops the server.
    fn take_turn(&self) -> Result<File> {
        let file = self.lock_file("control.lock")?;
        file.lock()?;
        Ok(file)
    }

    fn create_cluster(&self) -> Result<()> {
        self.let_owner_in()?;
        // Built under another name, so that an interrupted start leaves no half-made cluster.
        let building = self.path.join("postgres.new");
        if building.exists() {
            fs::remove_dir_all(&building)?;
        }
        self.create_private_folder(&building)?;
        let locale = if cfg!(target_os = "linux") {
            "C.UTF-8"
        } else {
            "C"
        };
        let mut initdb = self.tools.server_command("initdb");
        initdb.args([
            "--username",
            ROLE,
            "--auth=trust",
            "--encoding=UTF8",
            "--locale",
            locale,
        ]);
        tools::run(initdb.arg("--pgdata").arg(&building))?;
        Ok(fs::rename(building, self.cluster())?)
    }

    fn let_owner_in(&self) -> Result<()> {
        if !self.tools.switches_account() {
            return Ok(());
        }
        let mode = self.path.metadata()?.mode();
        fs::set_permissions(&self.path, fs::Permissions::from_mode(mode | 0o001))?;
        let mut enter = self.tools.as_owner("/bin/sh");
        if !enter
            .args(["-c", "cd \"$0\""])
            .arg(&self.path)
            .output()?
            .status
            .success()
        {
            bail!(
                "PostgreSQL will not run as root, and its own account cannot reach {}; \
                 give a --data-dir whose parent folders others may enter, such as /var/lib/onwing",
                self.path.display()
            );
        }
        Ok(())
    }

    fn create_private_folder(&self, path: &Path) -> Result<()> {
        if fs::DirBuilder::new().mode(0o700).create(path).is_ok() {
            self.tools.give_to_owner(path)?;
        }
        let found = path
            .symlink_metadata()
            .with_context(|| format!("cannot create {}", path.display()))?;
        let is_private = found.is_dir() && found.mode() & 0o077 == 0;
        ensure!(
            is_private && found.uid() == self.tools.owner_uid(),
            "{} belongs to someone else, or is open to others; remove it",
            path.display()
        );
        Ok(())
    }
}
