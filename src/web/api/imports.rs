//! A whole file as the body of a request, and the report of its import.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use axum::http::StatusCode;
use axum::response::IntoResponse;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::idempotency::{self, ApiAnswer};
use crate::actions::import::upload::{self, UploadChoices};
use crate::actions::import::{Sighting, Summary};
use crate::actions::{Result, feeds};
use crate::domain::ImportId;
use crate::domain::fields::{Fields, Problem};
use crate::files::{Kind, ReadOptions, SHEET_COLUMNS, known_encoding};
use crate::store::imports::{self, ImportRow, Stage};
use crate::web::http::json_error::{ErrorView, ProblemView};
use crate::web::http::{FormValues, Reply, RequestContext};

pub const PATH: &str = "/api/v1/imports";
pub const PATH_OF_ONE: &str = "/api/v1/imports/{id}";
/// The flags of `onwing import`.
pub const SWITCHES: [&str; 2] = ["dry_run", "skip_bad_rows"];
pub const REPEATABLE: [&str; 2] = ["map", "sheet"];
pub const SETTINGS: [&str; 10] = [
    "name",
    "kind",
    "component",
    "aircraft",
    "sheet_names",
    "dates",
    "decimal",
    "encoding",
    "struck_rows",
    "hidden_rows",
];
/// Well within the time that proxies and clients usually wait.
const LONGEST_WAIT: Duration = Duration::from_secs(20);

#[derive(Serialize, ToSchema)]
pub struct ImportView {
    id: i32,
    /// "checking" or "importing" while it runs. Then "imported", or "checked" if nothing was written.
    status: String,
    written: bool,
    /// Why nothing was written, unless it was a dry run.
    #[schema(required)]
    error: Option<String>,
    #[schema(inline)]
    files: Vec<ImportedFileView>,
    /// The first 1,000.
    #[schema(inline)]
    bad_rows: Vec<BadRowView>,
    /// The names of what had not been seen before, by kind.
    created: BTreeMap<String, Vec<String>>,
    notes: Vec<String>,
}

#[derive(Serialize, ToSchema)]
struct ImportedFileView {
    file: String,
    kind: String,
    added: usize,
    updated: usize,
    already_there: usize,
    refused: usize,
    /// Those of the refused that contradict another record.
    conflicting: usize,
}

#[derive(Serialize, ToSchema)]
struct BadRowView {
    file: String,
    line: u64,
    #[schema(inline)]
    problems: Vec<ProblemView>,
}

/// It has the keys of any other error too.
#[derive(Serialize)]
struct RefusedImportView {
    #[serde(flatten)]
    error: ErrorView,
    #[serde(flatten)]
    report: ImportView,
}

pub async fn send(request: RequestContext) -> Reply {
    let if_lost = || {
        let why = "was used for this file already, and its import may still be running";
        ApiAnswer::new(
            StatusCode::CONFLICT,
            ErrorView::of(&[Problem::conflict("Idempotency-Key", why)]),
        )
    };
    idempotency::once(request, import, if_lost).await
}

pub async fn show(request: RequestContext) -> Reply {
    let import = imports::get(&mut *request.db().await?, request.id()?).await?;
    let status = if import.stage.is_busy() {
        StatusCode::ACCEPTED
    } else {
        StatusCode::OK
    };
    Ok(at(import.id, ApiAnswer::new(status, ImportView::of(&import))).into_response())
}

async fn import(mut request: RequestContext) -> Result<ApiAnswer> {
    let (name, work, mut choices) = read_flags(&request)?;
    if request.body.is_empty() {
        return Err(Problem::invalid("body", "is empty; send the file itself as the body").into());
    }
    let (actor, skips_bad_rows) = (request.actor(), choices.skip_bad_rows);
    choices.feed = Some(feeds::of_token(&actor.name));
    let id = upload::begin_at(
        request.pool(),
        &actor,
        &[(&name, &request.body)],
        work,
        Some(choices),
    )
    .await?;
    (request.turn, request.body) = Default::default();
    let deadline = Instant::now() + LONGEST_WAIT;
    let import = loop {
        tokio::time::sleep(Duration::from_millis(100)).await;
        let import = imports::get(&mut *request.db().await?, id).await?;
        if !import.stage.is_busy() || Instant::now() > deadline {
            break import;
        }
    };
    let mut report = ImportView::of(&import);
    if work == Stage::Checking && !skips_bad_rows && !report.bad_rows.is_empty() {
        report.error = Some("the file has rows that would be refused".into());
    }
    let answer = match report.error.clone() {
        _ if import.stage.is_busy() => ApiAnswer::new(StatusCode::ACCEPTED, report),
        Some(why) => {
            let error = ErrorView::of(&[Problem::invalid("body", why)]);
            ApiAnswer::new(
                StatusCode::UNPROCESSABLE_ENTITY,
                RefusedImportView { error, report },
            )
        }
        None => ApiAnswer::new(StatusCode::OK, report),
    };
    Ok(at(id, answer))
}

