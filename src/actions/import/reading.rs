//! From the pages of some files to tables, with the choices made now or remembered from before.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::actions::Result;
use crate::domain::words::counted;
use crate::files::{
    ColumnMapping, FileError, Kind, Mapping, Page, Question, ReadOptions, SheetRank, Table,
};
use crate::store::{Connection, imports};

/// How one page was read.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Sighting {
    pub name: String,
    pub layout: Option<ColumnMapping>,
    pub options: ReadOptions,
    pub is_remembered: bool,
    pub is_skipped: bool,
    /// Some of its rows are struck out or hidden.
    #[serde(default)]
    pub has_marked_rows: bool,
    /// How many rows were skipped, and why.
    #[serde(default)]
    left_out: String,
    /// Why it could not be read.
    pub error: Option<String>,
    /// What the error asks, if it is about columns that are not read.
    #[serde(default)]
    pub questions: Vec<Question>,
    header_hash: Vec<u8>,
}

/// What a person chose for a page.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct PageChoice {
    pub options: ReadOptions,
    /// Unless it is said, a page among several is skipped if the others are more like records.
    pub is_skipped: Option<bool>,
}

/// The kind and mapping last used for each header. Notations are not remembered, since two files
/// with one header may well differ in them.
pub struct Memory(HashMap<Vec<u8>, (Option<Kind>, Vec<Mapping>)>);

#[derive(Default)]
pub struct FileReading {
    pub sightings: Vec<Sighting>,
    pub tables: Vec<Table>,
}

impl Memory {
    pub async fn load(db: &mut Connection) -> Result<Self> {
        let stored = imports::remembered(db).await?.into_iter();
        Ok(Self(
            stored
                .filter_map(|(hash, it)| Some((hash, serde_json::from_value(it).ok()?)))
                .collect(),
        ))
    }
}

impl FileReading {
    /// Reads one file's pages. `choice` is asked for each by its name.
    pub fn add(&mut self, pages: Vec<Page>, memory: &Memory, choice: impl Fn(&str) -> PageChoice) {
        let sight = |page: &Page| Sighting::of(page, memory, choice(&page.name));
        let mut sightings: Vec<_> = pages.iter().map(sight).collect();
        let stand =
            |(page, it): (_, &Sighting)| SheetRank::of(page, it.layout.as_ref(), &it.options);
        let standings: Vec<_> = pages.iter().zip(&sightings).map(stand).collect();
        for ((page, sighting), standing) in pages.into_iter().zip(&mut sightings).zip(&standings) {
            let doubt = standing.outranked_among(&standings);
            sighting.is_skipped = choice(&page.name).is_skipped.unwrap_or(doubt.is_some());
            if sighting.is_skipped {
                let why = doubt.map_or("as chosen".into(), |doubt| {
                    format!("as {doubt}; choose it with --sheet, or on the import page, to read it")
                });
                let rows = counted(page.row_count(), "row");
                sighting.left_out = format!("left out {rows}, {why}");
                continue;
            }
            match Table::of(page, Kind::STORED, &sighting.options) {
                Ok(table) => self.tables.push(table),
                Err(error) => {
                    (sighting.error, sighting.questions) = (Some(error.cause), error.questions)
                }
            }
        }
        self.sightings.extend(sightings);
    }

    /// The first table that could not be read.
    pub fn error(&self) -> Option<FileError> {
        let mut sightings = self.sightings.iter();
        sightings.find_map(|it| Some(FileError::new(&it.name, it.error.clone()?)))
    }
}

impl Sighting {
    fn of(page: &Page, memory: &Memory, choice: PageChoice) -> Self {
        let find = |options: &ReadOptions| ColumnMapping::find(page, Kind::STORED, options);
        let fingerprint = find(&ReadOptions::default()).map(|it| it.fingerprint());
        let header_hash = Sha256::digest(fingerprint.unwrap_or_default()).to_vec();
        let mut options = choice.options;
        let remembered = memory
            .0
            .get(&header_hash)
            .filter(|_| options.kind.is_none() && options.map.is_empty());
        if let Some(remembered) = remembered {
            (options.kind, options.map) = remembered.clone();
        }
        Self {
            name: page.name.clone(),
            layout: find(&options),
            options,
            is_remembered: remembered.is_some(),
            is_skipped: false,
            has_marked_rows: page.has_marked_rows(),
            left_out: String::new(),
            error: None,
            questions: Vec::new(),
            header_hash,
        }
    }

    pub(super) fn note(&self) -> Option<String> {
        let note = match (self.is_skipped, self.is_remembered) {
            (true, _) => self.left_out.as_str(),
            (_, true) => "read with the kind and mapping last chosen for this header",
            _ => return None,
        };
        Some(format!("{}: {note}", self.name))
    }

    /// Keeps the kind and mapping for next time, if a person chose any.
    pub(super) async fn remember(&self, db: &mut Connection) -> Result<()> {
        let columns = self.layout.iter().flat_map(|it| &it.columns);
        let is_used = |mapping: &&Mapping| columns.clone().any(|it| mapping.is_for(&it.heading));
        let map: Vec<_> = self.options.map.iter().filter(is_used).collect();
        if !self.is_skipped && (self.options.kind.is_some() || !map.is_empty()) {
            imports::remember(
                db,
                &self.header_hash,
                serde_json::json!((self.options.kind, map)),
            )
            .await?;
        }
        Ok(())
    }
}
