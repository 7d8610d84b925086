//! One import: its preview, its progress, its outcome and its undoing.

use crate::actions::Result;
use askama::Template;

use super::history;
use super::mapping::{self, TableForm};
use crate::actions::import::upload::{self, UploadChoices};
use crate::actions::import::{self, FileReport, FirstRows, Summary};
use crate::domain::fields::Problem;
use crate::domain::quantity::grouped;
use crate::domain::words::counted;
use crate::files::{Cell, Kind};
use crate::store::imports::{self, ImportRow, Stage};
use crate::web::format::moment;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, reloading_if, see};
use crate::web::widgets::{Grid, Item, Tone};
use crate::wording::{capitalised, left, right};

#[derive(Template)]
#[template(path = "imports/import.html")]
struct ImportPage {
    shell: PageShell,
    import: ImportRow,
    outcome: Option<ImportOutcome>,
    tables: Vec<TableForm>,
    form: Form,
    was_previewed_instead: bool,
}

struct ImportOutcome {
    summary: Summary,
    files: Grid,
    refusals: Grid,
    first_rows: Vec<(String, Kind, Grid)>,
}

pub async fn show(request: RequestContext) -> Reply {
    match request.wants_file() {
        true => refused_rows(request).await,
        false => page(&request, request.form()).await,
    }
}

async fn page(request: &RequestContext, mut form: Form) -> Reply {
    let import = imports::get(&mut *request.db().await?, request.id()?).await?;
    let mut tables = mapping::forms(&import);
    if form.holds("do", "check") {
        tables
            .iter_mut()
            .for_each(|it| it.form.values.0.extend(form.values.0.clone()));
    } else {
        form.values.set(
            "encoding",
            UploadChoices::of(&import).encoding.unwrap_or_default(),
        );
    }
    let page = ImportPage {
        shell: request.shell(),
        outcome: Summary::of(&import).map(|summary| ImportOutcome::of(summary, request)),
        tables,
        was_previewed_instead: UploadChoices::of(&import).replaces_import,
        import,
        form,
    };
    let is_waiting = page.import.stage.is_busy() && page.form.problems.is_empty();
    reloading_if(is_waiting, html_with(&page.form, &page))
}

pub async fn act(request: RequestContext) -> Reply {
    let mut form = request.form();
    match form.unless_refused(ask(&request).await)? {
        Some(next) => see(next),
        None => page(&request, form).await,
    }
}

/// Returns the page to go to.
async fn ask(request: &RequestContext) -> Result<String> {
    let import = imports::get(&mut *request.db().await?, request.id()?).await?;
    let (work, choices) = match request.posted.text("do") {
        "check" => (
            Stage::Checking,
            Some(mapping::chosen(&import, &request.posted)?),
        ),
        "accept" if mapping::is_changed(&import, &request.posted) => {
            let choices = UploadChoices {
                replaces_import: true,
                ..mapping::chosen(&import, &request.posted)?
            };
            (Stage::Checking, Some(choices))
        }
        "accept" => {
            let skip_bad_rows = request.posted.get("skip_bad_rows").is_some();
            (
                Stage::Importing,
                Some(mapping::as_previewed(&import, skip_bad_rows)),
            )
        }
        "undo" => (Stage::Undoing, None),
        "discard" => {
            upload::discard(request.pool(), &request.actor(), import.id).await?;
            return Ok("/import".into());
        }
        _ => return Err(Problem::invalid("do", "must be check, accept, undo or discard").into()),
    };
    upload::ask(request.pool(), &request.actor(), import.id, work, choices).await?;
    Ok(format!("/import/{}", import.id))
}

async fn refused_rows(request: RequestContext) -> Reply {
    let sheets = import::refused_rows(&mut *request.db().await?, request.id()?).await?;
    let name = format!("refused-rows-of-import-{}", request.id::<i32>()?);
    history::download(&request, name, sheets).await
}

impl ImportOutcome {
    fn of(summary: Summary, request: &RequestContext) -> Self {
        let files = summary.files.iter().map(|it| {
            let counts = [
                it.added,
                it.updated,
                it.already_there,
                it.conflicting,
                it.refused - it.conflicting,
            ];
            let mut row = vec![Item::text(&it.file).note(capitalised(it.kind))];
            row.extend(counts.map(|count| Item::count(count as i64)));
            row
        });
        let columns = [
            left("Table"),
            right("New"),
            right("Updated"),
            right("Already there"),
            right("Conflicting"),
            right("Bad"),
        ];
        let refusals = summary.refusals.iter().map(|it| {
            let (word, tone) = if it.is_conflict {
                ("Conflicting", Tone::Warn)
            } else {
                ("Bad", Tone::Bad)
            };
            let file = (summary.files.len() > 1).then(|| it.file.clone());
            vec![
                Item::shown(it.line.to_string(), it.line).note(file),
                Item::text(word).tone(tone),
                Item::text(mapping::without_flags(&it.reasons)),
            ]
        });
        let headings = [
            left("Line").key("line"),
            left("Fault").key("fault"),
            left("Why").key("why"),
        ];
        Self {
            first_rows: summary.previews.iter().map(first_rows).collect(),
            files: Grid::new(&columns, files),
            refusals: Grid::new(&headings, refusals).sorted(request),
            summary,
        }
    }

    fn refused(&self) -> usize {
        self.summary.total(|it| it.refused)
    }

    fn taken(&self) -> usize {
        self.summary.total(|it| it.added + it.updated)
    }

    fn in_words(&self) -> String {
        let total = |count: fn(&FileReport) -> usize| grouped(self.summary.total(count) as f64, 0);
        let rows = rows(self.taken() + self.summary.total(|it| it.already_there + it.refused));
        let (added, updated) = (total(|it| it.added), total(|it| it.updated));
        let (there, refused) = (total(|it| it.already_there), total(|it| it.refused));
        format!(
            "{rows}: {added} new, {updated} updated, {there} already there and {refused} refused."
        )
    }
}

fn first_rows(FirstRows { file, kind, sheet }: &FirstRows) -> (String, Kind, Grid) {
    let headings = Vec::from_iter(
        sheet
            .columns
            .iter()
            .map(|it| left(capitalised(it.replace('_', " ")))),
    );
    let item = |cell: &Cell| match cell {
        Cell::Empty => Item::none(),
        Cell::Date(date) => Item::date(Some(*date)),
        other => Item::text(other),
    };
    let rows = sheet.rows.iter().map(|row| {
        let line = row
            .iter()
            .take(1)
            .map(|it| Item::text(format!("Line {it}")));
        line.chain(row.iter().skip(1).map(item)).collect()
    });
    (file.clone(), *kind, Grid::new(&headings, rows))
}

fn rows(count: usize) -> String {
    counted(count, "row")
}
