//! One import: its preview, its progress, its outcome and its undoing.

use askama::Template;

use super::mapping::{
    TableForm, {self},
};
use super::{history, reloading_if};
use crate::actions::import::upload::{
    Choices, {self},
};
use crate::actions::import::{
    Summary, {self},
};
use crate::domain::fields::Problem;
use crate::domain::quantity::grouped;
use crate::domain::words::counted;
use crate::store::imports::{
    ImportRow, Stage, {self},
};
use crate::web::Reply;
use crate::web::format::{capitalised, moment};
use crate::web::frame::{Frame, html, see};
use crate::web::visit::Visit;
use crate::web::widgets::{Form, Grid, Item, Tone};

#[derive(Template)]
#[template(path = "exchange/import.html")]
struct ImportPage {
    frame: Frame,
    import: ImportRow,
    outcome: Option<Outcome>,
    tables: Vec<TableForm>,
    form: Form,
}

struct Outcome {
    summary: Summary,
    files: Grid,
    refusals: Grid,
}

pub async fn show(visit: Visit) -> Reply {
    let import = imports::get(&mut *visit.db().await?, visit.id()?).await?;
    if visit.wants_file() {
        return refused_rows(visit).await;
    }
    let mut form = visit.form();
    form.values.set(
        "encoding",
        Choices::of(&import).encoding.unwrap_or_default(),
    );
    let page = ImportPage {
        frame: visit.frame(),
        outcome: Summary::of(&import).map(|summary| Outcome::of(summary, &visit)),
        tables: mapping::forms(&import),
        import,
        form,
    };
    reloading_if(page.import.stage.is_busy(), html(&page))
}

pub async fn act(visit: Visit) -> Reply {
    let import = imports::get(&mut *visit.db().await?, visit.id()?).await?;
    let (work, choices) = match visit.posted.text("do") {
        "check" => (
            Stage::Checking,
            Some(mapping::chosen(&import, &visit.posted)?),
        ),
        "accept" => {
            let skip_bad_rows = visit.posted.get("skip_bad_rows").is_some();
            (
                Stage::Importing,
                Some(mapping::as_previewed(&import, skip_bad_rows)),
            )
        }
        "undo" => (Stage::Undoing, None),
        "discard" => {
            upload::discard(visit.pool(), import.id).await?;
            return see("/import");
        }
        _ => return Err(Problem::invalid("do", "must be check, accept, undo or discard").into()),
    };
    upload::ask(visit.pool(), &visit.actor(), import.id, work, choices).await?;
    see(format!("/import/{}", import.id))
}

async fn refused_rows(visit: Visit) -> Reply {
    let sheets = import::refused_rows(&mut *visit.db().await?, visit.id()?).await?;
    history::download(&visit, "refused-rows", sheets).await
}

impl Outcome {
    fn of(summary: Summary, visit: &Visit) -> Self {
        let files = summary.files.iter().map(|it| {
            let counts = [
                it.added,
                it.updated,
                it.already_there,
                it.conflicting,
                it.refused - it.conflicting,
            ];
            let name = Item::text(&it.file).note(capitalised(it.kind));
            [name]
                .into_iter()
                .chain(counts.map(|count| Item::count(count as i64)))
                .collect()
        });
        let columns = [
            "Table",
            ">New",
            ">Updated",
            ">Already there",
            ">Conflicting",
            ">Bad",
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
                Item::text(&it.reasons),
            ]
        });
        Self {
            files: Grid::new(&columns.map(|label| ("", label)), files),
            refusals: Grid::new(
                &[("line", "Line"), ("fault", "Fault"), ("why", "Why")],
                refusals,
            )
            .sorted(visit),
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
        let [added, updated, there, refused] = [
            self.summary.total(|it| it.added),
            self.summary.total(|it| it.updated),
            self.summary.total(|it| it.already_there),
            self.refused(),
        ];
        let rows = rows(added + updated + there + refused);
        let [added, updated, there, refused] =
            [added, updated, there, refused].map(|it| grouped(it as f64, 0));
        format!(
            "{rows}: {added} new, {updated} updated, {there} already there and {refused} refused."
        )
    }
}

fn rows(count: usize) -> String {
    counted(count, "row")
}
