//! What became of each row of an import.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::FirstRows;
use crate::actions::Result;
use crate::domain::ImportId;
use crate::domain::words::counted;
use crate::files::{BadRow, Kind, Sheet, Table};
use crate::store::{Connection, imports};

const MOST_NAMES_SHOWN: usize = 12;
const MOST_REFUSALS_KEPT: usize = 1000;

#[derive(Debug, Default, Serialize)]
pub struct ImportReport {
    /// False after a dry run, or a refusal.
    pub written: bool,
    /// Its number in the history, by which it can be undone.
    pub id: Option<ImportId>,
    pub files: Vec<FileReport>,
    pub bad_rows: Vec<BadRow>,
    /// The names of what was created in passing, by kind.
    pub created: BTreeMap<&'static str, Vec<String>>,
    pub notes: Vec<String>,
    #[serde(skip)]
    pub previews: Vec<FirstRows>,
}

/// Every row of a file is added, updated, already there or refused.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct FileReport {
    pub file: String,
    pub kind: Kind,
    pub added: usize,
    pub updated: usize,
    pub already_there: usize,
    pub refused: usize,
    /// Those of the refused that are sound in themselves, but contradict another record.
    pub conflicting: usize,
}

/// As much of a report as the history shows.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Summary {
    pub files: Vec<FileReport>,
    pub refusals: Vec<Refusal>,
    pub created: Vec<String>,
    pub notes: Vec<String>,
    #[serde(default)]
    pub previews: Vec<FirstRows>,
    /// What `created` says, as names by kind.
    #[serde(default)]
    pub created_names: BTreeMap<String, Vec<String>>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Refusal {
    pub file: String,
    pub line: u64,
    pub is_conflict: bool,
    pub reasons: String,
    /// The same, each with its field.
    #[serde(default)]
    pub problems: Vec<(String, String)>,
}

impl ImportReport {
    /// Such as "2 aircraft: N701, N702", for each kind of thing that was created.
    pub fn created_in_words(&self) -> Vec<String> {
        let in_words = |(kind, names): (&&str, &Vec<String>)| {
            let shown = names[..names.len().min(MOST_NAMES_SHOWN)].join(", ");
            let more = if names.len() > MOST_NAMES_SHOWN {
                ", …"
            } else {
                ""
            };
            format!("{}: {shown}{more}", counted(names.len(), kind))
        };
        self.created.iter().map(in_words).collect()
    }

    /// A named sheet for each table that has refused rows.
    pub fn refused_rows(&self, tables: &[Table]) -> Vec<(String, Sheet)> {
        let with_refusals = tables
            .iter()
            .zip(&self.files)
            .filter(|(_, file)| file.refused > 0);
        let sheet = |(number, (table, _)): (usize, (&Table, _))| {
            (
                format!("{number} {}", table.kind),
                table.refused_rows(&self.bad_rows),
            )
        };
        (1..).zip(with_refusals).map(sheet).collect()
    }

    pub(super) async fn store(
        &self,
        db: &mut Connection,
        id: ImportId,
        tables: &[Table],
    ) -> Result<()> {
        let refusal = |it: &BadRow| Refusal {
            file: it.file.clone(),
            line: it.line,
            is_conflict: it.is_conflict(),
            reasons: it.reasons(),
            problems: it
                .problems
                .iter()
                .map(|it| (it.field.into(), it.message.clone()))
                .collect(),
        };
        let summary = Summary {
            files: self.files.clone(),
            refusals: self
                .bad_rows
                .iter()
                .take(MOST_REFUSALS_KEPT)
                .map(refusal)
                .collect(),
            created: self.created_in_words(),
            notes: self.notes.clone(),
            previews: self.previews.clone(),
            created_names: self
                .created
                .iter()
                .map(|(kind, names)| (kind.to_string(), names.clone()))
                .collect(),
        };
        let refused_rows =
            serde_json::to_vec(&self.refused_rows(tables)).map_err(anyhow::Error::from)?;
        Ok(imports::save_outcome(db, id, serde_json::json!(summary), &refused_rows).await?)
    }
}

impl FileReport {
    pub(super) fn of(table: &Table) -> Self {
        Self {
            file: table.name.clone(),
            kind: table.kind,
            added: 0,
            updated: 0,
            already_there: 0,
            refused: 0,
            conflicting: 0,
        }
    }
}

impl Summary {
    pub fn of(import: &imports::ImportRow) -> Option<Self> {
        Self::deserialize(import.summary.as_ref()?).ok()
    }

    pub fn total(&self, count: impl Fn(&FileReport) -> usize) -> usize {
        self.files.iter().map(count).sum()
    }
}

/// The refused rows of a stored import, as [`ImportReport::refused_rows`] gave them.
pub async fn refused_rows(db: &mut Connection, id: ImportId) -> Result<Vec<(String, Sheet)>> {
    let stored = imports::refused_rows(db, id).await?;
    Ok(serde_json::from_slice(&stored).map_err(anyhow::Error::from)?)
}