fn at(id: ImportId, answer: ApiAnswer) -> ApiAnswer {
    ApiAnswer {
        location: Some(format!("{PATH}/{id}")),
        ..answer
    }
}

/// The file's name, the work that is wanted, and how to read it.
fn read_flags(request: &RequestContext) -> Result<(String, Stage, UploadChoices)> {
    let pairs: Vec<(String, String)> =
        serde_urlencoded::from_str(request.uri.query().unwrap_or_default()).unwrap_or_default();
    let (mut flags, mut map, mut sheet) = (FormValues::default(), Vec::new(), Vec::new());
    for (name, value) in pairs {
        let refuse = |why: String| Err(Problem::invalid("query", why).into());
        match name.replace('-', "_").as_str() {
            _ if value.contains('\0') => return refuse("holds a NUL character".into()),
            "map" => map.push(value.parse().map_err(|why| Problem::invalid("map", why))?),
            "sheet" => sheet.push(value),
            known if flags.0.contains_key(known) => {
                return refuse(format!("\"{name}\" is given twice"));
            }
            switch if SWITCHES.contains(&switch) && value.is_empty() => flags.set(switch, "yes"),
            known if SWITCHES.contains(&known) || SETTINGS.contains(&known) => {
                flags.set(known, value)
            }
            _ => {
                return refuse(format!(
                    "\"{name}\" is not one of: {}",
                    [&SETTINGS[..], &SWITCHES, &REPEATABLE].concat().join(", ")
                ));
            }
        }
    }
    let stored_kind = |text: &str| {
        let kind = text.parse().ok().filter(|it| Kind::STORED.contains(it));
        kind.ok_or_else(|| format!("\"{text}\" is not a kind of file that can be imported"))
    };
    let sheet_column = |text: &str| match SHEET_COLUMNS.contains(&text) {
        true => Ok(text.to_owned()),
        false => Err(format!(
            "\"{text}\" is not one of: {}",
            SHEET_COLUMNS.join(", ")
        )),
    };
    Ok(Fields::read(&flags.0, request.today, |fields| {
        let usual = ReadOptions {
            map,
            sheet,
            dates: fields.parsed("dates"),
            decimal: fields.parsed("decimal"),
            encoding: fields.with("encoding", |it| Ok(known_encoding(it)?)),
            struck_rows: fields.parsed("struck_rows"),
            hidden_rows: fields.parsed("hidden_rows"),
            aircraft: fields.name("aircraft"),
            sheet_names: fields.with("sheet_names", sheet_column),
            kind: fields.with("kind", stored_kind),
            component: fields.name("component"),
        };
        let [is_dry_run, skip_bad_rows] = SWITCHES.map(|it| fields.yes_or_no(it) == Some(true));
        let work = if is_dry_run {
            Stage::Checking
        } else {
            Stage::Importing
        };
        let name = fields.name("name").unwrap_or("upload".into());
        (
            name,
            work,
            UploadChoices {
                usual,
                skip_bad_rows,
                ..UploadChoices::default()
            },
        )
    })?)
}

impl ImportView {
    fn of(import: &ImportRow) -> Self {
        let summary = Summary::of(import).unwrap_or_default();
        let sightings = Vec::<Sighting>::deserialize(&import.tables).unwrap_or_default();
        let unread = sightings
            .into_iter()
            .find_map(|it| Some(format!("{}: {}", it.name, it.error?)));
        let has_no_table = import.stage == Stage::Checked && summary.files.is_empty();
        let files = summary.files.into_iter().map(|it| ImportedFileView {
            file: it.file,
            kind: it.kind.to_string(),
            added: it.added,
            updated: it.updated,
            already_there: it.already_there,
            refused: it.refused,
            conflicting: it.conflicting,
        });
        let bad_rows = summary.refusals.into_iter().map(|it| BadRowView {
            file: it.file,
            line: it.line,
            problems: it
                .problems
                .into_iter()
                .map(|(field, cause)| ProblemView { field, cause })
                .collect(),
        });
        Self {
            id: import.id.0,
            status: import.stage.to_string(),
            written: import.imported_by.is_some(),
            error: import
                .error
                .clone()
                .or(unread)
                .or(has_no_table.then(|| "the file holds no table of records".into())),
            files: files.collect(),
            bad_rows: bad_rows.collect(),
            created: summary.created_names,
            notes: summary.notes,
        }
    }
}
