//! Backups on a schedule, and proving one by restoring it.

use std::fs;
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use chrono::{DateTime, NaiveDateTime, Utc};

use super::operations::Timetable;
use super::{compute, export};
use crate::domain::Date;
use crate::files::{Kind, whole_file};
use crate::store::backup::{self, Dump};
use crate::store::server::{self, Address};
use crate::store::{self, Pool};

/// Only files named so are ever deleted.
const FILE_NAME: &str = "onwing-%Y%m%dT%H%M%SZ.backup";

pub struct BackupPlan {
    pub folder: PathBuf,
    pub timetable: Timetable,
    pub keep: usize,
}

impl BackupPlan {
    /// A run that was missed, while no worker ran, happens once.
    pub fn is_due(&self) -> bool {
        let now = Utc::now();
        let last = scheduled(&self.folder)
            .into_iter()
            .map(|it| it.0)
            .rfind(|&it| it <= now);
        last.is_none_or(|last| {
            self.timetable
                .next_after(last)
                .is_some_and(|due| due <= now)
        })
    }

    /// Old ones are deleted only once the new one is whole.
    pub async fn run(&self, pool: &Pool) -> super::Result<()> {
        let mut turn = pool.begin().await?;
        server::lock(&mut turn, "onwing backups").await?;
        // Another worker may have taken it meanwhile.
        if !self.is_due() {
            return Ok(());
        }
        let created = fs::DirBuilder::new()
            .recursive(true)
            .mode(0o700)
            .create(&self.folder);
        created.with_context(|| format!("cannot create {}", self.folder.display()))?;
        let file = self.folder.join(Utc::now().format(FILE_NAME).to_string());
        write(&pool.connect_options(), &file).await?;
        for (_, old) in scheduled(&self.folder)
            .into_iter()
            .rev()
            .filter(|it| it.1 != file)
            .skip(self.keep - 1)
        {
            fs::remove_file(&old).with_context(|| format!("cannot delete {}", old.display()))?;
        }
        Ok(turn.commit().await?)
    }
}

pub async fn write(address: &Address, file: &Path) -> Result<()> {
    let (mut dump, file) = (Dump::start(address).await?, file.to_owned());
    let copy = move || {
        whole_file::write_private(&file, |output| {
            dump.copy_to(output)
                .with_context(|| whole_file::cannot_write(&file))?;
            dump.finish()
        })
    };
    compute(copy).await?
}

/// The file itself, or the newest scheduled backup in a folder.
pub fn newest_in(path: &Path) -> Result<PathBuf> {
    match path.is_dir() {
        true => scheduled(path)
            .pop()
            .map(|it| it.1)
            .with_context(|| format!("{} holds no scheduled backup", path.display())),
        false => Ok(path.to_owned()),
    }
}

/// What a backup was found to hold.
pub struct BackupContents {
    pub records: Vec<(Kind, usize)>,
    pub users: usize,
    pub last_change: Option<DateTime<Utc>>,
}

/// Restores it into a database of its own beside `real`, migrates that, reads every record, and drops it again.
pub async fn verify(real: &Address, file: &Path, today: Date) -> Result<BackupContents> {
    let name = format!("onwing_verify_{}", &super::accounts::Secret::new().0[..12]);
    let scratch = server::sibling(real, &name).await?;
    let contents = async {
        backup::restore(&scratch, file).await?;
        let pool = server::open(&scratch).await?;
        let contents = contents(&pool, today).await;
        server::close(&pool).await;
        contents
    };
    let contents = tokio::select! {
        contents = contents => contents,
        _ = tokio::signal::ctrl_c() => Err(anyhow::anyhow!("the check was stopped")),
    };
    server::drop_sibling(real, &name).await?;
    contents
}

async fn contents(pool: &Pool, today: Date) -> Result<BackupContents> {
    let (db, mut records) = (&mut *pool.acquire().await?, Vec::new());
    for &kind in Kind::STORED {
        let rows = export::rows(db, kind, today).await;
        records.push((
            kind,
            rows.with_context(|| format!("the backup's {kind} cannot be read"))?
                .len(),
        ));
    }
    let last_change = store::audit::list(db, None, &store::listing::Window::first(1))
        .await?
        .rows
        .pop();
    Ok(BackupContents {
        records,
        users: store::accounts::users(db).await?.len(),
        last_change: last_change.map(|it| it.made_at),
    })
}

/// The oldest first.
fn scheduled(folder: &Path) -> Vec<(DateTime<Utc>, PathBuf)> {
    let dated = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .filter_map(|entry| {
            let made_at =
                NaiveDateTime::parse_from_str(entry.file_name().to_str()?, FILE_NAME).ok()?;
            Some((made_at.and_utc(), entry.path()))
        });
    let mut backups = Vec::from_iter(dated);
    backups.sort();
    backups
}
