//! `imports`.

use anyhow::{Result, bail};
use clap::Subcommand;
use serde_json::json;

use crate::actions::Error;
use crate::actions::import::{Summary, undo};
use crate::cli::database::Database;
use crate::cli::output::{Output, table};
use crate::domain::ImportId;
use crate::domain::account::Channel;
use crate::store::imports::{self, ImportRow};
use crate::store::listing::Window;
use crate::wording::{left, right};

#[derive(Subcommand)]
pub enum Imports {
    /// List the imports, newest first
    List,
    /// Undo everything that one import wrote
    Undo {
        /// The import's number in the list
        id: ImportId,
    },
}

impl Imports {
    pub async fn run(self, database: &Database, out: Output) -> Result<()> {
        let Self::Undo { id } = self else {
            return list(database, out).await;
        };
        match undo(&database.pool, &database.operator(Channel::Import), id).await {
            Err(Error::NotFound) => bail!("there is no import {id}; `imports list` shows them"),
            outcome => outcome?,
        }
        out.print(&json!({ "undone": id }), || format!("Undid import {id}."))
    }
}

async fn list(database: &Database, out: Output) -> Result<()> {
    let mut db = database.pool.acquire().await?;
    let imports = imports::list(&mut db, &Window::default()).await?.rows;
    let as_json = |it: &ImportRow| {
        let files = Summary::of(it).unwrap_or_default().files;
        json!({ "id": it.id, "at": it.started_at, "by": it.actor, "state": it.stage, "files": files })
    };
    let row = |it: &ImportRow| {
        let summary = Summary::of(it).unwrap_or_default();
        let started_at = it.started_at.with_timezone(&chrono::Local);
        vec![
            it.id.to_string(),
            started_at.format("%F %R").to_string(),
            it.actor.clone(),
            it.stage.to_string(),
            summary.total(|file| file.added).to_string(),
            summary.total(|file| file.updated).to_string(),
            it.files.join(", "),
        ]
    };
    let headings = [
        right("Import"),
        left("When"),
        left("Who"),
        left("State"),
        right("Added"),
        right("Updated"),
        left("Files"),
    ];
    let result = json!({ "imports": Vec::from_iter(imports.iter().map(as_json)) });
    out.print(&result, || table(&headings, imports.iter().map(row)))
}
